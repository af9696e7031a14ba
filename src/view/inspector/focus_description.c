#include "view/inspector/focus_description.h"

#include <inttypes.h>

#include "query/events/event_actor.h"
#include "query/events/preemption.h"
#include "query/findings/finding_text.h"
#include "query/jobs/holders.h"
#include "view/inspector/chain_description.h"
#include "view/inspector/core_causes.h"
#include "view/inspector/diagnosis_description.h"
#include "view/inspector/job_causes.h"
#include "view/inspector/signal_description.h"
#include "view/inspector/summary_description.h"
#include "view/sentences.h"

enum { MESSAGE_WIDTH = 300 };

static void add_time_and_line(Inspection *inspection, Time time, uint64_t line)
{
    Buffer *details = &inspection->details;
    if (time != TIME_UNKNOWN)
        buffer_printf(details, DIM "at " PLAIN "%s  ", scene_exact(inspection->scene, time).text);
    buffer_printf(details, DIM "line " PLAIN "%" PRIu64, line);
}

static void describe_preemption(Inspection *inspection, const Preemption *preemption,
                                const Event *event)
{
    const char *state = entity_state_name(preemption->victim, preemption->state);
    Progress budget = {.budget = FRAME_BUDGET};
    Change resumed;
    sentences_add_preemption(inspection->scene, &inspection->headline, preemption);
    add_time_and_line(inspection, preemption->time, event->line);
    if (preemption_resumption(preemption, &resumed, &budget)) {
        const Entity *core = trace_entity(inspection->scene->trace, resumed.peer);
        buffer_printf(
            &inspection->details, DIM "  %s for " PLAIN "%s" DIM "  %s at " PLAIN "%s", state,
            scene_length(inspection->scene, times_between(preemption->time, resumed.time)).text,
            resumed.to != STATE_NONE ? "resumes" : "ends",
            scene_exact(inspection->scene, resumed.time).text);
        if (core != NULL && core != preemption->core)
            buffer_printf(&inspection->details, DIM " on " PLAIN "%s",
                          scene_name(inspection->scene, core->name).text);
    } else if (!budget.cancelled) {
        buffer_printf(&inspection->details, DIM "  does not resume within the %s",
                      document_names(inspection->scene->document)->noun);
    }
    inspection->victim = preemption->victim;
    inspection->preemptor = preemption->preemptor;
    inspection->core = preemption->core;
    inspection_add_evidence(inspection, preemption->core);
    inspection_add_evidence(inspection, preemption->victim);
    inspection_add_evidence(inspection, preemption->preemptor);
    const size_t parties = inspection->evidence_count;
    const Alive change = {{.time = preemption->time,
                           .instance = preemption->victim_instance,
                           .peer = preemption->core != NULL ? preemption->core->id : ENTITY_NONE,
                           .from = STATE_RUNNING,
                           .to = preemption->state,
                           .marks = MARK_PREEMPTED},
                          preemption->victim_index};
    job_causes_add(inspection, preemption->victim, &change);
    /* Who cost the job most elsewhere has no part in this preemption. */
    inspection->evidence_count = parties;
    if (preemption->preemptor == NULL || preemption->preemptor == preemption->victim)
        return;
    /* Here the cause to follow is this preemptor, not the one that cost the job most. */
    inspection->main_link = LINK_NONE;
    inspection_add_link(inspection, preemption->preemptor, preemption->preemptor_start,
                        ORDINAL_NONE, "preemptor %s",
                        scene_name(inspection->scene, preemption->preemptor->name).text);
}

static void add_state_after(Inspection *inspection, const Entity *target, const Event *event)
{
    const int64_t instance = event_actor_instance(target, event);
    Alive begun;
    Change end;
    uint64_t others = 0;
    Progress budget = {.budget = FRAME_BUDGET};
    if ((!entity_is_process(target) && target->kind != KIND_RUNNABLE) ||
        !job_causes_find(inspection, target, &instance, &begun, &others) ||
        begun.change.time != event->time)
        return;
    if (intervals_end(entity_track(target, TRACK_STATES), &begun, &end, &budget))
        buffer_printf(&inspection->details, DIM "  then %s for " PLAIN "%s",
                      entity_state_name(target, begun.change.to),
                      scene_length(inspection->scene, times_between(event->time, end.time)).text);
}

static void add_core_of(Inspection *inspection, const Entity *entity, Time time)
{
    TrackCursor cursor;
    if (entity == NULL || !entity_is_process(entity))
        return;
    track_open_after(&cursor, entity_track(entity, TRACK_STATES), time);
    inspection_add_evidence(inspection, trace_entity(inspection->scene->trace, cursor.last.peer));
}

static void describe_event(Inspection *inspection, uint64_t ordinal)
{
    const Event event = event_store_get(&inspection->scene->trace->events, ordinal);
    const Entity *target = trace_event_target(inspection->scene->trace, &event);
    Preemption preemption;
    if (preemption_get(inspection->scene->trace, ordinal, inspection->scene->here->focus.part,
                       &preemption) &&
        (inspection->scene->here->focus.kind == FOCUS_PREEMPTION || !preemption.implied)) {
        describe_preemption(inspection, &preemption, &event);
        return;
    }
    sentences_add_event(inspection->scene, &inspection->headline, &event);
    add_time_and_line(inspection, event.time, event.line);
    add_state_after(inspection, target, &event);
    const Trace *trace = inspection->scene->trace;
    const Entity *source = trace_named_entity(trace, event.source);
    const Entity *actor = event.related != ENTITY_NONE ? event_actor_task(trace, &event) : NULL;
    const int64_t instance = event_actor_instance(target, &event);
    const Entity *subject = event_actor_subject(trace, &event);
    diagnosis_description_add_context(inspection, subject, event.time);
    inspection_add_evidence(inspection, subject);
    inspection_add_evidence(inspection,
                            source != NULL && source->kind != KIND_STIMULUS ? source : NULL);
    inspection_add_evidence(inspection, actor);
    if (entity_is_process(target))
        job_causes_add_current(inspection, target, &instance);
    else if (target->kind == KIND_RUNNABLE)
        job_causes_add_current(inspection, source, &event.source_instance);
    else
        add_core_of(inspection, source, event.time);
    if (target->kind == KIND_SIGNAL)
        signal_description_add_access(inspection, target, ordinal);
    if (inspection->links.count == 0)
        inspection_link_event(inspection, ordinal);
}

static void add_holder(Inspection *inspection, const Entity *semaphore, const Sample *wait)
{
    Holders holders = {.users = entity_track(semaphore, TRACK_USERS)};
    holders_seek(&holders, wait->range.from, &(Progress){.budget = FRAME_BUDGET});
    const Change *take = holders_latest(&holders, wait->peer, wait->instance);
    const Entity *holder =
        take != NULL ? trace_named_entity(inspection->scene->trace, take->peer) : NULL;
    inspection_add_evidence(inspection, holder);
    if (holder != NULL)
        inspection_add_link(inspection, holder, wait->range.from, ORDINAL_NONE, "held by %s",
                            scene_name(inspection->scene, holder->name).text);
    holders_free(&holders);
}

static void add_sample_evidence(Inspection *inspection, const Entity *entity, const Sample *sample)
{
    inspection_add_span(inspection, entity, sample->range);
    if (entity_is_process(entity)) {
        add_core_of(inspection, entity, sample->range.to);
        inspection_add_evidence(inspection, entity);
        job_causes_add_at(inspection, entity, sample->range.from, sample->first_index);
    } else if (entity->kind == KIND_SIGNAL) {
        signal_description_add_sample(inspection, entity, sample);
    } else if (sample->peer != NAME_NONE && sample->metric != METRIC_ACTIVATE_TO_ACTIVATE) {
        const Entity *user = trace_named_entity(inspection->scene->trace, sample->peer);
        add_core_of(inspection, user, sample->range.from);
        inspection_add_evidence(inspection, user);
        if (sample->metric == METRIC_WAIT)
            add_holder(inspection, entity, sample);
        inspection_add_link(inspection, user, sample->range.from, ORDINAL_NONE, "by %s",
                            scene_name(inspection->scene, sample->peer).text);
    }
    inspection_add_evidence(inspection, entity);
    inspection->extent = sample->range;
}

static void describe_sample(Inspection *inspection, const Entity *entity,
                            const RankedSample *ranked)
{
    const Sample *sample = &ranked->sample;
    sentences_add_instance(inspection->scene, &inspection->headline, entity, sample->instance);
    buffer_printf(&inspection->headline, ": %s %s" STRONG "%s" PLAIN "%s, number %s of %s",
                  METRIC_KEYS[sample->metric], sample->is_at_most ? "at most " : "",
                  times_format_exact(sample->value, trace_unit(inspection->scene->trace)).text,
                  sample->is_unfinished ? " and unfinished" : "", text_count(ranked->rank).text,
                  text_count(ranked->count).text);
    add_sample_evidence(inspection, entity, sample);
}

static void add_violation(Inspection *inspection, size_t index)
{
    const Assessment *assessment = inspection->scene->document->assessment;
    const Violation *violation = &assessment->findings.violations.items[index];
    const Verdict *verdict = violation->verdict;
    buffer_truncate(&inspection->details, 0);
    if (verdict->chain != NULL)
        chain_description_add_parts(inspection, verdict->chain - assessment->chains.items,
                                    &violation->sample);
    else
        add_sample_evidence(inspection, verdict->entity, &violation->sample);
    buffer_printf(
        &inspection->details, DIM "  line " PLAIN "%" PRIu64,
        findings_at(&assessment->findings.lists[finding_set_rule_index(FINDING_REQUIREMENT)], index)
            ->line);
}

static void describe_finding(Inspection *inspection, FindingPlace place)
{
    const DocumentState *document = inspection->scene->document;
    const FindingList *list = finding_set_list(document->findings, place.code);
    if (place.index >= findings_kept(list)) {
        buffer_add_string(&inspection->headline,
                          "With what has been read since, this finding no longer holds");
        return;
    }
    const Finding *finding = findings_at(list, place.index);
    const FindingInfo *info = &FINDING_INFO[place.code];
    Buffer text = {0};
    finding_text(inspection->scene->trace, finding, &text);
    buffer_printf(&inspection->headline, "%s%s: " STRONG "%s",
                  info->severity == SEVERITY_ERROR ? ALARM : CAUTION,
                  SEVERITY_NAMES[info->severity],
                  text_shorten(buffer_text(&text), MESSAGE_WIDTH).text);
    buffer_free(&text);
    add_time_and_line(inspection, finding->time, finding->line);
    buffer_printf(&inspection->details, DIM "  [%s]", info->code);
    const Entity *entity = trace_entity(inspection->scene->trace, finding->entity);
    add_core_of(inspection, entity, finding->time);
    inspection_add_evidence(inspection, entity);
    if (place.code == FINDING_REQUIREMENT &&
        document->assessment->findings.violations.items[place.index].sample.metric !=
            METRIC_COUNT) {
        add_violation(inspection, place.index);
    } else if (place.code == FINDING_DEADLINE || place.code == FINDING_LOST_ACTIVATION ||
               (place.code == FINDING_SIM_ERROR && entity != NULL && entity_is_process(entity))) {
        job_causes_add_current(inspection, entity,
                               place.code == FINDING_DEADLINE ? &finding->instance : NULL);
        inspection->frame = inspection->extent;
        inspection->has_frame =
            inspection->has_extent && times_contain(inspection->extent, finding->time);
    } else if (entity != NULL && entity->kind != KIND_SYSTEM)
        inspection_add_link(inspection, entity, finding->time, ORDINAL_NONE, "%s %s",
                            ENTITY_KINDS[entity->kind].noun,
                            scene_name(inspection->scene, entity->name).text);
}

void focus_description_add(Inspection *inspection, const Focus *focus)
{
    if (focus->kind == FOCUS_SUMMARY)
        summary_description_add(inspection);
    else if (focus->kind == FOCUS_DIAGNOSIS)
        diagnosis_description_add(inspection, focus);
    else if (focus->kind == FOCUS_STRETCH)
        core_causes_describe(inspection, trace_entity(inspection->scene->trace, focus->entity),
                             focus->stretch);
    else if (focus->kind == FOCUS_FINDING)
        describe_finding(inspection, focus->finding);
    else if (focus->kind == FOCUS_PATH)
        chain_description_add_path(inspection, focus->chain, &focus->sample);
    else if (focus->kind == FOCUS_SAMPLE)
        describe_sample(inspection, trace_entity(inspection->scene->trace, focus->entity),
                        &focus->sample);
    else
        describe_event(inspection, focus->ordinal);
}
