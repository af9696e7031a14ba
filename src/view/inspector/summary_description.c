#include "view/inspector/summary_description.h"

#include "query/findings/finding_text.h"
#include "view/inspector/diagnosis_description.h"

enum { MOST_DIAGNOSES = 40, MOST_BEFORE_ERRORS = 4, MESSAGE_WIDTH = 200 };

static void add_line(Inspection *inspection, const Entity *entity, Time time, Focus focus,
                     const Buffer *markup)
{
    inspection_add_link(inspection, entity, time, ORDINAL_NONE, "%s", buffer_text(markup));
    inspection->links.items[inspection->links.count - 1].focus = focus;
}

static void add_diagnoses(Inspection *inspection, const Diagnoses *diagnoses, size_t first,
                          size_t end)
{
    Buffer markup = {0};
    for (size_t i = first; i < MIN(end, MOST_DIAGNOSES); i++) {
        const Diagnosis *diagnosis = &diagnoses->list.items[i];
        buffer_set(&markup, "");
        buffer_printf(&markup, ALARM "%-*s%s" PLAIN, inspection->lead_width,
                      DIAGNOSIS_CODES[diagnosis->code],
                      scene_diagnosis_mark(inspection->scene, diagnosis));
        diagnosis_text_add(scene_wording(inspection->scene), diagnosis, &markup);
        add_line(inspection, diagnosis->entity, diagnosis_worst(diagnosis)->range.from,
                 diagnosis_description_focus(diagnosis, diagnosis->worst), &markup);
    }
    buffer_free(&markup);
}

/* The first of each code. */
static void add_findings(Inspection *inspection, Severity severity)
{
    const Scene *scene = inspection->scene;
    Buffer text = {0};
    Buffer markup = {0};
    for (FindingCode code = 0; code < FINDING_CODE_COUNT; code++) {
        const FindingList *list = finding_set_list(scene->document->findings, code);
        if (FINDING_INFO[code].severity != severity || findings_kept(list) == 0)
            continue;
        const Finding *finding = findings_at(list, 0);
        finding_text(scene->trace, finding, &text);
        buffer_set(&markup, "");
        buffer_printf(&markup, "%s%-*s" PLAIN "%s", severity == SEVERITY_ERROR ? ALARM : CAUTION,
                      inspection->lead_width, SEVERITY_NAMES[severity],
                      text_shorten(buffer_text(&text), MESSAGE_WIDTH).text);
        if (list->count > 1)
            buffer_printf(&markup, DIM " (and %s more)", text_count(list->count - 1).text);
        add_line(inspection, trace_entity(scene->trace, finding->entity),
                 MAX(finding->time, TIME_MIN),
                 inspection_finding_focus(scene,
                                          finding_steps_place(scene->document->findings, code, 0)),
                 &markup);
    }
    buffer_free(&text);
    buffer_free(&markup);
}

static void add_caption(Inspection *inspection, const Diagnoses *diagnoses)
{
    const Scene *scene = inspection->scene;
    const bool has_diagnoses = diagnoses != NULL && diagnoses->count > 0;
    const uint64_t preemptions = ordinals_count(&scene->trace->preemptions);
    if (inspection->links.count > 0) {
        buffer_printf(&inspection->job_line,
                      STRONG "%s" DIM " goes to the first, " STRONG "%s" DIM " lists all",
                      scene_key_for(scene, has_diagnoses ? "next-diagnosis" : "next-error").text,
                      scene_key_for(scene, "findings").text);
    } else if (diagnoses != NULL && diagnoses->busiest_core != NULL) {
        buffer_printf(&inspection->job_line, STRONG "%s" DIM " goes to the worst job",
                      scene_key_for(scene, "worst-job").text);
        if (preemptions > 0)
            buffer_printf(&inspection->job_line, ", " STRONG "%s" DIM " steps through %s",
                          scene_key_for(scene, "next-preemption").text,
                          text_plural(preemptions, "preemption").text);
    }
}

void summary_description_add(Inspection *inspection)
{
    const DocumentState *document = inspection->scene->document;
    const Diagnoses *diagnoses = document->diagnoses;
    const size_t count = diagnoses != NULL ? diagnoses->count : 0;
    size_t grave = 0;
    /* Errors rank below what stops the system, and above what only hints at trouble. */
    while (grave < count && diagnoses->list.items[grave].code <= DIAGNOSIS_OVERLOAD &&
           grave < MOST_BEFORE_ERRORS)
        grave++;
    inspection->is_summary = true;
    inspection->lead_width = sizeof "warning";
    for (size_t i = 0; i < MIN(count, MOST_DIAGNOSES); i++)
        inspection->lead_width = MAX(
            inspection->lead_width, text_width(DIAGNOSIS_CODES[diagnoses->list.items[i].code]) + 1);
    add_diagnoses(inspection, diagnoses, 0, grave);
    add_findings(inspection, SEVERITY_ERROR);
    add_diagnoses(inspection, diagnoses, grave, count);
    const bool is_calm = inspection->links.count == 0;
    add_findings(inspection, SEVERITY_WARNING);
    add_caption(inspection, diagnoses);
    if (finding_set_distrust(inspection->scene->trace) != NULL) {
        buffer_add_string(&inspection->headline,
                          ALARM "The figures are not to be trusted: the trace contradicts itself");
    } else if (document->diagnosing.has_failed) {
        buffer_add_string(&inspection->headline, CAUTION "Not enough memory for the diagnoses");
    } else if (diagnoses == NULL) {
        buffer_printf(&inspection->headline, DIM "%s",
                      document->diagnosing.is_pending
                          ? "Looking for what is wrong…"
                          : "The diagnoses follow once the trace has been read.");
    } else if (is_calm) {
        buffer_printf(&inspection->headline, STRONG "Nothing stands out%s. " PLAIN,
                      document_is_part(document) ? " in the part that was read"
                      : document->has_finished && !document_is_judging(document) ? ""
                                                                                 : " so far");
        diagnosis_text_add_calm(scene_wording(inspection->scene), diagnoses, &inspection->headline);
    } else {
        buffer_add_string(&inspection->details, DIM);
        diagnosis_text_add_calm(
            (Wording){inspection->scene->trace, scene_time_display(inspection->scene), PLAIN, DIM},
            diagnoses, &inspection->details);
    }
}
