#include "view/row_layout.h"

#include "query/chart/cells.h"
#include "query/events/search.h"

enum { MOST_DEPTH = 6, INDENT = 2, LABEL_EXTRAS = 9 };

const char *const ROWS_GROUP_NAMES[GROUP_COUNT] = {
    "Pinned",    "Cores",      "ISRs",           "Tasks",   "Semaphores",
    "Queues",    "OS events",  "User intervals", "Signals", "Stimuli",
    "Runnables", "Schedulers", "Memory",         "System",  "Other",
};

/* Entities that may get a row, sorted so that each one's children stand together. */
typedef struct {
    const Entity *entity;
    EntityId parent; /* ENTITY_NONE directly under the heading */
    RowGroup group;
    uint64_t rank;
    size_t position; /* by name */
} Member;

typedef struct {
    Rows *rows;
    const Trace *trace;
    Search *filter;
    VECTOR(Member) members;
    Map first_child;
} Build;

RowGroup row_layout_group_of(const Entity *entity)
{
    static const RowGroup GROUPS[KIND_COUNT] = {
        [KIND_CORE] = GROUP_CORES,         [KIND_ECU] = GROUP_CORES,
        [KIND_PROCESSOR] = GROUP_CORES,    [KIND_ISR] = GROUP_ISRS,
        [KIND_TASK] = GROUP_TASKS,         [KIND_CALL] = GROUP_TASKS,
        [KIND_RUNNABLE] = GROUP_RUNNABLES, [KIND_SEMAPHORE] = GROUP_SEMAPHORES,
        [KIND_QUEUE] = GROUP_QUEUES,       [KIND_OS_EVENT] = GROUP_OS_EVENTS,
        [KIND_INTERVAL] = GROUP_INTERVALS, [KIND_SIGNAL] = GROUP_SIGNALS,
        [KIND_STIMULUS] = GROUP_STIMULI,   [KIND_SCHEDULER] = GROUP_SCHEDULERS,
        [KIND_MEMORY] = GROUP_MEMORY,      [KIND_SYSTEM] = GROUP_SYSTEM,
        [KIND_OTHER] = GROUP_OTHER,
    };
    return GROUPS[entity->kind];
}

RowKey row_layout_group_key(RowMarks *marks, RowGroup group)
{
    return row_marks_key(marks, text_short("group %s", ROWS_GROUP_NAMES[group]).text);
}

static RowKey key_of(const Build *build, const Entity *entity)
{
    return build->rows->entity_keys.items[entity->id - 1];
}

static bool is_active(const Entity *entity, TimeRange window)
{
    for (TrackRole role = 0; role < TRACK_ROLE_COUNT; role++) {
        const Cell total = cells_total(entity_track(entity, role), window);
        const State longest = cells_longest_state(&total);
        if (total.changes > 0 ||
            (longest != STATE_NONE && longest != STATE_OFF && entity->kind != KIND_SIGNAL))
            return true;
    }
    return false;
}

static bool is_hardware_above_cores(const Entity *entity)
{
    return entity->kind == KIND_ECU || entity->kind == KIND_PROCESSOR;
}

static bool is_shown(const Build *build, const Entity *entity)
{
    Rows *rows = build->rows;
    if (row_marks_has(&rows->marks, key_of(build, entity), ROW_HIDDEN)) {
        rows->hidden_count++;
        return false;
    }
    if (build->filter != NULL && entity->kind != KIND_CALL &&
        !search_matches_name(build->filter, entity->name))
        return false;
    return !rows->only_active || is_hardware_above_cores(entity) ||
           is_active(entity, rows->built_for.window);
}

static uint64_t rank_of(const Build *build, const Entity *entity)
{
    const RowsContext *context = &build->rows->built_for;
    const Track *states = entity_track(entity, TRACK_STATES);
    if (context->sort == SORT_APPEARANCE || entity->kind == KIND_CALL)
        return entity->id;
    if (context->sort == SORT_NAME)
        return 0;
    const Cell total = cells_total(states, context->window);
    return UINT64_MAX -
           (context->sort == SORT_LOAD ? cells_load(entity, &total) : total.preemptions);
}

/* Calls hang under their process, and the hardware under its own parent unless a filter is on. */
static Member member_for(const Build *build, const Entity *entity, size_t position)
{
    Member member = {entity, entity->parent, row_layout_group_of(entity), rank_of(build, entity),
                     position};
    if (entity->kind == KIND_CALL) {
        const Entity *caller = trace_named_entity(build->trace, entity->caller);
        member.parent = caller != NULL && entity_is_process(caller) ? caller->id : entity->id;
    } else if (build->filter != NULL) {
        member.parent = ENTITY_NONE;
    }
    return member;
}

static int compare_members(const void *a, const void *b)
{
    const Member *left = a;
    const Member *right = b;
    if (left->parent != right->parent)
        return COMPARE(left->parent, right->parent);
    if (left->group != right->group)
        return COMPARE(left->group, right->group);
    return left->rank != right->rank ? COMPARE(left->rank, right->rank)
                                     : COMPARE(left->position, right->position);
}

static void collect_members(Build *build)
{
    Rows *rows = build->rows;
    for (size_t i = 0; i < rows->catalog.count; i++) {
        const Entity *entity = rows->catalog.items[i].entity;
        const Member member = member_for(build, entity, i);
        if (row_marks_has(&rows->marks, key_of(build, entity), ROW_PINNED))
            VECTOR_PUSH(&build->members, (Member){entity, ENTITY_NONE, GROUP_PINNED, 0, i});
        if (member.parent != entity->id && is_shown(build, entity))
            VECTOR_PUSH(&build->members, member);
    }
    VECTOR_SORT(&build->members, compare_members);
    for (size_t i = build->members.count; i-- > 0;)
        map_put(&build->first_child, (MapKey){build->members.items[i].parent, 0}, i + 1);
}

static size_t count_children(const Build *build, const Entity *parent, size_t *first)
{
    const uint64_t number = map_get(&build->first_child, (MapKey){parent->id, 0});
    size_t count = 0;
    *first = number - 1;
    while (number != 0 && *first + count < build->members.count &&
           build->members.items[*first + count].parent == parent->id)
        count++;
    return count;
}

static int nesting_of(const Build *build, const Entity *call)
{
    int nesting = 0;
    for (; nesting < MOST_DEPTH && call->kind == KIND_CALL && call->parent != ENTITY_NONE;
         nesting++)
        call = trace_entity(build->trace, call->parent);
    return nesting;
}

static void add_entity(Build *build, const Entity *entity, RowGroup group, int depth)
{
    Rows *rows = build->rows;
    size_t first = 0;
    Row row = {.entity = entity, .group = group, .key = key_of(build, entity), .depth = depth};
    row.members = count_children(build, entity, &first);
    row.unfolded = is_hardware_above_cores(entity)
                       ? !row_marks_has(&rows->marks, row.key, ROW_FOLDED)
                       : row_marks_has(&rows->marks, row.key, ROW_UNFOLDED);
    VECTOR_PUSH(&rows->list, row);
    for (size_t i = 0; row.unfolded && i < row.members; i++) {
        const Entity *child = build->members.items[first + i].entity;
        add_entity(build, child, group, MIN(depth + 1 + nesting_of(build, child), MOST_DEPTH));
    }
}

/* The first groups are what the chart is for. Of the others, those that fit start unfolded. */
static bool starts_unfolded(const Build *build, RowGroup group, size_t lines_before,
                            size_t lines_from_here)
{
    const size_t height = MAX(build->rows->built_for.height, 0);
    if (group <= GROUP_TASKS || build->filter != NULL || lines_before == 0)
        return true;
    /* The runnables are under their tasks already. */
    return group != GROUP_RUNNABLES && lines_before + lines_from_here <= height;
}

/* Those under a processor too: the heading of a group with one ECU must not say 1. */
static size_t count_cores(const Build *build)
{
    size_t cores = 0;
    for (size_t i = 0; i < build->members.count; i++)
        cores += build->members.items[i].group == GROUP_CORES &&
                 build->members.items[i].entity->kind == KIND_CORE;
    return cores;
}

static void add_groups(Build *build)
{
    Rows *rows = build->rows;
    size_t counts[GROUP_COUNT] = {0};
    size_t groups = 0;
    for (size_t i = 0; i < build->members.count && build->members.items[i].parent == ENTITY_NONE;
         i++)
        groups += counts[build->members.items[i].group]++ == 0;
    size_t next = 0;
    /* As if the user had folded and unfolded nothing, so that doing so moves no other group. */
    size_t lines = 0;
    for (RowGroup group = 0; group < GROUP_COUNT; next += counts[group++]) {
        if (counts[group] == 0)
            continue;
        Row heading = {.group = group,
                       .key = row_layout_group_key(&rows->marks, group),
                       .members =
                           MAX(counts[group], group == GROUP_CORES ? count_cores(build) : 0)};
        const bool fits = starts_unfolded(build, group, lines, counts[group] + groups--);
        const size_t first_line = rows->list.count;
        heading.unfolded = row_marks_has(&rows->marks, heading.key, ROW_UNFOLDED) ||
                           (fits && !row_marks_has(&rows->marks, heading.key, ROW_FOLDED));
        VECTOR_PUSH(&rows->list, heading);
        for (size_t i = 0; heading.unfolded && i < counts[group]; i++)
            add_entity(build, build->members.items[next + i].entity, group, 1);
        lines +=
            group == GROUP_CORES ? rows->list.count - first_line : 1 + (fits ? counts[group] : 0);
    }
}

/* Over all entities with states, so that folding and filtering don't shift the chart. */
static void measure_labels(Rows *rows)
{
    rows->label_width = 0;
    for (size_t i = 0; i < rows->catalog.count; i++) {
        const Entity *entity = rows->catalog.items[i].entity;
        const int depth = entity->kind == KIND_CORE && entity->parent != ENTITY_NONE ? 3
                          : entity->kind == KIND_CALL                                ? 2
                                                                                     : 1;
        const bool overhead = trace_name_record(rows->built_for.trace, entity->name)->os_overhead;
        const int extras = depth * INDENT + LABEL_EXTRAS + (overhead ? OVERHEAD_MARK_WIDTH : 0);
        rows->label_width =
            MAX(rows->label_width, text_width(rows->catalog.items[i].name) + extras);
    }
}

void row_layout_build(Rows *rows)
{
    Build build = {.rows = rows, .trace = rows->built_for.trace};
    Buffer ignored = {0};
    if (rows->filter.length > 0)
        build.filter = search_new(build.trace, buffer_text(&rows->filter), &ignored);
    rows->list.count = rows->hidden_count = 0;
    collect_members(&build);
    add_groups(&build);
    measure_labels(rows);
    search_free(build.filter);
    buffer_free(&ignored);
    VECTOR_FREE(&build.members);
    map_free(&build.first_child);
}
