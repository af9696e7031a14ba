#include "query/figures/core_usage.h"

#include "index/track_cursor.h"
#include "query/chart/cells.h"

/* One ISR can preempt several overlapping tasks at once. */
enum { MOST_WAITING_VICTIMS = 64 };

PreemptionPair *core_usage_pair(PairTable *table, PreemptionPair like)
{
    const MapKey key = {like.preemptor, map_pack(like.is_schedule_point, like.victim)};
    uint64_t number = map_get(&table->numbers, key);
    if (number == 0) {
        if (!VECTOR_TRY_ROOM(&table->pairs))
            return NULL;
        VECTOR_PUSH(&table->pairs, (PreemptionPair){.preemptor = like.preemptor,
                                                    .victim = like.victim,
                                                    .is_schedule_point = like.is_schedule_point});
        number = table->pairs.count;
        map_put(&table->numbers, key, number);
    }
    return &table->pairs.items[number - 1];
}

static bool is_overhead(const Trace *trace, const Entity *entity)
{
    return entity != NULL && trace_name_record(trace, entity->name)->os_overhead;
}

void core_usage_index_overhead(const Trace *trace, OverheadIndex *overhead)
{
    const EntityId count = trace_entity_count(trace);
    for (EntityId id = 1; id <= count; id++) {
        const Entity *entity = trace_entity(trace, id);
        overhead->any_tagged |= is_overhead(trace, entity);
        /* A call inside one that is overhead would count twice. */
        if (entity->kind != KIND_CALL || !is_overhead(trace, entity) ||
            is_overhead(trace, trace_entity(trace, entity->parent)))
            continue;
        const uint64_t position = map_get(&overhead->calls, (MapKey){entity->caller, 0}) + 1;
        map_put(&overhead->calls, (MapKey){entity->caller, 0}, position);
        map_put(&overhead->calls, (MapKey){entity->caller, position}, id);
    }
}

static Time overhead_in(const Trace *trace, const OverheadIndex *overhead, EntityId occupant,
                        TimeRange slice)
{
    const Entity *process = trace_entity(trace, occupant);
    const uint64_t length = times_length(slice);
    if (is_overhead(trace, process))
        return length;
    uint64_t time = 0;
    for (uint64_t i = map_get(&overhead->calls, (MapKey){process->name, 0}); i > 0; i--) {
        const Entity *call =
            trace_entity(trace, map_get(&overhead->calls, (MapKey){process->name, i}));
        if (call != NULL)
            time += cells_total(entity_track(call, TRACK_STATES), slice).time[STATE_RUNNING];
    }
    return MIN(time, length);
}

/* `next` is NULL if nobody came. */
static void credit(PairTable *pairs, const Change *next, const Change *victims, size_t count,
                   Time slice)
{
    for (const Change *victim = victims; victim < victims + count; victim++) {
        const bool follows_itself =
            next != NULL && next->peer == victim->peer && next->instance == victim->instance;
        PreemptionPair *pair = core_usage_pair(
            pairs, (PreemptionPair){.preemptor = next != NULL ? next->peer : ENTITY_NONE,
                                    .victim = victim->peer,
                                    .is_schedule_point = follows_itself});
        if (pair != NULL) {
            pair->count++;
            pair->time = times_add(
                pair->time, follows_itself ? times_between(victim->time, next->time) : slice);
        }
    }
}

CoreUsage core_usage_walk(const Trace *trace, const OverheadIndex *overhead, const Entity *core,
                          TimeRange range, PairTable *pairs, Progress *progress)
{
    Change victims[MOST_WAITING_VICTIMS];
    size_t waiting = 0;
    CoreUsage usage = {.os_overhead = overhead->any_tagged ? 0 : TIME_UNKNOWN};
    TrackCursor cursor;
    track_open_at(&cursor, entity_track(core, TRACK_STATES), range.from);
    for (bool more = true; more;) {
        const Change *held = &cursor.last;
        const Time until = track_has_next(&cursor) ? MIN(cursor.next.time, range.to) : range.to;
        if (held->to != STATE_NONE) {
            const TimeRange slice = {CLAMP(held->time, range.from, until), until};
            if (overhead->any_tagged)
                usage.os_overhead += overhead_in(trace, overhead, held->peer, slice);
            credit(pairs, held->to != STATE_IDLE ? held : NULL, victims, waiting,
                   times_length(slice));
            waiting = 0;
        }
        const bool inside = track_has_next(&cursor) && cursor.next.time <= range.to;
        /* A preemption at the range's end has its preemptor beyond it. */
        more = (inside || waiting > 0) && progress_step(progress, 1) && track_step(&cursor);
        if (!more || !inside)
            continue;
        usage.switches += (cursor.last.marks & MARK_BEGUN) != 0;
        if (cursor.last.marks & MARK_PREEMPTED) {
            usage.preemptions++;
            if (waiting < MOST_WAITING_VICTIMS)
                victims[waiting++] = cursor.last;
        }
    }
    credit(pairs, NULL, victims, waiting, 0);
    return usage;
}
