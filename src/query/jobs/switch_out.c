#include "query/jobs/switch_out.h"

#include "index/track_cursor.h"

const char *const SWITCH_REASON_KEYS[REASON_COUNT] = {"deleted", "suspended", "same_task",
                                                      "blocked", "preempted"};

SwitchReason switch_out_reason(const Change *change)
{
    if (change->from != STATE_RUNNING)
        return REASON_COUNT;
    if (change->marks & MARK_PREEMPTED)
        return REASON_PREEMPTED;
    return change->to == STATE_NONE             ? REASON_DELETED
           : change->to == STATE_TASK_SUSPENDED ? REASON_SUSPENDED
           : change->to == STATE_READY          ? REASON_SAME_TASK
           : change->to == STATE_BLOCKED        ? REASON_BLOCKED
                                                : REASON_COUNT;
}

SwitchEvidence switch_out_evidence(const Trace *trace, const Entity *task, const Change *change)
{
    const Entity *core = trace_entity(trace, change->peer);
    TrackCursor cursor;
    track_open_at(&cursor, core != NULL ? entity_track(core, TRACK_STATES) : NULL, change->time);
    for (bool has_left = false; track_step(&cursor);
         has_left |= cursor.last.peer == task->id && cursor.last.to == STATE_NONE) {
        if (cursor.last.to != STATE_NONE && (has_left || cursor.last.time > change->time)) {
            const Entity *next = trace_entity(trace, cursor.last.peer);
            return (SwitchEvidence){next, switch_out_settings_at(task, cursor.last.time).priority,
                                    switch_out_settings_at(next, cursor.last.time).priority};
        }
    }
    return (SwitchEvidence){NULL, -1, -1};
}

TaskSettings switch_out_settings_at(const Entity *task, Time time)
{
    TrackCursor cursor;
    track_open_after(&cursor, entity_track(task, TRACK_AFFINITY), time);
    TaskSettings settings = {.priority = -1,
                             .own_priority = -1,
                             .affinity = cursor.index > 0 ? cursor.last.instance : -1};
    track_open_after(&cursor, entity_track(task, TRACK_PRIORITY), time);
    if (cursor.index == 0)
        return settings;
    settings.priority = cursor.last.instance;
    settings.is_boosted = cursor.last.to == STATE_BOOSTED;
    settings.lender = cursor.last.peer;
    TrackReverse reverse;
    track_reverse(&reverse, &cursor);
    for (int steps = 0; steps < TRACK_BLOCK_CHANGES && settings.own_priority < 0; steps++) {
        const Change *earlier = track_step_back(&reverse);
        if (earlier != NULL && earlier->to != STATE_BOOSTED)
            settings.own_priority = earlier->instance;
    }
    return settings;
}
