#include "view/row_layout.h"

#include "base/matcher.h"
#include "index/track_cursor.h"
#include "query/chart/cells.h"
#include "query/chart/families.h"

enum { MOST_DEPTH = 6, INDENT = 2, LABEL_EXTRAS = 9, MANY_ENTITIES = 1000 };
enum { LEAST_TALL_LINES = 5, MOST_TALL_LINES = 14, LEAST_LINES_FOR_TALL = 7, MOST_HEAT_LINES = 64 };

const char *const ROWS_GROUP_NAMES[GROUP_COUNT] = {
    "Chains",     "Pinned",    "Cores",          "ISRs",    "Tasks",       "Semaphores",
    "Queues",     "OS events", "User intervals", "Signals", "Stimuli",     "Runnables",
    "Schedulers", "Memory",    "System",         "Other",   "Only in old",
};

/* Entities that may get a row, sorted so that each one's children stand together. */
typedef struct {
    const Entity *entity;
    EntityId parent; /* ENTITY_NONE directly under the heading */
    RowGroup group;
    uint64_t rank;
    size_t position; /* by name */
    size_t next_of_kin;
} Member;

/* What stands directly under a heading: one member, or a family of them. */
typedef struct {
    size_t first, last, count; /* the members are linked by `next_of_kin` */
    uint64_t rank;
    double load;
    RowKey family;
} Unit;

typedef struct {
    Rows *rows;
    const Trace *trace;
    Matcher filter;
    bool has_filter;
    size_t cores;
    size_t group_sizes[GROUP_COUNT];
    VECTOR(Member) members;
    Map first_child;
    /* The family that was last looked up: by name, its members come together. */
    Span last_stem;
    RowGroup last_group;
    RowKey last_family;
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

static bool has_heat_map(const Build *build)
{
    const size_t height = MAX(build->rows->built_for.height, 0);
    return !build->has_filter && height >= LEAST_LINES_FOR_TALL && build->cores >= height;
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
            if (cursor.sums.live[state] > 0 &&
                !(entity->is_switched && (state == STATE_BLOCKED || state == STATE_TASK_SUSPENDED)))
                return true;
    }
    return false;
}

static bool is_hardware_above_cores(const Entity *entity)
{
    return entity->kind == KIND_ECU || entity->kind == KIND_PROCESSOR;
}

/* Its place among the evidence, while that leads; else ROWS_MOST_EVIDENCE. */
static size_t evidence_rank(const Build *build, const Entity *entity)
{
    const RowsStaging *staging = &build->rows->staging;
    size_t rank = staging->makes_way ? 0 : ROWS_MOST_EVIDENCE;
    while (rank < ROWS_MOST_EVIDENCE && staging->evidence[rank] != entity->id)
        rank++;
    return rank;
}

static bool is_guest(const Build *build, const Entity *entity)
{
    return key_of(build, entity) == build->rows->staging.guest ||
           evidence_rank(build, entity) < ROWS_MOST_EVIDENCE;
}

static bool has_nothing_to_show(const Build *build, const Entity *entity)
{
    const TimeRange range = build->rows->staging.range;
    if (entity->kind != KIND_CORE)
        return entity->idle || !is_active(entity, range);
    /* One or two cores are the frame of the picture, and a heat map has them all. */
    const Cell total = cells_total(entity_track(entity, TRACK_STATES), range);
    return build->cores > 2 && !has_heat_map(build) && cells_load(entity, &total) == 0;
}

static bool is_shown(const Build *build, const Entity *entity)
{
    Rows *rows = build->rows;
    if (is_guest(build, entity))
        return true;
    if (row_marks_has(&rows->marks, key_of(build, entity), ROW_HIDDEN)) {
        rows->hidden_count++;
        return false;
    }
    if (build->has_filter && entity->kind != KIND_CALL &&
        !matcher_matches(&build->filter, trace_entity_name(build->trace, entity)))
        return false;
    if (is_hardware_above_cores(entity))
        return true;
    if (rows->only_active)
        return is_active(entity, rows->built_for.window);
    const bool is_quiet = rows->staging.makes_way && has_nothing_to_show(build, entity);
    rows->quiet_count += is_quiet && entity->kind != KIND_CALL;
    return !is_quiet;
}

static uint64_t rank_of(const Build *build, const Entity *entity)
{
    const RowsContext *context = &build->rows->built_for;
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
static Member member_for(const Build *build, const Entity *entity, size_t position)
{
    Member member = {
        entity, entity->parent, row_layout_group_of(entity), rank_of(build, entity), position, 0};
    if (entity->kind == KIND_CALL) {
        const Entity *caller = trace_named_entity(build->trace, entity->caller);
        member.parent = caller != NULL && entity_is_process(caller) ? caller->id : entity->id;
    } else if (build->has_filter) {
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
        build->group_sizes[member.group] += entity->kind != KIND_CALL;
        if (row_marks_has(&rows->marks, key_of(build, entity), ROW_PINNED))
            VECTOR_PUSH(&build->members, (Member){entity, ENTITY_NONE, GROUP_PINNED, 0, i, 0});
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

Row row_layout_single(const Rows *rows, const Entity *entity)
{
    const RowKey key =
        entity->id <= rows->entity_keys.count ? rows->entity_keys.items[entity->id - 1] : 0;
    const int lines = rows->built_for.height;
    const bool is_tall = key != 0 && key == rows->staging.tall && lines >= LEAST_LINES_FOR_TALL;
    return (Row){
        .entity = entity,
        .group = row_layout_group_of(entity),
        .key = key,
        .depth = 1,
        .is_paired = rows->built_for.pairing != NULL && !is_hardware_above_cores(entity),
        .height =
            is_tall ? CLAMP(lines * 2 / 5, LEAST_TALL_LINES + (lines > 10), MOST_TALL_LINES) : 1};
}

static void add_entity(Build *build, const Entity *entity, RowGroup group, int depth)
{
    Rows *rows = build->rows;
    size_t first = 0;
    Row row = row_layout_single(rows, entity);
    row.group = group;
    row.depth = depth;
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

/* Those under a processor too: the heading of a group with one ECU must not say 1. */
static size_t count_cores(const Build *build)
{
    size_t cores = 0;
    for (size_t i = 0; i < build->members.count; i++)
        cores += build->members.items[i].group == GROUP_CORES &&
                 build->members.items[i].entity->kind == KIND_CORE;
    return cores;
}

/* The first groups are what the chart is for. Of the others, those that fit start unfolded. */
static bool starts_unfolded(const Build *build, RowGroup group, size_t lines_before,
                            size_t lines_from_here)
{
    const size_t height = MAX(build->rows->built_for.height, 0);
    if (group == GROUP_CORES)
        return !has_heat_map(build);
    if (group <= GROUP_TASKS || build->has_filter || lines_before == 0)
        return true;
    if (build->rows->staging.makes_way && group > GROUP_OS_EVENTS)
        return false;
    /* The runnables are under their tasks already. */
    return group != GROUP_RUNNABLES && lines_before + lines_from_here <= height;
}

static int compare_units(const void *a, const void *b)
{
    const Unit *left = a;
    const Unit *right = b;
    if (left->rank != right->rank)
        return COMPARE(left->rank, right->rank);
    return left->load != right->load ? COMPARE(right->load, left->load)
                                     : COMPARE(left->first, right->first);
}

/* Over the whole trace, so that panning moves no row. Events count where nothing has a load. */
static double weight_of(const Build *build, const Entity *entity)
{
    if (entity->idle)
        return -1;
    if (!entity_is_process(entity) && entity->kind != KIND_RUNNABLE)
        return entity->event_count;
    const Cell total = cells_total(entity_track(entity, TRACK_STATES), trace_span(build->trace));
    return cells_on_core(&total);
}

static RowKey family_of(Build *build, const Entity *entity)
{
    const Span stem = families_stem(trace_entity_name(build->trace, entity));
    const RowGroup group = row_layout_group_of(entity);
    if (build->last_family == 0 || group != build->last_group ||
        !span_equal(stem, build->last_stem)) {
        Buffer key = {0};
        buffer_printf(&key, "family %s: ", ROWS_GROUP_NAMES[group]);
        buffer_add(&key, stem);
        build->last_family = row_marks_key(&build->rows->marks, buffer_text(&key));
        build->last_stem = stem;
        build->last_group = group;
        buffer_free(&key);
    }
    return build->last_family;
}

typedef VECTOR(Unit) Units;

static void gather_units(Build *build, RowGroup group, size_t first, size_t count, Units *units)
{
    Rows *rows = build->rows;
    const bool is_large = group > GROUP_CORES && build->group_sizes[group] > FAMILIES_FROM_ENTITIES;
    const bool goes_by_load = is_large && rows->built_for.sort == SORT_AUTO;
    const bool has_families =
        (goes_by_load || (is_large && rows->built_for.sort == SORT_NAME)) && !build->has_filter;
    Map families = {0};
    units->count = 0;
    for (size_t i = first; i < first + count; i++) {
        const Entity *entity = build->members.items[i].entity;
        const size_t rank = group > GROUP_CORES ? evidence_rank(build, entity) : 0;
        const RowKey family =
            has_families && rank == ROWS_MOST_EVIDENCE ? family_of(build, entity) : 0;
        uint64_t number = family != 0 ? map_get(&families, (MapKey){family, 0}) : 0;
        if (number == 0) {
            VECTOR_PUSH(units, (Unit){.first = i, .last = i, .rank = rank, .family = family});
            map_put(&families, (MapKey){family, 0}, number = units->count);
        }
        Unit *unit = &units->items[number - 1];
        build->members.items[unit->last].next_of_kin = i;
        unit->last = i;
        unit->count++;
        unit->load += goes_by_load ? weight_of(build, entity) : 0;
    }
    VECTOR_SORT(units, compare_units);
    map_free(&families);
}

static size_t count_lines(const Units *units)
{
    size_t lines = 0;
    for (size_t i = 0; i < units->count; i++)
        lines += units->items[i].count >= FAMILIES_LEAST_MEMBERS ? 1 : units->items[i].count;
    return lines;
}

static void add_unit(Build *build, const Unit *unit, RowGroup group)
{
    Rows *rows = build->rows;
    const Member *members = build->members.items;
    const bool is_family = unit->count >= FAMILIES_LEAST_MEMBERS;
    const bool is_open = !is_family || row_marks_has(&rows->marks, unit->family, ROW_UNFOLDED);
    if (is_family)
        VECTOR_PUSH(
            &rows->list,
            (Row){.group = group,
                  .key = unit->family,
                  .members = unit->count,
                  .first_member = rows->kin.count,
                  .stem_length =
                      families_stem(trace_entity_name(build->trace, members[unit->first].entity))
                          .length,
                  .depth = 1,
                  .height = 1,
                  .unfolded = is_open,
                  .is_family = true});
    for (size_t i = unit->first, left = unit->count; left > 0; i = members[i].next_of_kin, left--) {
        if (is_family)
            VECTOR_PUSH(&rows->kin, members[i].entity);
        if (is_open || is_guest(build, members[i].entity))
            add_entity(build, members[i].entity, group, 1 + is_family);
    }
}

/* Two cores fit on a line, and the tasks keep a third of the screen. */
static int heat_lines(const Build *build)
{
    const int lines = build->rows->built_for.height;
    const int room = build->rows->staging.makes_way ? lines / 4 : lines * 2 / 3;
    const int wanted = MIN((build->cores + 1) / 2, MOST_HEAT_LINES);
    return MIN(wanted, MAX(room - 1, 1));
}

static void add_groups(Build *build)
{
    Rows *rows = build->rows;
    size_t counts[GROUP_COUNT] = {0};
    size_t groups = 0;
    for (size_t i = 0; i < build->members.count && build->members.items[i].parent == ENTITY_NONE;
         i++)
        groups += counts[build->members.items[i].group]++ == 0;
    Units units = {0};
    size_t next = 0;
    /* As if the user had folded and unfolded nothing, so that doing so moves no other group. */
    size_t lines =
        rows->list.count > 0 ? 1 + MIN(rows->built_for.chains->count, rows->list.count - 1) : 0;
    for (RowGroup group = 0; group < GROUP_COUNT; next += counts[group++]) {
        if (counts[group] == 0)
            continue;
        const size_t cores = group == GROUP_CORES ? count_cores(build) : 0;
        Row heading = {.group = group,
                       .key = row_layout_group_key(&rows->marks, group),
                       .members = MAX(counts[group], cores),
                       .height = 1};
        gather_units(build, group, next, counts[group], &units);
        const bool fits = starts_unfolded(build, group, lines, count_lines(&units) + groups--);
        heading.unfolded = row_marks_has(&rows->marks, heading.key, ROW_UNFOLDED) ||
                           (fits && !row_marks_has(&rows->marks, heading.key, ROW_FOLDED));
        heading.height +=
            !heading.unfolded && group == GROUP_CORES && !fits ? heat_lines(build) : 0;
        const size_t first_line = rows->list.count;
        VECTOR_PUSH(&rows->list, heading);
        for (size_t i = 0; heading.unfolded && i < units.count; i++)
            add_unit(build, &units.items[i], group);
        for (size_t i = 0; !heading.unfolded && i < build->members.count; i++) {
            const Member *member = &build->members.items[i];
            if (member->group == group && member->entity->kind != KIND_CALL &&
                is_guest(build, member->entity))
                add_entity(build, member->entity, group, 1);
        }
        lines += group == GROUP_CORES ? rows->list.count - first_line + heading.height - 1
                                      : 1 + (fits ? count_lines(&units) : 0);
    }
    VECTOR_FREE(&units);
}

static void add_gone(const Build *build)
{
    Rows *rows = build->rows;
    const Pairing *pairing = rows->built_for.pairing;
    if (pairing == NULL || pairing->gone.count == 0)
        return;
    const RowKey key = row_layout_group_key(&rows->marks, GROUP_GONE);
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
        if (!build->has_filter ||
            matcher_matches(&build->filter, trace_entity_name(pairing->old, gone)))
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
        rows->label_width =
            MAX(rows->label_width, text_width(rows->catalog.items[i].name) + extras);
    }
}

void row_layout_build(Rows *rows)
{
    Build build = {.rows = rows, .trace = rows->built_for.trace};
    build.has_filter =
        rows->filter.length > 0 && matcher_init(&build.filter, buffer_text(&rows->filter), NULL);
    bool matches_as_phrase = !build.has_filter;
    for (size_t i = 0; i < rows->catalog.count && !matches_as_phrase; i++)
        matches_as_phrase = matcher_matches(&build.filter, rows->catalog.items[i].name);
    if (!matches_as_phrase)
        matcher_split(&build.filter);
    while (build.cores < rows->catalog.count &&
           rows->catalog.items[build.cores].entity->kind == KIND_CORE)
        build.cores++;
    rows->kin.count = rows->hidden_count = rows->quiet_count = 0;
    collect_members(&build);

    add_groups(&build);
    add_gone(&build);
    measure_labels(rows);
    matcher_free(&build.filter);
    VECTOR_FREE(&build.members);
    map_free(&build.first_child);
}
