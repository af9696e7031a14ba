#include "query/chains/chain.h"

bool chain_member_runs(const Entity *entity)
{
    return entity_is_process(entity) || entity->kind == KIND_RUNNABLE ||
           entity->kind == KIND_INTERVAL;
}

const char *chain_member_refusal(const Entity *entity, size_t position)
{
    if (chain_member_runs(entity) || entity->kind == KIND_SIGNAL)
        return NULL;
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

bool chain_equal(const Chain *a, const Chain *b)
{
    size_t same = 0;
    while (same < MIN(a->count, b->count) && a->members[same] == b->members[same])
        same++;
    return same == a->count && same == b->count;
}

void chain_add_text(const Trace *trace, const Chain *chain, Buffer *text)
{
    for (size_t i = 0; i < chain->count; i++)
        buffer_printf(text, "%s%s", i > 0 ? " > " : "",
                      trace_entity_name(trace, chain->members[i]));
}
