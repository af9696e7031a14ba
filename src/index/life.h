/*
 * What the changes of one instance add up to. A walk over a track and a window that skips the start
 * of a trace both sum them here, which is why the two agree.
 */
#ifndef BTFTOP_INDEX_LIFE_H
#define BTFTOP_INDEX_LIFE_H

#include "index/entity.h"

typedef struct {
    Change latest;
    /* Its first change. If the trace met it in mid-life, the real beginning was earlier. */
    Time born;
    Time activated, started;    /* TIME_UNKNOWN unless the trace has that event */
    bool is_undated;            /* the activation is inferred, and may have been later */
    Time in_state[STATE_COUNT]; /* up to the latest change */
} Life;

/* When a track last had an activation, a start and an end. Each may be TIME_UNKNOWN. */
typedef struct {
    Time activated, started, ended;
} LastEvents;

#define LAST_EVENTS_UNKNOWN ((LastEvents){TIME_UNKNOWN, TIME_UNKNOWN, TIME_UNKNOWN})

/* What an instance that is alive at a window's start did before the window. */
typedef struct {
    Life life;
    Time left[STATE_COUNT]; /* when it last left each state; TIME_MIN if it never did */
    /* The line of its birth, and that line's source. */
    uint64_t line;
    NameId source;
    int64_t source_instance;
    EntityId awaited; /* what a job last asked for */
} InstancePast;

struct TrackPast {
    LastEvents last_events;
    const InstancePast *instances; /* one for each of the track's carried changes */
};

static inline bool life_begins(const Change *change)
{
    return change->from == STATE_NONE;
}

static inline bool life_ends(const Change *change)
{
    return change->to == STATE_NONE;
}

/* Whatever was lost in between, the number on both its activation and its end gives its response.
 */
static inline bool life_has_certain_response(const Life *life)
{
    return life->activated != TIME_UNKNOWN && life_ends(&life->latest) &&
           (life->latest.marks & MARK_BEGUN);
}

static inline bool life_is_activation(const Change *change)
{
    return (change->marks & MARK_BEGUN) && change->to == STATE_ACTIVE;
}

static inline bool life_is_start(const Change *change)
{
    return (change->marks & MARK_BEGUN) && state_is_on_core(change->to);
}

/* A life of which only the latest change is known. */
static inline Life life_from(const Change *change)
{
    return (Life){.latest = *change,
                  .born = change->time,
                  .activated = TIME_UNKNOWN,
                  .started = TIME_UNKNOWN};
}

static ALWAYS_INLINE void life_apply(Life *life, const Change *change)
{
    if (life_begins(change))
        *life = life_from(change);
    life->in_state[change->from] =
        times_add(life->in_state[change->from], times_between(life->latest.time, change->time));
    life->latest = *change;
    if (life_is_activation(change)) {
        life->activated = change->time;
        life->is_undated = change->marks & MARK_UNDATED;
    } else if (life_is_start(change) && life->started == TIME_UNKNOWN) {
        life->started = change->time;
    }
}

static inline void life_note_last_events(LastEvents *last_events, const Change *change)
{
    if (life_is_activation(change))
        last_events->activated = change->time;
    if (life_is_start(change))
        last_events->started = change->time;
    if (life_ends(change))
        last_events->ended = change->time;
}

/* Its start, or if the trace has none, when it was met. */
static inline Time life_start(const Life *life)
{
    return life->started != TIME_UNKNOWN ? life->started : life->born;
}

/* The time in a state, up to a moment that is not before the latest change. */
static inline Time life_time_in(const Life *life, State state, Time until)
{
    const Time present = life->latest.to == state ? times_between(life->latest.time, until) : 0;
    return times_add(life->in_state[state], present);
}

static inline Time life_net(const Life *life, Time until)
{
    return times_add(life_time_in(life, STATE_RUNNING, until),
                     life_time_in(life, STATE_POLLING, until));
}

/* NULL unless the change with this index restates what held before a window. */
static inline const InstancePast *life_past(const Track *track, uint64_t index)
{
    const TrackPast *past = track->past;
    return past != NULL && index < track->carried ? &past->instances[index] : NULL;
}

#endif
