/* What holds at the cursor, for each kind of row. */
#include <inttypes.h>

#include "view/drawing.h"

enum { MOST_USERS = 8, DESCRIPTION_WIDTH = 200, EVENTS_AT_ONE_CHANGE = 64 };

static Time cursor_of(const Viewer *viewer)
{
    return viewer->viewport.cursor;
}

/* The line that began a state: the row's last event at that time, preferably its own. */
static uint64_t line_of_change(const Viewer *viewer, const Entity *entity, const Change *change)
{
    Progress budget = {.budget = FRAME_BUDGET};
    RowEvents events;
    uint64_t line = 0;
    uint64_t ordinal = event_store_count_through(&viewer->trace->events, change->time);
    steps_open_row(&events, viewer->trace, entity, &budget);
    for (int i = 0; i < EVENTS_AT_ONE_CHANGE && steps_previous_event(&events, ordinal, &ordinal);
         i++) {
        const Event *event = event_store_read(&events.reader, ordinal);
        const Entity *target = trace_event_target(viewer->trace, event);
        if (event->time != change->time)
            break;
        const bool is_own =
            entity->kind == KIND_CORE ? entity_is_process(target) : target->name == entity->name;
        const bool has_instances =
            entity_is_process(target) && trace_has_jobs(viewer->trace, target);
        if (is_own && (!has_instances || event->target_instance == change->instance))
            return event->line;
        line = event->line;
    }
    return line;
}

static void add_interval(Viewer *viewer, const Entity *entity, const Alive *begun)
{
    Inspection *inspection = &viewer->inspection;
    Progress budget = {.budget = FRAME_BUDGET};
    Change end = {.time = viewer->viewport.axis.trace.to};
    const bool ends = intervals_end(entity_track(entity, TRACK_STATES), begun, &end, &budget);
    const uint64_t line = line_of_change(viewer, entity, &begun->change);
    if (!budget.cancelled)
        buffer_printf(&inspection->headline, " for " STRONG "%s" PLAIN "%s",
                      viewer_length(viewer, times_between(begun->change.time, end.time)).text,
                      ends ? "" : ", unfinished");
    buffer_printf(&inspection->details, DIM "from " PLAIN "%s",
                  viewer_exact(viewer, begun->change.time).text);
    if (ends)
        buffer_printf(&inspection->details, DIM " to " PLAIN "%s",
                      viewer_exact(viewer, end.time).text);
    if (line != 0)
        buffer_printf(&inspection->details, DIM "  line " PLAIN "%" PRIu64, line);
    inspection->extent = (TimeRange){begun->change.time, end.time};
    inspection->has_extent = !budget.cancelled;
}

static void add_cursor_time(Viewer *viewer)
{
    buffer_printf(&viewer->inspection.details, DIM "at " PLAIN "%s",
                  viewer_exact(viewer, cursor_of(viewer)).text);
}

/* For entities with one state at a time. False if it has none at the cursor. */
static bool find_state(const Viewer *viewer, const Entity *entity, Alive *state)
{
    TrackCursor cursor;
    track_open_after(&cursor, entity_track(entity, TRACK_STATES), cursor_of(viewer));
    *state = (Alive){cursor.last, cursor.index - 1};
    return cursor.index > 0;
}

static void add_name(Viewer *viewer, const Entity *entity, const char *rest)
{
    buffer_printf(&viewer->inspection.headline, STRONG "%s" PLAIN "%s",
                  viewer_name(viewer, entity->name).text, rest);
}

static void describe_instance(Viewer *viewer, const Entity *entity)
{
    Buffer *headline = &viewer->inspection.headline;
    Alive found;
    uint64_t others = 0;
    if (!inspect_jobs_find(viewer, entity, NULL, &found, &others)) {
        add_name(viewer, entity,
                 entity->kind == KIND_INTERVAL           ? " is not open"
                 : trace_has_jobs(viewer->trace, entity) ? " has no instance alive"
                                                         : " has no state yet");
        add_cursor_time(viewer);
        return;
    }
    const Change *change = &found.change;
    const bool is_process = entity_is_process(entity);
    const Entity *peer = is_process ? trace_entity(viewer->trace, change->peer)
                                    : trace_named_entity(viewer->trace, change->peer);
    sentences_add_instance(viewer, headline, entity, change->instance);
    buffer_printf(headline, " is " STRONG "%s" PLAIN, entity_state_name(entity, change->to));
    if (peer != NULL && peer->id != entity->runnable && peer != entity &&
        (!is_process || state_is_on_core(change->to)))
        buffer_printf(headline, " %s %s", peer->kind == KIND_CORE ? "on" : "in",
                      viewer_name(viewer, peer->name).text);
    add_interval(viewer, entity, &found);
    if (others > 0)
        buffer_printf(headline, DIM "  (and %s)", text_plural(others, "more instance").text);
    const TimeRange interval = viewer->inspection.extent;
    if (is_process)
        inspect_jobs_explain(viewer, entity, &found);
    else if (peer != NULL && peer != entity)
        inspection_add_link(viewer, peer, MAX(cursor_of(viewer), interval.from), ORDINAL_NONE,
                            "caller %s", viewer_name(viewer, peer->name).text);
}

static void describe_core(Viewer *viewer, const Entity *core)
{
    Inspection *inspection = &viewer->inspection;
    Alive state;
    const bool known = find_state(viewer, core, &state);
    const Entity *occupant =
        state.change.to != STATE_NONE ? trace_entity(viewer->trace, state.change.peer) : NULL;
    add_name(viewer, core,
             occupant == NULL ? " is empty"
             : occupant->idle ? " is idle in "
                              : " runs ");
    if (occupant != NULL)
        sentences_add_instance(viewer, &inspection->headline, occupant, state.change.instance);
    if (state.change.to == STATE_OVERLAP)
        buffer_add_string(&inspection->headline, CAUTION " and at least one other" PLAIN);
    if (known)
        add_interval(viewer, core, &state);
    else
        add_cursor_time(viewer);
    if (occupant == NULL)
        return;
    Alive job;
    uint64_t others = 0;
    if (inspect_jobs_find(viewer, occupant, &state.change.instance, &job, &others))
        inspect_jobs_explain(viewer, occupant, &job);
    inspection->main_link = SIZE_MAX;
    inspection_add_link(viewer, occupant, cursor_of(viewer), ORDINAL_NONE, "row of %s",
                        viewer_name(viewer, occupant->name).text);
}

/* Returns how many users have that state. */
static size_t add_users(Viewer *viewer, const AliveList *users, State state, const char *lead)
{
    size_t count = 0;
    for (size_t i = users->count; i-- > 0;) {
        const Change *user = &users->items[i].change;
        const Entity *entity = trace_named_entity(viewer->trace, user->peer);
        if (user->to != state)
            continue;
        const ShortText suffix =
            entity_instance_suffix(trace_shown_instance(viewer->trace, entity, user->instance));
        buffer_printf(&viewer->inspection.headline, "%s%s " STRONG "%s%s" PLAIN,
                      count == 0 ? "; " : ",", count == 0 ? lead : "",
                      viewer_name(viewer, user->peer).text, suffix.text);
        inspection_add_link(viewer, entity, cursor_of(viewer), ORDINAL_NONE, "%s %s%s", lead,
                            viewer_name(viewer, user->peer).text, suffix.text);
        count++;
    }
    return count;
}

/* The row's latest event up to the end of the cursor's cell, which may be the mark that is seen. */
static bool find_last_event(const Viewer *viewer, const Entity *entity, VerbId verb,
                            uint64_t *ordinal)
{
    const Axis *axis = &viewer->viewport.axis;
    Progress budget = {.budget = FRAME_BUDGET};
    RowEvents events;
    steps_open_row(&events, viewer->trace, entity, &budget);
    *ordinal = event_store_count_before(
        &viewer->trace->events, cells_start(axis, cells_column(axis, cursor_of(viewer)) + 1));
    while (steps_previous_event(&events, *ordinal, ordinal)) {
        const Event *event = event_store_read(&events.reader, *ordinal);
        if (trace_event_target(viewer->trace, event) == entity &&
            (verb == VERB_NONE || event->verb == verb))
            return true;
    }
    return false;
}

static void describe_resource(Viewer *viewer, const Entity *resource)
{
    Inspection *inspection = &viewer->inspection;
    const bool is_event = resource->kind == KIND_OS_EVENT;
    Alive state;
    add_name(viewer, resource, "");
    if (find_state(viewer, resource, &state) && state.change.to != STATE_NONE) {
        buffer_printf(&inspection->headline, " is " STRONG "%s" PLAIN,
                      entity_state_name(resource, state.change.to));
        if (resource->kind == KIND_QUEUE && state.change.instance > 0)
            buffer_printf(&inspection->headline, " by %s",
                          text_plural(state.change.instance, "item").text);
        add_interval(viewer, resource, &state);
    } else {
        add_cursor_time(viewer);
    }
    Progress budget = {.budget = FRAME_BUDGET};
    AliveList users = {0};
    TrackCursor cursor;
    track_open_after(&cursor, entity_track(resource, TRACK_USERS), cursor_of(viewer));
    intervals_alive(&cursor, MOST_USERS, &users, &budget);
    add_users(viewer, &users, STATE_HOLDING, is_event ? "set for" : "held by");
    add_users(viewer, &users, STATE_WAITING, "awaited by");
    if (users.count == 0 && state.change.to == STATE_NONE)
        buffer_add_string(&inspection->headline,
                          is_event ? " is neither set nor awaited" : " has no known state");
    VECTOR_FREE(&users);
    uint64_t ordinal = 0;
    if (is_event && find_last_event(viewer, resource, VERB_SET_EVENT, &ordinal)) {
        const Event event = event_store_get(&viewer->trace->events, ordinal);
        buffer_add_string(&inspection->details, DIM "  last: " PLAIN);
        sentences_add_event(viewer, &inspection->details, &event);
        inspection_add_link(viewer, trace_named_entity(viewer->trace, event.source), event.time,
                            ordinal, "set by %s", viewer_name(viewer, event.source).text);
    }
}

static void describe_signal(Viewer *viewer, const Entity *signal)
{
    Alive state;
    ShortText scratch;
    if (!find_state(viewer, signal, &state)) {
        add_name(viewer, signal, " has no value yet");
        add_cursor_time(viewer);
        return;
    }
    const char *value = symbols_note(trace_symbols(viewer->trace), state.change.instance, &scratch);
    add_name(viewer, signal, " = ");
    buffer_printf(&viewer->inspection.headline, STRONG "%s" PLAIN,
                  value[0] != '\0' ? text_shorten(value, DESCRIPTION_WIDTH).text
                                   : "(no value given)");
    add_interval(viewer, signal, &state);
    if (state.change.peer == NAME_NONE) {
        buffer_add_string(&viewer->inspection.headline, "; its initial value");
        return;
    }
    const FittedText writer = viewer_name(viewer, state.change.peer);
    buffer_printf(&viewer->inspection.headline, "; last written by " STRONG "%s", writer.text);
    inspection_add_link(viewer, trace_named_entity(viewer->trace, state.change.peer),
                        state.change.time, ORDINAL_NONE, "written by %s", writer.text);
}

static void describe_instants(Viewer *viewer, const Entity *entity)
{
    Inspection *inspection = &viewer->inspection;
    uint64_t ordinal = 0;
    if (!find_last_event(viewer, entity, VERB_NONE, &ordinal)) {
        add_name(viewer, entity, "");
        buffer_printf(&inspection->headline, " (%s) has no event up to here",
                      entity->kind != KIND_OTHER
                          ? ENTITY_KINDS[entity->kind].noun
                          : text_shorten(symbols_type(trace_symbols(viewer->trace), entity->type),
                                         DESCRIPTION_WIDTH)
                                .text);
        add_cursor_time(viewer);
        return;
    }
    const Event event = event_store_get(&viewer->trace->events, ordinal);
    sentences_add_event(viewer, &inspection->headline, &event);
    buffer_printf(
        &inspection->details,
        DIM "last at " PLAIN "%s" DIM "  line " PLAIN "%" PRIu64 DIM "  type " PLAIN "%s",
        viewer_exact(viewer, event.time).text, event.line,
        text_shorten(symbols_type(trace_symbols(viewer->trace), entity->type), DESCRIPTION_WIDTH)
            .text);
    inspection_link_event(viewer, ordinal);
}

void inspect_rows_describe(Viewer *viewer, const Entity *entity)
{
    const EntityKind kind = entity->kind;
    if (kind == KIND_CORE)
        describe_core(viewer, entity);
    else if (entity_is_process(entity) || kind == KIND_RUNNABLE || kind == KIND_CALL ||
             kind == KIND_INTERVAL)
        describe_instance(viewer, entity);
    else if (kind == KIND_SEMAPHORE || kind == KIND_QUEUE || kind == KIND_OS_EVENT)
        describe_resource(viewer, entity);
    else if (kind == KIND_SIGNAL)
        describe_signal(viewer, entity);
    else
        describe_instants(viewer, entity);
}

void inspect_rows_add_remark(Viewer *viewer, const Entity *entity)
{
    const NameRecord *record = trace_name_record(viewer->trace, entity->name);
    Buffer *details = &viewer->inspection.details;
    ShortText scratch;
    if (entity->priority >= 0)
        buffer_printf(details, DIM "  priority " PLAIN "%" PRId64, entity->priority);
    if (record->os_overhead)
        buffer_add_string(details, DIM "  OS overhead");
    if (record->description != NOTE_NONE)
        buffer_printf(
            &viewer->inspection.remark, DIM "%s: %s", viewer_name(viewer, entity->name).text,
            text_shorten(symbols_note(trace_symbols(viewer->trace), record->description, &scratch),
                         DESCRIPTION_WIDTH)
                .text);
}
