/* What the state machines share. Private to this folder. */
#ifndef BTFTOP_MACHINES_MACHINE_H
#define BTFTOP_MACHINES_MACHINE_H

#include "base/vector.h"
#include "machines/builder.h"

typedef struct Actor Actor;
typedef struct Live Live;
typedef struct Name Name;
typedef struct KernelTask KernelTask;
typedef struct KernelCore KernelCore;
typedef struct KernelObject KernelObject;
typedef struct HoldRecord HoldRecord;

typedef struct {
    Live *newest;
    uint32_t count;
} LiveList;

/* Bounds the work of one line on a core that is crowded with overlapping tasks. */
enum { MOST_OCCUPANTS = 64 };

/* How far it is in doubt whether a job is still on its core: see occupancy.c. */
typedef enum { DOUBT_NONE, DOUBT_REENTERED, DOUBT_OVERLAPPED, DOUBT_OUTLASTED } Doubt;

/* An instance that is alive: a job, a run of a runnable, or a semaphore's or an event's user. */
struct Live {
    Actor *actor;
    int64_t instance;
    NameId peer; /* the caller or the user; NAME_NONE for a job */
    State state;
    /* At most one list: a core's occupants, an ISR's victims, a caller's runs, an object's users,
     * or a task's claims. */
    LiveList *list;
    Live *older, *newer;
    uint32_t number; /* in the pool, from 1 */
    /* The state was not written but inferred, so the line that writes it after all is no fault. */
    bool inferred;
    Time changed; /* at its latest event; up to then, its states are certain */
    union {
        struct {
            Actor *core;
            LiveList victims;
            Time since;
            Doubt doubt;
            Actor *escaped; /* of an ISR: a victim that was written off the core while it ran */
        } job;
        struct {
            Actor *call;
            int64_t job_instance;
            /* Of calls that overlap under one number: the next to end; on the first, the last. */
            Live *next_alike, *last_alike;
            Time written; /* at its latest event of its own */
            bool loss_is_reported;
        } run;
    };
};

/* An entity's working state. */
struct Actor {
    Entity *entity;
    EntityId id;
    Name *name;
    Track *tracks[TRACK_ROLE_COUNT];
    /* Most entities have one live instance at a time, which so stays out of the hash map. */
    Live *resident;
    uint32_t mapped_count;
    State state; /* of an entity that has a single one */
    bool has_history;
    LiveList members; /* a core's occupants; an object's users; a runnable's abandoned runs */
    Actor *last_core;
    Actor *last_leaver;           /* of a core */
    bool has_pending_overlap;     /* of a core, in this instant */
    Actor *last_call;             /* of a runnable */
    Actor *earlier_call, *called; /* of a call: the next in its caller's list, and its runnable */
    bool ran_uncalled;
    Buffer early_value;  /* the text of a signal's value before the window, which lends it */
    uint64_t last_write; /* of a signal, as its reads record it */
    int64_t level;       /* items in a queue; a signal's value; the priority of a FreeRTOS task */

    /* Of a process or a runnable. It is unnumbered while it has only ever had `sole_instance`. */
    bool is_numbered, was_activated;
    int64_t sole_instance, first_activated;
    /* Of instances with stand-ins, or a semaphore's gives: how many were made, and served. */
    uint64_t queued, served;
    int64_t serving; /* the job that an unnumbered process's lines are about */

    /* Of an idle task: its core, and whether other cores have idle tasks of the same name. */
    const Name *home;
    bool has_namesakes;

    bool state_is_inferred, writes_waiting; /* of a semaphore */
    HoldRecord *holds;                      /* of a semaphore */

    /* For finding lost events. A core's times count only its tasks' events, and no activation
     * counts. */
    Time changed, changed_before; /* of its latest event, and of the one before that instant */
    bool start_was_activated, is_reentrant;
    Time last_activation_served;
    uint32_t overlaps, true_overlaps; /* of a core; in the latter, no event turned out to be lost */
    /* The job of this process that was given up last. It may still turn up. */
    bool has_missing_job;
    int64_t missing_instance;
    Time missing_since;

    /* FreeRTOS. */
    bool is_deleted, is_suspended, is_boosted;
    KernelTask *kernel_task;
    KernelCore *kernel_core;
    KernelObject *kernel_object;
    /* The track whose changes go through the journal, if any; and that track once it is open. */
    TrackRole journaled_role;
    Track *journal_track;
    uint32_t generations; /* how often this address was used again */
    bool has_affinity;
    VECTOR(Change) early_gives; /* from before the window, in case the lock is a signal */
    bool was_taken_twice;       /* a mutex, with no give between */
    Actor *newest_object;       /* that has had this address */
};

struct Name {
    NameId id;
    NameRecord *record;
    Name *canonical; /* itself, unless the dialect spells it another way */
    Actor *meaning;  /* as a source */
    Actor *as_core;
    Actor *prefix_core;
    bool is_task, is_nobody; /* by the FreeRTOS dialect's spelling */
    uint64_t listed_until;   /* the end of the last section that is listed as mentioning it */
    LiveList runs;
    Actor *latest_call; /* begins the list of all that it has called */
    LiveList claims;    /* OS events that are set for it, and requests: they lapse with its job */
};

typedef struct Binding Binding;
/* `source` is canonical. */
typedef void Machine(Builder *builder, Binding *binding, Event *event, Name *source);

/* What a type and target stand for. */
struct Binding {
    Machine *machine; /* NULL until bound */
    Actor *actor;     /* NULL where the note names the entity */
    Actor *core;      /* from a FreeRTOS prefix */
    Name *name;
    uint64_t listed_until; /* as in Name */
};

/* What a source stands for: its canonical name. */
typedef struct {
    Name *name;
    uint64_t listed_until;
} SourceBinding;

typedef struct {
    Actor *core;
    Finding finding;

} PendingOverlap;

typedef struct FreeRtos FreeRtos;
typedef struct Window Window;

struct Builder {
    Trace *trace;
    Arena *arena, *records; /* the trace's */
    Symbols *symbols;
    Packer *packer;
    const IndexOptions *options;
    Arena scratch;

    /* The event in hand. */
    Time now;
    uint64_t ordinal, line;
    const Event *unsubmitted; /* the first that the packer is yet to get */
    bool batch_is_lent;

    /* An event from this time on needs more than its machine: see attend(). */
    Time attention;

    VECTOR(Name *) names;
    VECTOR(SourceBinding) sources;
    VECTOR(Binding) bindings;
    Map actor_numbers;
    VECTOR(Actor *) actors;

    PagedArray live_pool;
    Live *free_lives;
    size_t live_count;
    Map live_numbers, runs_by_instance, alike_runs, older_jobs, namesakes;

    /* The producer's habits. */
    bool writes_resume, queues_jobs, has_odd_core;
    uint32_t process_verbs, runnable_verbs; /* a bit for each that has been written */
    uint64_t start_for_resume_line;         /* the first; 0 if there is none */

    VECTOR(PendingOverlap) overlaps;
    uint64_t losses;
    Time latest_loss;
    bool is_distrusted;

    bool started, before_window, has_skipped;
    bool is_skipping; /* the event in hand is outside the window */

    Window *window;

    /* These are NULL in the standard dialect. */
    FreeRtos *freertos;
    struct Kernel *kernel;
    struct Journal *journal;

    Actor *ecu, *processor;
    /* Where the run of set-up tags that began with the latest stop has got to. */
    bool in_setup;
    Time setup_time;
    uint64_t setup_ordinal;

    const char *failure;
    uint64_t failure_line;
};

/* builder.c */
void builder_fail(Builder *builder, const char *failure);
/* A finding at the event in hand. */
Finding builder_finding(const Builder *builder, FindingCode code, const Actor *actor);
void builder_report(Builder *builder, Finding finding, const char *format, ...) PRINTF_LIKE(3, 4);

/* actors.c */
Name *actors_add_name(Builder *builder, NameId id);
Name *actors_name_of_text(Builder *builder, Span text);
Actor *actors_get(Builder *builder, TypeId type, EntityKind kind, Name *name);
Actor *actors_get_call(Builder *builder, Actor *runnable, NameId caller, const Actor *enclosing);
void actors_bind(Builder *builder, SubjectId subject);
/* Returns whether the entity has only ever had this instance number. */
static inline bool actors_is_unnumbered(Actor *actor, int64_t instance)
{
    if (LIKELY(actor->is_numbered))
        return false;
    actor->is_numbered = actor->has_history && instance != actor->sole_instance;
    actor->sole_instance = instance;
    return !actor->is_numbered;
}

static inline Name *actors_name(Builder *builder, NameId id)
{
    Name *name = id < builder->names.count ? builder->names.items[id] : NULL;
    return UNLIKELY(name == NULL) ? actors_add_name(builder, id) : name;
}

/* A core is often not known as one before its first process event. */
static inline bool actors_may_be_core(const Name *source)
{
    return source->id != NAME_NONE &&
           (source->meaning == NULL || source->meaning->entity->kind == KIND_CORE);
}

/* NULL for an empty name. */
static inline Actor *actors_core(Builder *builder, Name *name)
{
    if (UNLIKELY(name->as_core == NULL) && name->id != NAME_NONE)
        name->as_core = actors_get(builder, TYPE_CORE, KIND_CORE, name);
    return name->as_core;
}

static inline const char *actors_text(const Builder *builder, const Actor *actor)
{
    return symbols_name(builder->symbols, actor->name->id);
}

void actors_list_section(Builder *builder, Name *name);

/* Lists the event in hand under a name, so that stepping along a row finds it. */
static inline void actors_mention(Builder *builder, Name *name)
{
    if (UNLIKELY(name->listed_until <= builder->ordinal))
        actors_list_section(builder, name);
}

/* Puts the event in hand on the row of an entity that its fields don't name. */
static inline void actors_relate(Builder *builder, Event *event, Actor *actor)
{
    event->related = actor->id;
    actors_mention(builder, actor->name);
}

static inline void actors_count_event(const Builder *builder, Actor *actor)
{
    _Atomic uint64_t *count = &actor->entity->event_count;
    atomic_store_explicit(count,
                          atomic_load_explicit(count, memory_order_relaxed) + !builder->is_skipping,
                          memory_order_relaxed);
}

/* instance_pool.c */
Live *instance_pool_find_mapped(Builder *builder, const Actor *actor, int64_t instance,
                                NameId peer);
Live *instance_pool_add(Builder *builder, Actor *actor, int64_t instance, NameId peer);
void instance_pool_remove(Builder *builder, Live *live);
/* NULL for 0. */
Live *instance_pool_at(const Builder *builder, uint64_t number);

static inline Live *instance_pool_find(Builder *builder, const Actor *actor, int64_t instance,
                                       NameId peer)
{
    Live *live = actor->resident;
    if (live != NULL && live->instance == instance && live->peer == peer)
        return live;
    return actor->mapped_count > 0 ? instance_pool_find_mapped(builder, actor, instance, peer)
                                   : NULL;
}

static inline void instance_pool_unlink(Live *live)
{
    if (live->list == NULL)
        return;
    if (live->older != NULL)
        live->older->newer = live->newer;
    if (live->newer != NULL)
        live->newer->older = live->older;
    else
        live->list->newest = live->older;
    live->list->count--;
    live->list = NULL;
}

static inline void instance_pool_link(LiveList *list, Live *live)
{
    instance_pool_unlink(live);
    live->list = list;
    live->newer = NULL;
    live->older = list->newest;
    if (live->older != NULL)
        live->older->newer = live;
    list->newest = live;
    list->count++;
}

/* recording.c: for a change that cannot simply be appended to a track. */
void recording_divert(Builder *builder, Actor *actor, TrackRole role, const Change *change);

/* Every change to an entity goes through here. Its time is that of the event in hand. */
static ALWAYS_INLINE void machine_record(Builder *builder, Actor *actor, TrackRole role,
                                         Change change)
{
    Track *track = actor->tracks[role];
    change.time = builder->now;
    change.ordinal = builder->ordinal;
    /* An actor has no track before the window, or if a journal has its changes: one test for both.
     */
    if (UNLIKELY(track == NULL)) {
        const Change diverted = change;
        recording_divert(builder, actor, role, &diverted);
        return;
    }
    track_append(track, builder->arena, change);
}

/* A lost event has made what was recorded of the entity untrue, from then until now. */
void machine_mark_unknown(Builder *builder, Actor *actor, Time since);

/* For entities that have one state at a time. */
static ALWAYS_INLINE void machine_set_state(Builder *builder, Actor *actor, Change change)
{
    change.from = actor->state;
    actor->state = change.to;
    machine_record(builder, actor, TRACK_STATES, change);
}

/* instants.c */
Machine instants_handle, instants_handle_core, instants_handle_stimulus;
void instants_add(Builder *builder, Actor *actor);
void instants_add_stimulus(Builder *builder, Actor *stimulus, InstantKind kind);

/* process.c */
Machine process_handle;
/* The living job that a line with this number is about; NULL if there is none. */
Live *process_find_job(Builder *builder, const Actor *process, int64_t instance);
/* Ends a job without an event of its own. */
void process_drop_job(Builder *builder, Live *job);
/* Forgets the latest activation with this number, if its job has not started. */
void process_withdraw_activation(Builder *builder, Actor *process, int64_t instance);
/* The event in hand takes somebody off the core, who may have been there since before the trace. */
void process_meet_core(Builder *builder, Actor *core);
/* Whether a `start` that fits a `resume` is this producer's way of writing one. Notes the habit. */
bool process_start_means_resume(Builder *builder);
void process_notice_resume(Builder *builder);
/* job_transition_apply(), for callers that don't know the states. */
void process_move(Builder *builder, Live *job, State to, Actor *core, unsigned marks);

/* idle_tasks.c */
Machine idle_tasks_handle;
/* Whether a new task is an idle task, by its name or by the options. */
bool idle_tasks_recognise(Builder *builder, const Actor *task);

/* occupancy.c: the cases in which a core has, or had, more than one occupant. */
void occupancy_enter_crowded(Builder *builder, Actor *core, const Live *job);
void occupancy_leave_crowded(Builder *builder, Actor *core, const Live *job, bool preempted);
void occupancy_report_overlaps(Builder *builder);
/* Before a job's own event puts it on a core that has an occupant. */
void occupancy_admit(Builder *builder, Actor *core, const Live *job);
/* Before a job's own event takes it off its core, if it is in doubt or not alone there. */
void occupancy_dismiss(Builder *builder, Live *job);
void occupancy_finish(Builder *builder, Actor *core);

/* losses.c */
/* Counts a lost event that has been proved. */
void losses_count(Builder *builder);
/* Counts it and warns of it. The text says what does not fit. */
void losses_report(Builder *builder, const Actor *actor, Time since, const char *format, ...)
    PRINTF_LIKE(4, 5);
/* Says, once, that the trace's figures are not to be trusted. The text is the reason. */
void losses_distrust(Builder *builder, const Actor *actor, const char *format, ...)
    PRINTF_LIKE(3, 4);
/* Its states are unknown since then, and so are those of its runnables, which may follow it. */
void losses_spoil_process(Builder *builder, Actor *process, Time since);
void losses_spoil_core(Builder *builder, Actor *core, Time since);
/* The event that took the job off its core, or ended it, is lost. */
void losses_give_up_job(Builder *builder, Live *job);
/* Settles the doubts that are left at the end of the trace. */
void losses_finish(Builder *builder);

/* runnable.c */
Machine runnable_handle;
/* Suspends or resumes the job's runnables, for producers that don't. */
void runnable_follow_job(Builder *builder, const Live *job);
void runnable_spoil_runs(Builder *builder, const Name *caller, Time since);
/* Gives up that caller's runs that were still running when their jobs ended. NULL means any. */
void runnable_drop_abandoned(Builder *builder, Actor *runnable, const Name *caller);

/* resource.c */
Machine resource_handle_semaphore, resource_handle_os_event;
/* When a job ends. */
void resource_drop_claims(Builder *builder, Name *process);
void resource_set_user(Builder *builder, Actor *resource, NameId user, int64_t instance, State to);

/* lost_holds.c: each is called before the event changes the semaphore. */
void lost_holds_check_state(Builder *builder, Actor *semaphore, VerbId verb);
void lost_holds_take(Builder *builder, Actor *semaphore, NameId user, int64_t instance,
                     VerbId verb);
void lost_holds_release(Builder *builder, Actor *semaphore, NameId user, int64_t instance,
                        VerbId verb);
void lost_holds_finish(Builder *builder, Actor *semaphore);

/* signal.c */
Machine signal_handle;
/* When the window opens. Returns the value in a form that lasts. */
Note signal_carry(Builder *builder, Actor *signal, Note value);
/* Before each change that is recorded of a signal or a queue, for its plot. */
void signal_note_value(Builder *builder, Actor *signal, Note value);
void signal_write(Builder *builder, Actor *signal, Note value, NameId writer);
void signal_initialise(Builder *builder, Actor *signal, Note value);

/* simulation.c */
Machine simulation_handle;
void simulation_add_tag(Builder *builder);

#endif
