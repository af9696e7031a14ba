#include "query/chains/chain_lookup.h"

#include <assert.h>
#include <string.h>

#include "base/spelling.h"
#include "query/catalog.h"

/* Where entities share a name, the first of these is meant. The last few can only be refused. */
static const EntityKind PRECEDENCE[] = {KIND_TASK,   KIND_ISR,      KIND_RUNNABLE, KIND_INTERVAL,
                                        KIND_SIGNAL, KIND_STIMULUS, KIND_CORE,     KIND_SEMAPHORE,
                                        KIND_QUEUE,  KIND_OS_EVENT};

static const char OWNER_WORD[] = " in ";

static const Entity *find_entity(ChainLookup *lookup, Span name, Kinds kinds, ChainEvent event)
{
    const Trace *trace = lookup->trace;
    for (EntityId id = lookup->by_name.count == 0 ? trace_entity_count(trace) : 0; id > 0; id--)
        map_put(&lookup->by_name, catalog_entity_key(trace, trace_entity(trace, id)), id);
    for (size_t i = 0; i < COUNT_OF(PRECEDENCE); i++) {
        const Entity *entity =
            trace_entity(trace, map_get(&lookup->by_name, catalog_span_key(name, PRECEDENCE[i])));
        if (entity != NULL && rules_admit(kinds, entity->kind) &&
            chain_kind_has_event(entity->kind, event) &&
            span_equal(span_of(trace_entity_name(trace, entity)), name))
            return entity;
    }
    return NULL;
}

static const Entity *find_spelled(ChainLookup *lookup, const EntityName *name, Buffer *cause)
{
    const Entity *entity = NULL;
    for (size_t i = 0; i <= name->aliases.count && entity == NULL; i++)
        entity = find_entity(lookup, span_of(rules_spelling(name->text, name->aliases, i)),
                             name->kinds, CHAIN_UNNAMED);
    if (entity == NULL)
        buffer_printf(cause, "the trace has no '%s'", name->text);
    return entity;
}

static bool find_owner(ChainLookup *lookup, const EntityName *name, EntityId *id, Buffer *cause)
{
    const Entity *owner = name->text != NULL ? find_spelled(lookup, name, cause) : NULL;
    *id = owner != NULL ? owner->id : ENTITY_NONE;
    return name->text == NULL || owner != NULL;
}

static const Entity *find_modelled(ChainLookup *lookup, const MemberName *member, ChainStop *stop,
                                   Buffer *cause)
{
    const Entity *entity = find_spelled(lookup, &member->name, cause);
    *stop = (ChainStop){.first = member->event, .last = member->event};
    return entity != NULL && find_owner(lookup, &member->process, &stop->process, cause) &&
                   find_owner(lookup, &member->runnable, &stop->runnable, cause) &&
                   find_owner(lookup, &member->core, &stop->core, cause)
               ? entity
               : NULL;
}

/* NAME or NAME.EVENT. A name that the trace has is never taken apart. */
static const Entity *find_with_event(ChainLookup *lookup, Span text, ChainStop *stop)
{
    const Entity *entity = find_entity(lookup, text, 0, CHAIN_UNNAMED);
    const char *dot = memrchr(text.start, '.', text.length);
    if (entity != NULL || dot == NULL)
        return entity;
    const Span name = {text.start, dot - text.start};
    const ChainEvent event =
        span_choose(span_skip(text, name.length + 1), CHAIN_EVENT_NAMES, CHAIN_EVENT_COUNT);
    if (event == CHAIN_UNNAMED || event == CHAIN_EVENT_COUNT)
        return NULL;
    stop->first = stop->last = event;
    return find_entity(lookup, name, 0, event);
}

/* The same, perhaps followed by " in RUNNABLE" and " in PROCESS". */
static const Entity *find_typed(ChainLookup *lookup, Span text, ChainStop *stop)
{
    ChainStop owned = *stop;
    const Entity *entity = find_with_event(lookup, text, stop);
    for (size_t i = text.length; entity == NULL && i-- > 0;) {
        if (!span_starts_with(span_skip(text, i), OWNER_WORD))
            continue;
        const Kinds kinds = owned.runnable != ENTITY_NONE  ? 1U << KIND_CHAIN
                            : owned.process != ENTITY_NONE ? 1U << KIND_RUNNABLE
                                                           : KINDS_PROCESS | 1U << KIND_RUNNABLE;
        const Entity *owner =
            find_entity(lookup, span_skip(text, i + strlen(OWNER_WORD)), kinds, CHAIN_UNNAMED);
        if (owner == NULL)
            continue;
        *(entity_is_process(owner) ? &owned.process : &owned.runnable) = owner->id;
        *stop = owned;
        entity = find_typed(lookup, (Span){text.start, i}, stop);
        return entity != NULL && (entity->kind == KIND_SIGNAL ||
                                  (entity->kind == KIND_RUNNABLE && stop->runnable == ENTITY_NONE))
                   ? entity
                   : NULL;
    }
    return entity;
}

static void explain_typed(ChainLookup *lookup, const char *text, Buffer *cause)
{
    const Trace *trace = lookup->trace;
    const char *dot = strrchr(text, '.');
    Spelling spelling = {.typed = span_of(text)};
    buffer_printf(cause, "the trace has no '%s'", text);
    if (dot != NULL && find_entity(lookup, (Span){text, dot - text}, 0, CHAIN_UNNAMED) != NULL) {
        buffer_add_string(cause, "; expected .activate of a task or an ISR, .start or .terminate "
                                 "of what runs, or .write or .read of a signal");
        return;
    }
    for (EntityId id = trace_entity_count(trace); id > 0 && progress_step(lookup->progress, 1);
         id--)
        if (chain_member_refusal(trace_entity(trace, id), 0) == NULL)
            spelling_offer(&spelling, trace_entity_name(trace, trace_entity(trace, id)));
    spelling_add_hint(&spelling, "", cause);
}

static const Entity *find_member(ChainLookup *lookup, const MemberName *member, ChainStop *stop,
                                 Buffer *cause)
{
    const EntityName *name = &member->name;
    const Entity *entity = NULL;
    if (name->kinds != 0)
        return find_modelled(lookup, member, stop, cause);
    for (size_t i = 0; i <= name->aliases.count && entity == NULL; i++) {
        *stop = (ChainStop){0};
        entity = find_typed(lookup, span_of(rules_spelling(name->text, name->aliases, i)), stop);
    }
    if (entity == NULL)
        explain_typed(lookup, name->text, cause);
    return entity;
}

static bool agree(EntityId a, EntityId b)
{
    return a == b || a == ENTITY_NONE || b == ENTITY_NONE;
}

/*
 * Events that follow each other within a job make one member. In a model, so does an event of no
 * particular type with any other of its entity.
 */
static bool join(ChainStop *stop, ChainStop next, bool is_modelled)
{
    const bool has_unnamed = stop->last == CHAIN_UNNAMED || next.first == CHAIN_UNNAMED;
    if (!agree(stop->process, next.process) || !agree(stop->core, next.core) ||
        (has_unnamed ? !is_modelled : stop->last >= next.first))
        return false;
    if (has_unnamed)
        stop->first = stop->first == CHAIN_ACTIVATE ? CHAIN_ACTIVATE : CHAIN_START;
    stop->last = has_unnamed ? CHAIN_TERMINATE : next.last;
    stop->process = MAX(stop->process, next.process);
    stop->core = MAX(stop->core, next.core);
    return true;
}

static bool append(Chain *chain, const Chain *more)
{
    if (chain->count + more->count > CHAIN_MOST_MEMBERS)
        return false;
    for (size_t i = 0; i < more->count; i++) {
        chain->stops[chain->count] = more->stops[i];
        chain->members[chain->count++] = more->members[i];
    }
    return true;
}

/* The gaps are left NULL. */
static bool find_named(ChainLookup *lookup, const ChainRule *rule, Chain *named, Buffer *cause)
{
    const Entity *channel = NULL;
    for (size_t i = 0; i < rule->member_count; i++) {
        const MemberName *member = &rule->members[i];
        ChainStop stop = {0};
        const Entity *entity =
            member->name.text != NULL ? find_member(lookup, member, &stop, cause) : NULL;
        const Entity *last = named->count > 0 ? named->members[named->count - 1] : NULL;
        if (entity != NULL && channel == NULL && chain_is_channel(entity) && last != NULL &&
            last->kind == KIND_TASK && i + 1 < rule->member_count) {
            channel = entity;
            continue;
        }
        if (member->name.text != NULL && entity == NULL)
            return false;
        const Entity *doubted =
            channel != NULL && (entity == NULL || entity->kind != KIND_TASK) ? channel : entity;
        const char *refusal = doubted != NULL ? chain_member_refusal(doubted, named->count) : NULL;
        if (refusal != NULL) {
            buffer_printf(cause, "'%s' is the name of a %s: %s",
                          trace_entity_name(lookup->trace, doubted),
                          ENTITY_KINDS[doubted->kind].noun, refusal);
            return false;
        }
        stop.channel = channel != NULL ? channel->id : ENTITY_NONE;
        stop.names_channel = channel != NULL;
        channel = NULL;
        if (entity != NULL && last == entity && !stop.names_channel && chain_member_runs(entity) &&
            join(&named->stops[named->count - 1], stop, rule->origin == ORIGIN_MODEL))
            continue;
        if (named->count == CHAIN_MOST_MEMBERS) {
            buffer_printf(cause, "it has more than %d members", CHAIN_MOST_MEMBERS);
            return false;
        }
        named->stops[named->count] = stop;
        named->members[named->count++] = entity;
    }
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
        Routes routes = {.between = {{{named.members[i]}, {named.stops[i]}, 1}}, .count = 1};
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
                          trace_entity_name(trace, named.members[i - 1]),
                          trace_entity_name(trace, named.members[i + 1]));
        else if (extend(choices, &routes))
            continue;
        else
            buffer_printf(cause, "it would have more than %d members", CHAIN_MOST_MEMBERS);
        choices->count = 0;
    }
}

bool chain_lookup_find(ChainLookup *lookup, const ChainRule *rule, Chain *chain, Buffer *cause)
{
    ChainChoices choices;
    chain_lookup_choices(lookup, rule, &choices, cause);
    if (choices.count == 1)
        *chain = choices.ways[0];
    for (size_t i = 0; choices.count > 1 && i < choices.count; i++) {
        buffer_add_string(cause, i > 0 ? "; " : "data flows along several ways, so name one: ");
        chain_add_text(lookup->trace, &choices.ways[i], cause);
    }
    if (choices.count > 1 && choices.has_more)
        buffer_add_string(cause, "; and more");
    return choices.count == 1;
}

void chain_lookup_free(ChainLookup *lookup)
{
    map_free(&lookup->by_name);
    routes_free_graph(&lookup->graph);
    chain_steps_free(&lookup->steps);
}
