#include "query/chart/occupancy.h"

#include "query/chart/sheets.h"

enum { MOST_CELLS = 1 << 16, FAMILY_FACTOR = 2 };

static MapKey key_of(const Occupancies *occupancies, const Entity *core, const Axis *axis,
                     int column)
{
    return (MapKey){axis_start(axis, column),
                    map_pack(map_get(&occupancies->scales, (MapKey){axis->scale, 0}), core->id)};
}

const Occupancy *occupancy_at(const Occupancies *occupancies, const Entity *core, const Axis *axis,
                              int column)
{
    const uint64_t number = map_get(&occupancies->numbers, key_of(occupancies, core, axis, column));
    const Occupancy *cell = number != 0 ? &occupancies->cells.items[number - 1] : NULL;
    return cell != NULL && cell->end == axis_range(axis, column).to ? cell : NULL;
}

void occupancy_begin_walk(OccupancyWalk *walk, const TrackCursor *cursor, Time time)
{
    for (size_t i = 0; i < walk->times.count; i++)
        walk->numbers.items[walk->times.items[i].process] = 0;
    walk->times.count = 0;
    walk->cursor = *cursor;
    track_open_at(&walk->unknown, cursor->track != NULL ? cursor->track->unknown : NULL, time);
    walk->reached = time;
}

static Time known_until(OccupancyWalk *walk, Time until)
{
    TrackCursor *unknown = &walk->unknown;
    const Time length = until - walk->reached;
    if (LIKELY(unknown->track == NULL))
        return length;
    track_advance(unknown, walk->reached);
    const uint64_t before = track_total(&unknown->sums, STATE_UNKNOWN, walk->reached);
    track_advance(unknown, until);
    return length - (track_total(&unknown->sums, STATE_UNKNOWN, until) - before);
}

bool occupancy_walk_on(OccupancyWalk *walk, Time end, Progress *progress)
{
    TrackCursor *cursor = &walk->cursor;
    while (walk->reached < end) {
        const bool has_change = track_has_next(cursor) && cursor->next.time < end;
        const Time until = has_change ? cursor->next.time : end;
        const EntityId process = cursor->last.peer;
        const Time known = known_until(walk, until);
        if (state_is_on_core(cursor->last.to) && known > 0) {
            while (walk->numbers.count <= process)
                VECTOR_PUSH(&walk->numbers, 0);
            if (walk->numbers.items[process] == 0) {
                VECTOR_PUSH(&walk->times, (OccupantTime){process, 0});
                walk->numbers.items[process] = walk->times.count;
            }
            walk->times.items[walk->numbers.items[process] - 1].time += known;
        }
        walk->reached = until;
        if (has_change)
            track_step(cursor);
        if (!progress_step(progress, 1))
            break;
    }
    return walk->reached >= end;
}

void occupancy_free_walk(OccupancyWalk *walk)
{
    VECTOR_FREE(&walk->times);
    VECTOR_FREE(&walk->numbers);
}

static uint32_t main_family(const Labels *labels, const OccupantTime *times, size_t count,
                            Time longest)
{
    if (labels->family_count == 0)
        return 0;
    Time *sums = memory_alloc((labels->family_count + 1) * sizeof *sums);
    uint32_t main = 0;
    Time most = times_multiply(longest, FAMILY_FACTOR);
    for (size_t i = 0; i < count; i++)
        sums[labels_of(labels, times[i].process).family] += times[i].time;
    for (size_t i = 0; i < count; i++) {
        const uint32_t family = labels_of(labels, times[i].process).family;
        if (family != 0 && (sums[family] > most || (sums[family] == most && family < main))) {
            main = family;
            most = sums[family];
        }
    }
    memory_free(sums);
    return main;
}

static bool ran_longer(OccupantTime a, OccupantTime b)
{
    return a.time != b.time ? a.time > b.time : a.process < b.process;
}

void occupancy_sum_up(const Labels *labels, const OccupantTime *times, size_t count, Time length,
                      Occupancy *cell)
{
    OccupantTime longest[OCCUPANCY_MOST_SHARES] = {{0}};
    for (size_t i = 0; i < count; i++) {
        size_t place = OCCUPANCY_MOST_SHARES;
        for (; place > 0 && ran_longer(times[i], longest[place - 1]); place--)
            if (place < OCCUPANCY_MOST_SHARES)
                longest[place] = longest[place - 1];
        if (place < OCCUPANCY_MOST_SHARES)
            longest[place] = times[i];
    }
    for (size_t i = 0; i < OCCUPANCY_MOST_SHARES && longest[i].process != ENTITY_NONE; i++) {
        cell->processes[i] = longest[i].process;
        cell->shares[i] = 1.0 * longest[i].time / length;
    }
    cell->family = main_family(labels, times, count, longest[0].time);
}

void occupancy_put(Buffer *out, const Occupancy *cell)
{
    wire_put(out, cell->changes);
    wire_put(out, cell->family);
    for (size_t i = 0; i < OCCUPANCY_MOST_SHARES; i++) {
        wire_put(out, cell->processes[i]);
        wire_put_double(out, cell->shares[i]);
    }
}

static Occupancy get_cell(const Trace *trace, WireReader *in)
{
    Occupancy cell = {.changes = wire_get(in)};
    cell.family = wire_get(in);
    for (size_t i = 0; i < OCCUPANCY_MOST_SHARES; i++) {
        cell.processes[i] = wire_get_below(in, trace_entity_count(trace) + 1);
        cell.shares[i] = wire_get_double(in);
    }
    return cell;
}

static void keep(Occupancies *occupancies, MapKey key, Occupancy cell)
{
    VECTOR_PUSH(&occupancies->cells, cell);
    map_put(&occupancies->numbers, key, occupancies->cells.count);
}

static bool is_wanted(const Occupancies *occupancies, const Entity *core, const Axis *axis,
                      int column, uint64_t changes)
{
    const Occupancy *known = occupancy_at(occupancies, core, axis, column);
    return times_length(axis_range(axis, column)) > 0 &&
           (known == NULL || known->changes != changes);
}

static bool recall(Occupancies *occupancies, const Entity *core, const Axis *axis,
                   uint64_t least_changes)
{
    const Trace *trace = occupancies->trace;
    WireReader in;
    if (!occupancies->labels->is_final || occupancies->labels->is_borrowed ||
        !sheets_open(trace, ATTACHED_OCCUPANCY, entity_track_number(core->id, TRACK_STATES), axis,
                     &in))
        return false;
    for (int column = 0; column < MIN(axis->columns, sheets_axis(trace, axis->scale).columns);
         column++) {
        Occupancy cell = get_cell(trace, &in);
        cell.end = axis_range(axis, column).to;
        if (cell.changes >= least_changes &&
            is_wanted(occupancies, core, axis, column, cell.changes))
            keep(occupancies, key_of(occupancies, core, axis, column), cell);
    }
    trace_image_end_recall(&in);
    return true;
}

bool occupancy_fill(Occupancies *occupancies, const Entity *core, const Axis *axis,
                    uint64_t least_changes, Progress *progress)
{
    OccupancyWalk *walk = &occupancies->walk;
    TrackCursor next;
    if (map_get(&occupancies->scales, (MapKey){axis->scale, 0}) == 0)
        map_put(&occupancies->scales, (MapKey){axis->scale, 0}, occupancies->scales.count + 1);
    if (recall(occupancies, core, axis, least_changes))
        return true;
    track_open_at(&next, entity_track(core, TRACK_STATES), axis_range(axis, 0).from);
    for (int column = 0; column < axis->columns; column++) {
        const TimeRange range = axis_range(axis, column);
        const TrackCursor first = next;
        track_advance(&next, range.to);
        const uint64_t changes = next.index - first.index;
        if (changes < least_changes || !is_wanted(occupancies, core, axis, column, changes))
            continue;
        const MapKey key = key_of(occupancies, core, axis, column);
        if (!map_keys_equal(key, occupancies->key) || walk->cursor.count != first.count)
            occupancy_begin_walk(walk, &first, range.from);
        occupancies->key = key;
        if (!occupancy_walk_on(walk, range.to, progress))
            return false;
        Occupancy cell = {.changes = changes, .end = range.to};
        occupancy_sum_up(occupancies->labels, walk->times.items, walk->times.count,
                         times_length(range), &cell);
        keep(occupancies, key, cell);
        occupancies->key = (MapKey){0};
    }
    return true;
}

void occupancy_trim(Occupancies *occupancies)
{
    if (occupancies->cells.count > MOST_CELLS)
        occupancy_free(occupancies);
}

void occupancy_free(Occupancies *occupancies)
{
    VECTOR_FREE(&occupancies->cells);
    occupancy_free_walk(&occupancies->walk);
    map_free(&occupancies->numbers);
    map_free(&occupancies->scales);
    *occupancies = (Occupancies){.trace = occupancies->trace, .labels = occupancies->labels};
}
