#include "view/actions/diagnosing.h"

#include "view/inspector/diagnosis_description.h"
#include "view/inspector/inspector.h"
#include "view/timeline/timeline_view.h"

/* Where the stepping has got to, also after the cursor has moved off. */
typedef struct {
    bool has_begun;
    DiagnosisCode code;
    EntityId entity;
} Progression;

static Progression *progression_of(Shell *shell)
{
    static const SlotKind PROGRESSION = {sizeof(Progression), NULL};
    Progression *progression = document_cache(shell->document, &PROGRESSION);
    const Focus *focus = &shell->scene.here->focus;
    if (focus->kind == FOCUS_DIAGNOSIS || focus->kind == FOCUS_SUMMARY)
        *progression = (Progression){focus->kind == FOCUS_DIAGNOSIS, focus->code, focus->entity};
    return progression;
}

/* Its index in the list, or SIZE_MAX. */
static size_t current_diagnosis(Shell *shell, const Diagnoses *diagnoses)
{
    const Progression *progression = progression_of(shell);
    return progression->has_begun
               ? diagnosis_look_up(diagnoses, progression->code, progression->entity)
               : SIZE_MAX;
}

static size_t head_of(const Diagnoses *diagnoses, size_t index)
{
    for (size_t head = 0; index != SIZE_MAX && index >= diagnoses->count && head < diagnoses->count;
         head++)
        if (index - diagnoses->list.items[head].first_folded <
            diagnoses->list.items[head].folded_count)
            return head;
    return index;
}

void diagnosing_go_to(Shell *shell, size_t index, size_t occurrence)
{
    const Scene *scene = &shell->scene;
    const Diagnoses *diagnoses = scene->document->diagnoses;
    const Diagnosis *diagnosis = &diagnoses->list.items[index];
    inspector_land(shell, diagnosis_description_focus(diagnosis, occurrence),
                   diagnosis->occurrences.items[occurrence].range.from, diagnosis->entity);
    navigation_show(shell->navigation, VIEW_TIMELINE);
    /* No single job shows a drift. */
    if (diagnosis->code == DIAGNOSIS_DRIFT)
        timeline_view_plot_net_time(shell, diagnosis->entity);
    progression_of(shell);
    shell_say(shell, "Diagnosis %zu of %zu", head_of(diagnoses, index) + 1, diagnoses->count);
    if (diagnosis->count > 1)
        shell_say_more(shell, ", time %s of %s%s; %s %s step", text_count(occurrence + 1).text,
                       text_count(diagnosis->occurrences.count).text,
                       diagnosis->count > diagnosis->occurrences.count ? " kept"
                       : occurrence == diagnosis->worst                ? " (the worst)"
                                                                       : "",
                       scene_key_for(scene, "previous-occurrence").text,
                       scene_key_for(scene, "next-occurrence").text);
}

static const Diagnoses *await_some(Shell *shell)
{
    const Diagnoses *diagnoses = shell_await_diagnoses(shell);
    if (diagnoses == NULL || diagnoses->count > 0)
        return diagnoses;
    const bool has_errors = finding_set_count(shell->scene.document->findings, SEVERITY_ERROR) > 0;
    shell_say(shell, "No diagnosis%s; %s goes to the %s",
              document_names(shell->scene.document)->proviso,
              scene_key_for(&shell->scene, has_errors ? "next-error" : "worst-job").text,
              has_errors ? "errors" : "worst job");
    return NULL;
}

void diagnosing_step(Shell *shell, Invocation call)
{
    const Diagnoses *diagnoses = await_some(shell);
    if (diagnoses == NULL)
        return;
    const size_t current = head_of(diagnoses, current_diagnosis(shell, diagnoses));
    const size_t count = diagnoses->count;
    const size_t index = current != SIZE_MAX       ? (current + count + call.variant) % count
                         : call.variant == FORWARD ? 0
                                                   : count - 1;
    diagnosing_go_to(shell, index, diagnoses->list.items[index].worst);
}

void diagnosing_step_occurrence(Shell *shell, Invocation call)
{
    if (shell_view(shell)->step_in_time != NULL) {
        shell_view(shell)->step_in_time(shell, call.variant);
        return;
    }
    const Diagnoses *diagnoses = await_some(shell);
    if (diagnoses == NULL)
        return;
    const size_t current = current_diagnosis(shell, diagnoses);
    const Diagnosis *diagnosis = &diagnoses->list.items[current != SIZE_MAX ? current : 0];
    const Focus *focus = &shell->scene.here->focus;
    const bool forward = call.variant == FORWARD;
    const size_t count = diagnosis->occurrences.count;
    const size_t next =
        focus->kind == FOCUS_DIAGNOSIS
            ? focus->occurrence + forward
            : diagnosis_occurrences_from(diagnosis, times_add(scene_cursor(&shell->scene),
                                                              forward && current != SIZE_MAX));
    /* The worst comes first, so the steps go round to reach those on its other side. */
    diagnosing_go_to(shell, current != SIZE_MAX ? current : 0, (next + count - !forward) % count);
}
