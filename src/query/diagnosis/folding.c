#include "query/diagnosis/folding.h"

/* More overloaded cores than this are one fault of the system. */
enum { MOST_OVERLOADS_APART = 3 };
enum { STOPPING_GAPS = 3, AFTERMATH_FACTOR = 10 };

/*
 * The order of the codes, but a queue that nobody reads any more comes after what may have stopped
 * its reader.
 */
static int rank_of(const Diagnosis *diagnosis)
{
    const bool is_effect =
        diagnosis_worst(diagnosis)->is_abandoned && diagnosis->code == DIAGNOSIS_BACKLOG;
    return is_effect ? 2 * DIAGNOSIS_STOPPED + 1 : 2 * diagnosis->code;
}

static int compare_diagnoses(const void *a, const void *b)
{
    const Diagnosis *left = a;
    const Diagnosis *right = b;
    if (rank_of(left) != rank_of(right))
        return COMPARE(rank_of(left), rank_of(right));
    /* A runnable can only be folded under its caller if that comes first. */
    if (entity_is_process(left->entity) != entity_is_process(right->entity))
        return entity_is_process(left->entity) ? -1 : 1;
    return left->weight != right->weight ? COMPARE(right->weight, left->weight)
                                         : COMPARE(left->entity->id, right->entity->id);
}

static bool overlaps(const Diagnosis *diagnosis, TimeRange range)
{
    const size_t end = diagnosis_occurrences_from(diagnosis, times_add(range.to, 1));
    return end > 0 && diagnosis->occurrences.items[end - 1].range.to >= range.from;
}

/* One that also happens apart from the cause is a fault of its own. */
static bool happens_only_with(const Diagnosis *effect, const Diagnosis *cause)
{
    for (size_t i = 0; i < effect->occurrences.count; i++)
        if (!overlaps(cause, effect->occurrences.items[i].range))
            return false;
    return true;
}

static bool is_held_up_by(const Diagnosis *effect, const Diagnosis *cause)
{
    for (size_t i = 0; i < effect->others.count; i++)
        if (effect->others.items[i]->kind != KIND_CORE &&
            diagnosis_involves(cause, effect->others.items[i]))
            return true;
    return diagnosis_involves(cause, effect->entity);
}

static bool is_called_by(const Trace *trace, const Entity *runnable, const Entity *process)
{
    for (EntityId id = runnable->id; id <= trace_entity_count(trace); id++) {
        const Entity *call = trace_entity(trace, id);
        if (call->kind == KIND_CALL && call->runnable == runnable->id &&
            call->caller == process->name)
            return true;
    }
    return false;
}

/* The trace need not show how one task feeds another, so it is enough that it stopped with it. */
static bool stops_with(const Diagnosis *effect, const Diagnosis *cause)
{
    const Time onset = diagnosis_worst(cause)->range.from;
    const Time last_job = diagnosis_worst(effect)->range.from;
    const Time reach = times_multiply(
        MAX(effect->usual, cause->code == DIAGNOSIS_STOPPED ? cause->usual : 0), STOPPING_GAPS);
    return effect->code == DIAGNOSIS_STOPPED && times_add(last_job, reach) >= onset &&
           (cause->code != DIAGNOSIS_STOPPED || last_job <= times_add(onset, reach));
}

static bool is_lateness(const Diagnosis *diagnosis)
{
    return diagnosis->code == DIAGNOSIS_OVERRUN || diagnosis->code == DIAGNOSIS_OUTLIER;
}

/* A core is busy for a while after a long job or a pause, but not for very much longer. */
static bool is_aftermath(const Diagnosis *effect, const Diagnosis *cause)
{
    return effect->code == DIAGNOSIS_OVERLOAD &&
           diagnosis_worst(effect)->value / AFTERMATH_FACTOR <= diagnosis_worst(cause)->value;
}

static bool follows_from_standstill(const Diagnosis *effect, const Diagnosis *cause)
{
    const bool may_follow =
        (effect->code != DIAGNOSIS_DEADLOCK && effect->code <= DIAGNOSIS_INVERSION) ||
        effect->code == DIAGNOSIS_OVERRUN || effect->code == DIAGNOSIS_OVERLOAD ||
        (cause->code == DIAGNOSIS_BACKLOG &&
         (effect->code == DIAGNOSIS_OUTLIER || effect->code == DIAGNOSIS_DRIFT));
    return stops_with(effect, cause) ||
           (may_follow && is_held_up_by(effect, cause) && happens_only_with(effect, cause));
}

static bool follows_from(const Trace *trace, const Diagnosis *effect, const Diagnosis *cause)
{
    const bool is_same_kind = effect->code == cause->code;
    switch (cause->code) {
    case DIAGNOSIS_DEADLOCK:
    case DIAGNOSIS_RUNAWAY:
    case DIAGNOSIS_LEFT_HELD:
    case DIAGNOSIS_BACKLOG:
    case DIAGNOSIS_STUCK:
    case DIAGNOSIS_STOPPED:
        return follows_from_standstill(effect, cause);
    case DIAGNOSIS_SCHEDULER_LOCK:
    case DIAGNOSIS_TICK_GAP:
        return (is_lateness(effect) || effect->code == DIAGNOSIS_TICK_GAP ||
                is_aftermath(effect, cause)) &&
               happens_only_with(effect, cause);
    case DIAGNOSIS_OVERRUN:
        /*
         * An inferred job overruns only if the next was due, which is rare. So one long job may be
         * taken as the cause of the lateness around it.
         */
        return cause->entity->has_inferred_jobs && cause->own_time > 0 && cause->weight >= 1 &&
               (is_lateness(effect) || is_aftermath(effect, cause)) &&
               (effect->entity == cause->entity || diagnosis_involves(effect, cause->entity)) &&
               happens_only_with(effect, cause);
    case DIAGNOSIS_INVERSION:
        return is_lateness(effect) &&
               (effect->entity == cause->entity || (effect->entity->kind == KIND_RUNNABLE &&
                                                    diagnosis_involves(effect, cause->entity))) &&
               happens_only_with(effect, cause);
    case DIAGNOSIS_OUTLIER:
    case DIAGNOSIS_DRIFT:
        return is_same_kind && effect->entity->kind == KIND_RUNNABLE &&
               is_called_by(trace, effect->entity, cause->entity) &&
               happens_only_with(effect, cause);
    default:
        return false;
    }
}

static size_t count_runnables(const Trace *trace, const Entity *process)
{
    size_t count = 0;
    for (EntityId id = 1; id <= trace_entity_count(trace); id++)
        count += trace_entity(trace, id)->kind == KIND_CALL &&
                 trace_entity(trace, id)->caller == process->name;
    return count;
}

/* Where one of a task's several runnables explains its times, the runnable is the news. */
static void name_the_runnable(const Trace *trace, Diagnoses *found, Diagnosis *head)
{
    Diagnosis *folded = &found->list.items[head->first_folded];
    if (head->folded_count == 0 ||
        (head->code != DIAGNOSIS_OUTLIER && head->code != DIAGNOSIS_DRIFT))
        return;
    if (head->folded_count == 1 && count_runnables(trace, head->entity) > 1) {
        const Diagnosis task = *head;
        *head = *folded;
        *folded = task;
        head->first_folded = task.first_folded;
        head->folded_count = 1;
        folded->folded_count = 0;
    }
    for (size_t i = 0; i < head->folded_count; i++)
        diagnosis_add_other(head, folded[i].entity);
}

/* These are the codes that follows_from() takes for causes. */
static bool can_be_cause(const Diagnosis *diagnosis)
{
    return diagnosis->code <= DIAGNOSIS_TICK_GAP ||
           (diagnosis->code == DIAGNOSIS_OVERRUN && diagnosis->entity->has_inferred_jobs) ||
           diagnosis->code == DIAGNOSIS_OUTLIER || diagnosis->code == DIAGNOSIS_DRIFT;
}

static void name_the_starved(const Diagnoses *found, Diagnosis *head)
{
    for (size_t i = 0; head->code == DIAGNOSIS_RUNAWAY && i < head->folded_count; i++) {
        const Diagnosis *effect = &found->list.items[head->first_folded + i];
        if (effect->code == DIAGNOSIS_STUCK && diagnosis_worst(effect)->culprit == head->entity)
            diagnosis_add_other(head, effect->entity);
    }
}

/* For each diagnosis, the index of the one that it goes under, or its own. */
static void choose_heads(const Examination *examination, size_t *heads)
{
    const Diagnosis *list = examination->found->list.items;
    const size_t count = examination->found->list.count;
    VECTOR(size_t) causes = {0};
    size_t overloads = 0;
    for (size_t i = 0; i < count; i++) {
        heads[i] = i;
        for (size_t k = 0;
             k < causes.count && heads[i] == i && progress_step(examination->progress, 1); k++)
            if (follows_from(examination->trace, &list[i], &list[causes.items[k]]))
                heads[i] = heads[causes.items[k]];
        if (can_be_cause(&list[i]))
            VECTOR_PUSH(&causes, i);
        overloads += heads[i] == i && list[i].code == DIAGNOSIS_OVERLOAD;
    }
    VECTOR_FREE(&causes);
    for (size_t i = 0, first = SIZE_MAX; i < count && overloads > MOST_OVERLOADS_APART; i++) {
        if (heads[i] == i && list[i].code == DIAGNOSIS_OVERLOAD)
            heads[i] = first = MIN(first, i);
    }
}

void folding_arrange(const Examination *examination)
{
    Diagnoses *found = examination->found;
    const size_t count = found->list.count;
    VECTOR_SORT(&found->list, compare_diagnoses);
    Diagnosis *sorted = found->list.items;
    size_t *heads = memory_alloc((count + 1) * sizeof *heads);
    size_t *places = memory_alloc((count + 1) * sizeof *places);
    Diagnosis *arranged = memory_alloc((count + 1) * sizeof *arranged);
    choose_heads(examination, heads);
    for (size_t i = 0; i < count; i++) {
        sorted[heads[i]].folded_count += heads[i] != i;
        places[i] = found->count;
        found->count += heads[i] == i;
    }
    for (size_t i = 0, next = found->count; i < count; i++) {
        Diagnosis *head = &arranged[places[heads[i]]];
        if (heads[i] != i) {
            arranged[head->first_folded + head->folded_count++] = sorted[i];
            continue;
        }
        *head = sorted[i];
        head->first_folded = next;
        next += head->folded_count;
        head->folded_count = 0;
    }
    for (size_t i = 0; i < count; i++)
        sorted[i] = arranged[i];
    for (size_t i = 0; i < found->count; i++) {
        name_the_runnable(examination->trace, found, &sorted[i]);
        name_the_starved(found, &sorted[i]);
    }
    memory_free(arranged);
    memory_free(places);
    memory_free(heads);
}
