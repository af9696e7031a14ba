#include "query/rules/rules.h"

#include <stdlib.h>
#include <string.h>

#include "base/fingerprint.h"

enum { KEY_OF_CHAIN, KEY_OF_REQUIREMENT };

const char *rules_keep(Rules *rules, Span text)
{
    return memcpy(arena_alloc(&rules->arena, text.length + 1), text.start, text.length);
}

const char *rules_print(Rules *rules, const char *format, ...)
{
    Buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    const char *kept = rules_keep(rules, buffer_span(&text));
    buffer_free(&text);
    return kept;
}

Aliases rules_keep_aliases(Rules *rules, const char *const *items, size_t count)
{
    const size_t size = count * sizeof *items;
    return (Aliases){memcpy(arena_alloc(&rules->arena, size), items, size), count};
}

size_t rules_find_chain(const Rules *rules, const char *name)
{
    const uint64_t number =
        map_get(&rules->numbers, (MapKey){fingerprint_of_text(span_of(name)), KEY_OF_CHAIN});
    return number != 0 && strcmp(rules->chains.items[number - 1].name, name) == 0 ? number - 1
                                                                                  : SIZE_MAX;
}

void rules_add_chain(Rules *rules, ChainRule chain)
{
    const size_t index = rules_find_chain(rules, chain.name);
    const size_t size = chain.member_count * sizeof(MemberName);
    chain.members = size > 0 ? memcpy(arena_alloc(&rules->arena, size), chain.members, size) : NULL;
    if (index < rules->chains.count) {
        rules->chains.items[index] = chain;
        return;
    }
    VECTOR_PUSH(&rules->chains, chain);
    map_put(&rules->numbers, (MapKey){fingerprint_of_text(span_of(chain.name)), KEY_OF_CHAIN},
            rules->chains.count);
}

bool rules_are_empty(const Rules *rules)
{
    return rules->chains.count + rules->requirements.count + rules->notes.count == 0;
}

bool rules_is_deadline(const Requirement *requirement)
{
    return requirement->obstacle == NULL && requirement->metric == METRIC_RESPONSE &&
           requirement->column == COLUMN_EVERY && requirement->is_upper &&
           rules_admit(requirement->kinds, KIND_TASK);
}

void rules_add_requirement(Rules *rules, Requirement requirement)
{
    requirement.text = rules_print(rules, "%s %s", requirement.pattern, requirement.condition);
    /* The order of deadlines matters, and each of a model's has a name of its own. */
    if (!requirement.is_deadline && requirement.origin != ORIGIN_MODEL) {
        const MapKey key = {fingerprint_of_text(span_of(requirement.text)), KEY_OF_REQUIREMENT};
        const uint64_t number = map_get(&rules->numbers, key);
        if (number != 0 && number <= rules->requirements.count &&
            strcmp(rules->requirements.items[number - 1].text, requirement.text) == 0)
            return;
        map_put(&rules->numbers, key, rules->requirements.count + 1);
    }
    VECTOR_PUSH(&rules->requirements, requirement);
    for (size_t i = 0; rules_is_deadline(&requirement) && i <= requirement.aliases.count; i++)
        deadline_rules_add(
            &rules->deadlines,
            (DeadlineRule){rules_spelling(requirement.pattern, requirement.aliases, i),
                           requirement.time, !requirement.is_deadline, requirement.kinds != 0});
}

static int compare_priorities(const void *a, const void *b)
{
    const Priority *left = a;
    const Priority *right = b;
    return strcmp(left->process, right->process);
}

void rules_sort_priorities(Rules *rules)
{
    VECTOR_SORT(&rules->priorities, compare_priorities);
}

bool rules_priority(const Rules *rules, const char *process, int64_t *priority)
{
    const Priority *found =
        rules != NULL && rules->priorities.count > 0
            ? bsearch(&(Priority){process, 0}, rules->priorities.items, rules->priorities.count,
                      sizeof *found, compare_priorities)
            : NULL;
    if (found != NULL)
        *priority = found->priority;
    return found != NULL;
}

void rules_append(Rules *rules, const Rules *more)
{
    for (size_t i = 0; i < more->chains.count; i++)
        rules_add_chain(rules, more->chains.items[i]);
    for (size_t i = 0; i < more->requirements.count; i++)
        rules_add_requirement(rules, more->requirements.items[i]);
    for (size_t i = 0; i < more->notes.count; i++)
        VECTOR_PUSH(&rules->notes, more->notes.items[i]);
    for (size_t i = 0; i < more->priorities.count; i++)
        VECTOR_PUSH(&rules->priorities, more->priorities.items[i]);
    rules_sort_priorities(rules);
}

void rules_free(Rules *rules)
{
    VECTOR_FREE(&rules->chains);
    VECTOR_FREE(&rules->requirements);
    deadline_rules_free(&rules->deadlines);
    VECTOR_FREE(&rules->priorities);
    VECTOR_FREE(&rules->notes);
    map_free(&rules->numbers);
    arena_free(&rules->arena);
    *rules = (Rules){0};
}

void rules_add_members_text(const ChainRule *chain, Buffer *text)
{
    for (size_t i = 0; i < chain->member_count; i++) {
        const MemberName *member = &chain->members[i];
        buffer_printf(text, "%s%s%s%s", i > 0 ? " > " : "",
                      member->name.text != NULL ? member->name.text : "...",
                      member->event != CHAIN_UNNAMED ? "." : "", CHAIN_EVENT_NAMES[member->event]);
    }
}
