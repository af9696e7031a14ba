#include "query/chains/chain.h"

const char *const CHAIN_EVENT_NAMES[CHAIN_EVENT_COUNT] = {"",          "activate", "start",
                                                          "terminate", "write",    "read"};

bool chain_kind_has_event(EntityKind kind, ChainEvent event)
{
    const bool is_process = kind == KIND_TASK || kind == KIND_ISR;
    if (event == CHAIN_START || event == CHAIN_TERMINATE)
        return is_process || kind == KIND_RUNNABLE || kind == KIND_INTERVAL;
    return event == CHAIN_UNNAMED || (event == CHAIN_ACTIVATE ? is_process : kind == KIND_SIGNAL);
}

bool chain_member_runs(const Entity *entity)
{
    return entity_is_process(entity) || entity->kind == KIND_RUNNABLE ||
           entity->kind == KIND_INTERVAL;
}

bool chain_is_channel(const Entity *entity)
{
    return entity->kind == KIND_QUEUE || entity->is_signalling;
}

const char *chain_member_refusal(const Entity *entity, size_t position)
{
    if (chain_member_runs(entity) || entity->kind == KIND_SIGNAL)
        return NULL;
    if (chain_is_channel(entity))
        return "it can only stand between the task that fills it and the task that empties it";
    if (entity->kind == KIND_STIMULUS)
        return position == 0 ? NULL : "a stimulus can only be the first member";
    return "a member is a task, an ISR, a runnable, a user interval, a "
           "signal, or first a stimulus";
}

bool chain_has(const Chain *chain, const Entity *entity)
{
    for (size_t i = 0; i < chain->count; i++)
        if (chain->members[i] == entity)
            return true;
    return false;
}

static bool stops_equal(const ChainStop *a, const ChainStop *b)
{
    return a->first == b->first && a->last == b->last && a->process == b->process &&
           a->runnable == b->runnable && a->step == b->step && a->channel == b->channel;
}

bool chain_equal(const Chain *a, const Chain *b)
{
    size_t same = 0;
    while (same < MIN(a->count, b->count) && a->members[same] == b->members[same] &&
           stops_equal(&a->stops[same], &b->stops[same]))
        same++;
    return same == a->count && same == b->count;
}

static void add_member(const Trace *trace, const Chain *chain, size_t member, ChainEvent event,
                       Buffer *text)
{
    const EntityId owners[] = {chain->stops[member].runnable, chain->stops[member].process};
    buffer_printf(text, "%s%s%s", trace_entity_name(trace, chain->members[member]),
                  event != CHAIN_UNNAMED ? "." : "", CHAIN_EVENT_NAMES[event]);
    for (size_t i = 0; i < COUNT_OF(owners); i++)
        if (owners[i] != ENTITY_NONE)
            buffer_printf(text, " in %s", trace_entity_name(trace, trace_entity(trace, owners[i])));
}

void chain_add_text(const Trace *trace, const Chain *chain, Buffer *text)
{
    for (size_t i = 0; i < chain->count; i++) {
        buffer_add_string(text, i > 0 ? " > " : "");
        if (chain->stops[i].names_channel)
            buffer_printf(text, "%s > ",
                          trace_entity_name(trace, trace_entity(trace, chain->stops[i].channel)));
        add_member(trace, chain, i, chain->stops[i].first, text);
        if (chain->stops[i].last == chain->stops[i].first)
            continue;
        buffer_add_string(text, " > ");
        add_member(trace, chain, i, chain->stops[i].last, text);
    }
}

void chain_add_brief_text(const Trace *trace, const Chain *chain, Buffer *text)
{
    Chain brief = *chain;
    for (size_t i = 0; i < chain->count && chain->count > 1; i++) {
        ChainStop *stop = &brief.stops[i];
        const bool is_whole =
            (stop->first == CHAIN_START || (stop->first == CHAIN_TERMINATE && i > 0)) &&
            (stop->last == CHAIN_TERMINATE || i + 1 < chain->count);
        if (is_whole)
            stop->first = stop->last = CHAIN_UNNAMED;
    }
    chain_add_text(trace, &brief, text);
}
