#include "view/actions/rule_completion.h"

#include <string.h>

#include "view/actions/ruling.h"

/* False unless it is a whole chain with a gap in it, and data flows there. */
static bool collect_ways(Shell *shell, Span text, RuleCandidates *candidates)
{
    Rules *keeper = &candidates->keeper;
    ChainChoices choices = {0};
    Buffer scratch = {0};
    if ((strstr(text.start, "...") != NULL || strstr(text.start, "…") != NULL) &&
        rule_syntax_chain(
            &(RuleReader){.rules = keeper, .origin = ORIGIN_VIEWER, .error = &scratch}, text))
        ruling_find_ways(shell, keeper->chains.items, &choices, &scratch);
    for (size_t i = 0; i < choices.count; i++) {
        buffer_truncate(&scratch, 0);
        ruling_write_way(shell->scene.trace, keeper->chains.items, &choices.ways[i], &scratch);
        VECTOR_PUSH(&candidates->words, rules_keep(keeper, buffer_span(&scratch)));
    }
    buffer_free(&scratch);
    return choices.count > 0;
}

static void collect_members(const Shell *shell, const char *line, RuleCandidates *candidates)
{
    const Catalog *catalog = &shell->rows->catalog;
    const bool is_first = strchr(line, '>') == NULL;
    for (size_t i = candidates->start; line[i] != '\0'; i++)
        if (line[i] == '>' || line[i] == '=')
            candidates->start = i + 1 + strspn(line + i + 1, " ");
    const char *typed = line + candidates->start;
    for (size_t i = 0; i < catalog->count; i++) {
        const CatalogEntry *entry = &catalog->items[i];
        if (chain_member_refusal(entry->entity, !is_first) != NULL)
            continue;
        VECTOR_PUSH(&candidates->words, entry->name);
        /* Its events are offered only after the dot, so that they do not crowd out the names. */
        if (!span_starts_with(span_of(typed), entry->name) || typed[strlen(entry->name)] != '.')
            continue;
        for (ChainEvent event = CHAIN_ACTIVATE; event < CHAIN_EVENT_COUNT; event++)
            if (chain_kind_has_event(entry->entity->kind, event))
                VECTOR_PUSH(&candidates->words, rules_print(&candidates->keeper, "%s.%s",
                                                            entry->name, CHAIN_EVENT_NAMES[event]));
    }
}

static void collect_for_requirement(const Shell *shell, const char *line,
                                    RuleCandidates *candidates)
{
    const Catalog *catalog = &shell->rows->catalog;
    const NamedChains *chains = &shell->scene.document->chains;
    const char *space = strrchr(line + candidates->start, ' ');
    if (space == NULL) {
        for (size_t i = 0; i < chains->count; i++)
            VECTOR_PUSH(&candidates->words, chains->items[i].name);
        for (size_t i = 0; i < catalog->count; i++)
            if (statistics_cover(catalog->items[i].entity))
                VECTOR_PUSH(&candidates->words, catalog->items[i].name);
        return;
    }
    const char *word = space;
    while (word > line && word[-1] != ' ')
        word--;
    candidates->start = space + 1 - line;
    if (span_choose((Span){word, space - word}, METRIC_KEYS, METRIC_COUNT) != METRIC_COUNT)
        rule_syntax_list_statistics(&candidates->words);
    else
        rule_syntax_list_metrics(&candidates->words);
}

static void collect_own(const Rules *rules, RuleCandidates *candidates)
{
    for (size_t i = 0; i < rules->chains.count; i++)
        if (rules->chains.items[i].origin == ORIGIN_VIEWER)
            VECTOR_PUSH(&candidates->words, rules->chains.items[i].name);
    for (size_t i = 0; i < rules->requirements.count; i++)
        if (rules->requirements.items[i].origin == ORIGIN_VIEWER)
            VECTOR_PUSH(&candidates->words, rules->requirements.items[i].text);
}

bool rule_completion_collect(Shell *shell, const char *line, RuleCandidates *candidates)
{
    const size_t indent = strspn(line, " ");
    const Span command = {line + indent, strcspn(line + indent, " ")};
    const char *rest = command.start + command.length;
    if (*rest == '\0')
        return false;
    rest += strspn(rest, " ");
    if (span_is(command, "chain") && collect_ways(shell, span_of(rest), candidates))
        return true;
    candidates->start = rest - line;
    if (span_is(command, "chain"))
        collect_members(shell, line, candidates);
    else if (span_is(command, "require"))
        collect_for_requirement(shell, line, candidates);
    else if (span_is(command, "forget"))
        collect_own(&shell->scene.document->book.rules, candidates);
    else
        return false;
    return true;
}

void rule_completion_free(RuleCandidates *candidates)
{
    VECTOR_FREE(&candidates->words);
    rules_free(&candidates->keeper);
}
