#include "view/row_units.h"

#include "query/chart/cells.h"
#include "query/chart/families.h"

static int compare_units(const void *a, const void *b)
{
    const RowUnit *left = a;
    const RowUnit *right = b;
    if (left->rank != right->rank)
        return COMPARE(left->rank, right->rank);
    return left->load != right->load ? COMPARE(right->load, left->load)
                                     : COMPARE(left->first, right->first);
}

/* Over the whole trace, so that panning moves no row. Events count where nothing has a load. */
static double weight_of(const Trace *trace, const Entity *entity)
{
    if (entity->idle)
        return -1;
    if (!entity_is_process(entity) && entity->kind != KIND_RUNNABLE)
        return entity->event_count;
    const Cell total = cells_total(entity_track(entity, TRACK_STATES), trace_span(trace));
    return cells_on_core(&total);
}

static Span stem_of(const RowMember *member)
{
    return (Span){member->entry->name, member->entry->stem_length};
}

/* The index of the member's family, which is added if it is new. */
static size_t find_family(RowUnits *units, Map *numbers, const RowMembers *members, size_t index)
{
    const RowMember *member = &members->list.items[index];
    Buffer text = {0};
    buffer_printf(&text, "family %s: ", ROWS_GROUP_NAMES[member->group]);
    buffer_add(&text, stem_of(member));
    const RowKey key = row_marks_key(&members->rows->marks, buffer_text(&text));
    buffer_free(&text);
    if (map_get(numbers, (MapKey){key, 0}) == 0) {
        VECTOR_PUSH(
            &units->list,
            (RowUnit){.first = index, .last = index, .rank = ROWS_MOST_EVIDENCE, .family = key});
        map_put(numbers, (MapKey){key, 0}, units->list.count);
    }
    return map_get(numbers, (MapKey){key, 0}) - 1;
}

void row_units_gather(RowUnits *units, const RowMembers *members, size_t first, size_t count)
{
    const RowMember *list = members->list.items;
    const RowGroup group = list[first].group;
    const RowSort sort = members->rows->built_for.sort;
    const bool is_large =
        group > GROUP_CORES && members->group_sizes[group] > FAMILIES_FROM_ENTITIES;
    const bool goes_by_load = is_large && sort == SORT_AUTO;
    const bool has_families =
        (goes_by_load || (is_large && sort == SORT_NAME)) && !members->has_filter;
    Map families = {0};
    size_t place = 0;
    bool was_kin = false;
    units->list.count = 0;
    VECTOR_RESERVE(&units->next_of_kin, members->list.count);
    for (size_t i = first; i < first + count; i++) {
        const Entity *entity = list[i].entry->entity;
        const size_t rank = group > GROUP_CORES ? row_members_evidence_rank(members, entity) : 0;
        const bool is_kin = has_families && rank == ROWS_MOST_EVIDENCE;
        /* By name, a family's members mostly come together. */
        if (!is_kin) {
            place = units->list.count;
            VECTOR_PUSH(&units->list, (RowUnit){.first = i, .last = i, .rank = rank});
        } else if (!was_kin || !span_equal(stem_of(&list[i]), stem_of(&list[i - 1]))) {
            place = find_family(units, &families, members, i);
        }
        was_kin = is_kin;
        RowUnit *unit = &units->list.items[place];
        units->next_of_kin.items[unit->last] = i;
        unit->last = i;
        unit->count++;
        unit->load += goes_by_load ? weight_of(members->trace, entity) : 0;
    }
    VECTOR_SORT(&units->list, compare_units);
    map_free(&families);
}

void row_units_free(RowUnits *units)
{
    VECTOR_FREE(&units->list);
    VECTOR_FREE(&units->next_of_kin);
}

bool row_units_is_family(const RowUnit *unit)
{
    return unit->count >= FAMILIES_LEAST_MEMBERS;
}

size_t row_units_count_lines(const RowUnits *units)
{
    size_t lines = 0;
    for (size_t i = 0; i < units->list.count; i++)
        lines += row_units_is_family(&units->list.items[i]) ? 1 : units->list.items[i].count;
    return lines;
}
