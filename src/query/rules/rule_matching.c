#include "query/rules/rule_matching.h"

#include <string.h>

#include "base/search.h"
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

static bool is_of_chains(const Requirement *requirement)
{
    for (size_t i = 0; i < CHAIN_METRIC_COUNT; i++)
        if (requirement->metric == CHAIN_METRICS[i])
            return rules_admit(requirement->kinds, KIND_CHAIN);
    return false;
}

enum { MOST_SPELLINGS = RULES_MOST_ALIASES + 1 };

typedef struct {
    RuleMatching *matching;
    size_t subject;
} MatchSearch;

static void take_match(void *context, size_t label)
{
    const MatchSearch *search = context;
    RuleMatching *matching = search->matching;
    const RuleMatch match = {label / MOST_SPELLINGS, label % MOST_SPELLINGS, search->subject};
    const Requirement *requirement = &matching->rules->requirements.items[match.requirement];
    const Entity *entity = match.subject < matching->catalog.count
                               ? matching->catalog.items[match.subject].entity
                               : NULL;
    const bool applies = entity == NULL ? is_of_chains(requirement)
                                        : requirement->obstacle == NULL &&
                                              rules_admit(requirement->kinds, entity->kind) &&
                                              has_figure(entity, requirement);
    if (!progress_step(matching->progress, 1) || !applies || !VECTOR_TRY_ROOM(&matching->matches))
        return;
    VECTOR_PUSH(&matching->matches, match);
    if (entity != NULL && requirement->is_deadline &&
        map_get(&matching->deadlines, (MapKey){entity->id, 0}) <= match.requirement)
        map_put(&matching->deadlines, (MapKey){entity->id, 0}, match.requirement + 1);
}

static int compare_matches(const void *a, const void *b)
{
    const RuleMatch *left = a;
    const RuleMatch *right = b;
    if (left->requirement != right->requirement)
        return COMPARE(left->requirement, right->requirement);
    return left->spelling != right->spelling ? COMPARE(left->spelling, right->spelling)
                                             : COMPARE(left->subject, right->subject);
}

/* Each name looks up its requirements, so that no requirement has to try every name. */
static void prepare(RuleMatching *matching)
{
    const Rules *rules = matching->rules;
    const Catalog *catalog = &matching->catalog;
    GlobSet patterns = {0};
    matching->is_prepared = true;
    catalog_list(matching->trace, &matching->catalog);
    for (size_t i = 0; i < rules->requirements.count; i++) {
        const Requirement *requirement = &rules->requirements.items[i];
        for (size_t spelling = 0; spelling <= requirement->aliases.count; spelling++)
            glob_set_add(&patterns,
                         rules_spelling(requirement->pattern, requirement->aliases, spelling),
                         requirement->kinds != 0, i * MOST_SPELLINGS + spelling);
    }
    /* As with deadlines, a glob passes an idle task by. */
    for (size_t i = 0; i < catalog->count && progress_step(matching->progress, 1); i++)
        glob_set_find(&patterns, catalog->items[i].name, catalog->items[i].entity->idle, take_match,
                      &(MatchSearch){matching, i});
    for (size_t i = 0; i < rules->chains.count && progress_step(matching->progress, 1); i++)
        glob_set_find(&patterns, rules->chains.items[i].name, false, take_match,
                      &(MatchSearch){matching, catalog->count + i});
    VECTOR_SORT(&matching->matches, compare_matches);
    glob_set_free(&patterns);
}

static void add_verdict(const RuleMatching *matching, const RuleMatch *match, Verdicts *verdicts)
{
    const Requirement *requirement = &matching->rules->requirements.items[match->requirement];
    Verdict verdict = {.requirement = requirement};
    if (match->subject < matching->catalog.count) {
        verdict.name = matching->catalog.items[match->subject].name;
        verdict.entity = matching->catalog.items[match->subject].entity;
        if (requirement->is_deadline &&
            (!requirement->time.given ||
             map_get(&matching->deadlines, (MapKey){verdict.entity->id, 0}) !=
                 match->requirement + 1))
            return;
    } else {
        verdict.name = matching->rules->chains.items[match->subject - matching->catalog.count].name;
        verdict.chain = &matching->chains[match->subject - matching->catalog.count];
    }
    if (VECTOR_TRY_ROOM(verdicts))
        VECTOR_PUSH(verdicts, verdict);
}

bool rule_matching_add(RuleMatching *matching, const Requirement *requirement, Verdicts *verdicts)
{
    const size_t index = requirement - matching->rules->requirements.items;
    if (!matching->is_prepared)
        prepare(matching);
    const RuleMatch *matches = matching->matches.items;
    size_t first = 0;
    SEARCH_FIRST(first, matching->matches.count, middle, matches[middle].requirement < index);
    /* Only the first spelling that finds anybody counts. */
    size_t end = first;
    for (; end < matching->matches.count && matches[end].requirement == index &&
           matches[end].spelling == matches[first].spelling;
         end++)
        add_verdict(matching, &matches[end], verdicts);
    if (end == first && (!requirement->is_deadline || requirement->time.given))
        VECTOR_PUSH(verdicts, (Verdict){.requirement = requirement, .name = requirement->pattern});
    return end > first;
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
    VECTOR_FREE(&matching->matches);
    map_free(&matching->deadlines);
}
