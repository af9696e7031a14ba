#include "query/jobs/switch_out.h"

#include "index/track_cursor.h"

const char *const SWITCH_REASON_KEYS[REASON_COUNT] = {"deleted", "suspended", "same_task",
                                                      "blocked", "preempted"};

SwitchReason switch_out_reason(const Change *change)
{
    static const SwitchReason ENDINGS[] = {[ENDING_BLOCKED] = REASON_BLOCKED,
                                           [ENDING_LATE] = REASON_SAME_TASK,
                                           [ENDING_SUSPENDED] = REASON_SUSPENDED,
                                           [ENDING_DELETED] = REASON_DELETED};
    if (change->from != STATE_RUNNING)
        return REASON_COUNT;
    if (change->marks & MARK_PREEMPTED)
        return REASON_PREEMPTED;
    if (change->to == STATE_NONE)
        return ENDINGS[change->marks & ENDING_DELETED];
    return change->to == STATE_WAITING    ? REASON_BLOCKED
           : change->marks & MARK_UNDATED ? REASON_COUNT
                                          : REASON_SAME_TASK;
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
