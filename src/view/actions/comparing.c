#include "view/actions/comparing.h"

#include <math.h>
#include <string.h>

#include "query/comparison/comparison.h"
#include "view/actions/worst_job.h"
#include "view/inspector/inspector.h"

enum { LEAST_PERCENT = 5 };

static void align(Shell *shell, Time old, Time new)
{
    Pairing *pairing = &shell->pairing;
    pairing->is_aligned = true;
    pairing->old_anchor = old;
    pairing->new_anchor = new;
}

/* TIME_UNKNOWN, and a message, if there is none. */
static Time find_old_event(Shell *shell, const Event *event)
{
    const Scene *scene = &shell->scene;
    const Entity *target =
        pairing_old_entity(scene->pairing, trace_event_target(scene->trace, event));
    const Time time =
        target == NULL
            ? TIME_UNKNOWN
            : counterpart_of_event(
                  scene->old->trace, target, symbols_verb(trace_symbols(scene->trace), event->verb),
                  event->target_instance, pairing_old_time(scene->pairing, event->time),
                  shell_begin_work(shell, "Looking for the old event",
                                   trace_event_count(scene->old->trace)));
    if (target != NULL && shell_was_cancelled(shell))
        return TIME_UNKNOWN;
    if (time == TIME_UNKNOWN)
        shell_warn(shell, "The old run has no such event%s",
                   document_names(scene->old->document)->proviso);
    return time;
}

void comparing_align(Shell *shell, UNUSED Invocation call)
{
    const Scene *scene = &shell->scene;
    if (shell->old == NULL) {
        shell_warn(shell, "There is only one run; btftop OLD NEW opens two");
        return;
    }
    navigation_show(shell->navigation, VIEW_TIMELINE);
    const Inspection *inspection = inspector_await(shell);
    if (inspection == NULL)
        return;
    const bool is_on_event =
        scene->here->focus.ordinal != ORDINAL_NONE && !scene->here->focus_is_behind &&
        (scene->here->focus.kind == FOCUS_EVENT || inspection->old_process == NULL);
    const Event event = is_on_event
                            ? event_store_get(&scene->trace->events, scene->here->focus.ordinal)
                            : (Event){0};
    const bool has_subject = is_on_event || inspection->old_process != NULL;
    const Time new = is_on_event ? event.time : has_subject ? inspection->job->range.from : 0;
    const Time old = is_on_event ? find_old_event(shell, &event) : inspection->old_job.from;
    if (old == TIME_UNKNOWN)
        return;
    if (shell->pairing.is_aligned &&
        (!has_subject || (old == shell->pairing.old_anchor && new == shell->pairing.new_anchor))) {
        shell->pairing.is_aligned = false;
        shell_say(shell, "The runs are aligned at their starts");
    } else if (has_subject) {
        align(shell, old, new);
        shell_say(shell, "Aligned on this %s, which the old run has at %s; %s again undoes that",
                  is_on_event ? "event" : "job", scene_moment(scene, old).text,
                  scene_key_for(scene, "align").text);
    } else {
        shell_warn(shell, "Go to a job or an event that both runs have");
    }
}

/* Of what being late means for each process, the one that grew by the largest share. */
static const Difference *largest_regression(const Comparison *comparison)
{
    static const char *const LATENESS[] = {"response_max", "gross_max", "slice_max"};
    for (size_t kind = 0; kind < COUNT_OF(LATENESS); kind++) {
        bool is_measured = false;
        for (size_t i = 0; i < comparison->differences.count; i++) {
            const Difference *difference = &comparison->differences.items[i];
            if (strcmp(difference->metric.text, LATENESS[kind]) != 0 || difference->entity->idle)
                continue;
            is_measured |= !isnan(difference->change);
            if (difference->change >= LEAST_PERCENT && isfinite(difference->change))
                return difference;
        }
        if (is_measured)
            break;
    }
    return NULL;
}

static void go_to_regression(Shell *shell, const Difference *regression)
{
    const Scene *scene = &shell->scene;
    const Span metric = {regression->metric.text, strlen(regression->metric.text) - strlen("_max")};
    const Ranking ranking = {.entity = regression->entity,
                             .metric = span_choose(metric, METRIC_KEYS, METRIC_COUNT),
                             .range = TIMES_ALL};
    worst_job_begin(shell, ranking);
    const Inspection *inspection =
        scene->here->focus.kind == FOCUS_SAMPLE ? inspector_await(shell) : NULL;
    if (inspection == NULL)
        return;
    if (inspection->old_process != NULL)
        align(shell, inspection->old_job.from, inspection->job->range.from);
    shell_say(shell, "Largest regression: the worst %s of %s, %+.0f%%%s",
              METRIC_KEYS[ranking.metric], scene_name(scene, regression->entity->name).text,
              regression->change, shell->pairing.is_aligned ? "; aligned on this job" : "");
}

/* Of the processes that stopped, the first, since the others may only have followed it. */
static const Difference *first_stop(const Comparison *comparison)
{
    const Difference *first = NULL;
    for (size_t i = 0; i < comparison->differences.count; i++) {
        const Difference *each = &comparison->differences.items[i];
        if (each->lapse == LAPSE_STOPPED && each->entity != NULL &&
            (first == NULL || each->silence.from < first->silence.from))
            first = each;
    }
    return first;
}

static void go_to_stop(Shell *shell, const Difference *stop)
{
    navigation_jump(shell->navigation, FOCUS_NOTHING, stop->silence.from, 0);
    rows_select_entity(shell->rows, stop->entity);
    shell_say(shell, "%s stopped at %s, and in the old run it did not",
              scene_name(&shell->scene, stop->entity->name).text,
              scene_moment(&shell->scene, stop->silence.from).text);
}

static void go_to_worst_change(Shell *shell, const Comparison *comparison)
{
    const Difference *regression = largest_regression(comparison);
    const Difference *stop = first_stop(comparison);
    /* A job that hangs is a better place to start from, since the inspector explains it. */
    if (stop != NULL && (regression == NULL || regression->unfinished == NULL))
        go_to_stop(shell, stop);
    else if (regression != NULL)
        go_to_regression(shell, regression);
    else if (shell->message.text.length == 0)
        shell_say(shell, "No task's worst time grew by %d%% or more", LEAST_PERCENT);
}

bool comparing_open_on_regression(Shell *shell)
{
    Shell *const shells[] = {shell->old, shell};
    Run runs[COUNT_OF(shells)];
    bool is_pending = false;
    for (size_t i = 0; i < COUNT_OF(shells); i++) {
        const DocumentState *document = shells[i]->scene.document;
        const RangeQuestion question = document_question(shells[i]->document, TIMES_ALL);
        const Answer answer = document->has_finished
                                  ? background_ask(document_background(shells[i]->document),
                                                   &DOCUMENT_STATISTICS, &question)
                                  : (Answer){.is_pending = true};
        runs[i] = (Run){document->trace, answer.content};
        is_pending |= answer.is_pending;
    }
    if (is_pending || runs[0].assessment == NULL || runs[1].assessment == NULL)
        return !is_pending;
    Comparison comparison = {0};
    const uint64_t events = trace_event_count(runs[0].trace) + trace_event_count(runs[1].trace);
    if (comparison_make(runs[0], runs[1], INFINITY, &comparison,
                        shell_begin_work(shell, "Comparing the runs", events)))
        go_to_worst_change(shell, &comparison);
    comparison_free(&comparison);
    return true;
}

void comparing_go_to_old(Shell *shell, const Diagnosis *diagnosis)
{
    const Scene *scene = &shell->scene;
    const TimeRange span = trace_span(scene->trace);
    const TimeRange old = diagnosis_worst(diagnosis)->range;
    const TimeRange range = {pairing_new_time(scene->pairing, old.from),
                             pairing_new_time(scene->pairing, old.to)};
    navigation_jump(shell->navigation, FOCUS_NOTHING, CLAMP(range.from, span.from, span.to), 0);
    rows_select_entity(shell->rows, pairing_new_entity(scene->pairing, diagnosis->entity));
    navigation_frame(shell->navigation, range);
    shell_say(shell, "Here the old run had the %s of %s", DIAGNOSIS_CODES[diagnosis->code],
              scene_name(scene->old, diagnosis->entity->name).text);
}
