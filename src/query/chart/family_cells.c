#include "query/chart/family_cells.h"

#include "base/hash.h"
#include "index/track_cursor.h"
#include "query/chart/sheets.h"

/* What a cell costs, in changes walked. */
enum { CELL_STEPS = 6, CHANGES_FOR_A_SEEK = 32 };

static bool has_load(const TrackCursor *cursor)
{
    return track_on_core(&cursor->sums) + cursor->sums.live[STATE_USED] > 0;
}

static const Track *track_of(const Entity *entity)
{
    const Track *states = entity_track(entity, TRACK_STATES);
    return states != NULL ? states : entity_track(entity, TRACK_INSTANTS);
}

TimeRange family_cells_life(const Entity *entity)
{
    TrackCursor cursor;
    track_open(&cursor, track_of(entity));
    if (!track_has_next(&cursor))
        return (TimeRange){TIME_MAX, TIME_MIN};
    const Time first = cursor.next.time;
    track_advance(&cursor, TIME_MAX);
    return (TimeRange){first,
                       has_load(&cursor) || track_has_next(&cursor) ? TIME_MAX : cursor.last.time};
}

FamilyMember family_cells_member(const Entity *entity, const Axis *axis)
{
    FamilyMember member = {.entity = entity, .track = track_of(entity)};
    const Time end = axis_start(axis, axis->columns);
    TrackCursor cursor;
    track_open_at(&cursor, member.track, axis->origin);
    member.active.from = has_load(&cursor)         ? axis->origin
                         : track_has_next(&cursor) ? cursor.next.time
                                                   : TIME_MAX;
    track_advance(&cursor, end);
    member.active.to = has_load(&cursor) ? end : cursor.index > 0 ? cursor.last.time : TIME_MIN;
    return member;
}

uint64_t family_cells_add(const Trace *trace, FamilyMember *member, const Axis *axis,
                          FamilyCell *sums, Cell *scratch)
{
    if (member->active.from > member->active.to)
        return FAMILY_SEEK_STEPS / 2;
    const int first = MAX(axis_column(axis, member->active.from), 0);
    const int end =
        MIN(axis_column(axis, MIN(member->active.to, axis->trace.to)) + 1, axis->columns);
    const Axis part = {axis_start(axis, first), axis->scale, MAX(end - first, 0), axis->trace};
    uint64_t steps = 2 * FAMILY_SEEK_STEPS;
    if (part.columns == 1 && member->knows_whole) {
        scratch[0] = member->whole;
        scratch[0].span = times_length(axis_range(axis, first));
    } else {
        cells_summarize(trace, member->track, &part, scratch, NULL);
    }
    if (part.columns == 1) {
        member->whole = scratch[0];
        member->knows_whole = true;
    }
    for (int column = 0; column < part.columns; column++) {
        const Cell *cell = &scratch[column];
        FamilyCell *sum = &sums[first + column];
        if (cell->span > 0 && member->entity->kind != KIND_SIGNAL)
            sum->load += 1.0 * cells_load(member->entity, cell) / cell->span;
        sum->has_events |= entity_is_process(member->entity) ? cell->blip : cell->changes > 0;
        steps += CELL_STEPS +
                 MIN(cell->changes, CHANGES_FOR_A_SEEK) * FAMILY_SEEK_STEPS / CHANGES_FOR_A_SEEK;
    }
    return steps;
}

uint64_t family_cells_identify(const Entity *const *members, size_t count)
{
    uint64_t hash = count;
    for (size_t i = 0; i < count; i++)
        hash = hash_add(hash, members[i]->id);
    return hash;
}

void family_cells_put(Buffer *out, uint64_t identity, const Axis *axis, const FamilyCell *sums)
{
    wire_put(out, identity);
    for (int column = 0; column < axis->columns; column++) {
        wire_put_double(out, sums[column].load);
        wire_put(out, sums[column].has_events);
    }
}

bool family_cells_recall(const Trace *trace, uint64_t identity, const Axis *axis, FamilyCell *sums)
{
    WireReader in;
    if (!sheets_open(trace, ATTACHED_FAMILY, identity, axis, &in) || wire_get(&in) != identity)
        return false;
    for (int column = 0; column < MIN(axis->columns, sheets_axis(trace, axis->scale).columns);
         column++) {
        sums[column].load = wire_get_double(&in);
        sums[column].has_events = wire_get(&in);
    }
    trace_image_end_recall(&in);
    return true;
}
