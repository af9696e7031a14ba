#include "query/jobs/placement.h"

#include "index/track_cursor.h"

enum { CORE_PROCESSOR_AND_ECU = 3 };

static bool is_called(const Trace *trace, const Entity *core, const char *name)
{
    for (int level = 0; core != NULL && level < CORE_PROCESSOR_AND_ECU; level++) {
        if (strcmp(trace_entity_name(trace, core), name) == 0)
            return true;
        core = trace_entity(trace, core->parent);
    }
    return false;
}

bool placement_is_only_on(const Trace *trace, const Entity *entity, const char *name,
                          Progress *progress)
{
    TrackCursor cursor;
    Map seen = {0};
    bool is_there = true;
    track_open(&cursor, entity_track(entity, TRACK_STATES));
    while (is_there && track_step(&cursor) && progress_step(progress, 1)) {
        const uint32_t peer = cursor.last.peer;
        if (!state_is_on_core(cursor.last.to) || map_get(&seen, (MapKey){peer, 0}) != 0)
            continue;
        map_put(&seen, (MapKey){peer, 0}, 1);
        if (entity_is_process(entity)) {
            is_there = is_called(trace, trace_entity(trace, peer), name);
        } else {
            const Entity *caller = peer != NAME_NONE ? trace_named_entity(trace, peer) : NULL;
            is_there = caller != NULL && entity_is_process(caller) &&
                       placement_is_only_on(trace, caller, name, progress);
        }
    }
    map_free(&seen);
    return is_there;
}
