#include "query/diagnosis/examination.h"

Diagnosis *examination_get(const Examination *examination, DiagnosisCode code, const Entity *entity)
{
    const uint64_t number = map_get(&examination->numbers, (MapKey){code, entity->id});
    return number != 0 ? &examination->found->list.items[number - 1] : NULL;
}

Diagnosis *examination_add(Examination *examination, DiagnosisCode code, const Entity *entity,
                           Occurrence occurrence)
{
    Diagnoses *found = examination->found;
    if (map_get(&examination->numbers, (MapKey){code, entity->id}) == 0) {
        VECTOR_PUSH(&found->list, (Diagnosis){.code = code, .entity = entity});
        map_put(&examination->numbers, (MapKey){code, entity->id}, found->list.count);
    }
    /* Without memory, the map may have dropped it. */
    const uint64_t number = map_get(&examination->numbers, (MapKey){code, entity->id});
    Diagnosis *diagnosis = &found->list.items[(number != 0 ? number : found->list.count) - 1];
    const bool is_worst =
        diagnosis->count++ == 0 || occurrence.value > diagnosis_worst(diagnosis)->value;
    /* The last place is for a worst one that comes too late to be kept otherwise. */
    if (diagnosis->occurrences.count >= DIAGNOSIS_MOST_OCCURRENCES) {
        if (!is_worst)
            return diagnosis;
        diagnosis->occurrences.count--;
    }
    diagnosis->worst = is_worst ? diagnosis->occurrences.count : diagnosis->worst;
    VECTOR_PUSH(&diagnosis->occurrences, occurrence);
    return diagnosis;
}

const Entity *examination_next(const Examination *examination, const Entity *entity)
{
    const EntityId id = entity != NULL ? entity->id + 1 : 1;
    return id <= examination->entity_count && progress_step(examination->progress, 1) &&
                   !memory_exhausted()
               ? trace_entity(examination->trace, id)
               : NULL;
}

const Entity *examination_process(const Examination *examination, NameId name)
{
    const Entity *entity = name != NAME_NONE ? trace_named_entity(examination->trace, name) : NULL;
    return entity != NULL && entity_is_process(entity) ? entity : NULL;
}

void examination_note_period(Examination *examination, Time period)
{
    if (period != TIME_UNKNOWN &&
        (examination->shortest_period == TIME_UNKNOWN || period < examination->shortest_period))
        examination->shortest_period = period;
}

void examination_blame_core(const Examination *examination, Occurrence *occurrence)
{
    Blame blame = {0};
    blame_core_among(examination->crowds, examination->trace, occurrence->core, occurrence->range,
                     &blame, examination->progress);
    const BlamePart *part = blame_main_culprit(&blame);
    occurrence->culprit = part != NULL ? part->entity : NULL;
    occurrence->culprit_time = part != NULL ? part->time : 0;
    VECTOR_FREE(&blame);
}
