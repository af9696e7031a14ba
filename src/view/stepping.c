/* Steps from stop to stop: events, preemptions, errors and tags. */
#include "view/commands.h"
#include "view/drawing.h"

enum { MOST_STRETCHES_SHOWN = 2 };

uint64_t stepping_origin(const Viewer *viewer, bool forward)
{
    const EventStore *events = &viewer->trace->events;
    if (viewer->focus.ordinal != ORDINAL_NONE)
        return viewer->focus.ordinal + forward;
    /* Standing on nothing, what is at the cursor's own time lies in both directions. */
    return forward ? event_store_count_before(events, viewer->viewport.cursor)
                   : event_store_count_through(events, viewer->viewport.cursor);
}

static void say_no_more(Viewer *viewer, bool forward, bool any, const char *noun,
                        const Entity *scope)
{
    Buffer where = {0};
    if (scope != NULL)
        buffer_printf(&where, " %s %s", scope->kind == KIND_CORE ? "on" : "of",
                      viewer_name(viewer, scope->name).text);
    const char *reading = viewer->has_finished || !forward ? "" : " so far";
    if (any)
        viewer_warn(viewer, "No %s %s%s%s", forward ? "later" : "earlier", noun,
                    buffer_text(&where), reading);
    else
        viewer_warn(viewer, "No %s%s in this trace%s", noun, buffer_text(&where), reading);
    buffer_free(&where);
}

static void say_position(Viewer *viewer, const char *noun, uint64_t number, uint64_t count)
{
    const bool is_last = number == count && viewer->has_finished;
    viewer_say(viewer, "%s %s of %s%s", noun, text_count(number).text, text_count(count).text,
               is_last ? " (the last)" : "");
}

void stepping_event(Viewer *viewer, Invocation call)
{
    const bool forward = call.variant == FORWARD;
    const Entity *entity = rows_selected_entity(&viewer->rows);
    const uint64_t count = trace_event_count(viewer->trace);
    RowEvents events;
    uint64_t found = 0;
    steps_open_row(&events, viewer->trace, entity,
                   viewer_begin_work(viewer, "Looking for the event", count));
    if ((forward ? steps_next_event
                 : steps_previous_event)(&events, stepping_origin(viewer, forward), &found))
        navigate_jump_to_event(viewer, found);
    else if (!viewer_was_cancelled(viewer))
        say_no_more(viewer, forward, count > 0, "event", entity);
}

/* A runnable's row steps through its task's; a row that has no preemptions, through all. */
static const Entity *preemption_scope(const Viewer *viewer)
{
    const Entity *entity = rows_selected_entity(&viewer->rows);
    if (entity != NULL && entity->kind == KIND_CALL)
        entity = trace_named_entity(viewer->trace, entity->caller);
    return entity != NULL && (entity->kind == KIND_CORE || entity_is_process(entity)) ? entity
                                                                                      : NULL;
}

/* Until the victim resumes; but where many take the core meanwhile, the first must stay legible. */
static Time length_to_show(const Preemption *preemption)
{
    Change resumed;
    Progress budget = {.budget = FRAME_BUDGET};
    const Time away = preemption_resumption(preemption, &resumed, &budget)
                          ? times_between(preemption->time, resumed.time)
                          : 0;
    const Time taken = preemption->preemptor != NULL
                           ? times_between(preemption->time, preemption->preemptor_end)
                           : 0;
    return taken > 0 ? MIN(away, times_multiply(taken, MOST_STRETCHES_SHOWN)) : away;
}

static void go_to_preemption(Viewer *viewer, const Preemption *preemption)
{
    navigate_jump(
        viewer,
        (Focus){.kind = FOCUS_PREEMPTION, .ordinal = preemption->ordinal, .part = preemption->part},
        preemption->time, length_to_show(preemption));
    const Entity *shown[] = {rows_selected_entity(&viewer->rows), preemption->victim,
                             preemption->core, preemption->preemptor};
    if (!row_lines_can_dock(viewer))
        row_actions_reveal(viewer, shown, COUNT_OF(shown));
}

void stepping_preemption(Viewer *viewer, Invocation call)
{
    const bool forward = call.variant == FORWARD;
    const Entity *scope = preemption_scope(viewer);
    const bool on_one = viewer->focus.kind == FOCUS_PREEMPTION;
    Preemption found;
    const uint64_t count = preemption_count(viewer->trace, scope);
    if (!preemption_step(viewer->trace, scope,
                         on_one ? viewer->focus.ordinal : stepping_origin(viewer, forward),
                         on_one ? viewer->focus.part : PREEMPTION_BEFORE_PARTS, forward, &found)) {
        say_no_more(viewer, forward, count > 0, "preemption", scope);
        return;
    }
    go_to_preemption(viewer, &found);
    say_position(viewer, "Preemption", preemption_number(viewer->trace, scope, &found), count);
    if (scope != NULL)
        buffer_printf(&viewer->message, " %s %s", scope->kind == KIND_CORE ? "on" : "of",
                      viewer_name(viewer, scope->name).text);
}

void stepping_go_to_finding(Viewer *viewer, FindingPlace place)
{
    const Trace *trace = viewer->trace;
    const Finding *finding = findings_at(trace_findings(trace, place.code), place.index);
    const bool has_event = finding->ordinal < trace_event_count(trace);
    const Time time = MAX(finding->time, TIME_MIN);
    navigate_jump(viewer,
                  (Focus){.kind = FOCUS_FINDING,
                          .ordinal = has_event ? finding->ordinal : ORDINAL_NONE,
                          .finding = place},
                  time, 0);
    if (finding->code == FINDING_DEADLINE) {
        inspection_update(viewer);
        if (viewer->inspection.has_extent)
            viewport_fit(&viewer->viewport, viewer->inspection.extent);
    }
    const Entity *shown[] = {trace_entity(trace, finding->entity),
                             rows_selected_entity(&viewer->rows)};
    row_actions_reveal(viewer, shown, COUNT_OF(shown));
}

static FindingPlace finding_origin(const Viewer *viewer, bool forward)
{
    const TimeRange span = trace_span(viewer->trace);
    FindingPlace place = {.time = viewer->viewport.cursor,
                          .line = forward ? 0 : UINT64_MAX,
                          .code = FINDING_CODE_COUNT};
    if (viewer->focus.kind == FOCUS_FINDING)
        return viewer->focus.finding;
    if (viewer->focus.ordinal != ORDINAL_NONE)
        place.line = event_store_get(&viewer->trace->events, viewer->focus.ordinal).line - 1;
    else if (forward && place.time <= span.from)
        place.time = TIME_UNKNOWN; /* those in the header come first */
    else if (!forward && place.time >= span.to)
        place.time = TIME_MAX;
    return place;
}

void stepping_finding(Viewer *viewer, Invocation call)
{
    const bool forward = call.variant == FORWARD;
    FindingPlace place = finding_origin(viewer, forward);
    const bool found = steps_finding(viewer->trace, &place, forward);
    uint64_t count = 0;
    const uint64_t rank = steps_finding_rank(viewer->trace, place, &count);
    if (!found) {
        say_no_more(viewer, forward, count > 0, "error or warning", NULL);
        return;
    }
    stepping_go_to_finding(viewer, place);
    say_position(viewer, "Finding", rank + 1, count);
}

void stepping_tag(Viewer *viewer, Invocation call)
{
    const Trace *trace = viewer->trace;
    const bool forward = call.variant == FORWARD;
    uint64_t found = 0;
    if (!(forward ? ordinals_next : ordinals_previous)(&trace->tags,
                                                       stepping_origin(viewer, forward), &found) ||
        found >= trace_event_count(trace)) {
        say_no_more(viewer, forward, ordinals_count(&trace->tags) > 0, "tag", NULL);
        return;
    }
    navigate_jump_to_event(viewer, found);
    const Event event = event_store_get(&trace->events, found);
    const Entity *shown[] = {rows_selected_entity(&viewer->rows),
                             trace_named_entity(trace, event.source)};
    row_actions_reveal(viewer, shown, COUNT_OF(shown));
    say_position(viewer, "Tag", ordinals_rank(&trace->tags, found) + 1,
                 ordinals_count(&trace->tags));
}

void stepping_line(Viewer *viewer, Invocation call)
{
    int64_t wanted = 0;
    uint64_t found = 0;
    if (!span_to_integer(span_of(call.argument), &wanted) || wanted < 1)
        viewer_warn(viewer, "Bad line '%s': expected a number from 1", call.argument);
    else if (steps_find_line(viewer->trace, wanted, &found,
                             viewer_begin_work(viewer, "Looking for the line",
                                               trace_event_count(viewer->trace))))
        navigate_jump_to_event(viewer, found);
    else if (!viewer_was_cancelled(viewer))
        viewer_warn(viewer, "No event is at or after line %s", text_count(wanted).text);
}
