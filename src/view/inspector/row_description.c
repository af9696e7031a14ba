#include "view/inspector/row_description.h"

#include <inttypes.h>

#include "index/unknown_time.h"
#include "query/events/change_line.h"
#include "query/events/steps.h"
#include "query/flow/object_users.h"
#include "query/jobs/switch_out.h"
#include "view/inspector/job_causes.h"
#include "view/inspector/signal_description.h"
#include "view/inspector/sleep_description.h"
#include "view/sentences.h"

enum { MOST_USERS = 8, DESCRIPTION_WIDTH = 200 };

static void add_interval(Inspection *inspection, const Entity *entity, const Alive *begun)
{
    Progress budget = {.budget = FRAME_BUDGET};
    Change end = {.time = inspection->scene->here->viewport.axis.trace.to};
    const bool ends = intervals_end(entity_track(entity, TRACK_STATES), begun, &end, &budget);
    const uint64_t line = change_line_of_state(inspection->scene->trace, entity, &begun->change,
                                               &(Progress){.budget = FRAME_BUDGET});
    if (!budget.cancelled)
        buffer_printf(
            &inspection->headline, " for " STRONG "%s" PLAIN "%s",
            scene_length(inspection->scene, times_between(begun->change.time, end.time)).text,
            ends ? "" : ", unfinished");
    buffer_printf(&inspection->details, DIM "from " PLAIN "%s",
                  scene_exact(inspection->scene, begun->change.time).text);
    if (ends)
        buffer_printf(&inspection->details, DIM " to " PLAIN "%s",
                      scene_exact(inspection->scene, end.time).text);
    if (line != 0)
        buffer_printf(&inspection->details, DIM "  line " PLAIN "%" PRIu64, line);
    inspection->extent = (TimeRange){begun->change.time, end.time};
    inspection->has_extent = !budget.cancelled;
}

static void add_cursor_time(Inspection *inspection)
{
    buffer_printf(&inspection->details, DIM "at " PLAIN "%s",
                  scene_exact(inspection->scene, scene_cursor(inspection->scene)).text);
}

/* For entities with one state at a time. False if it has none at the cursor. */
static bool find_state(const Inspection *inspection, const Entity *entity, Alive *state)
{
    TrackCursor cursor;
    track_open_after(&cursor, entity_track(entity, TRACK_STATES), scene_cursor(inspection->scene));
    *state = (Alive){cursor.last, cursor.index - 1};
    return cursor.index > 0;
}

static void add_name(Inspection *inspection, const Entity *entity, const char *rest)
{
    buffer_printf(&inspection->headline, STRONG "%s" PLAIN "%s",
                  scene_name(inspection->scene, entity->name).text, rest);
}

static void describe_instance(Inspection *inspection, const Entity *entity)
{
    Buffer *headline = &inspection->headline;
    Alive found;
    uint64_t others = 0;
    if (!job_causes_find(inspection, entity, NULL, &found, &others)) {
        if (entity->has_inferred_jobs) {
            sleep_description_add(inspection, entity);
            return;
        }
        add_name(inspection, entity,
                 entity->kind == KIND_INTERVAL ? " is not open" : " has no instance alive");
        add_cursor_time(inspection);
        return;
    }
    const Change *change = &found.change;
    const bool is_process = entity_is_process(entity);
    const Entity *peer = is_process ? trace_entity(inspection->scene->trace, change->peer)
                                    : trace_named_entity(inspection->scene->trace, change->peer);
    sentences_add_instance(inspection->scene, headline, entity, change->instance);
    buffer_printf(headline, " is " STRONG "%s" PLAIN, entity_state_name(entity, change->to));
    if (peer != NULL && peer->id != entity->runnable && peer != entity &&
        (!is_process || state_is_on_core(change->to)))
        buffer_printf(headline, " %s %s", peer->kind == KIND_CORE ? "on" : "in",
                      scene_name(inspection->scene, peer->name).text);
    const bool names_lock = peer != NULL && peer->kind == KIND_SEMAPHORE && is_process;
    if (names_lock)
        buffer_printf(headline, " on %s", scene_name(inspection->scene, peer->name).text);
    add_interval(inspection, entity, &found);
    if (others > 0)
        buffer_printf(headline, DIM "  (and %s)", text_plural(others, "more instance").text);
    const TimeRange interval = inspection->extent;
    if (is_process)
        job_causes_add(inspection, entity, &found);
    else if (peer != NULL && peer != entity)
        inspection_add_link(inspection, peer, MAX(scene_cursor(inspection->scene), interval.from),
                            ORDINAL_NONE, "caller %s",
                            scene_name(inspection->scene, peer->name).text);
}

static void describe_core(Inspection *inspection, const Entity *core)
{
    Alive state;
    if (scene_cursor(inspection->scene) < core->known_from) {
        add_name(inspection, core, ": the trace does not tell who had it here");
        add_cursor_time(inspection);
        return;
    }
    const bool known = find_state(inspection, core, &state);
    const Entity *occupant = state.change.to != STATE_NONE
                                 ? trace_entity(inspection->scene->trace, state.change.peer)
                                 : NULL;
    add_name(inspection, core,
             occupant == NULL ? " is empty"
             : occupant->idle ? " is idle in "
                              : " runs ");
    if (occupant != NULL)
        sentences_add_instance(inspection->scene, &inspection->headline, occupant,
                               state.change.instance);
    if (state.change.to == STATE_OVERLAP)
        buffer_add_string(&inspection->headline, CAUTION " and at least one other" PLAIN);
    if (known)
        add_interval(inspection, core, &state);
    else
        add_cursor_time(inspection);
    if (occupant == NULL)
        return;
    Alive job;
    uint64_t others = 0;
    if (job_causes_find(inspection, occupant, &state.change.instance, &job, &others))
        job_causes_add(inspection, occupant, &job);
    inspection->main_link = LINK_NONE;
    inspection_add_link(inspection, occupant, scene_cursor(inspection->scene), ORDINAL_NONE,
                        "row of %s", scene_name(inspection->scene, occupant->name).text);
}

/* Returns how many users have that state. */
static size_t add_users(Inspection *inspection, const AliveList *users, State state,
                        const char *lead)
{
    size_t count = 0;
    for (size_t i = users->count; i-- > 0;) {
        const Change *user = &users->items[i].change;
        const Entity *entity = trace_named_entity(inspection->scene->trace, user->peer);
        if (user->to != state)
            continue;
        const ShortText suffix =
            entity_instance_suffix(trace_shown_instance(entity, user->instance));
        buffer_printf(&inspection->headline, "%s%s " STRONG "%s%s" PLAIN, count == 0 ? "; " : ",",
                      count == 0 ? lead : "", scene_name(inspection->scene, user->peer).text,
                      suffix.text);
        inspection_add_link(inspection, entity, scene_cursor(inspection->scene), ORDINAL_NONE,
                            "%s %s%s", lead, scene_name(inspection->scene, user->peer).text,
                            suffix.text);
        count++;
    }
    return count;
}

/* The row's latest event up to the end of the cursor's cell, which may be the mark that is seen. */
static bool find_last_event(const Inspection *inspection, const Entity *entity, VerbId verb,
                            uint64_t *ordinal)
{
    const Axis *axis = &inspection->scene->here->viewport.axis;
    Progress budget = {.budget = FRAME_BUDGET};
    RowEvents events;
    steps_open_row(&events, inspection->scene->trace, entity, &budget);
    *ordinal = event_store_count_before(
        &inspection->scene->trace->events,
        axis_start(axis, axis_column(axis, scene_cursor(inspection->scene)) + 1));
    while (steps_previous_event(&events, *ordinal, ordinal)) {
        const Event *event = event_store_read(&events.reader, *ordinal);
        if (trace_event_target(inspection->scene->trace, event) == entity &&
            (verb == VERB_NONE || event->verb == verb))
            return true;
    }
    return false;
}

static void describe_resource(Inspection *inspection, const Entity *resource)
{
    const bool is_event = resource->kind == KIND_OS_EVENT;
    Alive state;
    add_name(inspection, resource, "");
    if (find_state(inspection, resource, &state) && state.change.to != STATE_NONE) {
        buffer_printf(&inspection->headline, " is " STRONG "%s" PLAIN,
                      entity_state_name(resource, state.change.to));
        if (resource->kind == KIND_QUEUE && note_integer(state.change.instance) > 0)
            buffer_printf(&inspection->headline, " by %s",
                          text_plural(note_integer(state.change.instance), "item").text);
        add_interval(inspection, resource, &state);
    } else {
        add_cursor_time(inspection);
    }
    Progress budget = {.budget = FRAME_BUDGET};
    AliveList users = {0};
    TrackCursor cursor;
    track_open_after(&cursor, entity_track(resource, TRACK_USERS), scene_cursor(inspection->scene));
    intervals_alive(&cursor, MOST_USERS, &users, &budget);
    add_users(inspection, &users, STATE_HOLDING, is_event ? "set for" : "held by");
    add_users(inspection, &users, STATE_WAITING, "awaited by");
    const uint64_t unnamed =
        cursor.sums.live[STATE_HOLDING] + cursor.sums.live[STATE_WAITING] - users.count;
    if (unnamed > 0)
        buffer_printf(&inspection->headline, DIM "  (and %s)",
                      text_plural(unnamed, "earlier user").text);
    else if (users.count == 0 && state.change.to == STATE_NONE)
        buffer_add_string(&inspection->headline,
                          is_event ? " is neither set nor awaited" : " has no known state");
    VECTOR_FREE(&users);
    uint64_t ordinal = 0;
    if (is_event && find_last_event(inspection, resource, VERB_SET_EVENT, &ordinal)) {
        const Event event = event_store_get(&inspection->scene->trace->events, ordinal);
        buffer_add_string(&inspection->details, DIM "  last: " PLAIN);
        sentences_add_event(inspection->scene, &inspection->details, &event);
        inspection_add_link(inspection, trace_named_entity(inspection->scene->trace, event.source),
                            event.time, ordinal, "set by %s",
                            scene_name(inspection->scene, event.source).text);
    }
}

static void describe_signalling(Inspection *inspection, const Entity *semaphore)
{
    Alive give;
    uint64_t others = 0;
    add_name(inspection, semaphore, " is a signal, not a lock: ");
    if (!job_causes_find(inspection, semaphore, NULL, &give, &others)) {
        buffer_add_string(&inspection->headline, "no traced give is pending");
        add_cursor_time(inspection);
        return;
    }
    const FittedText giver = scene_name(inspection->scene, give.change.peer);
    buffer_printf(&inspection->headline, "a give by " STRONG "%s" PLAIN " is pending", giver.text);
    add_interval(inspection, semaphore, &give);
    if (others > 0)
        buffer_printf(&inspection->headline, DIM "  (and %s)",
                      text_plural(others, "more give").text);
    inspection_add_link(inspection, trace_named_entity(inspection->scene->trace, give.change.peer),
                        give.change.time, ORDINAL_NONE, "given by %s", giver.text);
}

static void describe_signal(Inspection *inspection, const Entity *signal)
{
    Alive state;
    ShortText scratch;
    if (!find_state(inspection, signal, &state)) {
        add_name(inspection, signal, " has no value yet");
        add_cursor_time(inspection);
        return;
    }
    const char *value =
        symbols_note(trace_symbols(inspection->scene->trace), state.change.instance, &scratch);
    add_name(inspection, signal, " = ");
    buffer_printf(&inspection->headline, STRONG "%s" PLAIN,
                  value[0] != '\0' ? text_shorten(value, DESCRIPTION_WIDTH).text
                                   : "(no value given)");
    add_interval(inspection, signal, &state);
    if (state.change.peer == NAME_NONE) {
        buffer_add_string(&inspection->headline, "; its initial value");
        return;
    }
    const bool is_read = state.change.marks & MARK_BEGUN;
    const char *verb = is_read ? "read" : "written";
    const FittedText writer = scene_name(inspection->scene, state.change.peer);
    buffer_printf(&inspection->headline, "; %s %s by " STRONG "%s", is_read ? "first" : "last",
                  verb, writer.text);
    inspection_add_link(inspection, trace_named_entity(inspection->scene->trace, state.change.peer),
                        state.change.time, ORDINAL_NONE, "%s by %s", verb, writer.text);
    if (flow_is_write(&state.change))
        signal_description_add_fate(inspection, signal,
                                    (Access){state.change.time, state.change.peer, state.index});
}

static void describe_instants(Inspection *inspection, const Entity *entity)
{
    uint64_t ordinal = 0;
    if (!find_last_event(inspection, entity, VERB_NONE, &ordinal)) {
        add_name(inspection, entity, "");
        buffer_printf(
            &inspection->headline, " (%s) has no event up to here",
            entity->kind != KIND_OTHER
                ? ENTITY_KINDS[entity->kind].noun
                : text_shorten(symbols_type(trace_symbols(inspection->scene->trace), entity->type),
                               DESCRIPTION_WIDTH)
                      .text);
        add_cursor_time(inspection);
        return;
    }
    const Event event = event_store_get(&inspection->scene->trace->events, ordinal);
    sentences_add_event(inspection->scene, &inspection->headline, &event);
    buffer_printf(&inspection->details,
                  DIM "last at " PLAIN "%s" DIM "  line " PLAIN "%" PRIu64 DIM "  type " PLAIN "%s",
                  scene_exact(inspection->scene, event.time).text, event.line,
                  text_shorten(symbols_type(trace_symbols(inspection->scene->trace), entity->type),
                               DESCRIPTION_WIDTH)
                      .text);
    inspection_link_event(inspection, ordinal);
}

void row_description_add(Inspection *inspection, const Entity *entity)
{
    const EntityKind kind = entity->kind;
    const Time cursor = scene_cursor(inspection->scene);
    if (unknown_time_touches(entity, (TimeRange){cursor, times_add(cursor, 1)})) {
        add_name(inspection, entity,
                 " is " CAUTION "unknown" PLAIN " here, since an event was lost");
        add_cursor_time(inspection);
    } else if (kind == KIND_CORE)
        describe_core(inspection, entity);
    else if (entity_is_process(entity) || kind == KIND_RUNNABLE || kind == KIND_CALL ||
             kind == KIND_INTERVAL)
        describe_instance(inspection, entity);
    else if (entity->is_signalling)
        describe_signalling(inspection, entity);
    else if (kind == KIND_SEMAPHORE || kind == KIND_QUEUE || kind == KIND_OS_EVENT)
        describe_resource(inspection, entity);
    else if (kind == KIND_SIGNAL)
        describe_signal(inspection, entity);
    else
        describe_instants(inspection, entity);
}

/* Whether the sentence may be about another than the selected row. */
static bool may_be_about_another(const Scene *scene)
{
    return location_is_place(&scene->here->focus) && scene->here->focus.kind != FOCUS_CAUSE &&
           !scene->here->focus_is_behind;
}

static void add_settings(Inspection *inspection, const Entity *task)
{
    const Scene *scene = inspection->scene;
    const TaskSettings settings = switch_out_settings_at(task, scene_cursor(scene));
    Buffer *details = &inspection->details;
    if (settings.priority < 0 && settings.affinity < 0)
        return;
    if (may_be_about_another(scene))
        buffer_printf(details, DIM "  %s has", scene_name(scene, task->name).text);
    else
        buffer_add_byte(details, ' ');
    if (settings.priority >= 0)
        buffer_printf(details, DIM " priority " PLAIN "%" PRId64, settings.priority);
    if (settings.is_boosted && settings.own_priority >= 0)
        buffer_printf(details, CAUTION " (boosted from %" PRId64 ")", settings.own_priority);
    else if (settings.is_boosted)
        buffer_add_string(details, CAUTION " (boosted)");
    if (settings.affinity >= 0)
        buffer_printf(details, DIM " affinity " PLAIN "0x%" PRIx64, settings.affinity);
    const Entity *lender =
        settings.is_boosted ? trace_named_entity(scene->trace, settings.lender) : NULL;
    if (lender != NULL && entity_is_process(lender))
        inspection_add_link(inspection, lender, scene_cursor(scene), ORDINAL_NONE,
                            "priority lent by %s", scene_name(scene, lender->name).text);
}

void row_description_add_remark(Inspection *inspection, const Entity *entity)
{
    const NameRecord *record = trace_name_record(inspection->scene->trace, entity->name);
    Buffer *details = &inspection->details;
    ShortText scratch;
    Buffer users = {0};
    object_users_add(inspection->scene->trace, entity, DESCRIPTION_WIDTH, &users);
    if (users.length > 0)
        buffer_printf(details, DIM "  used by " PLAIN "%s",
                      text_shorten(buffer_text(&users), DESCRIPTION_WIDTH).text);
    buffer_free(&users);
    add_settings(inspection, entity);
    int64_t priority = 0;
    if (entity_is_process(entity) &&
        rules_priority(&inspection->scene->document->book.rules,
                       trace_entity_name(inspection->scene->trace, entity), &priority))
        buffer_printf(details, DIM "  %s%spriority " PLAIN "%" PRId64 DIM " in the model",
                      may_be_about_another(inspection->scene)
                          ? scene_name(inspection->scene, entity->name).text
                          : "",
                      may_be_about_another(inspection->scene) ? " has " : "", priority);
    if (record->os_overhead)
        buffer_add_string(details, DIM "  OS overhead");
    if (record->description != NOTE_NONE)
        buffer_printf(&inspection->remark, DIM "%s: %s",
                      scene_name(inspection->scene, entity->name).text,
                      text_shorten(symbols_note(trace_symbols(inspection->scene->trace),
                                                record->description, &scratch),
                                   DESCRIPTION_WIDTH)
                          .text);
}

void row_description_add_heading(Inspection *inspection)
{
    const Row *row = rows_selected(inspection->scene->rows);
    const uint64_t preemptions = ordinals_count(&inspection->scene->trace->preemptions);
    if (row == NULL)
        return;
    if (row->gone != NULL) {
        buffer_printf(&inspection->headline, STRONG "%s" PLAIN " is only in the old run%s",
                      scene_name(inspection->scene->old, row->gone->name).text,
                      document_so_far(inspection->scene->document));
        return;
    }
    buffer_printf(&inspection->headline, STRONG "%s" PLAIN ": %s; " STRONG "%s" PLAIN " %s",
                  rows_title(inspection->scene->rows, row).text,
                  text_plural(row->members, "row").text,
                  scene_key_for(inspection->scene, row->unfolded ? "down" : "open").text,
                  row->unfolded ? "selects" : "unfolds");
    if (preemptions > 0)
        buffer_printf(&inspection->headline, ", " STRONG "%s" PLAIN " steps through %s",
                      scene_key_for(inspection->scene, "next-preemption").text,
                      text_plural(preemptions, "preemption").text);
    add_cursor_time(inspection);
}
