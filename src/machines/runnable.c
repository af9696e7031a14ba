/* Runnables and instruction blocks. A run belongs to a caller's name, as several can call one. */
#include "btf/limits.h"
#include "machines/machine.h"

typedef struct {
    Name *name;
    int64_t job_instance; /* INSTANCE_NONE if it can't be told */
    const Actor *enclosing;
    bool is_process; /* or is at least not known to be something else */
} Caller;

static MapKey instance_key(const Actor *runnable, int64_t instance)
{
    return (MapKey){instance, runnable->id};
}

static Live *find_whoever_called(const Builder *builder, const Actor *runnable, int64_t instance)
{
    if (runnable->resident != NULL && runnable->resident->instance == instance)
        return runnable->resident;
    return instance_pool_at(builder,
                            map_get(&builder->runs_by_instance, instance_key(runnable, instance)));
}

static EntityKind kind_of(const Name *name)
{
    return name->meaning != NULL ? name->meaning->entity->kind : KIND_OTHER;
}

static Caller find_caller(Builder *builder, const Actor *runnable, const Event *event, Name *source)
{
    Caller caller = {.name = source, .job_instance = INSTANCE_NONE};
    const EntityKind kind = kind_of(source);
    if (kind == KIND_CORE) {
        const Live *occupant = source->meaning->members.newest;
        if (occupant != NULL)
            caller = (Caller){occupant->actor->name, occupant->instance, NULL, true};
    } else if (kind == KIND_RUNNABLE) {
        const Live *outer =
            source->meaning != runnable
                ? find_whoever_called(builder, source->meaning, event->source_instance)
                : NULL;
        if (outer != NULL)
            caller = (Caller){actors_name(builder, outer->peer), outer->run.job_instance,
                              outer->run.call, outer->run.call != NULL};
    } else {
        caller.is_process = source->id != NAME_NONE;
        const Actor *process = source->meaning;
        if (process != NULL && entity_is_process(process->entity)) {
            /* Some producers don't fill in the source's instance. */
            const Live *job = process_find_job(builder, process, event->source_instance);
            if (job == NULL && process->mapped_count == 0)
                job = process->resident;
            caller.job_instance = job != NULL ? job->instance : INSTANCE_NONE;
        }
    }
    return caller;
}

static MapKey alike_key(const Actor *runnable, NameId caller)
{
    return (MapKey){runnable->id, caller};
}

static Live *find_run(Builder *builder, const Actor *runnable, const Event *event,
                      const Name *source, const Caller *caller)
{
    const int64_t instance = event->target_instance;
    const uint64_t due = UNLIKELY(runnable->queued > 0)
                             ? map_get(&builder->alike_runs, alike_key(runnable, caller->name->id))
                             : 0;
    if (due != 0 && entity_written_instance(instance_pool_at(builder, due)->instance) == instance)
        return instance_pool_at(builder, due);
    Live *run = instance_pool_find(builder, runnable, instance, caller->name->id);
    const EntityKind kind = kind_of(source);
    if (run != NULL || event->verb == VERB_START || (kind != KIND_CORE && kind != KIND_RUNNABLE))
        return run;
    /* The caller's own event may have been written first, and have changed the occupant. */
    const Actor *leaver = kind == KIND_CORE ? source->meaning->last_leaver : NULL;
    if (leaver != NULL)
        run = instance_pool_find(builder, runnable, instance, leaver->name->id);
    return run != NULL ? run : find_whoever_called(builder, runnable, instance);
}

static void move_run(Builder *builder, Live *run, State to, unsigned marks)
{
    const Change change = {
        .instance = run->instance, .peer = run->peer, .from = run->state, .to = to, .marks = marks};
    run->state = to;
    run->changed = builder->now;
    machine_record(builder, run->actor, TRACK_STATES, change);
    if (run->run.call != NULL)
        machine_record(builder, run->run.call, TRACK_STATES, change);
}

static Live *begin_run(Builder *builder, Actor *runnable, int64_t instance, const Caller *caller,
                       Actor *call)
{
    Live *run = instance_pool_add(builder, runnable, instance, caller->name->id);
    run->run.call = call;
    run->run.written = builder->now;
    run->run.job_instance = caller->job_instance;
    if (runnable->resident != run)
        map_put(&builder->runs_by_instance, instance_key(runnable, instance), run->number);
    if (call != NULL) {
        instance_pool_link(&caller->name->runs, run);
        if (caller->name->runs.count > LIMIT_NESTING)
            builder_fail(builder, "runnables are nested more than 1,000 deep");
    }
    return run;
}

/* Without numbers, a second start is a second call: nested if one task makes both, else the later
 * to end. */
COLD static Live *begin_alike_run(Builder *builder, Live *due, int64_t written,
                                  const Caller *caller)
{
    Actor *runnable = due->actor;
    Live *run = begin_run(builder, runnable, entity_stand_in(written, runnable->queued++), caller,
                          due->run.call);
    Live *last = due->run.last_alike != NULL ? due->run.last_alike : due;
    if (caller->is_process) {
        run->run.next_alike = due;
        due = run;
    } else {
        last = last->run.next_alike = run;
    }
    due->run.last_alike = last;
    map_put(&builder->alike_runs, alike_key(runnable, run->peer), due->number);
    return run;
}

COLD static void pass_on_to_alike(Builder *builder, const Live *run)
{
    const MapKey key = alike_key(run->actor, run->peer);
    Live *first = instance_pool_at(builder, map_get(&builder->alike_runs, key));
    if (first != run) {
        /* A run may end out of turn, if its event names another source or was lost. */
        Live *before = first;
        while (before != NULL && before->run.next_alike != run)
            before = before->run.next_alike;
        if (before != NULL) {
            before->run.next_alike = run->run.next_alike;
            first->run.last_alike = first->run.last_alike == run ? before : first->run.last_alike;
        }
        return;
    }
    if (run->run.next_alike == NULL) {
        map_remove(&builder->alike_runs, key);
        return;
    }
    run->run.next_alike->run.last_alike = run->run.last_alike;
    map_put(&builder->alike_runs, key, run->run.next_alike->number);
}

static void end_run(Builder *builder, Live *run)
{
    if (UNLIKELY(run->actor->queued > 0))
        pass_on_to_alike(builder, run);
    const MapKey key = instance_key(run->actor, run->instance);
    if (run->actor->resident != run && map_get(&builder->runs_by_instance, key) == run->number)
        map_remove(&builder->runs_by_instance, key);
    instance_pool_remove(builder, run);
}

static Actor *find_call(Builder *builder, Actor *runnable, const Caller *caller)
{
    if (!caller->is_process)
        return NULL;
    const Live *innermost = caller->name->runs.newest;
    const Actor *enclosing = caller->enclosing;
    if (enclosing == NULL && innermost != NULL && innermost->state == STATE_RUNNING)
        enclosing = innermost->run.call;
    return actors_get_call(builder, runnable, caller->name->id, enclosing);
}

static State state_after(VerbId verb)
{
    return verb == VERB_TERMINATE ? STATE_NONE
           : verb == VERB_SUSPEND ? STATE_SUSPENDED
                                  : STATE_RUNNING;
}

static void spoil_run(Builder *builder, const Live *run, Time since)
{
    machine_mark_unknown(builder, run->actor, since);
    if (run->run.call != NULL)
        machine_mark_unknown(builder, run->run.call, since);
}

void runnable_spoil_runs(Builder *builder, const Name *caller, Time since)
{
    for (Actor *call = caller->latest_call; call != NULL; call = call->earlier_call) {
        if (call->has_history && call->changed > since) {
            machine_mark_unknown(builder, call, since);
            machine_mark_unknown(builder, call->called, since);
        }
    }
    for (Live *run = caller->runs.newest; run != NULL; run = run->older) {
        spoil_run(builder, run, since);
        run->run.loss_is_reported = true;
    }
}

void runnable_drop_abandoned(Builder *builder, Actor *runnable, const Name *caller)
{
    Live *older = runnable->members.newest;
    for (int count = 0; older != NULL && (caller == NULL || count < MOST_OCCUPANTS); count++) {
        Live *run = older;
        older = run->older;
        /* The job's termination may be written before that of its runnable, in one instant. */
        if (caller != NULL ? run->peer != caller->id : run->changed == builder->now)
            continue;

        if (!run->run.loss_is_reported)
            losses_report(builder, runnable, run->run.written,
                          "%s%s did not terminate before its caller %s did",
                          actors_text(builder, runnable),
                          entity_instance_suffix(run->instance).text,
                          symbols_name(builder->symbols, run->peer));
        spoil_run(builder, run, run->run.written);
        move_run(builder, run, STATE_NONE, 0);
        end_run(builder, run);
    }
}

/* The event takes the run out of a state that it is not in. */
COLD static void recover(Builder *builder, Live *run, VerbId verb)
{
    /* Its job seems to be off the core, and the job's next event will report that. */
    if (run->inferred && verb == VERB_TERMINATE)
        spoil_run(builder, run, run->run.written);
    const VerbId lost = verb == VERB_RESUME ? VERB_SUSPEND : VERB_RESUME;
    if (run->inferred || !(builder->runnable_verbs & 1U << lost))
        return;
    if (!run->run.loss_is_reported)
        losses_report(builder, run->actor, run->run.written, "%s%s got '%s' while %s",
                      actors_text(builder, run->actor), entity_instance_suffix(run->instance).text,
                      VOCABULARY_VERBS[verb], entity_state_name(run->actor->entity, run->state));
    spoil_run(builder, run, run->run.written);
}

/* A start for a living run, or another event for none. */
COLD static void report_misfit(Builder *builder, Actor *runnable, const Live *run, Actor *call,
                               const Event *event, const Name *source)
{
    const Time since = run != NULL ? run->run.written : (call != NULL ? call : runnable)->changed;
    losses_report(builder, runnable, since, "%s%s got '%s' from %s while %s",
                  actors_text(builder, runnable),
                  entity_instance_suffix(event->target_instance).text,
                  VOCABULARY_VERBS[event->verb], symbols_name(builder->symbols, source->id),
                  run != NULL ? entity_state_name(runnable->entity, run->state) : "not alive");
    machine_mark_unknown(builder, runnable, since);
    if (call != NULL)
        machine_mark_unknown(builder, call, since);
}

void runnable_handle(Builder *builder, Binding *binding, Event *event, Name *source)
{
    Actor *runnable = binding->actor;
    const VerbId verb = event->verb;
    if (verb != VERB_START && verb != VERB_TERMINATE && verb != VERB_SUSPEND &&
        verb != VERB_RESUME) {
        instants_add(builder, runnable);
        return;
    }
    builder->runnable_verbs |= 1U << verb;
    const Caller caller = find_caller(builder, runnable, event, source);
    if (UNLIKELY(runnable->members.count > 0) && verb == VERB_START)
        runnable_drop_abandoned(builder, runnable, caller.name);
    Live *run = find_run(builder, runnable, event, source, &caller);
    Actor *call = run != NULL ? run->run.call : find_call(builder, runnable, &caller);
    if (call != NULL && call->entity->caller != source->id)
        actors_relate(builder, event, call);

    const bool is_unnumbered = actors_is_unnumbered(runnable, event->target_instance);
    if (verb == VERB_RESUME && UNLIKELY(!builder->writes_resume))
        process_notice_resume(builder);
    if (UNLIKELY(verb == VERB_START && run != NULL)) {
        if (run->state == STATE_SUSPENDED && !run->inferred &&
            process_start_means_resume(builder)) {
            move_run(builder, run, STATE_RUNNING, 0);
            return;
        }
        if (is_unnumbered) {
            move_run(builder, begin_alike_run(builder, run, event->target_instance, &caller),
                     STATE_RUNNING, MARK_BEGUN);
            return;
        }
    }
    /* Each caller may be met in the middle of a run. */
    bool *was_met = call != NULL ? &call->has_history : &runnable->ran_uncalled;
    if (UNLIKELY(verb == VERB_START ? run != NULL : run == NULL && *was_met))
        report_misfit(builder, runnable, run, call, event, source);
    else if (run != NULL && UNLIKELY((run->state == STATE_RUNNING) == (verb == VERB_RESUME)) &&
             run->changed < builder->now)
        recover(builder, run, verb);
    *was_met = runnable->has_history = true;
    (call != NULL ? call : runnable)->changed = builder->now;

    const State to = state_after(verb);
    if (run == NULL && to == STATE_NONE) {
        instants_add(builder, runnable);
        return;
    }
    if (run == NULL)
        run = begin_run(builder, runnable, event->target_instance, &caller, call);
    if (UNLIKELY(run->list == &runnable->members))
        instance_pool_link(&actors_name(builder, run->peer)->runs, run);
    run->inferred = run->run.loss_is_reported = false;
    run->run.written = builder->now;
    if (to != run->state)
        move_run(builder, run, to, verb == VERB_START ? MARK_BEGUN : 0);
    if (to == STATE_NONE)
        end_run(builder, run);
}

void runnable_follow_job(Builder *builder, const Live *job)
{
    const bool on_core = state_is_on_core(job->state);
    for (Live *run = job->actor->name->runs.newest; run != NULL;) {
        Live *older = run->older;
        if (run->run.job_instance == job->instance || run->run.job_instance == INSTANCE_NONE) {
            if (on_core ? run->inferred : run->state == STATE_RUNNING) {
                move_run(builder, run, on_core ? STATE_RUNNING : STATE_SUSPENDED, 0);
                run->inferred = !on_core;
            }
            if (job->state == STATE_NONE && (run->inferred || run->run.loss_is_reported) &&
                (builder->runnable_verbs & 1U << VERB_TERMINATE))
                instance_pool_link(&run->actor->members, run);
            else if (job->state == STATE_NONE)
                instance_pool_unlink(run);
        }
        run = older;
    }
}
