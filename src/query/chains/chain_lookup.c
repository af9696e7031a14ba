#include "query/chains/chain_lookup.h"

#include <assert.h>
#include <string.h>

#include "base/spelling.h"
#include "query/catalog.h"

/* Where entities share a name, the first of these is meant. The last few can only be refused. */
static const EntityKind PRECEDENCE[] = {KIND_TASK,   KIND_ISR,      KIND_RUNNABLE, KIND_INTERVAL,
                                        KIND_SIGNAL, KIND_STIMULUS, KIND_CORE,     KIND_SEMAPHORE,
                                        KIND_QUEUE,  KIND_OS_EVENT};

static const Entity *find_member(ChainLookup *lookup, const MemberName *member, Buffer *cause)
{
    const Trace *trace = lookup->trace;
    for (EntityId id = lookup->by_name.count == 0 ? trace_entity_count(trace) : 0; id > 0; id--)
        map_put(&lookup->by_name, catalog_entity_key(trace, trace_entity(trace, id)), id);
    for (size_t i = 0; i < COUNT_OF(PRECEDENCE); i++) {
        const Entity *entity = trace_entity(
            trace, map_get(&lookup->by_name, catalog_name_key(member->name, PRECEDENCE[i])));
        if (entity != NULL && rules_admit(member->kinds, entity->kind) &&
            strcmp(trace_entity_name(trace, entity), member->name) == 0)
            return entity;
    }
    Spelling spelling = {.typed = span_of(member->name)};
    for (EntityId id = member->kinds == 0 ? trace_entity_count(trace) : 0; id > 0; id--)
        if (chain_member_refusal(trace_entity(trace, id), 0) == NULL)
            spelling_offer(&spelling, trace_entity_name(trace, trace_entity(trace, id)));
    buffer_printf(cause, "the trace has no '%s'", member->name);
    spelling_add_hint(&spelling, "", cause);
    return NULL;
}

/* The gaps are left NULL. */
static bool find_named(ChainLookup *lookup, const ChainRule *rule, Chain *named, Buffer *cause)
{
    for (named->count = 0; named->count < rule->member_count; named->count++) {
        const MemberName *member = &rule->members[named->count];
        const Entity *entity = member->name != NULL ? find_member(lookup, member, cause) : NULL;
        const char *refusal = entity != NULL ? chain_member_refusal(entity, named->count) : NULL;
        if (refusal != NULL)
            buffer_printf(cause, "'%s' is the name of a %s: %s", member->name,
                          ENTITY_KINDS[entity->kind].noun, refusal);
        if (member->name != NULL && (entity == NULL || refusal != NULL))
            return false;
        named->members[named->count] = entity;
    }
    return true;
}

static bool append(Chain *chain, const Chain *more)
{
    if (chain->count + more->count > CHAIN_MOST_MEMBERS)
        return false;
    for (size_t i = 0; i < more->count; i++)
        chain->members[chain->count++] = more->members[i];
    return true;
}

/* Every way goes on by the shortest route; the first gap that has several multiplies them. */
static bool extend(ChainChoices *choices, const Routes *routes)
{
    const bool forks = routes->count > 1 && choices->count == 1;
    bool fits = true;
    choices->has_more |= routes->has_more || (routes->count > 1 && choices->count > 1);
    if (forks)
        for (choices->count = 1; choices->count < routes->count; choices->count++)
            choices->ways[choices->count] = choices->ways[0];
    for (size_t i = 0; i < choices->count; i++)
        fits &= append(&choices->ways[i], &routes->between[forks ? i : 0]);
    return fits;
}

void chain_lookup_choices(ChainLookup *lookup, const ChainRule *rule, ChainChoices *choices,
                          Buffer *cause)
{
    const Trace *trace = lookup->trace;
    Chain named = {0};
    *choices = (ChainChoices){0};
    if (rule->obstacle != NULL)
        buffer_add_string(cause, rule->obstacle);
    else
        choices->count = find_named(lookup, rule, &named, cause);
    for (size_t i = 0; i < named.count && choices->count > 0; i++) {
        Routes routes = {.between = {{{named.members[i]}, 1}}, .count = 1};
        if (named.members[i] == NULL) {
            assert(i > 0 && i + 1 < named.count && named.members[i - 1] != NULL &&
                   named.members[i + 1] != NULL);
            if (!lookup->graph.is_made)
                routes_make_graph(trace, &lookup->graph, lookup->progress);
            routes_find(trace, &lookup->graph, named.members[i - 1], named.members[i + 1], &routes);
        }
        if (routes.count == 0)
            buffer_printf(cause,
                          "no read or write in the trace leads from '%s' to '%s'; name the members "
                          "between them",
                          rule->members[i - 1].name, rule->members[i + 1].name);
        else if (extend(choices, &routes))
            continue;
        else
            buffer_printf(cause, "it would have more than %d members", CHAIN_MOST_MEMBERS);
        choices->count = 0;
    }
}

void chain_lookup_add_ways(const Trace *trace, const ChainChoices *choices, Buffer *text)
{
    for (size_t i = 0; i < choices->count; i++) {
        buffer_add_string(text, i > 0 ? "; " : "");
        chain_add_text(trace, &choices->ways[i], text);
    }
    if (choices->has_more)
        buffer_add_string(text, "; and more");
}

void chain_lookup_free(ChainLookup *lookup)
{
    map_free(&lookup->by_name);
    routes_free_graph(&lookup->graph);
}
