#include "view/actions/stepping.h"

#include "query/events/preemption.h"
#include "query/events/steps.h"
#include "query/events/tags.h"
#include "query/figures/statistics.h"
#include "view/inspector/inspector.h"

enum { MOST_STRETCHES_SHOWN = 2 };

uint64_t stepping_origin(const Shell *shell, bool forward)
{
    const EventStore *events = &shell->scene.trace->events;
    if (shell->scene.here->focus.ordinal != ORDINAL_NONE)
        return shell->scene.here->focus.ordinal + forward;
    /* Standing on nothing, what is at the cursor's own time lies in both directions. */
    return forward ? event_store_count_before(events, scene_cursor(&shell->scene))
                   : event_store_count_through(events, scene_cursor(&shell->scene));
}

static void say_no_more(Shell *shell, bool forward, bool any, const char *noun, const Entity *scope)
{
    Buffer where = {0};
    if (scope != NULL)
        buffer_printf(&where, " %s %s", scope->kind == KIND_CORE ? "on" : "of",
                      scene_name(&shell->scene, scope->name).text);
    const DocumentState *document = shell->scene.document;
    if (any)
        shell_warn(shell, "No %s %s%s%s", forward ? "later" : "earlier", noun, buffer_text(&where),
                   document_so_far(document));
    else
        shell_warn(shell, "No %s%s in %s", noun, buffer_text(&where),
                   document_names(document)->phrase);
    buffer_free(&where);
}

static void say_position(Shell *shell, const char *noun, uint64_t number, uint64_t count)
{
    const DocumentState *document = shell->scene.document;
    const bool is_last = number == count && document->has_finished;
    shell_say(shell, "%s %s of %s%s", noun, text_count(number).text, text_count(count).text,
              is_last ? " (the last)" : document_so_far(document));
}

void stepping_event(Shell *shell, Invocation call)
{
    const bool forward = call.variant == FORWARD;
    const Entity *entity = rows_selected_entity(shell->rows);
    const uint64_t count = trace_event_count(shell->scene.trace);
    RowEvents events;
    uint64_t found = 0;
    steps_open_row(&events, shell->scene.trace, entity,
                   shell_begin_work(shell, "Looking for the event", count));
    if ((forward ? steps_next_event
                 : steps_previous_event)(&events, stepping_origin(shell, forward), &found))
        navigation_jump_to_event(shell->navigation, found);
    else if (!shell_was_cancelled(shell))
        say_no_more(shell, forward, count > 0, "event", entity);
}

/* A runnable's row steps through its task's; a row that has no preemptions, through all. */
static const Entity *preemption_scope(const Shell *shell)
{
    const Entity *entity = rows_selected_entity(shell->rows);
    if (entity != NULL && entity->kind == KIND_CALL)
        entity = trace_named_entity(shell->scene.trace, entity->caller);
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

/* `among` has the filter and the count of the preemptions that are being stepped through. */
static void go_to_preemption(Shell *shell, const Preemption *preemption, Focus among)
{
    among.kind = FOCUS_PREEMPTION;
    among.ordinal = preemption->ordinal;
    among.part = preemption->part;
    navigation_jump(shell->navigation, among, preemption->time, length_to_show(preemption));
    const Entity *shown[] = {rows_selected_entity(shell->rows), preemption->victim,
                             preemption->core, preemption->preemptor};
    if (!rows_can_dock(shell->rows))
        rows_reveal_entities(shell->rows, shown, COUNT_OF(shown));
}

/* From that focus, which has the filter. */
static void step_within(Shell *shell, Focus from, bool forward)
{
    const Scene *scene = &shell->scene;
    const Entity *victim = trace_entity(scene->trace, from.filter.victim);
    const Entity *preemptor = trace_entity(scene->trace, from.filter.preemptor);
    Progress *progress =
        shell_begin_work(shell, "Looking for the preemption",
                         preemption_count(scene->trace, victim) * EVENT_BLOCK_SIZE);
    Preemption found;
    if (!preemption_step_within(scene->trace, from.filter, from.ordinal, from.part, forward, &found,
                                progress)) {
        if (!shell_was_cancelled(shell))
            shell_warn(shell, "No %s one of these%s; %s steps through all again",
                       forward ? "later" : "earlier", document_so_far(scene->document),
                       scene_key_for(scene, "leave").text);
        return;
    }
    from.number += from.count == 0 ? 0 : forward ? 1 : -1;
    go_to_preemption(shell, &found, from);
    if (victim == NULL)
        shell_say(shell, "%s is never preempted%s; this is one that it causes",
                  scene_name(scene, preemptor->name).text,
                  document_names(scene->document)->proviso);
    else
        shell_say(shell, "%s by %s", scene_name(scene, victim->name).text,
                  preemptor != NULL ? scene_name(scene, preemptor->name).text : "nobody");
    if (from.number >= 1 && from.number <= from.count)
        shell_say_more(shell, ": %s of %s; %s goes on", text_count(from.number).text,
                       text_count(from.count).text, scene_key_for(scene, "next-preemption").text);
}

void stepping_begin_pair(Shell *shell, const PreemptionPair *pair, Time from)
{
    const Focus start = {.ordinal = event_store_count_before(&shell->scene.trace->events, from),
                         .part = PREEMPTION_BEFORE_PARTS,
                         .filter = {pair->victim, pair->preemptor, pair->is_schedule_point},
                         .count = pair->count};
    step_within(shell, start, true);
    if (shell->scene.here->view != VIEW_TIMELINE)
        return;
    rows_select_entity(shell->rows, trace_entity(shell->scene.trace, start.filter.victim));
    inspector_update(shell);
    rows_make_way(shell->rows, viewport_window(&shell->scene.here->viewport));
}

/* For a process that is never preempted. False if it causes no preemption either. */
static bool offer_caused(Shell *shell, const Entity *process, bool forward)
{
    const RangeQuestion question = document_question(shell->document, TIMES_ALL);
    const Assessment *assessment =
        shell_await(shell, "Computing statistics", &DOCUMENT_STATISTICS, &question).content;
    const Statistics *statistics = assessment != NULL ? &assessment->statistics : NULL;
    for (size_t i = 0; statistics != NULL && i < statistics->pairs.count; i++) {
        if (statistics->pairs.items[i].preemptor == process->id) {
            step_within(shell,
                        (Focus){.ordinal = stepping_origin(shell, forward),
                                .part = PREEMPTION_BEFORE_PARTS,
                                .filter = {.preemptor = process->id}},
                        forward);
            return true;
        }
    }
    return shell_was_cancelled(shell);
}

void stepping_preemption(Shell *shell, Invocation call)
{
    const bool forward = call.variant == FORWARD;
    const Location *here = shell->scene.here;
    if (here->focus.kind == FOCUS_PREEMPTION && preemption_has_filter(here->focus.filter) &&
        !here->focus_is_behind) {
        step_within(shell, here->focus, forward);
        return;
    }
    const Entity *scope = preemption_scope(shell);
    const bool on_one = shell->scene.here->focus.kind == FOCUS_PREEMPTION;
    Preemption found;
    const uint64_t count = preemption_count(shell->scene.trace, scope);
    if (count == 0 && scope != NULL && entity_is_process(scope) &&
        offer_caused(shell, scope, forward))
        return;
    if (!preemption_step(
            shell->scene.trace, scope,
            on_one ? shell->scene.here->focus.ordinal : stepping_origin(shell, forward),
            on_one ? shell->scene.here->focus.part : PREEMPTION_BEFORE_PARTS, forward, &found)) {
        say_no_more(shell, forward, count > 0, "preemption", scope);
        return;
    }
    go_to_preemption(shell, &found, FOCUS_NOTHING);
    say_position(shell, "Preemption", preemption_number(shell->scene.trace, scope, &found), count);
    if (scope != NULL)
        shell_say_more(shell, " %s %s", scope->kind == KIND_CORE ? "on" : "of",
                       scene_name(&shell->scene, scope->name).text);
}

void stepping_go_to_finding(Shell *shell, FindingPlace place, bool selects_row)
{
    const Finding *finding =
        findings_at(finding_set_list(shell->scene.document->findings, place.code), place.index);
    inspector_land(shell, inspection_finding_focus(&shell->scene, place),
                   MAX(finding->time, TIME_MIN),
                   selects_row ? trace_entity(shell->scene.trace, finding->entity) : NULL);
}

static FindingPlace finding_origin(const Shell *shell, bool forward)
{
    const TimeRange span = trace_span(shell->scene.trace);
    FindingPlace place = {.time = scene_cursor(&shell->scene),
                          .line = forward ? 0 : UINT64_MAX,
                          .code = FINDING_CODE_COUNT};
    if (shell->scene.here->focus.kind == FOCUS_FINDING)
        return shell->scene.here->focus.finding;
    if (shell->scene.here->focus.ordinal != ORDINAL_NONE)
        place.line =
            event_store_get(&shell->scene.trace->events, shell->scene.here->focus.ordinal).line - 1;
    else if (forward && place.time <= span.from)
        place.time = TIME_UNKNOWN; /* those in the header come first */
    else if (!forward && place.time >= span.to)
        place.time = TIME_MAX;
    return place;
}

void stepping_finding(Shell *shell, Invocation call)
{
    const bool forward = call.variant == FORWARD;
    if (!shell_await_verdicts(shell))
        return;
    const FindingSet findings = shell->scene.document->findings;
    FindingPlace place = finding_origin(shell, forward);
    const bool found = finding_steps_next(findings, &place, forward);
    uint64_t count = 0;
    const uint64_t rank = finding_steps_rank(findings, place, &count);
    const uint64_t unkept = count - finding_steps_kept(findings);
    if (!found && forward && unkept > 0) {
        shell_warn(shell, "%s more were counted, but not kept; --from opens a later part",
                   text_count(unkept).text);
        return;
    }
    if (!found) {
        say_no_more(shell, forward, count > 0, "error or warning", NULL);
        return;
    }
    stepping_go_to_finding(shell, place, false);
    say_position(shell, "Finding", rank + 1, count);
}

void stepping_go_to_tag(Shell *shell, const TagStops *stops, size_t index)
{
    const TagStop stop = stops->items[index];
    const Event event = event_store_get(&shell->scene.trace->events, stop.ordinal);
    const Entity *target = trace_event_target(shell->scene.trace, &event);
    const Entity *row =
        target->kind == KIND_SIGNAL ? target : trace_named_entity(shell->scene.trace, event.source);
    inspector_land(shell, (Focus){.kind = FOCUS_EVENT, .ordinal = stop.ordinal}, event.time,
                   stop.samples > 1 ? row : NULL);
    say_position(shell, "Tag", index + 1, stops->count);
    if (stop.samples > 1)
        shell_say_more(shell, ": the first of %s samples; %s steps along their row",
                       text_count(stop.samples).text,
                       scene_key_for(&shell->scene, "next-event").text);
}

void stepping_tag(Shell *shell, Invocation call)
{
    const bool forward = call.variant == FORWARD;
    const RangeQuestion question = document_question(shell->document, TIMES_ALL);
    const TagStops *stops =
        shell_await(shell, "Looking for the tags", &DOCUMENT_TAGS, &question).content;
    if (stops == NULL) {
        if (!shell_was_cancelled(shell))
            shell_warn(shell, "Not enough memory for the list of tags");
        return;
    }
    const size_t index = tags_from(stops, stepping_origin(shell, forward)) - !forward;
    if (index < stops->count)
        stepping_go_to_tag(shell, stops, index);
    else
        say_no_more(shell, forward, stops->count > 0, "tag", NULL);
}

void stepping_line(Shell *shell, Invocation call)
{
    int64_t wanted = 0;
    uint64_t found = 0;
    if (!span_to_integer(span_of(call.argument), &wanted) || wanted < 1)
        shell_warn(shell, "Bad line '%s': expected a number from 1", call.argument);
    else if (steps_find_line(shell->scene.trace, wanted, &found,
                             shell_begin_work(shell, "Looking for the line",
                                              trace_event_count(shell->scene.trace))))
        navigation_jump_to_event(shell->navigation, found);
    else if (!shell_was_cancelled(shell))
        shell_warn(shell, "No event is at or after line %s%s", text_count(wanted).text,
                   document_names(shell->scene.document)->proviso);
}
