#include "query/diagnosis/background_tasks.h"

#include "query/chart/cells.h"

enum { LEAST_PREEMPTIONS_TO_NAME = 10 };
static const double LEAST_READY_SHARE = 0.9;
static const double LEAST_KNOWN_SHARE = 0.75;

/* One that is driven by a clock, and cannot keep up, has jobs that queue or are lost. */
static bool falls_behind(const Examination *examination, const Entity *task)
{
    TrackCursor cursor;
    for (track_open(&cursor, entity_track(task, TRACK_INSTANTS));
         track_step(&cursor) && progress_step(examination->progress, 1);)
        if (cursor.last.instance == INSTANT_LOST_ACTIVATION)
            return true;
    uint64_t alive = 0;
    for (track_open(&cursor, entity_track(task, TRACK_STATES));
         track_step(&cursor) && progress_step(examination->progress, 1);) {
        alive += (cursor.last.from == STATE_NONE) - (cursor.last.to == STATE_NONE);
        /* One that chains itself has two jobs until it terminates. */
        if (alive > 2 ||
            (alive > 1 && cursor.last.from == STATE_NONE && cursor.sums.live[STATE_RUNNING] == 0))
            return true;
    }
    return false;
}

void background_tasks_find(const Examination *examination, Map *tasks)
{

    for (const Entity *task = NULL; (task = examination_next(examination, task)) != NULL;) {
        if (task->kind != KIND_TASK || task->idle)
            continue;
        const Cell total = cells_total(entity_track(task, TRACK_STATES), examination->span);
        const uint64_t ready =
            total.time[STATE_RUNNING] + total.time[STATE_READY] + total.time[STATE_ACTIVE];
        /* Where the trace tells since when a task exists, a start-up may have delayed that. */
        const Track *presence = entity_track(task, TRACK_PRESENCE);
        const uint64_t known = presence != NULL
                                   ? cells_total(presence, examination->span).time[STATE_PRESENT]
                                   : total.span;
        if (total.time[STATE_RUNNING] > 0 && known >= LEAST_KNOWN_SHARE * total.span &&
            ready >= LEAST_READY_SHARE * known &&
            examination_get(examination, DIAGNOSIS_RUNAWAY, task) == NULL &&
            !falls_behind(examination, task)) {
            map_put(tasks, (MapKey){task->id, 0}, 1);
            /* In a trace of a few lines, every task is there throughout. */
            if (total.preemptions >= LEAST_PREEMPTIONS_TO_NAME)
                examination->found->background_task = task;
        }
    }
}
