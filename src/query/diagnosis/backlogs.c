/*
 * A queue's level is counted from its sends and receives. Those do not add up if an ISR drains it
 * or if it is overwritten, so only a queue that used to run empty, or whose senders block, is
 * judged.
 */
#include "query/diagnosis/backlogs.h"

enum {
    LEAST_EMPTIES = 5,
    PARTS = 5,
    LEAST_LEVEL = 2,
    LEAST_GROWN_LEVEL = 4,
    STRETCH_FACTOR = 5,
    STRETCH_ONE_IN = 50,
    LEAST_BLOCKED_SENDS = 5
};

/* A queue that is full holds its senders back by at least this much. */
static const double SLOWED_SENDS = 0.9;

/* The time since the queue was last empty, and what it was like before. */
typedef struct {
    uint64_t empties, earlier_sends;
    Time first_send, longest_stretch;
    Time since; /* TIME_UNKNOWN while it is empty */
    uint64_t blocked_sends;
    int64_t level, peak;
    Change last_receive, last_send;
} Filling;

static Filling follow_level(const Examination *examination, const Entity *queue)
{
    Filling filling = {.first_send = TIME_UNKNOWN, .since = TIME_UNKNOWN};
    uint64_t sends = 0;
    TrackCursor cursor;
    for (track_open(&cursor, entity_track(queue, TRACK_STATES));
         track_step(&cursor) && cursor.last.time <= examination->span.to &&
         progress_step(examination->progress, 1);) {
        const Change *change = &cursor.last;
        const bool is_send = change->marks & MARK_SENT;
        filling.level = note_integer(change->instance);
        if (change->peer != NAME_NONE)
            *(is_send ? &filling.last_send : &filling.last_receive) = *change;
        if (filling.level == 0 && filling.since != TIME_UNKNOWN) {
            filling.empties++;
            filling.longest_stretch =
                MAX(filling.longest_stretch, times_between(filling.since, change->time));
            filling.since = TIME_UNKNOWN;
        } else if (filling.level > 0 && filling.since == TIME_UNKNOWN) {
            filling.since = change->time;
            filling.first_send = sends == 0 ? change->time : filling.first_send;
            filling.earlier_sends = sends;
            filling.blocked_sends = filling.peak = 0;
        }
        sends += is_send;
        filling.blocked_sends += is_send && (change->marks & MARK_AWAITED);
        filling.peak = MAX(filling.peak, filling.level);
    }
    return filling;
}

/* The later half of the stretch. */
typedef struct {

    uint64_t sends, receives;
} LaterHalf;

static LaterHalf follow_later_half(const Examination *examination, const Entity *queue, Time from)
{
    TrackCursor cursor;
    track_open_after(&cursor, entity_track(queue, TRACK_STATES), from);
    LaterHalf half = {0};
    while (track_step(&cursor) && cursor.last.time <= examination->span.to &&
           progress_step(examination->progress, 1)) {

        ++*(cursor.last.marks & MARK_SENT ? &half.sends : &half.receives);
    }
    return half;
}

/*
 * The lowest level must rise in every part of the range. The highest would mislead, since a reader
 * may drain in batches, and a single rise may be no more than a lost receive.
 */
static bool keeps_rising(const Examination *examination, const Entity *queue, TimeRange range)
{
    TrackCursor cursor;
    int64_t floor = 0;
    track_open_after(&cursor, entity_track(queue, TRACK_STATES), range.from);
    for (int part = 1; part <= PARTS; part++) {
        const Time end = range.from + times_length(range) / PARTS * part;
        int64_t least = note_integer(cursor.last.instance);
        while (track_has_next(&cursor) && cursor.next.time <= end &&
               progress_step(examination->progress, 1)) {
            track_step(&cursor);
            least = MIN(least, note_integer(cursor.last.instance));
        }
        if (least <= floor)
            return false;
        floor = least;
    }
    return true;
}

static bool is_retired(const Examination *examination, const Entity *task)
{
    TrackCursor end;
    track_open_after(&end, entity_track(task, TRACK_PRESENCE), examination->span.to);
    return end.last.to != STATE_PRESENT;
}

static void examine_queue(Examination *examination, const Entity *queue)
{
    const Filling filling = follow_level(examination, queue);
    const Entity *reader = examination_process(examination, filling.last_receive.peer);
    if (filling.since == TIME_UNKNOWN || reader == NULL || is_retired(examination, reader))
        return;
    const TimeRange range = {filling.since, examination->span.to};
    const Time length = times_length(range);
    const bool has_blocked_senders = filling.blocked_sends >= LEAST_BLOCKED_SENDS;
    if (filling.peak < LEAST_LEVEL || length / STRETCH_FACTOR < filling.longest_stretch ||
        length < times_length(examination->span) / STRETCH_ONE_IN ||
        (filling.empties < LEAST_EMPTIES && !has_blocked_senders))
        return;
    const LaterHalf half = follow_later_half(examination, queue, range.from + length / 2);
    const bool is_growing =
        filling.level >= LEAST_GROWN_LEVEL && keeps_rising(examination, queue, range);
    /* A level that merely stays is as likely a miscount, from a time when the reader was away. */
    const double usual_sends = 0.5 * length * filling.earlier_sends /
                               MAX(times_between(filling.first_send, range.from), 1);
    const bool is_full =
        has_blocked_senders || (half.sends < SLOWED_SENDS * usual_sends &&
                                (half.receives > 0 || filling.level >= LEAST_GROWN_LEVEL));
    if (!is_growing && !is_full)
        return;
    Diagnosis *diagnosis = examination_add(examination, DIAGNOSIS_BACKLOG, queue,
                                           (Occurrence){.range = range,
                                                        .value = length,
                                                        .instance = filling.peak,
                                                        .culprit = reader,
                                                        .is_open = true,
                                                        .is_abandoned = half.receives == 0,
                                                        .is_growing = is_growing});
    diagnosis_add_other(diagnosis, reader);
    diagnosis_add_other(diagnosis, examination_process(examination, filling.last_send.peer));
    /* A full queue backs up into those before it, so the first to fill is the cause. */
    diagnosis->weight = length;
}

void backlogs_examine(Examination *examination)
{
    for (const Entity *entity = NULL; (entity = examination_next(examination, entity)) != NULL;)
        if (entity->kind == KIND_QUEUE && entity->takers[0] != ENTITY_NONE)
            examine_queue(examination, entity);
}
