#include "query/flow/callers.h"

/* Only as many runs as there are cores can be running. A trace with more tells nothing of them. */
enum { MOST_RUNNING = 256 };

static void apply(const Track *track, AliveList *running, const Change *change)
{
    for (size_t i = running->count; i-- > 0;)
        if (map_keys_equal(track_key(track, &running->items[i].change), track_key(track, change)))
            running->items[i] = running->items[--running->count];
    if (change->to == STATE_RUNNING && running->count < MOST_RUNNING)
        VECTOR_PUSH(running, (Alive){.change = *change});
}

static RunningCalls *advance(Callers *callers, const Entity *runnable, Time time)
{
    const Track *track = entity_track(runnable, TRACK_STATES);
    uint64_t number = map_get(&callers->numbers, (MapKey){runnable->id, 0});
    if (number == 0) {
        RunningCalls calls = {0};
        AliveList alive = {0};
        track_open_at(&calls.cursor, track, time);
        intervals_alive(&calls.cursor, MOST_RUNNING, &alive, callers->progress);
        for (size_t i = 0; i < alive.count; i++)
            apply(track, &calls.running, &alive.items[i].change);
        VECTOR_FREE(&alive);
        VECTOR_PUSH(&callers->runnables, calls);
        number = callers->runnables.count;
        map_put(&callers->numbers, (MapKey){runnable->id, 0}, number);
    }
    RunningCalls *calls = &callers->runnables.items[number - 1];
    while (track_has_next(&calls->cursor) && calls->cursor.next.time < time &&
           progress_step(callers->progress, 1) && track_step(&calls->cursor))
        apply(track, &calls->running, &calls->cursor.last);
    return calls;
}

typedef struct {
    NameId process;
    bool is_found, is_shared;
} Choice;

static void offer(Choice *choice, NameId process)
{
    choice->is_shared |= choice->is_found && choice->process != process;
    choice->is_found = true;
    choice->process = process;
}

/* Whether that run leaves its core among the changes at this time, from the cursor on. */
static bool stops_at(TrackCursor cursor, const Change *run, Time time)
{
    for (int i = 0; i < MOST_RUNNING && track_step(&cursor) && cursor.last.time == time; i++)
        if (map_keys_equal(track_key(cursor.track, &cursor.last), track_key(cursor.track, run)))
            return true;
    return false;
}

NameId callers_find(Callers *callers, Access access, bool is_write)
{
    const Entity *runnable =
        access.by != NAME_NONE ? trace_named_entity(callers->trace, access.by) : NULL;
    if (runnable == NULL || runnable->kind != KIND_RUNNABLE ||
        entity_track(runnable, TRACK_STATES) == NULL)
        return access.by;
    const RunningCalls *calls = advance(callers, runnable, access.time);
    /* Where one run ends as another begins, a write belongs to the first and a read to the second.
     */
    Choice likely = {0};
    Choice unlikely = {0};
    TrackCursor cursor = calls->cursor;
    for (size_t i = 0; i < calls->running.count; i++) {
        const Change *run = &calls->running.items[i].change;
        offer(is_write || !stops_at(cursor, run, access.time) ? &likely : &unlikely, run->peer);
    }
    for (int i = 0; i < MOST_RUNNING && track_step(&cursor) && cursor.last.time == access.time; i++)
        if (cursor.last.to == STATE_RUNNING)
            offer(!is_write || stops_at(cursor, &cursor.last, access.time) ? &likely : &unlikely,
                  cursor.last.peer);
    const Choice choice = likely.is_found ? likely : unlikely;
    return !choice.is_found ? access.by : choice.is_shared ? NAME_NONE : choice.process;
}

void callers_free(Callers *callers)
{
    for (size_t i = 0; i < callers->runnables.count; i++)
        VECTOR_FREE(&callers->runnables.items[i].running);
    VECTOR_FREE(&callers->runnables);
    map_free(&callers->numbers);
}
