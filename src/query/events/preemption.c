#include "query/events/preemption.h"

#include "query/chart/cells.h"
#include "query/jobs/intervals.h"

enum { MOST_PARTS = 66 };

static bool is_in_scope(const Preemption *preemption, const Entity *scope)
{
    return scope == NULL || preemption->victim == scope || preemption->core == scope;
}

/* Before the entity's first preempted change that is due to this event or a later one. */
static bool open_at_event(TrackCursor *cursor, const Entity *entity, Time time, uint64_t ordinal)
{
    const Track *track = entity_track(entity, TRACK_STATES);
    track_open_at(cursor, track, time);
    for (; track_has_next(cursor) && cursor->next.time == time; track_step(cursor))
        if ((cursor->next.marks & MARK_PREEMPTED) && cursor->next.ordinal >= ordinal)
            return true;
    return track_open_preemption(cursor, track, cursor->sums.preemptions);
}

/* How many of the entity's preemptions are due to earlier events. */
static uint64_t count_before(const Trace *trace, const Entity *scope, uint64_t ordinal)
{
    if (scope == NULL)
        return ordinals_rank(&trace->preemptions, ordinal);
    const uint64_t count = trace_event_count(trace);
    if (count == 0)
        return 0;
    TrackCursor cursor;
    open_at_event(&cursor, scope, event_store_get(&trace->events, MIN(ordinal, count - 1)).time,
                  ordinal);
    return cursor.sums.preemptions;
}

/* The event behind the scope's preemption with that number, from 0. */
static bool event_of(const Entity *scope, uint64_t number, uint64_t *ordinal)
{
    TrackCursor cursor;
    const bool exists = track_open_preemption(&cursor, entity_track(scope, TRACK_STATES), number);
    *ordinal = cursor.next.ordinal;
    return exists;
}

static bool open_change(const Trace *trace, TrackCursor *cursor, const Entity *entity,
                        const Preemption *parts, int part)
{
    uint64_t number = count_before(trace, entity, parts[part].ordinal);
    for (int i = 0; i < part; i++)
        number += is_in_scope(&parts[i], entity);
    return track_open_preemption(cursor, entity_track(entity, TRACK_STATES), number);
}

static void find_preemptor(const Trace *trace, Preemption *parts, int part)
{
    Preemption *preemption = &parts[part];
    TrackCursor cursor;
    if (preemption->core == NULL || !open_change(trace, &cursor, preemption->core, parts, part))
        return;
    while (track_step(&cursor)) {
        /* An ISR that preempts several at once takes the core after the last of them. */
        const bool is_next = cursor.last.to != STATE_NONE &&
                             (!preemption->implied || (cursor.last.marks & MARK_BEGUN));
        preemption->leaves_core_idle = is_next && trace_entity(trace, cursor.last.peer)->idle;
        if (preemption->leaves_core_idle)
            return;
        if (is_next) {
            preemption->preemptor = trace_entity(trace, cursor.last.peer);
            preemption->preemptor_instance = cursor.last.instance;
            preemption->preemptor_start = cursor.last.time;
            preemption->preemptor_end =
                track_has_next(&cursor) ? cursor.next.time : cursor.last.time;
            return;
        }
    }
}

static bool complete(const Trace *trace, Preemption *parts, int part)
{
    Preemption *preemption = &parts[part];
    TrackCursor cursor;
    if (preemption->victim == NULL || !open_change(trace, &cursor, preemption->victim, parts, part))
        return false;
    preemption->time = cursor.next.time;
    preemption->core = trace_entity(trace, cursor.next.peer);
    preemption->victim_instance = cursor.next.instance;
    preemption->victim_index = cursor.index;
    preemption->state = cursor.next.to;
    find_preemptor(trace, parts, part);
    return true;
}

/* All that one event caused. Returns how many. */
static int load_parts(const Trace *trace, uint64_t ordinal, Preemption parts[MOST_PARTS])
{
    if (ordinal >= trace_event_count(trace))
        return 0;
    const uint64_t total = ordinals_rank(&trace->preemptions, ordinal + 1) -
                           ordinals_rank(&trace->preemptions, ordinal);
    const PagedArray *implied = &trace->implied_preemptions;
    const size_t implied_count = paged_count(implied);
    size_t next = paged_lower_bound(implied, 0, implied_count, ordinal, sizeof(ImpliedPreemption));
    const int wanted = MIN(total, MOST_PARTS);
    int count = 0;
    for (; count < wanted; count++, next++) {
        const ImpliedPreemption *record =
            next < implied_count ? paged_at(implied, next, sizeof *record) : NULL;
        Preemption *part = &parts[count];
        *part = (Preemption){.ordinal = ordinal, .part = count};
        part->implied = record != NULL && record->ordinal - ordinal == 0;
        if (part->implied) {
            part->victim = trace_entity(trace, record->victim);
        } else {
            const Event event = event_store_get(&trace->events, ordinal);
            part->victim = trace_event_target(trace, &event);
        }
        if (!complete(trace, parts, count))
            break;
    }
    return count;
}

bool preemption_get(const Trace *trace, uint64_t ordinal, int part, Preemption *preemption)
{
    Preemption parts[MOST_PARTS];
    if (part < 0 || part >= load_parts(trace, ordinal, parts))
        return false;
    *preemption = parts[part];
    return true;
}

static bool step_in_event(const Trace *trace, const Entity *scope, uint64_t ordinal, int part,
                          bool forward, Preemption *found)
{
    Preemption parts[MOST_PARTS];
    const int count = load_parts(trace, ordinal, parts);
    for (int i = forward ? part + 1 : MIN(part, count) - 1; i >= 0 && i < count;
         i += forward ? 1 : -1) {
        if (is_in_scope(&parts[i], scope)) {
            *found = parts[i];
            return true;
        }
    }
    return false;
}

bool preemption_step(const Trace *trace, const Entity *scope, uint64_t ordinal, int part,
                     bool forward, Preemption *found)
{
    if (step_in_event(trace, scope, ordinal, part, forward, found))
        return true;
    bool exists = false;
    if (scope == NULL)
        exists = forward ? ordinals_next(&trace->preemptions, ordinal + 1, &ordinal)
                         : ordinals_previous(&trace->preemptions, ordinal, &ordinal);
    else
        exists = event_of(scope,
                          forward ? count_before(trace, scope, ordinal + 1)
                                  : count_before(trace, scope, ordinal) - 1,
                          &ordinal);
    return exists && step_in_event(trace, scope, ordinal,
                                   forward ? PREEMPTION_BEFORE_PARTS : PREEMPTION_AFTER_PARTS,
                                   forward, found);
}

uint64_t preemption_count(const Trace *trace, const Entity *scope)
{
    if (scope == NULL)
        return ordinals_count(&trace->preemptions);
    return cells_total(entity_track(scope, TRACK_STATES), TIMES_ALL).preemptions;
}

uint64_t preemption_number(const Trace *trace, const Entity *scope, const Preemption *preemption)
{
    Preemption parts[MOST_PARTS];
    const int loaded = load_parts(trace, preemption->ordinal, parts);
    uint64_t number = count_before(trace, scope, preemption->ordinal) + 1;
    for (int i = 0; i < MIN(preemption->part, loaded); i++)
        number += is_in_scope(&parts[i], scope);
    return number;
}

bool preemption_resumption(const Preemption *preemption, Change *resumed, Progress *progress)
{
    TrackCursor cursor;
    intervals_open(&cursor, entity_track(preemption->victim, TRACK_STATES), preemption->time,
                   preemption->victim_index + 1);
    while (progress_step(progress, 1) && track_step(&cursor)) {
        *resumed = cursor.last;
        if (resumed->instance == preemption->victim_instance &&
            (state_is_on_core(resumed->to) || resumed->to == STATE_NONE))
            return true;
    }
    return false;
}

bool preemption_step_within(const Trace *trace, PreemptionFilter filter, uint64_t ordinal, int part,
                            bool forward, Preemption *found, Progress *progress)
{
    while (
        progress_step(progress, EVENT_BLOCK_SIZE) &&
        preemption_step(trace, trace_entity(trace, filter.victim), ordinal, part, forward, found)) {
        const bool is_schedule_point = found->preemptor == found->victim &&
                                       found->preemptor_instance == found->victim_instance;
        if (found->preemptor == trace_entity(trace, filter.preemptor) &&
            is_schedule_point == filter.is_schedule_point)
            return true;
        ordinal = found->ordinal;
        part = found->part;
    }
    return false;
}
