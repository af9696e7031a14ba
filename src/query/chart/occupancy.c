#include "query/chart/occupancy.h"

enum { MOST_CELLS = 1 << 16, FAMILY_FACTOR = 2 };

static MapKey key_of(const Occupancies *occupancies, const Entity *core, const Axis *axis,
                     int column)
{
    return (MapKey){cells_start(axis, column),
                    map_pack(map_get(&occupancies->scales, (MapKey){axis->scale, 0}), core->id)};
}

static TimeRange range_of(const Axis *axis, int column)
{
    return (TimeRange){CLAMP(cells_start(axis, column), axis->trace.from, axis->trace.to),
                       CLAMP(cells_start(axis, column + 1), axis->trace.from, axis->trace.to)};
}

const Occupancy *occupancy_at(const Occupancies *occupancies, const Entity *core, const Axis *axis,
                              int column)
{
    const uint64_t number = map_get(&occupancies->numbers, key_of(occupancies, core, axis, column));
    const Occupancy *cell = number != 0 ? &occupancies->cells.items[number - 1] : NULL;
    return cell != NULL && cell->end == range_of(axis, column).to ? cell : NULL;
}

static void forget_walk(Occupancies *occupancies)
{
    for (size_t i = 0; i < occupancies->seen.count; i++)
        occupancies->times.items[occupancies->seen.items[i]] = 0;
    occupancies->seen.count = 0;
    occupancies->key = (MapKey){0};
}

static bool walk_on(Occupancies *occupancies, Time end, Progress *progress)
{
    TrackCursor *cursor = &occupancies->cursor;
    while (occupancies->reached < end) {
        const Time until = track_has_next(cursor) ? MIN(cursor->next.time, end) : end;
        const EntityId process = cursor->last.peer;
        if (state_is_on_core(cursor->last.to) && until > occupancies->reached) {
            while (occupancies->times.count <= process)
                VECTOR_PUSH(&occupancies->times, 0);
            if (occupancies->times.items[process] == 0)
                VECTOR_PUSH(&occupancies->seen, process);
            occupancies->times.items[process] += until - occupancies->reached;
        }
        occupancies->reached = until;
        track_step(cursor);
        if (!progress_step(progress, 1))
            break;
    }
    return occupancies->reached >= end;
}

static uint32_t main_family(const Occupancies *occupancies, Time longest)
{
    Map times = {0};
    uint32_t main = 0;
    uint64_t most = times_multiply(longest, FAMILY_FACTOR);
    for (size_t i = 0; i < occupancies->seen.count; i++) {
        const MapKey family = {labels_of(occupancies->labels, occupancies->seen.items[i]).family,
                               0};
        const uint64_t time =
            family.first != 0
                ? map_get(&times, family) + occupancies->times.items[occupancies->seen.items[i]]
                : 0;
        if (time != 0)
            map_put(&times, family, time);
        main = time > most ? family.first : main;
        most = MAX(most, time);
    }
    map_free(&times);
    return main;
}

static void keep(Occupancies *occupancies, Occupancy cell, Time length)
{
    for (size_t i = 0; i < occupancies->seen.count; i++) {
        const EntityId process = occupancies->seen.items[i];
        const Time time = occupancies->times.items[process];
        size_t place = OCCUPANCY_MOST_SHARES;
        for (; place > 0 && occupancies->times.items[cell.processes[place - 1]] < time; place--)
            if (place < OCCUPANCY_MOST_SHARES)
                cell.processes[place] = cell.processes[place - 1];
        if (place < OCCUPANCY_MOST_SHARES)
            cell.processes[place] = process;
    }
    for (size_t i = 0; i < OCCUPANCY_MOST_SHARES && cell.processes[i] != ENTITY_NONE; i++)
        cell.shares[i] = 1.0 * occupancies->times.items[cell.processes[i]] / length;
    cell.family = occupancies->seen.count > 0
                      ? main_family(occupancies, occupancies->times.items[cell.processes[0]])
                      : 0;
    VECTOR_PUSH(&occupancies->cells, cell);
    map_put(&occupancies->numbers, occupancies->key, occupancies->cells.count);
    forget_walk(occupancies);
}

bool occupancy_fill(Occupancies *occupancies, const Entity *core, const Axis *axis,
                    uint64_t least_changes, Progress *progress)
{
    TrackCursor next;
    if (map_get(&occupancies->scales, (MapKey){axis->scale, 0}) == 0)
        map_put(&occupancies->scales, (MapKey){axis->scale, 0}, occupancies->scales.count + 1);
    track_open_at(&next, entity_track(core, TRACK_STATES), range_of(axis, 0).from);
    for (int column = 0; column < axis->columns; column++) {
        const TimeRange range = range_of(axis, column);
        const TrackCursor first = next;
        track_advance(&next, range.to);
        const uint64_t changes = next.index - first.index;
        const Occupancy *known =
            changes >= least_changes ? occupancy_at(occupancies, core, axis, column) : NULL;
        if (changes < least_changes || range.from == range.to ||
            (known != NULL && known->changes == changes))
            continue;
        const MapKey key = key_of(occupancies, core, axis, column);
        if (!map_keys_equal(key, occupancies->key) || occupancies->cursor.count != first.count) {
            forget_walk(occupancies);
            occupancies->key = key;
            occupancies->cursor = first;
            occupancies->reached = range.from;
        }
        if (!walk_on(occupancies, range.to, progress))
            return false;
        keep(occupancies, (Occupancy){.changes = changes, .end = range.to}, times_length(range));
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
    VECTOR_FREE(&occupancies->times);
    VECTOR_FREE(&occupancies->seen);
    map_free(&occupancies->numbers);
    map_free(&occupancies->scales);
    *occupancies = (Occupancies){.labels = occupancies->labels};
}
