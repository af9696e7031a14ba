#include "simulator/simulator.h"

#include <inttypes.h>

#include "simulator/world.h"

enum { HOLDER_PRIORITY = 1000, ISR_PRIORITY = 2000, MIGRATION_ODDS = 3 };

static bool is_on_core(SimState state)
{
    return state == SIM_RUNNING || state == SIM_POLLING;
}

static void record(const World *world, const Job *job, const Call *call)
{
    const SimState state = call == NULL             ? job->state
                           : is_on_core(job->state) ? SIM_RUNNING
                                                    : SIM_READY;
    if (world->truth != NULL && job->state != SIM_NONE)
        VECTOR_PUSH(&world->truth->intervals,
                    (TrueInterval){job->task, job->core, call ? call->instance : job->instance,
                                   call ? call->since : job->since, world->now, state,
                                   call ? call->name : NULL});
}

static void end_intervals(World *world, Job *job)
{
    record(world, job, NULL);
    for (int i = 0; i < job->depth; i++) {
        record(world, job, &job->calls[i]);
        job->calls[i].since = world->now;
    }
    job->net += is_on_core(job->state) ? world->now - job->since : 0;
    job->since = world->now;
}

/* Without an event, no line tells of it. */
static void change(World *world, Job *job, SimState to, const char *event)
{
    const bool leaves = is_on_core(job->state) && !is_on_core(to);
    const bool enters = !is_on_core(job->state) && is_on_core(to);
    end_intervals(world, job);
    for (int i = job->depth - 1; leaves && event != NULL && i >= 0; i--)
        writer_call(world, job, &job->calls[i], "suspend");
    if (event != NULL)
        writer_process(world, job, event);
    for (int i = 0; enters && event != NULL && i < job->depth; i++)
        writer_call(world, job, &job->calls[i], "resume");
    job->state = to;
    job->is_silent = event == NULL && leaves;
    if (leaves || enters)
        world->on_core[job->core] = enters ? job : NULL;
    if (enters)
        writer_switch(world, job->core, job);
}

static void activate(World *world, int task, const Job *by)
{
    const SimTask *model = &world->model->tasks[task];
    Job *slot = NULL;
    int alive = 0;
    for (Job *job = world->jobs; job < world->jobs + WORLD_MOST_JOBS; job++) {
        alive += job->state != SIM_NONE && job->task == task;
        slot = slot == NULL && job->state == SIM_NONE ? job : slot;
    }
    const bool lost = alive >= model->most_jobs || slot == NULL;
    writer_activation(world, task, lost ? -1 : world->instances[task], by);
    if (lost && world->truth != NULL && !(world->model->style & STYLE_FREERTOS))
        world->truth->errors++;
    if (lost)
        return;
    const int core = model->core != SIM_ANY_CORE
                         ? model->core
                         : simulator_random(&world->random, world->model->core_count);
    const SimTwist *twist = &world->model->twists[task];
    const int64_t number = world->instances[task];
    const bool is_twisted =
        number >= twist->first_job && number - twist->first_job < twist->job_count &&
        (twist->one_in == 0 || simulator_random(&world->random, twist->one_in) == 0);
    *slot = (Job){.task = task,
                  .core = (core + (is_twisted && twist->strays)) % world->model->core_count,
                  .is_twisted = is_twisted,
                  .state = SIM_ACTIVE,
                  .instance = world->instances[task]++,
                  .since = world->now,
                  .activated = world->now,
                  .work_left = -1};
    world->job_slots = MAX(world->job_slots, slot - world->jobs + 1);
}

static int priority_of(const World *world, const Job *job)
{
    const SimTask *task = world_task(world, job);
    const bool has_ceiling = job->holds != 0 && world->model->locking == LOCKING_CEILING;
    return MAX(task->priority, job->lent_priority) + (task->is_isr  ? ISR_PRIORITY
                                                      : has_ceiling ? HOLDER_PRIORITY
                                                                    : 0);
}

/* Without numbers, only this order makes a trace that can be read. */
static bool waits_its_turn(const World *world, const Job *job)
{
    for (const Job *other = world->jobs; other < world->jobs + world->job_slots; other++)
        if (other->state != SIM_NONE && other->task == job->task && other->instance < job->instance)
            return true;
    return false;
}

static Job *best_candidate(World *world, int core)
{
    Job *best = NULL;
    for (Job *job = world->jobs; job < world->jobs + world->job_slots; job++) {
        const bool eligible =
            job->state == SIM_ACTIVE || job->state == SIM_READY || job->state == SIM_PARKING;
        if (!eligible || job->core != core || job->is_silent ||
            ((world->model->style & STYLE_UNNUMBERED) && waits_its_turn(world, job)))
            continue;
        if (best == NULL || priority_of(world, job) > priority_of(world, best) ||
            (priority_of(world, job) == priority_of(world, best) &&
             job->activated < best->activated))
            best = job;
    }
    return best;
}

static void preempt(World *world, Job *victim, Job *by)
{
    const bool silent = (world->model->style & STYLE_SILENT_ISRS) &&
                        world_task(world, by)->is_isr && by->state == SIM_ACTIVE;
    const bool polls = victim->state == SIM_POLLING;
    if (world->truth != NULL)
        VECTOR_PUSH(&world->truth->preemptions,
                    (TruePreemption){world->now, victim->task, victim->core});
    change(world, victim, polls ? SIM_PARKING : SIM_READY,
           silent  ? NULL
           : polls ? "park"
                   : "preempt");
    by->interrupted = silent ? victim : by->interrupted;
    if (!silent && world_task(world, victim)->core == SIM_ANY_CORE &&
        simulator_random(&world->random, MIGRATION_ODDS) == 0)
        victim->core = simulator_random(&world->random, world->model->core_count);
}

static void dispatch(World *world, Job *job, bool silently)
{
    const bool starts = job->state == SIM_ACTIVE;
    const bool polls = job->state == SIM_PARKING;
    const int last_core = world->last_core[job->task];
    if (last_core >= 0 && last_core != job->core) {
        if (!silently)
            writer_process(world, job, starts ? "boundedmigration" : "phasemigration");
        if (world->truth != NULL)
            world->truth->migrations[job->task]++;
    }
    world->last_core[job->task] = job->core;
    job->started = starts ? world->now : job->started;
    change(world, job, polls ? SIM_POLLING : SIM_RUNNING,
           silently ? NULL
           : starts ? "start"
           : polls  ? "poll_parking"
                    : "resume");
}

static bool schedule(World *world, int core)
{
    Job *best = best_candidate(world, core);
    Job *running = world->on_core[core];
    if (best == NULL ||
        (running != NULL && priority_of(world, best) <= priority_of(world, running)))
        return false;
    if (running != NULL)
        preempt(world, running, best);
    dispatch(world, best, false);
    return true;
}

static void terminate(World *world, Job *job)
{
    change(world, job, SIM_NONE, "terminate");
    if (world->truth != NULL)
        VECTOR_PUSH(&world->truth->jobs, (TrueJob){job->task, job->instance, job->activated,
                                                   job->started, world->now, job->net});
    if (job->interrupted != NULL && job->interrupted->is_silent)
        dispatch(world, job->interrupted, true);
}

static void lock(World *world, Job *job, int number)
{
    if (world->holders[number] == NULL) {
        world->holders[number] = job;
        job->holds |= 1U << number;
        writer_semaphore(world, job, number, "assigned", "lock");
        return;
    }
    job->wants = number + 1;
    writer_semaphore(world, job, number, "waiting", "overfull");
    Job *holder = world->holders[number];
    if (world->model->locking == LOCKING_INHERITS &&
        priority_of(world, holder) < priority_of(world, job)) {
        holder->lent_priority = priority_of(world, job);
        writer_priority(world, job, holder);
    }
    if (world->model->locking == LOCKING_CEILING)
        change(world, job, SIM_POLLING, "poll");
    else
        change(world, job, SIM_WAITING, "wait");
}

static void unlock(World *world, Job *job, int number)
{
    Job *next = NULL;
    int waiting = 0;
    for (Job *other = world->jobs; other < world->jobs + world->job_slots; other++) {
        if (other->state != SIM_NONE && other->wants == number + 1 && waiting++ == 0)
            next = other;
    }
    job->holds &= ~(1U << number);
    world->holders[number] = next;
    writer_semaphore(world, job, number, "released", next == NULL ? "unlock" : NULL);
    if (job->lent_priority != 0) {
        job->lent_priority = 0;
        writer_priority(world, job, job);
    }
    if (next == NULL)
        return;
    next->wants = 0;
    next->holds |= 1U << number;
    writer_semaphore(world, next, number, "assigned", waiting == 1 ? "full" : NULL);
    change(world, next, next->state == SIM_POLLING ? SIM_RUNNING : SIM_READY,
           next->state == SIM_POLLING   ? "run"
           : next->state == SIM_WAITING ? "release"
                                        : "release_parking");
}

static void set_event(World *world, Job *job, const Step *step)
{
    for (Job *other = world->jobs; other < world->jobs + world->job_slots; other++) {
        if (other->state == SIM_WAITING && other->wants == 0 && other->task == step->low) {
            writer_action(world, job, "EVENT", other->awaits, "set_event",
                          world_task(world, other)->name);
            change(world, other, SIM_READY, "release");
        }
    }
}

static void write_signal(World *world, const Job *job, const Step *step)
{
    const int64_t span = step->high - step->low;
    int64_t *level = &world->levels[job->task];
    const int64_t drift = simulator_random(&world->random, span / 4 + 1) - span / 9;
    *level = CLAMP(*level + drift, 0, span);
    char value[24];
    snprintf(value, sizeof value, "%" PRId64, step->low + *level);
    writer_action(world, job, "SIG", step->name, "write", value);
}

static void report(World *world, const Job *job, const Step *step)
{
    if (simulator_random(&world->random, step->low) != 0 || (world->model->style & STYLE_FREERTOS))
        return;
    writer_action(world, job, "SIM", "SIM", step->kind == STEP_TAG ? "tag" : "error", step->name);
    if (world->truth != NULL)
        world->truth->errors += step->kind == STEP_ERROR;
}

static int64_t work_of(World *world, const Job *job, const Step *step)
{
    const SimTwist *twist = &world->model->twists[job->task];
    int64_t work = (step->low + simulator_random(&world->random, step->high - step->low + 1)) *
                   world->model->work_percent / 100;
    if (job->is_twisted && twist->work_percent != 0)
        work = work * twist->work_percent / 100;
    return work + (twist->jobs_to_double_work != 0
                       ? work * job->instance / twist->jobs_to_double_work
                       : 0);
}

static void perform(World *world, Job *job, const Step *step)
{
    switch (step->kind) {
    case STEP_END:
        terminate(world, job);
        break;
    case STEP_WORK:
        job->work_left = work_of(world, job, step);
        break;
    case STEP_CALL:
        job->calls[job->depth] = (Call){step->name, world->call_count++, world->now};
        writer_call(world, job, &job->calls[job->depth++], "start");
        break;
    case STEP_RETURN:
        record(world, job, &job->calls[--job->depth]);
        writer_call(world, job, &job->calls[job->depth], "terminate");
        break;
    case STEP_LOCK:
        lock(world, job, step->low);
        break;
    case STEP_UNLOCK:
        unlock(world, job, step->low);
        break;
    case STEP_WAIT:
        job->awaits = step->name;
        writer_action(world, job, "EVENT", step->name, "wait_event", "");
        change(world, job, SIM_WAITING, "wait");
        break;
    case STEP_SET:
        set_event(world, job, step);
        break;
    case STEP_ACTIVATE:
        activate(world, step->low, job);
        break;
    case STEP_WRITE:
        write_signal(world, job, step);
        break;
    case STEP_READ:
        writer_action(world, job, "SIG", step->name, "read", "");
        break;
    case STEP_TAG:
    case STEP_ERROR:
        report(world, job, step);
        break;
    }
}

/* Does what takes no time, until every core is at work, polling or empty. */
static void settle(World *world)
{
    for (bool busy = true; busy;) {
        busy = false;
        for (int core = 0; core < world->model->core_count; core++) {
            busy |= schedule(world, core);
            Job *job = world->on_core[core];
            if (job == NULL || job->state != SIM_RUNNING || job->work_left > 0)
                continue;
            if (job->awaits != NULL)
                writer_action(world, job, "EVENT", job->awaits, "clear_event", "");
            job->awaits = NULL;
            const Step *twisted = job->is_twisted ? world->model->twists[job->task].steps : NULL;
            perform(world, job,
                    (twisted != NULL ? twisted : world_task(world, job)->steps) + job->step++);
            busy = true;
        }
    }
    for (int core = 0; core < world->model->core_count; core++)
        if (world->on_core[core] == NULL)
            writer_switch(world, core, NULL);
}

static void activate_due(World *world)
{
    for (int i = 0; i < world->model->task_count; i++) {
        const SimTask *task = &world->model->tasks[i];
        if (task->period > 0 && world->next_activation[i] == world->now) {
            activate(world, i, NULL);
            world->next_activation[i] += task->period +
                                         simulator_random(&world->random, 2 * task->jitter + 1) -
                                         task->jitter;
            if (world->instances[i] == world->model->twists[i].most_activations)
                world->next_activation[i] = INT64_MAX;
        }
    }
}

static void tick_if_due(World *world)
{
    const SimModel *model = world->model;
    if (model->tick_period == 0 || world->now < world->ticks * model->tick_period)
        return;
    if (world->ticks < model->first_missed_tick ||
        world->ticks >= model->first_missed_tick + model->missed_ticks)
        writer_tick(world);
    world->ticks++;
}

static void advance(World *world, int64_t until)
{
    int64_t next = world->model->tick_period != 0
                       ? MIN(until, world->ticks * world->model->tick_period)
                       : until;
    for (int i = 0; i < world->model->task_count; i++)
        if (world->model->tasks[i].period > 0)
            next = MIN(next, world->next_activation[i]);
    for (int core = 0; core < world->model->core_count; core++)
        if (world->on_core[core] != NULL && world->on_core[core]->state == SIM_RUNNING)
            next = MIN(next, world->now + world->on_core[core]->work_left);
    for (int core = 0; core < world->model->core_count; core++)
        if (world->on_core[core] != NULL && world->on_core[core]->state == SIM_RUNNING)
            world->on_core[core]->work_left -= next - world->now;
    world->now = next;
}

void simulator_run(const SimModel *model, int64_t until, uint64_t most_bytes, FILE *stream,
                   Truth *truth)
{
    World *world = memory_alloc(sizeof *world);
    *world = (World){.model = model, .stream = stream, .truth = truth, .random = model->seed};
    for (int i = 0; i < model->task_count; i++) {
        world->next_activation[i] = model->tasks[i].offset;
        world->last_core[i] = -1;
    }
    writer_header(world);
    for (; world->now < until && world->bytes < most_bytes && !ferror(stream);
         advance(world, until)) {
        tick_if_due(world);
        activate_due(world);
        settle(world);
    }
    writer_footer(world);
    for (Job *job = world->jobs; job < world->jobs + world->job_slots; job++)
        end_intervals(world, job);
    if (truth != NULL)
        truth->lines = world->lines;
    memory_free(world);
}

void simulator_free_truth(Truth *truth)
{
    VECTOR_FREE(&truth->intervals);
    VECTOR_FREE(&truth->jobs);
    VECTOR_FREE(&truth->preemptions);
}
