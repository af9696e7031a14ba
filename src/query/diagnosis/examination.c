#include "query/diagnosis/examination.h"

#include "index/unknown_time.h"
#include "query/figures/periods.h"
#include "query/jobs/current_job.h"

enum { LEAST_STANDSTILL_TICKS = 100 };

Diagnosis *examination_get(const Examination *examination, DiagnosisCode code, const Entity *entity)
{
    const uint64_t number = map_get(&examination->numbers, (MapKey){code, entity->id});
    return number != 0 ? &examination->found->list.items[number - 1] : NULL;
}

bool examination_is_sound(const Entity *entity, const Occurrence *occurrence)
{
    const Entity *const parties[] = {entity, occurrence->lock, occurrence->holder,
                                     occurrence->culprit};
    for (size_t i = 0; i < COUNT_OF(parties); i++)
        if (parties[i] != NULL && unknown_time_touches(parties[i], occurrence->range))
            return false;
    return true;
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

const Entity *examination_core(const Examination *examination, EntityId place)
{
    const Entity *entity = trace_entity(examination->trace, place);
    return entity != NULL && entity->kind == KIND_CORE ? entity : NULL;
}

JobHabits examination_habits(const Examination *examination, const Entity *process)
{
    return process->id <= examination->habits.count ? examination->habits.items[process->id - 1]
                                                    : (JobHabits){0};
}

Time examination_limit(const Examination *examination, const Entity *process)
{
    return periods_limit(deadline_rules_limit(examination->deadlines, examination->trace, process),
                         diagnosis_period_of(examination->found, process));
}

Occurrence examination_until_end(const Examination *examination, const Entity *process,
                                 const int64_t *instance, Time since)
{
    const TimeRange range = {since, examination->span.to};
    Occurrence occurrence = {
        .range = range, .value = times_length(range), .instance = INSTANCE_NONE, .is_open = true};
    Alive job;
    uint64_t others = 0;
    occurrence.has_job =
        (instance != NULL &&
         current_job_at(process, range.to, instance, &job, &others, examination->progress)) ||
        current_job_at(process, range.to, NULL, &job, &others, examination->progress);
    if (occurrence.has_job) {
        occurrence.instance = job.change.instance;
        occurrence.change_time = job.change.time;
        occurrence.change_index = job.index;
        occurrence.core = examination_core(examination, job.change.peer);
    }
    return occurrence;
}

Time examination_least_standstill(const Examination *examination)
{
    return times_multiply(MAX(examination->tick_period, 0), LEAST_STANDSTILL_TICKS);
}

void examination_note_period(Examination *examination, Time period)
{
    examination->longest_period = MAX(examination->longest_period, period);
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
