/*
 * An entity and its interval lists. What a Change holds:
 *
 *   kind              track    instance           peer
 *   core              states   the occupant's     the latest occupant; the victim, if preempted
 *   task, ISR         states   the job's          the core; in an inferred wait, the lock
 *   runnable, call    states   the runnable's     the caller's name
 *   queue             states   its level, a Note  the sender's or receiver's name
 *   signal            states   the value, a Note  the writer's name
 *   signal            instants the write it saw   the reader's name
 *   user interval     states   nesting depth      the task's name
 *   semaphore, event  users    the user's         the user's name
 *   signalling sem.   states   a give's number    the giver's name; at its end, the taker's
 *   FreeRTOS task     priority the priority       who lent it
 *   FreeRTOS task     affinity the mask, or -1
 *   process, mutex    instants an InstantKind     for a misuse, the task that made it
 *
 * A read has the index of its write's change plus one, or 0 if that write is not in the trace.
 *
 * MARK_BEGUN is set on a signal's value that was seen in a read, on a wait that is inferred from a
 * request, on the end of a give that was taken, and on the written end of a numbered job of a
 * process that has lost events.
 */
#ifndef BTFTOP_INDEX_ENTITY_H
#define BTFTOP_INDEX_ENTITY_H

#include "btf/event.h"

#include "btf/vocabulary.h"
#include "index/track.h"
#include "index/value_ranges.h"

typedef enum {
    KIND_CORE,
    KIND_ISR,
    KIND_TASK,
    KIND_RUNNABLE,
    KIND_CALL, /* a runnable as called by one process */
    KIND_SEMAPHORE,
    KIND_QUEUE,
    KIND_OS_EVENT,
    KIND_INTERVAL,
    KIND_SIGNAL,
    KIND_STIMULUS,
    KIND_SCHEDULER,
    KIND_MEMORY,
    KIND_SYSTEM,
    KIND_ECU,
    KIND_PROCESSOR,
    KIND_OTHER,
    KIND_COUNT
} EntityKind;

typedef enum {
    TRACK_STATES,
    TRACK_USERS,
    TRACK_INSTANTS,
    TRACK_PRIORITY,
    TRACK_AFFINITY,
    TRACK_PRESENCE, /* of a task whose trace tells when it exists, and when it is suspended */
    TRACK_UNKNOWN,  /* see unknown_time.h */
    TRACK_ROLE_COUNT
} TrackRole;

typedef enum {
    INSTANT_PLAIN,
    INSTANT_LOST_ACTIVATION,
    INSTANT_FOREIGN_GIVE,  /* while another task holds the mutex */
    INSTANT_DOUBTFUL_GIVE, /* the same, but it has been taken while it was held, too */
    INSTANT_DELETED_HELD,
    INSTANT_REPEATED_TICK, /* it has the number of the one before: the scheduler is suspended */
    INSTANT_LEAPING_TICK,  /* the ticks before it were slept through, or their lines are lost */
} InstantKind;

typedef struct {
    const char *noun;
    TrackKeying keying; /* of the states */
    /* NULL for a state that this kind does not have. */
    const char *state_names[STATE_COUNT];
} KindInfo;

extern const KindInfo ENTITY_KINDS[KIND_COUNT];

/* The last only shows that there are more. */
enum { ENTITY_MOST_USERS = 4 };

/* Fields that are not atomic never change once the entity is published. */
typedef struct {
    EntityId id;
    EntityKind kind;
    TypeId type;
    NameId name;
    NameId caller;     /* of a call */
    EntityId runnable; /* of a call */
    bool idle;
    bool has_inferred_jobs; /* a task whose trace has only its switches, and no wakes or blocks */
    bool is_tick;           /* FreeRTOS's tick interrupt */

    /* A core's processor, a processor's ECU, or the call in which a call was first made. */
    _Atomic EntityId parent;
    atomic_bool has_activations;    /* a process, anywhere in the file */
    atomic_bool is_signalling;      /* a semaphore that has turned out to be no lock */
    atomic_bool has_written_states; /* of a semaphore; else they are inferred from its users */
    _Atomic Time known_from; /* who had a core before this is unknown; TIME_MIN if nobody had */
    /* Of a task or an object: TIME_MIN if no task was seen to create it; TIME_MAX while it exists.
     */
    _Atomic Time created_at, deleted_at;
    _Atomic EntityId creator;
    /* The first tasks that sent to or gave an object, and that received from or took it. */
    _Atomic EntityId givers[ENTITY_MOST_USERS], takers[ENTITY_MOST_USERS];
    _Atomic EntityId earlier_core; /* that a process last had before a window or a cut */
    _Atomic uint64_t event_count;
    _Atomic(Track *) tracks[TRACK_ROLE_COUNT];
    _Atomic(ValueRanges *) value_ranges;
} Entity;

/* NULL if empty. */
static inline const Track *entity_track(const Entity *entity, TrackRole role)
{
    return atomic_load_explicit(&entity->tracks[role], memory_order_acquire);
}

/* Those of ENTITY_NONE are for the trace's own tracks. */
static inline uint32_t entity_track_number(EntityId id, TrackRole role)
{
    return id * TRACK_ROLE_COUNT + role;
}

static inline bool entity_is_process(const Entity *entity)
{
    return entity->kind == KIND_TASK || entity->kind == KIND_ISR;
}

/* Whether that event asks for the entity, so that its source may have to wait. */
static inline bool entity_is_requested_by(const Entity *entity, VerbId verb)
{
    return vocabulary_is_request(verb) &&
           entity->kind == (verb == VERB_WAIT_EVENT ? KIND_OS_EVENT : KIND_SEMAPHORE);
}

static inline bool entity_holds_cores(const Entity *entity)
{
    return entity->kind == KIND_ECU || entity->kind == KIND_PROCESSOR;
}

const char *entity_state_name(const Entity *entity, State state);

static inline TrackKeying entity_keying(const Entity *entity, TrackRole role)
{
    if (role == TRACK_STATES && entity->is_signalling)
        return KEY_INSTANCE;
    return role == TRACK_USERS    ? KEY_PEER_AND_INSTANCE
           : role == TRACK_STATES ? ENTITY_KINDS[entity->kind].keying
                                  : KEY_SINGLE;
}

EntityKind entity_kind_of_type(TypeId type);

/*
 * Where a producer uses one number for several living instances, the later ones get stand-ins, from
 * which that number can be had back.
 */
int64_t entity_stand_in(int64_t written, uint64_t serial);
int64_t entity_written_instance(int64_t instance);

/* " #17", as it was written, or nothing for INSTANCE_NONE. */
ShortText entity_instance_suffix(int64_t instance);

#endif
