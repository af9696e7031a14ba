#include "view/row_members.h"

#include "base/search.h"
#include "index/track_cursor.h"
#include "query/chart/cells.h"

bool row_members_have_heat_map(const RowMembers *members)
{
    const size_t height = MAX(members->rows->built_for.height, 0);
    return !members->has_filter && height >= ROWS_LEAST_LINES_FOR_TALL && members->cores >= height;
}

static bool is_active(const Entity *entity, TimeRange window)
{
    for (TrackRole role = 0; role < TRACK_ROLE_COUNT; role++) {
        const Track *track = entity_track(entity, role);
        TrackCursor cursor;
        if (track == NULL)
            continue;
        track_open_at(&cursor, track, window.from);
        if (track_has_next(&cursor) && cursor.next.time <= window.to)
            return true;
        for (State state = STATE_ACTIVE; state < STATE_OFF && entity->kind != KIND_SIGNAL; state++)
            if (cursor.sums.live[state] > 0 && role != TRACK_PRESENCE)
                return true;
    }
    return false;
}

size_t row_members_evidence_rank(const RowMembers *members, const Entity *entity)
{
    const RowsStaging *staging = &members->rows->staging;
    size_t rank = staging->makes_way ? 0 : ROWS_MOST_EVIDENCE;
    while (rank < ROWS_MOST_EVIDENCE && staging->evidence[rank] != entity->id)
        rank++;
    return rank;
}

bool row_members_is_guest(const RowMembers *members, const Entity *entity)
{
    const RowKey guest = members->rows->staging.guest;
    return (guest != 0 && row_list_key(members->rows, entity) == guest) ||
           row_members_evidence_rank(members, entity) < ROWS_MOST_EVIDENCE;
}

static bool has_nothing_to_show(const RowMembers *members, const Entity *entity)
{
    const TimeRange range = members->rows->staging.range;
    if (entity->kind != KIND_CORE)
        return entity->idle || !is_active(entity, range);
    /* One or two cores are the frame of the picture, and a heat map has them all. */
    const Cell total = cells_total(entity_track(entity, TRACK_STATES), range);
    return members->cores > 2 && !row_members_have_heat_map(members) &&
           cells_load(entity, &total) == 0;
}

static bool is_marked(const RowMembers *members, const Entity *entity, RowFlag flag)
{
    return members->needs_keys &&
           row_marks_has(&members->rows->marks, row_list_key(members->rows, entity), flag);
}

static bool is_shown(const RowMembers *members, const Entity *entity)
{
    Rows *rows = members->rows;
    if (row_members_is_guest(members, entity))
        return true;
    if (is_marked(members, entity, ROW_HIDDEN)) {
        rows->hidden_count++;
        return false;
    }
    if (members->has_filter && entity->kind != KIND_CALL &&
        !matcher_matches(&members->filter, trace_entity_name(members->trace, entity)))
        return false;
    if (entity_holds_cores(entity))
        return true;
    if (rows->only_active)
        return is_active(entity, rows->built_for.window);
    const bool is_quiet = rows->staging.makes_way && has_nothing_to_show(members, entity);
    rows->quiet_count += is_quiet && entity->kind != KIND_CALL;
    return !is_quiet;
}

static uint64_t rank_of(const RowMembers *members, const Entity *entity)
{
    const RowsContext *context = &members->rows->built_for;
    const Track *states = entity_track(entity, TRACK_STATES);
    if (context->sort == SORT_APPEARANCE || entity->kind == KIND_CALL)
        return entity->id;
    if (context->sort == SORT_NAME || context->sort == SORT_AUTO)
        return 0;
    const Cell total = cells_total(states, context->window);
    return UINT64_MAX -
           (context->sort == SORT_LOAD ? cells_load(entity, &total) : total.preemptions);
}

/* Calls hang under their process, and the hardware under its own parent unless a filter is on. */
static RowMember member_for(const RowMembers *members, const CatalogEntry *entry)
{
    const Entity *entity = entry->entity;
    RowMember member = {entry, rank_of(members, entity), entity->parent, row_list_group_of(entity)};
    if (entity->kind == KIND_CALL) {
        const Entity *caller = trace_named_entity(members->trace, entity->caller);
        member.parent = caller != NULL && entity_is_process(caller) ? caller->id : entity->id;
    } else if (members->has_filter) {
        member.parent = ENTITY_NONE;
    }
    return member;
}

static int compare_members(const void *a, const void *b)
{
    const RowMember *left = a;
    const RowMember *right = b;
    if (left->parent != right->parent)
        return COMPARE(left->parent, right->parent);
    if (left->group != right->group)
        return COMPARE(left->group, right->group);
    return left->rank != right->rank ? COMPARE(left->rank, right->rank)
                                     : COMPARE(left->entry, right->entry);
}

static void set_up_filter(RowMembers *members)
{
    const Rows *rows = members->rows;
    members->has_filter =
        rows->filter.length > 0 && matcher_init(&members->filter, buffer_text(&rows->filter), NULL);
    bool matches_as_phrase = !members->has_filter;
    for (size_t i = 0; i < rows->catalog.count && !matches_as_phrase; i++)
        matches_as_phrase = matcher_matches(&members->filter, rows->catalog.items[i].name);
    if (!matches_as_phrase)
        matcher_split(&members->filter);
}

void row_members_collect(RowMembers *members, Rows *rows)
{
    const Catalog *catalog = &rows->catalog;
    *members = (RowMembers){.rows = rows,
                            .trace = rows->built_for.trace,
                            .needs_keys = row_marks_any(&rows->marks, ROW_PINNED) ||
                                          row_marks_any(&rows->marks, ROW_HIDDEN)};
    set_up_filter(members);
    while (members->cores < catalog->count &&
           catalog->items[members->cores].entity->kind == KIND_CORE)
        members->cores++;
    rows->hidden_count = rows->quiet_count = 0;
    VECTOR_RESERVE(&members->list, catalog->count);
    for (size_t i = 0; i < catalog->count; i++) {
        const Entity *entity = catalog->items[i].entity;
        const RowMember member = member_for(members, &catalog->items[i]);
        members->group_sizes[member.group] += entity->kind != KIND_CALL;
        if (is_marked(members, entity, ROW_PINNED))
            VECTOR_PUSH(&members->list, (RowMember){.entry = member.entry, .group = GROUP_PINNED});
        if (member.parent != entity->id && is_shown(members, entity))
            VECTOR_PUSH(&members->list, member);
    }
    VECTOR_SORT(&members->list, compare_members);
}

void row_members_free(RowMembers *members)
{
    matcher_free(&members->filter);
    VECTOR_FREE(&members->list);
}

size_t row_members_children(const RowMembers *members, EntityId parent, size_t *first)
{
    const RowMember *list = members->list.items;
    size_t start = 0;
    SEARCH_FIRST(start, members->list.count, i, list[i].parent < parent);
    size_t end = start;
    SEARCH_FIRST(end, members->list.count, i, list[i].parent == parent);
    *first = start;
    return end - start;
}
