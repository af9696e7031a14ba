/*
 * What is inferred about a kernel whose trace has switches, but no wakes or blocks.
 * doc/freertos.md has the rules.
 *
 *   departure  a task leaves its core. Why is decided as soon as there is evidence
 *   return     it is switched in again. Its first *act*, an operation on a queue or a lock, tells
 *              what it had waited for, so the return is decided only then
 *   cue        the send, receive or give that can have woken it
 *   due job    the job that a periodic task ought to begin while its last is still under way
 */
#ifndef BTFTOP_MACHINES_KERNEL_H
#define BTFTOP_MACHINES_KERNEL_H

#include "btf/dialect.h"
#include "machines/cadence.h"

enum {
    KERNEL_MOST_DUE_JOBS = 32,
    KERNEL_HABITS = 32,
    KERNEL_MOST_LEVELS = 32,
    KERNEL_RELEASES = 8,
    KERNEL_TENDING_ENTRIES = 256,
    KERNEL_MOST_WAITING_ENTRIES = 1 << 14,
};

typedef enum {
    PHASE_UNSEEN,   /* it has not run yet, or has been deleted */
    PHASE_RUNNING,  /* and its return is decided */
    PHASE_DEPARTED, /* for a reason that is not decided */
    PHASE_READY,
    PHASE_WAITING, /* for a lock */
    PHASE_ASLEEP,  /* between two jobs */
} Phase;

/* What the cores have run since a task's departure says of it. */
typedef struct {
    bool was_blocked; /* a lower priority has run */
    /* It woke no earlier than this, or than this tick. */
    Time bound;
    int64_t first_tick;
} Absence;

typedef struct {
    Time time;
    uint64_t ordinal;
    int64_t tick;
    Actor *core;
    const Actor *next; /* on that core; NULL until there is one */
    int next_order;    /* that one's priority against its own; 0 also if unknown */
    bool is_ranked, follows_tick, may_wait;
    uint64_t entry; /* in the journal, while it is open */
    /* `absence` sums up what ran before these, which move when the task's priority changes. */
    Time since;
    uint64_t since_switch;
    Absence absence;
} Departure;

/* After this act, the task last went on to take that lock; NULL if it did something else. */
typedef struct {
    uint64_t act;
    Actor *lock;
} Habit;

struct KernelTask {
    Phase phase;
    bool is_returning; /* on a core, while `phase` is still that of its absence */
    Departure departure;
    Time returned, recorded, reprioritised, woken; /* `woken`: by a resume or its creation */
    int64_t returned_tick, returned_level;
    uint64_t returned_switch, cores_seen;
    unsigned return_marks;
    const Actor *displaced_at_tick; /* who left the core for it, if that was at a tick */

    uint64_t queued; /* how many late jobs have followed one another */
    uint32_t yields; /* in this job */
    bool has_yielded, has_slept_holding;
    State presence;

    const Actor *lent_to; /* the holder that has just inherited its priority */
    Actor *awaited;       /* NULL if that lock is not known */
    Actor *last_cue;
    Time acted;
    uint64_t last_act;
    Habit habits[KERNEL_HABITS];

    Journal journal;
    uint64_t held_back_since; /* by the count of the shared journal; 0 unless it is so listed */
    size_t due_count;
    uint64_t due_entries[KERNEL_MOST_DUE_JOBS];
    Cadence cadence;
};

/* The latest run on a core of a priority below all that have run there since. */
typedef struct {
    int64_t level;
    uint64_t entered_switch;
    Time entered, left;
    int64_t first_tick; /* the first that can have woken a task of a higher priority */
} LevelRun;

struct KernelCore {
    const Actor *actor;
    Actor *departed; /* while the next task is not known */
    Time emptied;
    bool emptied_at_tick;
    uint64_t bit;
    /* The task that is on it, if any, and the least priority that it can be acting on. */
    const Actor *occupant;
    int64_t occupant_level;
    size_t run_count;
    LevelRun runs[KERNEL_MOST_LEVELS];
};

/* A lock, a signal or a queue. */
struct KernelObject {
    /* Sends and gives: the first since the last receive or take, the last, and how many. */
    Time first_put, last_put;
    int64_t puts;
    Time last_get;
    int64_t peak; /* of a queue's level */
    uint32_t doubted_cues;
    /* Of a lock: since when it has gone from holder to waiter without a pause. */
    Time held_since;
    size_t held_number; /* in the kernel's list, from 1; 0 if it is not there */
    bool is_mutex, is_binary, is_proved_lock;
    uint64_t takes, lost_gives;
    EntityId maker;
};

typedef struct Kernel {
    Journal journal;
    uint64_t next_tending; /* the entry's number at which the journal is next looked after */
    uint64_t tendings;
    TickClock clock;
    /* Moving averages: from a tick to the switch it causes, and from a switch-out to the in. */
    double reaction, switch_gap;
    Time allowance; /* how long the kernel may take to answer an event with a switch */
    uint64_t switches, displacements; /* switch-ins, and those onto a core that was not left */
    bool has_started;
    /* The latest holds, each from when its lock was last free for long to its give. */
    TimeRange releases[KERNEL_RELEASES];
    uint64_t release_count;
    /*
     * By priority, so that most cores need not be looked at: those that run it now, and when it
     * last left one. The last level stands for all above it too.
     */
    uint64_t level_cores[KERNEL_MOST_LEVELS];
    Time level_left[KERNEL_MOST_LEVELS];
    uint32_t levels_used;
    VECTOR(KernelCore *) cores;
    VECTOR(Actor *) tasks, held_locks;
    VECTOR(Actor *) held_back; /* the tasks whose journals may have entries */
    Map votes; /* without priorities: how often a task had blocked when another followed it */
} Kernel;

typedef struct {
    Actor *object;
    DialectOperation operation;
} Act;

typedef struct {
    Time time; /* TIME_UNKNOWN if there is none */
    bool is_lock;
} Cue;

/* Inferred jobs have no numbers, but those that are alive together must be told apart. */
static inline int64_t kernel_instance(uint64_t queued)
{
    return queued == 0 ? INSTANCE_NONE : entity_stand_in(INSTANCE_NONE, queued);
}

/* What follows the task's last act. It displaces another act's lock only with a lock of its own. */
static inline void kernel_note_habit(KernelTask *task, Actor *lock)
{
    Habit *habit = &task->habits[task->last_act % KERNEL_HABITS];
    if (lock != NULL || habit->act == task->last_act)
        *habit = (Habit){task->last_act, lock};
}

/* switches.c */
void kernel_meet_task(Builder *builder, Actor *task);
void kernel_set_presence(Builder *builder, Actor *task, State to);
void kernel_depart_from_isr(Builder *builder, Actor *task);

static inline KernelTask *kernel_task_of(Builder *builder, Actor *task)
{
    if (UNLIKELY(task->kernel_task == NULL))
        kernel_meet_task(builder, task);
    return task->kernel_task;
}

/* Field by field, since clearing the whole costs as much as the rest of a switch. */
static ALWAYS_INLINE void kernel_begin_absence(Builder *builder, KernelTask *task, Actor *core)
{
    const Kernel *kernel = builder->kernel;
    Departure *departure = &task->departure;
    departure->time = departure->since = departure->absence.bound = builder->now;
    departure->ordinal = builder->ordinal;
    departure->tick = kernel->clock.number;
    departure->core = core;
    departure->next = NULL;
    departure->next_order = 0;
    departure->is_ranked = departure->follows_tick = departure->may_wait = false;
    departure->since_switch = kernel->switches;
    departure->absence.was_blocked = false;
    departure->absence.first_tick = kernel->clock.number + 1;
}

/* kernel_tending.c. An open entry is decided without evidence once so many have followed it. */
void kernel_tend(Builder *builder, uint64_t patience);

/* The journal is tended by its own count, so that no result depends on how the file is read. */
static inline void kernel_tend_when_due(Builder *builder)
{
    if (UNLIKELY(journal_latest(builder->journal) >= builder->kernel->next_tending))
        kernel_tend(builder, KERNEL_MOST_WAITING_ENTRIES);
}

/* kernel_evidence.c */
void kernel_update_allowance(Kernel *kernel);
static inline bool kernel_follows_tick(const Kernel *kernel, Time now)
{
    return kernel->clock.number > 0 &&
           times_between(kernel->clock.arrived, now) <= kernel->allowance;
}
/* One of unknown priority proves nothing by running, and so counts as the highest. */
static inline int64_t kernel_level(const Actor *task)
{
    return task->entity->idle ? 0 : task->level >= 0 ? task->level : INT64_MAX;
}

/* A priority that has only just dropped has not been acted on yet. */
static inline LevelRun kernel_run_until(const Kernel *kernel, const KernelCore *core, Time now,
                                        bool follows_tick)
{
    const KernelTask *task = core->occupant->kernel_task;
    const bool has_dropped = task->returned_level > core->occupant_level &&
                             times_between(task->reprioritised, now) <= 2 * kernel->allowance;
    return (LevelRun){has_dropped ? task->returned_level : core->occupant_level,
                      task->returned_switch, task->returned, now,
                      follows_tick ? kernel->clock.burst_first : kernel->clock.number + 1};
}

static inline unsigned kernel_level_slot(int64_t level)
{
    return MIN(level, KERNEL_MOST_LEVELS - 1);
}

/* Also for a change of its priority. `task` is NULL if the core is left empty. */
static inline void kernel_set_occupant(Kernel *kernel, KernelCore *core, const Actor *task)
{
    kernel->level_cores[kernel_level_slot(core->occupant_level)] &= ~core->bit;
    core->occupant = task;
    core->occupant_level = task != NULL ? kernel_level(task) : INT64_MAX;
    if (task == NULL)
        return;
    kernel->level_cores[kernel_level_slot(core->occupant_level)] |= core->bit;
    kernel->levels_used |= 1U << kernel_level_slot(core->occupant_level);
}

/* The core's occupant leaves it. */
static inline void kernel_note_run(Kernel *kernel, KernelCore *core, Time now)
{
    const LevelRun run = kernel_run_until(kernel, core, now, core->emptied_at_tick);
    while (core->run_count > 0 && core->runs[core->run_count - 1].level >= run.level)
        core->run_count--;
    if (core->run_count < KERNEL_MOST_LEVELS)
        core->runs[core->run_count++] = run;
    kernel->level_left[kernel_level_slot(run.level)] = now;
    kernel_set_occupant(kernel, core, NULL);
}

Absence kernel_absence(const Kernel *kernel, const Actor *task, Time now);
/* What can have woken a task that is returning, if this is its first act. */
Cue kernel_find_cue(const Kernel *kernel, const KernelTask *task, Act act);
/* For a task that is off its core. NULL if it most likely waits for no lock. */
Actor *kernel_guess_lock(const Builder *builder, const Actor *task, bool only_if_certain);
/* Whether a lock has been held by another task ever since this one's departure. */
bool kernel_may_wait(const Kernel *kernel, const Actor *task, Time bound);
bool kernel_holds_a_lock(const Kernel *kernel, const Actor *task);

static inline EntityId kernel_id_of(const Actor *actor)
{
    return actor != NULL ? actor->id : ENTITY_NONE;
}

/* kernel_jobs.c */
/* Returns the number of its entry, if it is open. */
uint64_t kernel_hold_back(Builder *builder, Actor *task, const Change *change, bool is_open);

/* Every change of a task goes through here, in the order of their times. */
static ALWAYS_INLINE void kernel_record(Builder *builder, Actor *task, Change change)
{
    KernelTask *state = task->kernel_task;
    state->recorded = change.time = MAX(change.time, state->recorded);
    if (LIKELY(state->journal.entries.count == 0)) {
        journal_write(builder, task, change);
    } else {
        const Change held = change;
        kernel_hold_back(builder, task, &held, false);
    }
}

/* For a task that the scheduler has kept on its core, and that has no job due. */
void kernel_decide_yield(Builder *builder, Actor *task);

/* The task, which has departed, was ready, waits for a lock, or has ended its job. */
void kernel_decide_ready(Builder *builder, Actor *task, unsigned marks);
void kernel_decide_waiting(Builder *builder, Actor *task, Actor *lock);
void kernel_decide_asleep(Builder *builder, Actor *task, Ending ending);
/* `act.object` is NULL if it has done nothing yet. Returns whether it had waited for that act. */
bool kernel_decide_return(Builder *builder, Actor *task, Act act);
/* Decides a departure by what is known so far; unless forced, only if that is certain. */
void kernel_decide_departure(Builder *builder, Actor *task, bool is_forced);
void kernel_correct_readiness(Builder *builder, Actor *task);
/* A task that is off its core is suspended or deleted. */
void kernel_stop_task(Builder *builder, Actor *task);
void kernel_end_wait(Builder *builder, Actor *task);

/* kernel_wakes.c */
/* The earliest moment at which a task that has returned by that tick can have woken. */
Time kernel_earliest_wake(const Kernel *kernel, const KernelTask *task, int64_t tick);
void kernel_place_wake(Builder *builder, Actor *task, Cue cue);
/* Adds the activations that are due by that tick and time, as open entries. */
void kernel_note_due_jobs(Builder *builder, Actor *task, int64_t tick, Time until);
void kernel_void_due_jobs(KernelTask *task);
/* At the trace's end: a task may have woken, and never got a core. */
void kernel_decide_last_wake(Builder *builder, Actor *task);

#endif
