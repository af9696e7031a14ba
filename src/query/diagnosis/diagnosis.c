#include "query/diagnosis/diagnosis.h"

#include "base/search.h"

const char *const DIAGNOSIS_CODES[DIAGNOSIS_CODE_COUNT] = {
    [DIAGNOSIS_DEADLOCK] = "deadlock",
    [DIAGNOSIS_RUNAWAY] = "runaway",
    [DIAGNOSIS_LEFT_HELD] = "left-held",
    [DIAGNOSIS_BACKLOG] = "backlog",
    [DIAGNOSIS_STUCK] = "stuck",
    [DIAGNOSIS_STOPPED] = "stopped",
    [DIAGNOSIS_INVERSION] = "inversion",
    [DIAGNOSIS_SCHEDULER_LOCK] = "scheduler-lock",
    [DIAGNOSIS_TICK_GAP] = "tick-gap",
    [DIAGNOSIS_LEAK] = "leak",
    [DIAGNOSIS_OVERRUN] = "overrun",
    [DIAGNOSIS_OVERLOAD] = "overload",
    [DIAGNOSIS_OUTLIER] = "outlier",
    [DIAGNOSIS_DRIFT] = "drift",
    [DIAGNOSIS_LOCK_MISUSE] = "lock-misuse",
    [DIAGNOSIS_AFFINITY] = "affinity",
};

bool diagnosis_involves(const Diagnosis *diagnosis, const Entity *entity)
{
    for (size_t i = 0; i < diagnosis->others.count; i++)
        if (diagnosis->others.items[i] == entity)
            return true;
    return entity == diagnosis->entity;
}

void diagnosis_add_other(Diagnosis *diagnosis, const Entity *other)
{
    if (other != NULL && !diagnosis_involves(diagnosis, other))
        VECTOR_PUSH(&diagnosis->others, other);
}

size_t diagnosis_occurrences_from(const Diagnosis *diagnosis, Time time)
{
    size_t low = 0;
    SEARCH_FIRST(low, diagnosis->occurrences.count, middle,
                 diagnosis->occurrences.items[middle].range.from < time);
    return low;
}

void diagnosis_free(Diagnosis *diagnosis)
{
    VECTOR_FREE(&diagnosis->occurrences);
    VECTOR_FREE(&diagnosis->others);
}

size_t diagnosis_look_up(const Diagnoses *diagnoses, DiagnosisCode code, EntityId entity)
{
    for (size_t i = 0; diagnoses != NULL && i < diagnoses->list.count; i++)
        if (diagnoses->list.items[i].code == code && diagnoses->list.items[i].entity->id == entity)
            return i;
    return SIZE_MAX;
}

Time diagnosis_period_of(const Diagnoses *diagnoses, const Entity *process)
{
    return diagnoses != NULL && process->id <= diagnoses->periods.count
               ? diagnoses->periods.items[process->id - 1]
               : TIME_UNKNOWN;
}

void diagnosis_free_all(Diagnoses *diagnoses)
{
    for (size_t i = 0; i < diagnoses->list.count; i++)
        diagnosis_free(&diagnoses->list.items[i]);
    VECTOR_FREE(&diagnoses->list);
    VECTOR_FREE(&diagnoses->periods);
    *diagnoses = (Diagnoses){0};
}
