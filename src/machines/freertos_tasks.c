/* FreeRTOS tasks: switches, suspension, deletion, priority and affinity. */
#include "machines/freertos.h"

static void set_priority(Builder *builder, Actor *task, int64_t priority, bool is_boosted,
                         NameId lender)
{
    if (priority < 0)
        return;
    const State from = task->level < 0 ? STATE_NONE : task->is_boosted ? STATE_BOOSTED : STATE_OFF;
    switches_set_priority(builder, task, priority,
                          is_boosted ? freertos_task_named(builder, lender) : NULL);

    task->is_boosted = is_boosted;
    machine_record(builder, task, TRACK_PRIORITY,
                   (Change){.instance = priority,
                            .peer = lender,
                            .from = from,
                            .to = is_boosted ? STATE_BOOSTED : STATE_OFF});
}

static void apply(Builder *builder, Actor *task, DialectOperation operation, int64_t value,
                  const Event *event)
{
    instants_add(builder, task);
    switch (operation) {
    case OPERATION_CREATE:
        task->is_deleted = task->is_suspended = false;
        freertos_note_creation(builder, task, event);
        switches_note_creation(builder, task);
        /* A new task with the number of an old one has no mask yet. */
        if (task->has_affinity)
            machine_record(builder, task, TRACK_AFFINITY, (Change){.instance = -1});
        set_priority(builder, task, value, false, NAME_NONE);
        break;
    case OPERATION_DELETE:
        task->is_deleted = true;
        task->entity->deleted_at = builder->now;
        break;
    case OPERATION_SUSPEND:
    case OPERATION_RESUME:
        task->is_suspended = operation == OPERATION_SUSPEND;
        break;
    case OPERATION_SET_PRIORITY:
        /* The kernel leaves an inherited priority in force until the mutex is given. */
        if (!task->is_boosted || value > task->level)
            set_priority(builder, task, value, false, NAME_NONE);
        break;
    case OPERATION_INHERIT:
        set_priority(builder, task, value, true, freertos_acting_task(builder, event));
        break;
    case OPERATION_DISINHERIT:
        set_priority(builder, task, value, false, NAME_NONE);
        break;
    case OPERATION_SET_AFFINITY:
        task->has_affinity |= value >= 0;
        if (value >= 0)
            machine_record(builder, task, TRACK_AFFINITY, (Change){.instance = value});
        break;
    default:
        break;
    }
    switches_follow_flags(builder, task);
}

/* Older versions write a suspension and its end as `wait` and `release`. */
COLD static bool handle_other(Builder *builder, Actor *task, Actor *core, const Event *event)
{
    const NoteMeaning *meaning = freertos_read_note(builder, NULL, event->note);
    const DialectOperation operation = event->verb == VERB_WAIT      ? OPERATION_SUSPEND
                                       : event->verb == VERB_RELEASE ? OPERATION_RESUME
                                                                     : meaning->operation;
    const bool is_about_life = operation == OPERATION_CREATE || operation == OPERATION_DELETE;
    if (operation == OPERATION_WAS_READY || operation == OPERATION_WAS_BLOCKED) {
        switches_carry(builder, task, core, operation == OPERATION_WAS_READY);
        return true;
    }
    if (event->verb == VERB_PREEMPT && !is_about_life)
        return false;
    apply(builder, task, operation, meaning->value, event);
    return true;
}

void freertos_tasks_handle(Builder *builder, Binding *binding, Event *event, UNUSED Name *source)
{
    Actor *task = binding->actor;
    Actor *core = binding->core;
    if (UNLIKELY(core == NULL)) {
        core = freertos_source_core(builder, event->source);
        if (core != NULL)
            actors_relate(builder, event, core);
    }
    if (event->verb == VERB_RESUME)
        switches_in(builder, task, core);
    else if (LIKELY(event->verb == VERB_PREEMPT && event->note == NOTE_NONE) ||
             !handle_other(builder, task, core, event))
        switches_out(builder, task, core);
}

/* "delete CS[7]" belongs on the row of CS[7]. */
void freertos_tasks_handle_note(Builder *builder, Binding *binding, Event *event,
                                UNUSED Name *source)
{
    const NoteMeaning meaning = *freertos_read_note(builder, binding->name, event->note);
    Name *name = actors_name(builder, meaning.task);
    instants_add(builder, binding->actor);
    /* In a trace that begins mid-life, this may be the first that is heard of the task. */
    if (name->is_nobody ||
        (!name->is_task && (name->meaning == NULL || !name->meaning->entity->has_inferred_jobs)))
        return;
    Actor *task = actors_get(builder, TYPE_TASK, KIND_TASK, name);
    actors_relate(builder, event, task);
    apply(builder, task, meaning.operation, meaning.value, event);
}
