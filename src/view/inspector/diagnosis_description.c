#include "view/inspector/diagnosis_description.h"

#include <inttypes.h>

#include "query/diagnosis/diagnose.h"
#include "query/jobs/holders.h"
#include "view/inspector/core_causes.h"
#include "view/inspector/job_causes.h"

enum {
    /* A lock's take is shown with a wait if it is back by at most this many of its lengths. */
    MOST_LEAD = 2,
    MOST_CONTEXTS = 64
};

Focus diagnosis_description_focus(const Diagnosis *diagnosis, size_t occurrence)
{
    return (Focus){.kind = FOCUS_DIAGNOSIS,
                   .ordinal = ORDINAL_NONE,
                   .entity = diagnosis->entity->id,
                   .code = diagnosis->code,
                   .occurrence = occurrence};
}

/* When the lock's holder took it, as of just before that time; the time itself if unknown. */
static Time taken_at(const Entity *lock, Time time)
{
    Holders holders = {.users = entity_track(lock, TRACK_USERS)};
    holders_seek(&holders, times_add(time, -1), &(Progress){.budget = FRAME_BUDGET});
    const Change *take = holders_latest(&holders, NAME_NONE, INT64_MIN);
    time = take != NULL ? take->time : time;
    holders_free(&holders);
    return time;
}

/* How it came about tells more than the long standstill after it. */
static void frame_lock(Inspection *inspection, const Diagnosis *diagnosis, const Occurrence *at)
{
    Time taken = taken_at(at->lock, at->range.from);
    for (size_t i = 0; diagnosis->code == DIAGNOSIS_DEADLOCK &&
                       i < MIN(diagnosis->others.count, ROWS_MOST_EVIDENCE);
         i++)
        if (diagnosis->others.items[i]->kind == KIND_SEMAPHORE)
            taken = MIN(taken, taken_at(diagnosis->others.items[i], at->range.from));
    const Time lead = times_between(taken, at->range.from);
    if (diagnosis->code != DIAGNOSIS_INVERSION && lead > 0)
        inspection->frame =
            (TimeRange){taken, times_add(at->range.from, MIN(times_multiply(lead, MOST_LEAD),
                                                             MAX(times_length(at->range), lead)))};
    else if (lead / MOST_LEAD <= times_length(at->range))
        inspection->frame.from = taken;
    inspection->has_frame = inspection->frame.from < inspection->frame.to;
}

static void add_parties(Inspection *inspection, const Diagnosis *diagnosis, const Occurrence *at)
{
    const Entity *parties[] = {at->core, diagnosis->entity, at->holder, at->lock, at->culprit};
    for (size_t i = 0; i < COUNT_OF(parties); i++)
        inspection_add_evidence(inspection, parties[i]);
    for (size_t i = 0; diagnosis->code == DIAGNOSIS_DEADLOCK && i < diagnosis->others.count; i++)
        inspection_add_evidence(inspection, diagnosis->others.items[i]);
}

static void add_causes(Inspection *inspection, const Diagnosis *diagnosis, const Occurrence *at)
{
    const Entity *entity = diagnosis->entity;
    if (at->has_job)
        job_causes_add_at(inspection, entity, at->change_time, at->change_index);
    else if (diagnosis->code == DIAGNOSIS_INVERSION)
        job_causes_add_current(inspection, entity, &at->instance);
    else if (at->core != NULL && at->range.from < at->range.to)
        core_causes_add(inspection, at->core, at->range);
    else if (diagnosis->code == DIAGNOSIS_OUTLIER)
        job_causes_add_current(inspection, at->culprit, NULL);
}

static void link_party(Inspection *inspection, const Entity *party, Time time, const char *role)
{
    if (party != NULL)
        inspection_add_link(inspection, party, time, ORDINAL_NONE, "%s %s", role,
                            scene_name(inspection->scene, party->name).text);
}

/* The cause to follow is the holder, whatever else cost the job more. */
static void link_holder(Inspection *inspection, const Occurrence *at)
{
    for (size_t i = 0; i < inspection->links.count; i++) {
        const Link *link = &inspection->links.items[i];
        if (link->entity == at->holder && times_contain(at->range, link->at)) {
            inspection->main_link = i;
            return;
        }
    }
    inspection->main_link = LINK_NONE;
    link_party(inspection, at->holder, at->range.from, "holder");
}

void diagnosis_description_add(Inspection *inspection, const Focus *focus)
{
    const Scene *scene = inspection->scene;
    const Diagnoses *diagnoses = scene->document->diagnoses;
    const size_t index = diagnosis_look_up(diagnoses, focus->code, focus->entity);
    if (index == SIZE_MAX) {
        buffer_add_string(&inspection->headline,
                          "With what has been read since, this diagnosis no longer holds");
        return;
    }
    const Diagnosis *diagnosis = &diagnoses->list.items[index];
    const Occurrence *at =
        &diagnosis->occurrences.items[MIN(focus->occurrence, diagnosis->occurrences.count - 1)];
    buffer_printf(&inspection->headline, ALARM "%s: " PLAIN, DIAGNOSIS_CODES[diagnosis->code]);
    if (at == diagnosis_worst(diagnosis))
        diagnosis_text_add(scene_wording(scene), diagnosis, &inspection->headline);
    else
        diagnosis_text_add_occurrence(scene_wording(scene), diagnosis, at, &inspection->headline);
    inspection_add_span(inspection, diagnosis->entity, at->range);
    buffer_printf(&inspection->details, DIM "  line " PLAIN "%" PRIu64,
                  diagnose_line(scene->trace, diagnosis, at));
    add_parties(inspection, diagnosis, at);
    add_causes(inspection, diagnosis, at);
    inspection->extent = at->range;
    if (at->holder != NULL)
        link_holder(inspection, at);
    if (diagnosis->code == DIAGNOSIS_LOCK_MISUSE)
        link_party(inspection, at->culprit, at->range.from, "misused by");
    link_party(inspection, at->lock, at->range.from, "lock");
    if (at->lock != NULL)
        frame_lock(inspection, diagnosis, at);
}

void diagnosis_description_add_context(Inspection *inspection, const Entity *holder, Time time)
{
    const Diagnoses *diagnoses = inspection->scene->document->diagnoses;
    for (size_t i = 0; diagnoses != NULL && i < MIN(diagnoses->list.count, MOST_CONTEXTS); i++) {
        const Diagnosis *diagnosis = &diagnoses->list.items[i];
        const size_t end = diagnosis->code == DIAGNOSIS_INVERSION
                               ? diagnosis_occurrences_from(diagnosis, times_add(time, 1))
                               : 0;
        const Occurrence *at = end > 0 ? &diagnosis->occurrences.items[end - 1] : NULL;
        if (at == NULL || at->holder != holder || (at->range.from != time && at->range.to != time))
            continue;
        add_parties(inspection, diagnosis, at);
        inspection_bracket(inspection, diagnosis->entity, at->range);
        inspection->frame = at->range;
        inspection->has_frame = at->range.from < at->range.to;
        if (inspection->remark.length == 0)
            diagnosis_text_add_occurrence(scene_wording(inspection->scene), diagnosis, at,
                                          &inspection->remark);
        return;
    }
}
