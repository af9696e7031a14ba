#include "query/chains/chain_steps.h"

#include "query/flow/handovers.h"
#include "query/jobs/placement.h"

enum { MOST_NESTING = 32 };

static void list_calls(StepFinder *finder)
{
    const Trace *trace = finder->trace;
    finder->has_calls = true;
    for (EntityId id = trace_entity_count(trace); id > 0 && progress_step(finder->progress, 1);
         id--) {
        const Entity *call = trace_entity(trace, id);
        if (call->kind != KIND_CALL)
            continue;
        map_put(&finder->calls, (MapKey){call->runnable, map_pack(0, call->caller)}, id);
        const Entity *outer = trace_entity(trace, call->parent);
        for (int depth = 0; outer != NULL && depth < MOST_NESTING; depth++) {
            map_put(&finder->calls, (MapKey){call->runnable, map_pack(1, outer->runnable)}, id);
            outer = trace_entity(trace, outer->parent);
        }
    }
}

/* A call of the runnable within that process or other runnable; ENTITY_NONE if there is none. */
static EntityId find_call(StepFinder *finder, const Entity *runnable, const Entity *owner)
{
    if (runnable == NULL || runnable->kind != KIND_RUNNABLE || runnable == owner ||
        (!entity_is_process(owner) && owner->kind != KIND_RUNNABLE))
        return ENTITY_NONE;
    if (!finder->has_calls)
        list_calls(finder);
    return map_get(&finder->calls,
                   (MapKey){runnable->id, entity_is_process(owner) ? map_pack(0, owner->name)
                                                                   : map_pack(1, owner->id)});
}

/* Who reads the signal, or who writes it. Valid until the next call. */
static const Accessors *accessors_of(StepFinder *finder, const Entity *signal, ChainEvent event)
{
    uint64_t number = map_get(&finder->use_numbers, (MapKey){signal->id, 0});
    if (number == 0) {
        SignalUse use = {0};
        flow_count(signal, TIMES_ALL, &use, finder->progress);
        VECTOR_PUSH(&finder->uses, use);
        number = finder->uses.count;
        map_put(&finder->use_numbers, (MapKey){signal->id, 0}, number);
    }
    const SignalUse *use = &finder->uses.items[number - 1];
    return event == CHAIN_READ ? &use->readers : &use->writers;
}

static const Entity *named(const Trace *trace, NameId name)
{
    return name != NAME_NONE ? trace_named_entity(trace, name) : NULL;
}

/* Whether that reader or writer is the owner, or runs within it. A missing owner admits anybody. */
static bool is_within(StepFinder *finder, NameId accessor, EntityId owner_id)
{
    const Entity *owner = trace_entity(finder->trace, owner_id);
    return owner == NULL || accessor == owner->name ||
           find_call(finder, named(finder->trace, accessor), owner) != ENTITY_NONE;
}

/* Whether the trace has such an access. Where only a nested runnable makes it, that one is meant.
 */
static bool find_access(StepFinder *finder, const Entity *signal, ChainStop *stop)
{
    const Accessors *accessors = accessors_of(finder, signal, stop->first);
    const Entity *runnable = trace_entity(finder->trace, stop->runnable);
    const Entity *nested = NULL;
    for (size_t i = 0; i < accessors->count && progress_step(finder->progress, 1); i++) {
        const NameId by = accessors->items[i].first.by;
        if (!is_within(finder, by, stop->process) || !is_within(finder, by, stop->runnable))
            continue;
        if (runnable == NULL || by == runnable->name)
            return true;
        nested = nested != NULL ? nested : named(finder->trace, by);
    }
    stop->runnable = nested != NULL ? nested->id : stop->runnable;
    return nested != NULL;
}

/* Narrows a stop to the owner. False if it is narrowed to somebody else already. */
static bool narrow(StepFinder *finder, ChainStop *stop, const Entity *owner, EntityId its_process)
{
    const EntityId process = entity_is_process(owner) ? owner->id : its_process;
    const Entity *runnable = trace_entity(finder->trace, stop->runnable);
    if (process != ENTITY_NONE && stop->process != ENTITY_NONE && stop->process != process)
        return false;
    stop->process = process != ENTITY_NONE ? process : stop->process;
    if (owner->kind == KIND_RUNNABLE && runnable == NULL)
        stop->runnable = owner->id;
    return entity_is_process(owner) ||
           (owner->kind == KIND_RUNNABLE &&
            (runnable == NULL || is_within(finder, runnable->name, owner->id)));
}

/* Whether the one member ever happens within a job of the other. `stop` gets what does. */
static bool is_part_of(StepFinder *finder, const Chain *chain, size_t part, size_t whole,
                       ChainStop *stop)
{
    const Entity *member = chain->members[part];
    const Entity *owner = chain->members[whole];
    *stop = chain->stops[part];
    if (member->kind == KIND_SIGNAL)
        return narrow(finder, stop, owner, chain->stops[whole].process) &&
               find_access(finder, member, stop);
    const bool is_called = find_call(finder, member, owner) != ENTITY_NONE &&
                           narrow(finder, stop, owner, chain->stops[whole].process);
    stop->runnable = ENTITY_NONE;
    return is_called &&
           (stop->process == ENTITY_NONE ||
            find_call(finder, member, trace_entity(finder->trace, stop->process)) != ENTITY_NONE);
}

/* A read that a write follows is made by the writer, if there is one writer and it reads too. */
static void join_read_to_write(StepFinder *finder, Chain *chain, size_t read)
{
    const Trace *trace = finder->trace;
    const ChainStop *write = &chain->stops[read + 1];
    const Accessors *writers = accessors_of(finder, chain->members[read + 1], CHAIN_WRITE);
    const Entity *owners[] = {write->runnable != ENTITY_NONE ? trace_entity(trace, write->runnable)
                              : writers->count == 1 ? named(trace, writers->items[0].first.by)
                                                    : NULL,
                              trace_entity(trace, write->process)};
    for (size_t i = 0; i < COUNT_OF(owners); i++) {
        ChainStop stop = chain->stops[read];
        if (owners[i] != NULL && narrow(finder, &stop, owners[i], write->process) &&
            find_access(finder, chain->members[read], &stop)) {
            chain->stops[read] = stop;
            return;
        }
    }
}

/* The step from a runnable or an access to the job that it lies in. */
static void find_step_out(StepFinder *finder, Chain *chain, size_t member)
{
    ChainStop *before = &chain->stops[member - 1];
    const ChainEvent event = chain->stops[member].first;
    const bool is_read = before->first == CHAIN_READ;
    const bool is_write = chain->members[member - 1]->kind == KIND_SIGNAL && !is_read;
    ChainStop narrowed;
    if (is_read && chain->members[member]->kind == KIND_SIGNAL && event != CHAIN_READ)
        join_read_to_write(finder, chain, member - 1);
    /* What a job has written is input only to its next job, unless the chain asks for its end. */
    if ((event != CHAIN_TERMINATE && (event != CHAIN_UNNAMED || is_write)) ||
        !is_part_of(finder, chain, member - 1, member, &narrowed))
        return;
    chain->stops[member].step = STEP_OUT_OF;
    /* Another's write or run can still feed the next job, but another's read cannot. */
    if (is_read)
        *before = narrowed;
    before->needs_process = is_read || is_write;
}

static void find_step_in(StepFinder *finder, Chain *chain, size_t member)
{
    ChainStop narrowed;
    if (chain->stops[member].step != STEP_AFTER ||
        chain->stops[member - 1].last == CHAIN_TERMINATE ||
        !is_part_of(finder, chain, member, member - 1, &narrowed))
        return;
    chain->stops[member] = narrowed;
    chain->stops[member].step = STEP_INTO;
    chain->stops[member].needs_process = chain->members[member]->kind == KIND_SIGNAL;
}

/* False and the cause if a channel that the chain names carries nothing between the two tasks. */
static bool find_step_through(const StepFinder *finder, Chain *chain, size_t member, Buffer *cause)
{
    const Trace *trace = finder->trace;
    ChainStop *stop = &chain->stops[member];
    const Entity *sender = chain->members[member - 1];
    const Entity *receiver = chain->members[member];
    const Entity *channel = trace_entity(trace, stop->channel);
    if (stop->names_channel) {
        Handovers handovers = {0};
        handovers_list((Passage){channel, sender, receiver}, TIMES_ALL, &handovers,
                       finder->progress);
        const bool is_used = handovers.count > 0;
        VECTOR_FREE(&handovers);
        if (!is_used) {
            buffer_printf(cause, "%s hands %s nothing through %s", trace_entity_name(trace, sender),
                          trace_entity_name(trace, receiver), trace_entity_name(trace, channel));
            return false;
        }
    } else if (sender->has_inferred_jobs && receiver->has_inferred_jobs && sender != receiver &&
               chain->stops[member - 1].last != CHAIN_TERMINATE && stop->first != CHAIN_ACTIVATE) {
        channel = handovers_find_channel(trace, sender, receiver, finder->progress);
    }
    if (channel != NULL) {
        stop->step = STEP_THROUGH;
        stop->channel = channel->id;
        stop->sender = sender->id;
    }
    return true;
}

static void add_owner(const Trace *trace, EntityId owner, Buffer *text)
{
    if (owner != ENTITY_NONE)
        buffer_printf(text, " in %s", trace_entity_name(trace, trace_entity(trace, owner)));
}

static bool check_events(StepFinder *finder, const Entity *member, ChainStop *stop, Buffer *cause)
{
    const Trace *trace = finder->trace;
    const Entity *process = trace_entity(trace, stop->process);
    const Entity *core = trace_entity(trace, stop->core);
    const char *lacking =
        member->kind == KIND_SIGNAL && !find_access(finder, member, stop)
            ? CHAIN_EVENT_NAMES[stop->first == CHAIN_READ ? CHAIN_READ : CHAIN_WRITE]
        : stop->first == CHAIN_ACTIVATE && !member->has_activations ? "activation"
        : member->kind == KIND_RUNNABLE && process != NULL &&
                find_call(finder, member, process) == ENTITY_NONE
            ? "run"
            : NULL;
    if (lacking != NULL) {
        buffer_printf(cause, "the trace has no %s of %s", lacking,
                      trace_entity_name(trace, member));
        add_owner(trace, stop->runnable, cause);
        add_owner(trace, stop->process, cause);
        return false;
    }
    if (core == NULL || placement_is_only_on(trace, process != NULL ? process : member,
                                             trace_entity_name(trace, core), finder->progress))
        return true;
    buffer_printf(cause, "it asks for %s on %s alone, but that does not always run there",
                  trace_entity_name(trace, member), trace_entity_name(trace, core));
    return false;
}

bool chain_steps_find(StepFinder *finder, Chain *chain, Buffer *cause)
{
    for (size_t i = 0; i < chain->count; i++)
        if (!check_events(finder, chain->members[i], &chain->stops[i], cause))
            return false;
    /* A read that both of its neighbours make is meant as the later one's, so these come first. */
    for (size_t i = 1; i < chain->count; i++)
        find_step_out(finder, chain, i);
    for (size_t i = 1; i < chain->count; i++) {
        find_step_in(finder, chain, i);
        if (!find_step_through(finder, chain, i, cause))
            return false;
    }
    for (size_t i = 0; i < chain->count; i++) {
        ChainStop *stop = &chain->stops[i];
        if (stop->process == ENTITY_NONE)
            continue;
        stop->needs_process = chain->members[i]->kind == KIND_SIGNAL;
        stop->call =
            find_call(finder, chain->members[i], trace_entity(finder->trace, stop->process));
    }
    return true;
}

void chain_steps_free(StepFinder *finder)
{
    for (size_t i = 0; i < finder->uses.count; i++)
        flow_free(&finder->uses.items[i]);
    VECTOR_FREE(&finder->uses);
    map_free(&finder->use_numbers);
    map_free(&finder->calls);
}
