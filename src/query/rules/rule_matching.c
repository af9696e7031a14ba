#include "query/rules/rule_matching.h"

#include <string.h>

#include "base/spelling.h"

static bool has_figure(const Entity *entity, const Requirement *requirement)
{
    const Column column = requirement->column;
    const bool has_it = requirement->metric != METRIC_COUNT
                            ? samples_can_measure(entity, requirement->metric)
                            : columns_is_in(column, columns_table_of(entity)) ||
                                  (columns_is_on_demand(column) && entity_is_process(entity)) ||
                                  (column == COLUMN_JOBS && entity->kind == KIND_RUNNABLE);
    return has_it && statistics_cover(entity);
}

static bool is_named(const Requirement *requirement, const char *name, bool only_by_its_name)
{
    return only_by_its_name || requirement->kinds != 0
               ? strcmp(requirement->pattern, name) == 0
               : text_matches_glob(requirement->pattern, name);
}

/* As with deadlines, a glob passes an idle task by. */
static bool applies(const Requirement *requirement, const CatalogEntry *entry)
{
    return rules_admit(requirement->kinds, entry->entity->kind) &&
           has_figure(entry->entity, requirement) &&
           is_named(requirement, entry->name, entry->entity->idle);
}

static void prepare(RuleMatching *matching)
{
    const Rules *rules = matching->rules;
    catalog_list(matching->trace, &matching->catalog);
    for (size_t i = 0; i < matching->catalog.count; i++) {
        const CatalogEntry *entry = &matching->catalog.items[i];
        if (statistics_cover(entry->entity))
            map_put(&matching->by_name, catalog_name_key(entry->name, entry->entity->kind), i + 1);
        for (size_t rule = entity_is_process(entry->entity) ? rules->requirements.count : 0;
             rule > 0; rule--) {
            if (rules->requirements.items[rule - 1].is_deadline &&
                applies(&rules->requirements.items[rule - 1], entry)) {
                map_put(&matching->deadlines, (MapKey){entry->entity->id, 0}, rule);
                break;
            }
        }
    }
}

/* Returns whether it applies, even if a later deadline has replaced it. */
static bool offer(const RuleMatching *matching, const Requirement *requirement,
                  const CatalogEntry *entry, Verdicts *verdicts)
{
    const uint64_t number = requirement - matching->rules->requirements.items + 1;
    if (!applies(requirement, entry))
        return false;
    if ((!requirement->is_deadline ||
         (requirement->time.given &&
          map_get(&matching->deadlines, (MapKey){entry->entity->id, 0}) == number)) &&
        VECTOR_TRY_ROOM(verdicts))
        VECTOR_PUSH(
            verdicts,
            (Verdict){.requirement = requirement, .name = entry->name, .entity = entry->entity});
    return true;
}

static bool is_of_chains(const Requirement *requirement)
{
    for (size_t i = 0; i < CHAIN_METRIC_COUNT; i++)
        if (requirement->metric == CHAIN_METRICS[i])
            return rules_admit(requirement->kinds, KIND_CHAIN);
    return false;
}

bool rule_matching_add(RuleMatching *matching, const Requirement *requirement, Verdicts *verdicts)
{
    bool has_any = false;
    if (matching->catalog.count == 0)
        prepare(matching);
    for (size_t i = 0;
         requirement->kinds == 0 && requirement->obstacle == NULL && i < matching->catalog.count;
         i++)
        has_any |= offer(matching, requirement, &matching->catalog.items[i], verdicts);
    for (EntityKind kind = 0;
         requirement->kinds != 0 && requirement->obstacle == NULL && kind < KIND_COUNT; kind++) {
        const uint64_t number =
            map_get(&matching->by_name, catalog_name_key(requirement->pattern, kind));
        if (number != 0 && number <= matching->catalog.count)
            has_any |= offer(matching, requirement, &matching->catalog.items[number - 1], verdicts);
    }
    for (size_t i = 0; is_of_chains(requirement) && i < matching->rules->chains.count; i++) {
        const char *name = matching->rules->chains.items[i].name;
        if (is_named(requirement, name, false)) {
            VECTOR_PUSH(
                verdicts,
                (Verdict){.requirement = requirement, .name = name, .chain = &matching->chains[i]});
            has_any = true;
        }
    }
    if (!has_any && (!requirement->is_deadline || requirement->time.given))
        VECTOR_PUSH(verdicts, (Verdict){.requirement = requirement, .name = requirement->pattern});
    return has_any;
}

static void add_metrics_of(const Entity *entity, Buffer *text)
{
    const Metric *metrics = NULL;
    const size_t count = samples_metrics(entity, &metrics);
    const char *keys[METRIC_COUNT];
    for (size_t i = 0; i < count; i++)
        keys[i] = METRIC_KEYS[metrics[i]];
    buffer_add_string(text, "; expected a metric such as ");
    if (count > 0)
        buffer_add_choices(text, keys, count);
    else
        buffer_add_string(text, columns_key(COLUMN_LOAD));
}

void rule_matching_explain(const RuleMatching *matching, const Requirement *requirement,
                           Buffer *cause)
{
    Spelling spelling = {.typed = span_of(requirement->pattern)};
    if (requirement->is_deadline &&
        !deadline_rules_check_pattern(matching->trace, requirement->pattern, cause))
        return;
    buffer_printf(cause, "the requirement '%s' matches nothing", requirement->text);
    for (size_t i = 0; i < matching->rules->chains.count; i++) {
        const char *name = matching->rules->chains.items[i].name;
        spelling_offer(&spelling, name);
        if (is_named(requirement, name, false)) {
            buffer_printf(cause, ": the chain %s has no %s; expected reaction, age or end_to_end",
                          name, requirement->metric_name);
            return;
        }
    }
    for (size_t i = 0; i < matching->catalog.count; i++) {
        const CatalogEntry *entry = &matching->catalog.items[i];
        if (!statistics_cover(entry->entity))
            continue;
        spelling_offer(&spelling, entry->name);
        if (is_named(requirement, entry->name, entry->entity->idle)) {
            buffer_printf(cause, ": the %s %s has no %s", ENTITY_KINDS[entry->entity->kind].noun,
                          entry->name, requirement->metric_name);
            add_metrics_of(entry->entity, cause);
            return;
        }
    }
    spelling_add_hint(&spelling, "", cause);
    buffer_add_string(cause, "; expected the name of an entity or a chain, or a glob");
}

void rule_matching_free(RuleMatching *matching)
{
    VECTOR_FREE(&matching->catalog);
    map_free(&matching->by_name);
    map_free(&matching->deadlines);
}
