/* Works out what the inspector has to say about the focus, or else about the cursor. */
#include <inttypes.h>

#include "query/finding_text.h"
#include "view/drawing.h"

enum { MESSAGE_WIDTH = 300 };

void inspection_free(Inspection *inspection)
{
    buffer_free(&inspection->headline);
    buffer_free(&inspection->details);
    buffer_free(&inspection->remark);
    buffer_free(&inspection->job_line);
    job_free(&inspection->job);
    VECTOR_FREE(&inspection->links);
    *inspection = (Inspection){.main_link = SIZE_MAX, .current_event = ORDINAL_NONE};
}

void inspection_add_link(Viewer *viewer, const Entity *entity, Time at, uint64_t ordinal,
                         const char *format, ...)
{
    Inspection *inspection = &viewer->inspection;
    Link link = {.entity = entity, .at = at, .ordinal = ordinal, .share = TIME_UNKNOWN};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(link.label.text, sizeof link.label.text, format, arguments);
    va_end(arguments);
    if (inspection->main_link == SIZE_MAX)
        inspection->main_link = inspection->links.count;
    VECTOR_PUSH(&inspection->links, link);
}

static void add_time_and_line(Viewer *viewer, Time time, uint64_t line)
{
    Buffer *details = &viewer->inspection.details;
    if (time != TIME_UNKNOWN)
        buffer_printf(details, DIM "at " PLAIN "%s  ", viewer_exact(viewer, time).text);
    buffer_printf(details, DIM "line " PLAIN "%" PRIu64, line);
}

static void describe_preemption(Viewer *viewer, const Preemption *preemption, const Event *event)
{
    Inspection *inspection = &viewer->inspection;
    const char *state = entity_state_name(preemption->victim, preemption->state);
    Progress budget = {.budget = FRAME_BUDGET};
    Change resumed;
    sentences_add_preemption(viewer, &inspection->headline, preemption);
    add_time_and_line(viewer, preemption->time, event->line);
    if (preemption_resumption(preemption, &resumed, &budget)) {
        const Entity *core = trace_entity(viewer->trace, resumed.peer);
        buffer_printf(
            &inspection->details, DIM "  %s for " PLAIN "%s" DIM "  %s at " PLAIN "%s", state,
            viewer_length(viewer, times_between(preemption->time, resumed.time)).text,
            resumed.to != STATE_NONE ? "resumes" : "ends", viewer_exact(viewer, resumed.time).text);
        if (core != NULL && core != preemption->core)
            buffer_printf(&inspection->details, DIM " on " PLAIN "%s",
                          viewer_name(viewer, core->name).text);
    } else if (!budget.cancelled) {
        buffer_add_string(&inspection->details, DIM "  does not resume within the trace");
    }
    inspection->victim = preemption->victim;
    inspection->preemptor = preemption->preemptor;
    inspection->core = preemption->core;
    const Alive change = {{.time = preemption->time,
                           .instance = preemption->victim_instance,
                           .peer = preemption->core != NULL ? preemption->core->id : ENTITY_NONE,
                           .to = preemption->state},
                          preemption->victim_index};
    inspect_jobs_explain(viewer, preemption->victim, &change);
    if (preemption->preemptor == NULL || preemption->preemptor == preemption->victim)
        return;
    /* Here the cause to follow is this preemptor, not the one that cost the job most. */
    inspection->main_link = SIZE_MAX;
    inspection_add_link(viewer, preemption->preemptor, preemption->preemptor_start, ORDINAL_NONE,
                        "preemptor %s", viewer_name(viewer, preemption->preemptor->name).text);
}

static void explain_job_of(Viewer *viewer, const Entity *entity, int64_t instance)
{
    Alive change;
    uint64_t others = 0;
    if (entity != NULL && entity_is_process(entity) &&
        inspect_jobs_find(viewer, entity, &instance, &change, &others))
        inspect_jobs_explain(viewer, entity, &change);
}

static void add_state_after(Viewer *viewer, const Entity *target, const Event *event)
{
    Alive begun;
    Change end;
    uint64_t others = 0;
    Progress budget = {.budget = FRAME_BUDGET};
    if ((!entity_is_process(target) && target->kind != KIND_RUNNABLE) ||
        !inspect_jobs_find(viewer, target, &event->target_instance, &begun, &others) ||
        begun.change.time != event->time)
        return;
    if (intervals_end(entity_track(target, TRACK_STATES), &begun, &end, &budget))
        buffer_printf(&viewer->inspection.details, DIM "  then %s for " PLAIN "%s",
                      entity_state_name(target, begun.change.to),
                      viewer_length(viewer, times_between(event->time, end.time)).text);
}

/* What a stimulus set off: the activations that name it as their source, at the same time. */
static void link_activations(Viewer *viewer, const Entity *stimulus, const Event *trigger,
                             uint64_t ordinal)
{
    Progress budget = {.budget = FRAME_BUDGET};
    RowEvents events;
    steps_open_row(&events, viewer->trace, NULL, &budget);
    while (steps_next_event(&events, ordinal + 1, &ordinal)) {
        const Event *event = event_store_read(&events.reader, ordinal);
        if (event->time != trigger->time ||
            (event->subject == trigger->subject && event->verb == VERB_TRIGGER))
            break;
        const Entity *target = trace_event_target(viewer->trace, event);
        if (event->verb == VERB_ACTIVATE && event->source == stimulus->name)
            inspection_add_link(viewer, target, event->time, ordinal, "activates %s%s",
                                viewer_name(viewer, target->name).text,
                                entity_instance_suffix(event->target_instance).text);
    }
}

void inspection_link_event(Viewer *viewer, uint64_t ordinal)
{
    const Event event = event_store_get(&viewer->trace->events, ordinal);
    const Entity *target = trace_event_target(viewer->trace, &event);
    const Entity *source = trace_named_entity(viewer->trace, event.source);
    if (target->kind == KIND_STIMULUS)
        link_activations(viewer, target, &event, ordinal);
    if (source != NULL && source != target && source->kind != KIND_SYSTEM)
        inspection_add_link(viewer, source, event.time, ORDINAL_NONE, "source %s",
                            viewer_name(viewer, source->name).text);
}

static void describe_event(Viewer *viewer, uint64_t ordinal)
{
    const Event event = event_store_get(&viewer->trace->events, ordinal);
    const Entity *target = trace_event_target(viewer->trace, &event);
    Preemption preemption;
    if (preemption_get(viewer->trace, ordinal, viewer->focus.part, &preemption) &&
        (viewer->focus.kind == FOCUS_PREEMPTION || !preemption.implied)) {
        describe_preemption(viewer, &preemption, &event);
        return;
    }
    sentences_add_event(viewer, &viewer->inspection.headline, &event);
    add_time_and_line(viewer, event.time, event.line);
    add_state_after(viewer, target, &event);
    if (entity_is_process(target))
        explain_job_of(viewer, target, event.target_instance);
    else if (target->kind == KIND_RUNNABLE)
        explain_job_of(viewer, trace_named_entity(viewer->trace, event.source),
                       event.source_instance);
    if (viewer->inspection.links.count == 0)
        inspection_link_event(viewer, ordinal);
}

static void describe_finding(Viewer *viewer, FindingPlace place)
{
    const Finding *finding = findings_at(trace_findings(viewer->trace, place.code), place.index);
    const FindingInfo *info = &FINDING_INFO[place.code];
    Buffer text = {0};
    finding_text(viewer->trace, finding, &text);
    buffer_printf(&viewer->inspection.headline, "%s%s: " STRONG "%s",
                  info->severity == SEVERITY_ERROR ? ALARM : CAUTION,
                  SEVERITY_NAMES[info->severity],
                  text_shorten(buffer_text(&text), MESSAGE_WIDTH).text);
    buffer_free(&text);
    add_time_and_line(viewer, finding->time, finding->line);
    buffer_printf(&viewer->inspection.details, DIM "  [%s]", info->code);
    const Entity *entity = trace_entity(viewer->trace, finding->entity);
    if (place.code == FINDING_DEADLINE || place.code == FINDING_LOST_ACTIVATION)
        explain_job_of(viewer, entity, finding->instance);
    else if (entity != NULL && entity->kind != KIND_SYSTEM)
        inspection_add_link(viewer, entity, finding->time, ORDINAL_NONE, "%s %s",
                            ENTITY_KINDS[entity->kind].noun,
                            viewer_name(viewer, entity->name).text);
}

static void describe_sample(Viewer *viewer, const Entity *entity, const RankedSample *ranked)
{
    Inspection *inspection = &viewer->inspection;
    const Sample *sample = &ranked->sample;
    sentences_add_instance(viewer, &inspection->headline, entity, sample->instance);
    buffer_printf(&inspection->headline, ": %s " STRONG "%s" PLAIN ", number %s of %s",
                  METRIC_KEYS[sample->metric],
                  times_format_exact(sample->value, trace_unit(viewer->trace)).text,
                  text_count(ranked->rank).text, text_count(ranked->count).text);
    buffer_printf(&inspection->details, DIM "from " PLAIN "%s" DIM " to " PLAIN "%s",
                  viewer_exact(viewer, sample->range.from).text,
                  viewer_exact(viewer, sample->range.to).text);
    if (entity_is_process(entity)) {
        TrackCursor cursor;
        intervals_open(&cursor, entity_track(entity, TRACK_STATES), sample->range.from,
                       sample->first_index);
        inspect_jobs_explain(viewer, entity, &(Alive){cursor.next, cursor.index});
    } else if (sample->peer != NAME_NONE && sample->metric != METRIC_ACTIVATE_TO_ACTIVATE) {
        inspection_add_link(viewer, trace_named_entity(viewer->trace, sample->peer),
                            sample->range.from, ORDINAL_NONE, "by %s",
                            viewer_name(viewer, sample->peer).text);
    }
    inspection->extent = sample->range;
    inspection->has_extent = true;
}

static void describe_heading(Viewer *viewer)
{
    Inspection *inspection = &viewer->inspection;
    const Row *row = rows_selected(&viewer->rows);
    const uint64_t preemptions = ordinals_count(&viewer->trace->preemptions);
    if (row == NULL)
        return;
    buffer_printf(&inspection->headline, STRONG "%s" PLAIN ": %s; " STRONG "%s" PLAIN " %s",
                  ROWS_GROUP_NAMES[row->group], text_plural(row->members, "row").text,
                  viewer_key_for(viewer, row->unfolded ? "down" : "open").text,
                  row->unfolded ? "selects" : "unfolds");
    if (preemptions > 0)
        buffer_printf(&inspection->headline, ", " STRONG "%s" PLAIN " steps through %s",
                      viewer_key_for(viewer, "next-preemption").text,
                      text_plural(preemptions, "preemption").text);
    buffer_printf(&inspection->details, DIM "at " PLAIN "%s",
                  viewer_exact(viewer, viewer->viewport.cursor).text);
}

/* The events of the row, or of the core or trace that the focus is in, around the cursor. */
static void list_events(Viewer *viewer, const Entity *row_entity, uint64_t anchor)
{
    Inspection *inspection = &viewer->inspection;
    const Trace *trace = viewer->trace;
    const size_t room = CLAMP(viewer->layout.inspector.height - 3 - (inspection->remark.length > 0),
                              1, INSPECTION_MOST_EVENTS);
    if (anchor != ORDINAL_NONE) {
        const Event event = event_store_get(&trace->events, anchor);
        if (row_entity == NULL || inspection->core != NULL ||
            !steps_event_concerns(trace, &event, row_entity))
            row_entity =
                inspection->core != NULL && steps_event_concerns(trace, &event, inspection->core)
                    ? inspection->core
                    : NULL;
        inspection->current_event = anchor;
    } else {
        anchor = event_store_count_before(&trace->events, viewer->viewport.cursor);
    }
    Progress budget = {.budget = FRAME_BUDGET};
    RowEvents events;
    steps_open_row(&events, trace, row_entity, &budget);
    uint64_t earlier[INSPECTION_MOST_EVENTS];
    size_t before = 0;
    while (before < room && steps_previous_event(&events, before > 0 ? earlier[before - 1] : anchor,
                                                 &earlier[before]))
        before++;
    uint64_t later[INSPECTION_MOST_EVENTS];
    size_t after = 0;
    budget = (Progress){.budget = FRAME_BUDGET};
    while (after < room &&
           steps_next_event(&events, after > 0 ? later[after - 1] + 1 : anchor, &later[after]))
        after++;
    before =
        MIN(before, MAX((room - (inspection->current_event != ORDINAL_NONE)) / 2, room - after));
    while (before > 0)
        inspection->events[inspection->event_count++] = earlier[--before];
    for (size_t i = 0; i < after && inspection->event_count < room; i++)
        inspection->events[inspection->event_count++] = later[i];
}

void inspection_update(Viewer *viewer)
{
    const Focus *focus = viewer->focus_is_behind ? &FOCUS_NOTHING : &viewer->focus;
    const Entity *entity = rows_selected_entity(&viewer->rows);
    inspection_free(&viewer->inspection);
    if (focus->kind == FOCUS_FINDING)
        describe_finding(viewer, focus->finding);
    else if (focus->kind == FOCUS_SAMPLE)
        describe_sample(viewer, trace_entity(viewer->trace, focus->entity), &focus->sample);
    else if (focus->kind != FOCUS_NONE)
        describe_event(viewer, focus->ordinal);
    else if (entity != NULL)
        inspect_rows_describe(viewer, entity);
    else
        describe_heading(viewer);
    if (entity != NULL)
        inspect_rows_add_remark(viewer, entity);
    list_events(viewer, entity, focus->ordinal);
    viewer->timeline.inspector_has_keys &= viewer->inspection.links.count > 0;
    viewer->timeline.selected_link =
        MIN(viewer->timeline.selected_link, MAX(viewer->inspection.links.count, 1) - 1);
}
