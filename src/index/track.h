/*
 * An interval list: the state changes of one entity, in time order, packed into blocks.
 *
 * A block's header has the running total and the number of instances of each state, so the exact
 * shares of any span cost two seeks. One thread appends while others read.
 */
#ifndef BTFTOP_INDEX_TRACK_H
#define BTFTOP_INDEX_TRACK_H

#include "base/invariant.h"
#include "base/map.h"
#include "base/paged.h"
#include "base/times.h"
#include "base/varint.h"

typedef enum {
    STATE_NONE,
    STATE_ACTIVE,
    STATE_RUNNING,
    STATE_READY,
    STATE_WAITING,
    STATE_POLLING,
    STATE_PARKING,
    STATE_OFF,
    STATE_COUNT,

    /* Other entities use the same slots under their own names. */
    STATE_SUSPENDED = STATE_READY, /* runnables */
    STATE_NEW = STATE_ACTIVE,      /* a task's presence: created, and yet to run */
    STATE_PRESENT = STATE_WAITING,
    STATE_TASK_SUSPENDED = STATE_PARKING,
    STATE_BOOSTED = STATE_RUNNING, /* a priority that is inherited; its own is STATE_OFF */
    STATE_BUSY = STATE_RUNNING,    /* cores */
    STATE_OVERLAP = STATE_POLLING,
    STATE_IDLE = STATE_OFF,
    STATE_FREE = STATE_OFF, /* semaphores and queues */
    STATE_USED = STATE_READY,
    STATE_FULL = STATE_RUNNING,
    STATE_OVERFULL = STATE_POLLING,
    STATE_HOLDING = STATE_RUNNING, /* a semaphore's users; a task for which an OS event is set */
    STATE_VALUE = STATE_RUNNING,   /* signals */
    STATE_UNKNOWN = STATE_OFF,     /* in a track of unknown stretches */
} State;

static inline bool state_is_on_core(State state)
{
    return state == STATE_RUNNING || state == STATE_POLLING;
}

/* Other entities than processes give MARK_BEGUN their own meaning: see entity.h. */
typedef enum {
    MARK_PREEMPTED = 1,
    MARK_BEGUN = 2, /* a real activate or start, not a state met mid-life; on a core, a switch */
    MARK_MIGRATED = 4,
    /*
     * A signal's value that is older than the trace or the window; an activation that may have been
     * later; a switch-out whose reason is unknown.
     */
    MARK_UNDATED = MARK_MIGRATED,
    /* On a queue: a send rather than a receive; an operation in which its task had been blocked. */
    MARK_SENT = MARK_BEGUN,
    MARK_AWAITED = MARK_MIGRATED,
} Mark;

/* The marks on the end of an inferred job. */
typedef enum {
    ENDING_BLOCKED = 0,
    ENDING_LATE = MARK_BEGUN, /* the next job was due already, so the task only yielded */
    ENDING_SUSPENDED = MARK_MIGRATED,
    ENDING_DELETED = MARK_BEGUN | MARK_MIGRATED,
} Ending;

static inline bool track_is_migration(State to, unsigned marks)
{
    return (marks & MARK_MIGRATED) && state_is_on_core(to);
}

/* What `instance` and `peer` hold depends on the entity: see entity.h. */
typedef struct {
    Time time;
    int64_t instance;
    uint64_t ordinal; /* of the event behind the latest MARK_PREEMPTED in the block */
    uint32_t peer;
    uint8_t from, to, marks;
} Change;

/* What tells apart the instances that are alive at once. */
typedef enum { KEY_SINGLE, KEY_INSTANCE, KEY_PEER_AND_INSTANCE } TrackKeying;

enum {
    /* A block ends with the change that passes this. A seek reads half a block on average. */
    TRACK_BLOCK_BYTES = 256,
    TRACK_BLOCK_CHANGES = TRACK_BLOCK_BYTES / 2,
    TRACK_CHANGE_BYTES = 1 + 4 * VARINT_MAX_BYTES,
    TRACK_HEADER_BYTES = (3 + 2 * STATE_COUNT) * VARINT_MAX_BYTES,
};
/* A change's first byte: from, to, and these. */
enum { TRACK_PREEMPTED_BIT = 0x40, TRACK_DETAIL_BIT = 0x80, TRACK_DETAIL_FLAG_BITS = 3 };

/* In a block's header. */
enum { TRACK_EXCESS_BIT = 1 << (STATE_COUNT - 1) };

typedef struct {
    Time time;
    uint64_t first;
    const uint8_t *bytes;
} TrackBlock;

/* The time spent in a state up to t is offset + live × t, modulo 2^64. */
typedef struct {
    uint64_t offset[STATE_COUNT];
    uint32_t live[STATE_COUNT];
    uint64_t preemptions;
    /* The same for the instances that are on a core beyond the first. */
    uint64_t excess_offset;
} TrackSums;

typedef struct TrackPast TrackPast;

typedef struct Track {
    PagedArray blocks;
    Spill *spill; /* that its pages go to; may be NULL */
    TrackKeying keying;
    uint32_t number;          /* tells it from the trace's others */
    _Atomic uint64_t carried; /* the first so many restate what held before a window or a cut */
    _Atomic(const TrackPast *) past;       /* what happened before a window; else NULL */
    _Atomic(const struct Track *) unknown; /* of states: the entity's unknown stretches, or NULL */
    _Atomic uint64_t count;
    /* The rest is the writer's own. */
    uint8_t *write, *block_limit;
    Time last_time;
    int64_t last_instance;
    uint64_t last_ordinal;
    uint32_t last_peer;
    TrackSums sums;
    uint8_t *page_limit;
    uint32_t page_bytes;
} Track;

/* A track that is loaded from an index file has only these. */
enum { TRACK_READER_BYTES = offsetof(Track, write) };

/* Readers take NULL for an empty track. */
static inline uint64_t track_count(const Track *track)
{
    return track != NULL ? atomic_load_explicit(&track->count, memory_order_acquire) : 0;
}

static inline MapKey track_key_by(TrackKeying keying, const Change *change)
{
    return (MapKey){keying == KEY_SINGLE ? 0 : change->instance,
                    keying == KEY_PEER_AND_INSTANCE ? change->peer : 0};
}

static inline MapKey track_key(const Track *track, const Change *change)
{
    return track_key_by(track->keying, change);
}

static inline uint32_t track_on_core(const TrackSums *sums)
{
    return sums->live[STATE_RUNNING] + sums->live[STATE_POLLING];
}

static ALWAYS_INLINE void track_sum(TrackSums *sums, const Change *change)
{
    const uint32_t on_core = track_on_core(sums);
    if (state_is_on_core(change->from) != state_is_on_core(change->to) &&
        UNLIKELY(on_core > state_is_on_core(change->from)))
        sums->excess_offset += state_is_on_core(change->from) ? change->time : -change->time;
    sums->offset[change->from] += change->time;
    sums->offset[change->to] -= change->time;
    sums->live[change->from]--;
    sums->live[change->to]++;
    sums->preemptions += change->marks & MARK_PREEMPTED;
}

static inline uint64_t track_total(const TrackSums *sums, State state, uint64_t time)
{
    return sums->offset[state] + sums->live[state] * time;
}

/* The time on a core that is counted more than once, because instances overlap. */
static inline uint64_t track_excess(const TrackSums *sums, uint64_t time)
{
    return sums->excess_offset + (MAX(track_on_core(sums), 1) - 1) * time;
}

void track_start_block(Track *track, Arena *arena, Time time);

/* Times must not go back, and `from` must be the instance's present state. */
static ALWAYS_INLINE void track_append(Track *track, Arena *arena, Change change)
{
    ASSERT_HOT(track->write == NULL || change.time >= track->last_time);
    ASSERT_HOT(change.from < STATE_COUNT && change.to < STATE_COUNT);
    ASSERT_HOT(change.from == STATE_NONE || track->sums.live[change.from] > 0);
    if (UNLIKELY(track->write >= track->block_limit))
        track_start_block(track, arena, change.time);
    /* The bytes come last: the compiler must assume that writing one changes any field. */
    uint8_t *out = track->write;
    const uint64_t now = change.time;
    const uint64_t elapsed = now - track->last_time;
    const uint64_t count = atomic_load_explicit(&track->count, memory_order_relaxed);
    const uint8_t head =
        change.from | change.to << 3 | (change.marks & MARK_PREEMPTED) * TRACK_PREEMPTED_BIT;
    const unsigned marks = change.marks & ~MARK_PREEMPTED;
    const int64_t last_instance = track->last_instance;
    track->last_time = change.time;
    track_sum(&track->sums, &change);
    if (marks == 0 && change.peer == track->last_peer && change.instance == last_instance) {
        *out = head;
        out = varint_put_short(out + 1, elapsed);
    } else {
        const uint64_t peer = change.peer ^ track->last_peer;
        track->last_peer = change.peer;
        const bool new_instance = change.instance != last_instance;
        track->last_instance = change.instance;
        *out = head | TRACK_DETAIL_BIT;
        out = varint_put_short(varint_put_short(out + 1, elapsed),
                               peer << TRACK_DETAIL_FLAG_BITS | marks | new_instance);
        if (new_instance)
            out = varint_put(out, varint_step(last_instance, change.instance));
    }
    if (change.marks & MARK_PREEMPTED) {
        out = varint_put_short(out, change.ordinal - track->last_ordinal);
        track->last_ordinal = change.ordinal;
    }
    track->write = out;
    atomic_store_explicit(&track->count, count + 1, memory_order_release);
}

#endif
