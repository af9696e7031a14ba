#include "query/diagnosis/diagnose.h"

#include "query/diagnosis/background_tasks.h"
#include "query/diagnosis/backlogs.h"
#include "query/diagnosis/folding.h"
#include "query/diagnosis/halts.h"
#include "query/diagnosis/inheritances.h"
#include "query/diagnosis/inversions.h"
#include "query/diagnosis/job_times.h"
#include "query/diagnosis/kernel_faults.h"
#include "query/diagnosis/leaks.h"
#include "query/diagnosis/left_locks.h"
#include "query/diagnosis/overloads.h"
#include "query/diagnosis/standstills.h"
#include "query/diagnosis/stored_diagnoses.h"
#include "query/diagnosis/tick_faults.h"
#include "query/events/change_line.h"

static int compare_occurrences(const void *a, const void *b)
{
    const Occurrence *left = a;
    const Occurrence *right = b;
    return left->range.from != right->range.from ? COMPARE(left->range.from, right->range.from)
                                                 : COMPARE(left->instance, right->instance);
}

static void sort_occurrences(const Diagnoses *diagnoses)
{
    for (size_t i = 0; i < diagnoses->list.count; i++) {
        Diagnosis *diagnosis = &diagnoses->list.items[i];
        const Occurrence worst = *diagnosis_worst(diagnosis);
        VECTOR_SORT(&diagnosis->occurrences, compare_occurrences);
        diagnosis->worst = diagnosis_occurrences_from(diagnosis, worst.range.from);
        while (diagnosis_worst(diagnosis)->value != worst.value)
            diagnosis->worst++;
    }
}

/* A reader that never blocks because its queue is never empty has not run away. */
static bool is_busy_reader(const Diagnoses *found, const Entity *task)
{
    for (size_t i = 0; i < found->list.count; i++) {
        const Diagnosis *backlog = &found->list.items[i];
        if (backlog->code == DIAGNOSIS_BACKLOG && diagnosis_worst(backlog)->culprit == task &&
            !diagnosis_worst(backlog)->is_abandoned)
            return true;
    }
    return false;
}

/* With a deadline, a late job is an error instead. A background task has no period to keep. */
static bool is_moot(const Examination *examination, const Map *background_tasks,
                    const Diagnosis *diagnosis)
{
    if (diagnosis->code == DIAGNOSIS_RUNAWAY)
        return is_busy_reader(examination->found, diagnosis->entity);
    return diagnosis->code == DIAGNOSIS_OVERRUN &&
           (deadline_rules_limit(examination->deadlines, examination->trace, diagnosis->entity) !=
                TIME_UNKNOWN ||
            map_get(background_tasks, (MapKey){diagnosis->entity->id, 0}) != 0);
}

static void drop_moot(const Examination *examination, const Map *background_tasks)
{
    Diagnoses *found = examination->found;
    size_t kept = 0;
    for (size_t i = 0; i < found->list.count; i++) {
        Diagnosis *diagnosis = &found->list.items[i];
        if (is_moot(examination, background_tasks, diagnosis))
            diagnosis_free(diagnosis);
        else
            found->list.items[kept++] = *diagnosis;
    }
    found->list.count = kept;
}

static uint64_t find_line(LineFinder *finder, const Diagnosis *diagnosis,
                          const Occurrence *occurrence)
{
    const bool is_inheritance =
        diagnosis->code == DIAGNOSIS_INVERSION && occurrence->culprit == NULL;
    const Entity *target = is_inheritance             ? occurrence->holder
                           : occurrence->lock != NULL ? occurrence->lock
                                                      : diagnosis->entity;
    return change_line_read_at(finder, target,
                               target == diagnosis->entity ? occurrence->instance : INSTANCE_NONE,
                               occurrence->range.from);
}

static void complete(LineFinder *finder, Diagnosis *diagnosis)
{
    const Occurrence *worst = diagnosis_worst(diagnosis);
    diagnosis_add_other(diagnosis, worst->holder);
    diagnosis_add_other(diagnosis, worst->lock);
    diagnosis_add_other(diagnosis, worst->culprit);
    if (diagnosis->code == DIAGNOSIS_AFFINITY)
        diagnosis_add_other(diagnosis, worst->core);
    diagnosis->line = find_line(finder, diagnosis, worst);
}

uint64_t diagnose_line(const Trace *trace, const Diagnosis *diagnosis, const Occurrence *occurrence)
{
    LineFinder finder;
    change_line_open(&finder, trace);
    const uint64_t line = find_line(&finder, diagnosis, occurrence);
    change_line_close(&finder);
    return line;
}

bool diagnose_trace(const Trace *trace, const Rules *rules, Diagnoses *diagnoses,
                    Progress *progress)
{
    diagnosis_free_all(diagnoses);
    /* These are all the rules that the checks ask about. */
    if ((rules == NULL || rules->deadlines.count + rules->priorities.count == 0) &&
        stored_diagnoses_recall(trace, diagnoses))
        return true;

    MemoryWatch watch = {0};
    MemoryWatch *outer_watch = memory_watch(&watch);
    Map background_tasks = {0};
    Crowds crowds;
    Examination examination = {.crowds = &crowds,
                               .trace = trace,
                               .rules = rules,
                               .deadlines = rules != NULL ? &rules->deadlines : NULL,
                               .span = trace_span(trace),
                               .entity_count = trace_entity_count(trace),
                               .progress = progress,
                               .found = diagnoses,
                               .shortest_period = TIME_UNKNOWN,
                               .tick_period = TIME_UNKNOWN};
    if (progress != NULL)
        progress->total = trace_event_count(trace);
    crowds_init(&crowds, examination.span);
    job_times_examine(&examination);
    tick_faults_examine(&examination);
    halts_find_stopped(&examination);
    left_locks_examine(&examination);
    backlogs_examine(&examination);
    leaks_examine(&examination);
    standstills_examine(&examination);
    inversions_examine(&examination);
    inheritances_examine(&examination);
    kernel_faults_examine(&examination);
    background_tasks_find(&examination, &background_tasks);
    sort_occurrences(diagnoses);
    overloads_examine(&examination, &background_tasks);
    crowds_free(&crowds);
    map_free(&examination.numbers);
    VECTOR_FREE(&examination.habits);
    drop_moot(&examination, &background_tasks);
    map_free(&background_tasks);
    LineFinder finder;
    change_line_open(&finder, trace);
    for (size_t i = 0; i < diagnoses->list.count && progress_step(progress, EVENT_BLOCK_SIZE); i++)
        complete(&finder, &diagnoses->list.items[i]);
    change_line_close(&finder);
    folding_arrange(&examination);
    memory_watch(outer_watch);
    return !progress_cancelled(progress) && !watch.exhausted;
}
