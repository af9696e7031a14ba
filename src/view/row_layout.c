#include "view/row_layout.h"

#include "query/chart/family_cells.h"
#include "query/flow/object_users.h"
#include "view/row_units.h"
#include <limits.h>

enum { MOST_DEPTH = 6, INDENT = 2, LABEL_EXTRAS = 9, MANY_ENTITIES = 1000, MOST_HEAT_LINES = 64 };

static int nesting_of(const RowMembers *members, const Entity *call)
{
    int nesting = 0;
    for (; nesting < MOST_DEPTH && call->kind == KIND_CALL && call->parent != ENTITY_NONE;
         nesting++)
        call = trace_entity(members->trace, call->parent);
    return nesting;
}

static void add_entity(const RowMembers *members, const Entity *entity, RowGroup group, int depth)
{
    Rows *rows = members->rows;
    size_t first = 0;
    Row row = row_list_single(rows, entity);
    row.group = group;
    row.depth = depth;
    row.members = row_members_children(members, entity->id, &first);
    row.unfolded = entity_holds_cores(entity) ? !row_marks_has(&rows->marks, row.key, ROW_FOLDED)
                                              : row_marks_has(&rows->marks, row.key, ROW_UNFOLDED);
    VECTOR_PUSH(&rows->list, row);
    for (size_t i = 0; row.unfolded && i < row.members; i++) {
        const Entity *child = members->list.items[first + i].entry->entity;
        add_entity(members, child, group, MIN(depth + 1 + nesting_of(members, child), MOST_DEPTH));
    }
}

/* Those under a processor too: the heading of a group with one ECU must not say 1. */
static size_t count_cores(const RowMembers *members)
{
    size_t cores = 0;
    for (size_t i = 0; i < members->list.count; i++)
        cores += members->list.items[i].group == GROUP_CORES &&
                 members->list.items[i].entry->entity->kind == KIND_CORE;
    return cores;
}

/* The first groups are what the chart is for. Of the others, those that fit start unfolded. */
static bool starts_unfolded(const RowMembers *members, RowGroup group, size_t lines_before,
                            size_t lines_from_here)
{
    const size_t height = MAX(members->rows->built_for.height, 0);
    if (group == GROUP_CORES)
        return !row_members_have_heat_map(members);
    if (group <= GROUP_TASKS || members->has_filter || lines_before == 0)
        return true;
    if (members->rows->staging.makes_way && group > GROUP_OS_EVENTS)
        return false;
    /* The runnables are under their tasks already. */
    return group != GROUP_RUNNABLES && lines_before + lines_from_here <= height;
}

static void add_unit(const RowMembers *members, const RowUnits *units, const RowUnit *unit)
{
    Rows *rows = members->rows;
    const RowMember *first = &members->list.items[unit->first];
    const bool is_family = row_units_is_family(unit);
    const bool is_open = !is_family || row_marks_has(&rows->marks, unit->family, ROW_UNFOLDED);
    const size_t index = rows->list.count;
    if (is_family)
        VECTOR_PUSH(&rows->list, (Row){.group = first->group,
                                       .key = unit->family,
                                       .members = unit->count,
                                       .first_member = rows->kin.count,
                                       .stem_length = first->entry->stem_length,
                                       .depth = 1,
                                       .height = 1,
                                       .unfolded = is_open,
                                       .is_family = true});
    for (size_t i = unit->first, left = unit->count; left > 0;
         i = units->next_of_kin.items[i], left--) {
        const Entity *entity = members->list.items[i].entry->entity;
        if (is_family)
            VECTOR_PUSH(&rows->kin, entity);
        if (is_open || row_members_is_guest(members, entity))
            add_entity(members, entity, first->group, 1 + is_family);
    }
    if (is_family)
        rows->list.items[index].identity =
            family_cells_identify(rows->kin.items + rows->kin.count - unit->count, unit->count);
}

static void add_guests(const RowMembers *members, RowGroup group)
{
    for (size_t i = 0; i < members->list.count; i++) {
        const RowMember *member = &members->list.items[i];
        if (member->group == group && member->entry->entity->kind != KIND_CALL &&
            row_members_is_guest(members, member->entry->entity))
            add_entity(members, member->entry->entity, group, 1);
    }
}

/* Two cores fit on a line, and the tasks keep a third of the screen. */
static int heat_lines(const RowMembers *members)
{
    const int lines = members->rows->built_for.height;
    const int room = members->rows->staging.makes_way ? lines / 4 : lines * 2 / 3;
    const int wanted = MIN((members->cores + 1) / 2, MOST_HEAT_LINES);
    return MIN(wanted, MAX(room - 1, 1));
}

static void add_groups(const RowMembers *members)
{
    Rows *rows = members->rows;
    size_t counts[GROUP_COUNT] = {0};
    size_t groups = 0;
    for (size_t i = 0; i < members->list.count && members->list.items[i].parent == ENTITY_NONE; i++)
        groups += counts[members->list.items[i].group]++ == 0;
    RowUnits units = {0};
    size_t next = 0;
    /* As if the user had folded and unfolded nothing, so that doing so moves no other group. */
    size_t lines =
        rows->list.count > 0 ? 1 + MIN(rows->built_for.chains->count, rows->list.count - 1) : 0;
    for (RowGroup group = 0; group < GROUP_COUNT; next += counts[group++]) {
        if (counts[group] == 0)
            continue;
        const size_t cores = group == GROUP_CORES ? count_cores(members) : 0;
        Row heading = {.group = group,
                       .key = row_list_group_key(&rows->marks, group),
                       .members = MAX(counts[group], cores),
                       .height = 1};
        row_units_gather(&units, members, next, counts[group]);
        const bool fits =
            starts_unfolded(members, group, lines, row_units_count_lines(&units) + groups--);
        heading.unfolded = row_marks_has(&rows->marks, heading.key, ROW_UNFOLDED) ||
                           (fits && !row_marks_has(&rows->marks, heading.key, ROW_FOLDED));
        heading.height +=
            !heading.unfolded && group == GROUP_CORES && !fits ? heat_lines(members) : 0;
        const size_t first_line = rows->list.count;
        VECTOR_PUSH(&rows->list, heading);
        for (size_t i = 0; heading.unfolded && i < units.list.count; i++)
            add_unit(members, &units, &units.list.items[i]);
        if (!heading.unfolded)
            add_guests(members, group);
        lines += group == GROUP_CORES ? rows->list.count - first_line + heading.height - 1
                                      : 1 + (fits ? row_units_count_lines(&units) : 0);
    }
    row_units_free(&units);
}

static void add_gone(const RowMembers *members)
{
    Rows *rows = members->rows;
    const Pairing *pairing = rows->built_for.pairing;
    if (pairing == NULL || pairing->gone.count == 0)
        return;
    const RowKey key = row_list_group_key(&rows->marks, GROUP_GONE);
    const bool unfolded = !row_marks_has(&rows->marks, key, ROW_FOLDED);
    Buffer name = {0};
    VECTOR_PUSH(&rows->list, (Row){.group = GROUP_GONE,
                                   .key = key,
                                   .members = pairing->gone.count,
                                   .height = 1,
                                   .unfolded = unfolded});
    for (size_t i = 0; unfolded && i < pairing->gone.count; i++) {
        const Entity *gone = pairing->gone.items[i];
        catalog_key(pairing->old, gone, &name);
        if (!members->has_filter ||
            matcher_matches(&members->filter, trace_entity_name(pairing->old, gone)))
            VECTOR_PUSH(&rows->list, (Row){.group = GROUP_GONE,
                                           .key = row_marks_key(&rows->marks, buffer_text(&name)),
                                           .depth = 1,
                                           .height = 1,
                                           .gone = gone});
    }
    buffer_free(&name);
}

/* Over all entities with states, so that folding and filtering don't shift the chart. */
static void measure_labels(Rows *rows)
{
    if (rows->measured_count == rows->catalog.count && rows->measured_count > MANY_ENTITIES)
        return;
    rows->measured_count = rows->catalog.count;
    rows->label_width = 0;
    for (size_t i = 0; rows->built_for.pairing != NULL && i < rows->built_for.pairing->gone.count;
         i++) {
        const char *name =
            trace_entity_name(rows->built_for.pairing->old, rows->built_for.pairing->gone.items[i]);
        rows->label_width = MAX(rows->label_width,
                                text_width(name) + INDENT + LABEL_EXTRAS + OVERHEAD_MARK_WIDTH + 1);
    }
    for (size_t i = 0; i < rows->catalog.count; i++) {
        const Entity *entity = rows->catalog.items[i].entity;
        const int depth = entity->kind == KIND_CORE && entity->parent != ENTITY_NONE ? 3
                          : entity->kind == KIND_CALL                                ? 2
                                                                                     : 1;
        const bool overhead = trace_name_record(rows->built_for.trace, entity->name)->os_overhead;
        const int extras = depth * INDENT + LABEL_EXTRAS +
                           (overhead || rows->built_for.pairing != NULL
                                ? OVERHEAD_MARK_WIDTH + (rows->built_for.pairing != NULL)
                                : 0);
        Buffer users = {0};
        object_users_add(rows->built_for.trace, entity, INT_MAX, &users);
        const int users_width = users.length > 0 ? text_width(buffer_text(&users)) + 1 : 0;
        buffer_free(&users);
        rows->label_width =
            MAX(rows->label_width, text_width(rows->catalog.items[i].name) + users_width + extras);
    }
}

void row_layout_build(Rows *rows)
{
    RowMembers members;
    rows->kin.count = 0;
    row_members_collect(&members, rows);
    add_groups(&members);
    add_gone(&members);
    measure_labels(rows);
    row_members_free(&members);
}
