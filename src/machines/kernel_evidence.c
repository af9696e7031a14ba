/* What the cores, the locks and the queues say of a task that is off its core. */
#include "machines/kernel.h"

enum { REACTIONS_ALLOWED = 3, SWITCH_GAPS_ALLOWED = 8, FIRST_ALLOWANCE_ONE_IN = 24 };
/* Of more locks that are held at once, only the first are looked at. */
enum { MOST_LOCKS = 64 };

void kernel_update_allowance(Kernel *kernel)
{
    /* Sums of a few allowances must not overflow, whatever times a damaged trace has. */
    const double most = 0x1p58;
    const double period = kernel->clock.period;
    kernel->allowance = MIN(kernel->reaction > 0 ? REACTIONS_ALLOWED * kernel->reaction
                            : period > 0         ? period / FIRST_ALLOWANCE_ONE_IN
                                                 : SWITCH_GAPS_ALLOWED * kernel->switch_gap,
                            most);
}

/* Another core takes a moment to notice a task that has become ready. */
static void weigh_run(const Kernel *kernel, const Departure *departure, bool is_own_core,
                      const LevelRun *run, Absence *absence)
{
    absence->was_blocked |=
        (is_own_core && run->entered_switch > departure->since_switch) ||
        times_between(MAX(run->entered, departure->since), run->left) > 2 * kernel->allowance;
    absence->bound = MAX(absence->bound, run->left);
    absence->first_tick = MAX(absence->first_tick, run->first_tick);
}

static void weigh_core(const Kernel *kernel, const Departure *departure, const KernelCore *core,
                       int64_t level, Time now, Absence *absence)
{
    const bool is_own = core->actor == departure->core;
    if (core->occupant_level < level) {
        const LevelRun run = kernel_run_until(kernel, core, now, kernel_follows_tick(kernel, now));
        if (run.level < level) {
            weigh_run(kernel, departure, is_own, &run, absence);
            return;
        }
    }
    size_t lower = core->run_count;
    while (lower > 0 && core->runs[lower - 1].level >= level)
        lower--;
    if (lower > 0 && core->runs[lower - 1].left >= departure->since)
        weigh_run(kernel, departure, is_own, &core->runs[lower - 1], absence);
}

Absence kernel_absence(const Kernel *kernel, const Actor *task, Time now)
{
    const KernelTask *state = task->kernel_task;
    const Departure *departure = &state->departure;
    /* A task of unknown priority is taken to be above the idle task at least. */
    const int64_t level = task->level >= 0 ? task->level : 1;
    const uint32_t below = level < KERNEL_MOST_LEVELS ? (1U << level) - 1 : UINT32_MAX;
    uint64_t running = 0;
    Time left = TIME_MIN;
    for (uint32_t levels = kernel->levels_used & below; levels != 0; levels &= levels - 1) {
        running |= kernel->level_cores[__builtin_ctz(levels)];
        left = MAX(left, kernel->level_left[__builtin_ctz(levels)]);
    }
    Absence absence = departure->absence;
    const KernelCore *own = departure->core != NULL ? departure->core->kernel_core : NULL;
    if (own != NULL && own->bit == 0)
        weigh_core(kernel, departure, own, level, now, &absence);
    /* An affinity may be set without a line, so only the cores that it has used count. */
    running &= state->cores_seen;
    const Time latest = running != 0 ? now : left;
    const uint64_t groups[] = {running,
                               left >= departure->since ? state->cores_seen & ~running : 0};
    for (size_t group = 0; group < COUNT_OF(groups); group++)
        for (uint64_t cores = groups[group];
             cores != 0 && !(absence.was_blocked && absence.bound >= latest); cores &= cores - 1)
            weigh_core(kernel, departure, kernel->cores.items[__builtin_ctzll(cores)], level, now,
                       &absence);
    return absence;
}

Cue kernel_find_cue(const Kernel *kernel, const KernelTask *task, Act act)
{
    const Departure *departure = &task->departure;
    const KernelObject *object = act.object->kernel_object;
    const Time slack = 2 * kernel->allowance;
    const TimeRange possible = {times_add(departure->absence.bound, -slack), task->returned};
    const bool is_queue = act.object->entity->kind == KIND_QUEUE;
    const bool gets = act.operation == OPERATION_TAKE || act.operation == OPERATION_RECEIVE;
    Cue cue = {TIME_UNKNOWN, !is_queue && !act.object->entity->is_signalling};
    if (cue.is_lock) {
        if (gets && object->is_proved_lock && object->held_since <= departure->time)
            cue.time = object->last_put;
    } else if (gets) {
        /* If an item was there before it left, it did not wait for one. */
        cue.time = object->puts > 0 ? object->first_put
                   : act.object->level > 0 || act.object->queued > act.object->served
                       ? object->last_put
                       : TIME_UNKNOWN;
    } else if (is_queue && object->peak > 1 && act.object->level + 1 == object->peak) {
        cue.time = object->last_get;
    }
    /* On one core, the cue cannot come while the task is still on its way out. */
    const Time earliest = times_add(departure->time, kernel->cores.count > 1 ? -slack : 0);
    if (!times_contain(possible, cue.time) || cue.time < earliest)
        cue.time = TIME_UNKNOWN;
    return cue;
}

static Actor *holder_of(const Builder *builder, const Actor *lock)
{
    return builder->names.items[lock->members.newest->peer]->meaning;
}

static bool keeps_out(const Actor *lock, const Actor *task)
{
    return lock->kernel_object->held_number != 0 && lock->members.newest->peer != task->name->id &&
           lock->kernel_object->held_since <= task->kernel_task->departure.time;
}

bool kernel_may_wait(const Kernel *kernel, const Actor *task, Time bound)
{
    for (size_t i = 0; i < MIN(kernel->held_locks.count, MOST_LOCKS); i++)
        if (keeps_out(kernel->held_locks.items[i], task))
            return true;
    for (size_t i = 0; i < MIN(kernel->release_count, KERNEL_RELEASES); i++)
        if (kernel->releases[i].from <= task->kernel_task->departure.time &&
            kernel->releases[i].to >= times_add(bound, -2 * kernel->allowance))
            return true;
    return false;
}

bool kernel_holds_a_lock(const Kernel *kernel, const Actor *task)
{
    for (size_t i = 0; i < MIN(kernel->held_locks.count, MOST_LOCKS); i++)
        if (kernel->held_locks.items[i]->members.newest->peer == task->name->id)
            return true;
    return false;
}

/* Whether it has blocked with a lock in hand, as it never did before. */
static bool is_caught_holding(const Builder *builder, const Actor *task)
{
    const Kernel *kernel = builder->kernel;
    const KernelTask *state = task != NULL ? task->kernel_task : NULL;
    return state != NULL && !state->is_returning && state->phase >= PHASE_DEPARTED &&
           (state->phase == PHASE_WAITING ||
            (!state->has_slept_holding &&
             kernel_absence(kernel, task, builder->now).was_blocked)) &&
           kernel_holds_a_lock(kernel, task);
}

Actor *kernel_guess_lock(const Builder *builder, const Actor *task, bool only_if_certain)
{
    const Kernel *kernel = builder->kernel;
    const KernelTask *state = task->kernel_task;
    const Habit *habit = &state->habits[state->last_act % KERNEL_HABITS];
    const bool is_caught = state->lent_to == NULL && is_caught_holding(builder, task);
    Actor *found = NULL;
    size_t candidates = 0;
    for (size_t i = 0; i < MIN(kernel->held_locks.count, MOST_LOCKS); i++) {
        Actor *lock = kernel->held_locks.items[i];
        if (!keeps_out(lock, task) ||
            (state->lent_to != NULL &&
             (holder_of(builder, lock) != state->lent_to || !lock->kernel_object->is_mutex)))
            continue;
        if (!only_if_certain && habit->act == state->last_act && habit->lock == lock)
            return lock;
        if (state->lent_to != NULL ||
            (is_caught && is_caught_holding(builder, holder_of(builder, lock)))) {
            found = found != NULL ? found : lock;
            candidates++;
        }
    }
    return candidates == 1 || !only_if_certain ? found : NULL;
}
