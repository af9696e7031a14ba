/*
 * What truly happened in the kernel model. A response runs from the due tick, or from the wake, to
 * the end of the task's loop. A preemption is leaving the core while ready, with another task next.
 */
#include <inttypes.h>
#include <string.h>

#include "simulator/kernel_state.h"

static bool is_periodic(const TaskTruth *truth)
{
    return truth->release != NULL && truth->release->kind == CALL_DELAY_UNTIL;
}

/* When the timer was due to bring the count to this tick, however late that was served. */
static int64_t time_of_tick(const Kernel *kernel, int64_t tick)
{
    const int64_t next_tick = kernel->tick + kernel->pended_ticks + 1;
    return kernel->next_tick_time - (next_tick - tick) * kernel->application->tick_period;
}

void truth_begin_job(Kernel *kernel, const KernelCall *call)
{
    Task *task = kernel->running;
    TaskTruth *truth = &task->truth;
    if (truth->released != 0)
        return;
    truth->changes_period |= is_periodic(truth) && truth->release->time != call->time;
    truth->release = call;
    const bool was_woken = task->sleeping != NULL || task->job == 0;
    truth->released = is_periodic(truth) ? time_of_tick(kernel, task->due_tick)
                      : was_woken        ? truth->woken
                                         : kernel->now;
}

void truth_end_job(Kernel *kernel)
{
    TaskTruth *truth = &kernel->running->truth;
    const int64_t response = kernel->now - truth->released;
    VECTOR_PUSH(&truth->responses, response);
    truth->late_jobs += is_periodic(truth) && response > truth->release->time;
    truth->released = 0;
}

static int compare_times(const void *left, const void *right)
{
    const int64_t *a = left;
    const int64_t *b = right;
    return COMPARE(*a, *b);
}

static void write_figure(FILE *stream, const char *key, bool is_known, int64_t value)
{
    if (is_known)
        fprintf(stream, ", \"%s\": %" PRId64, key, value);
    else
        fprintf(stream, ", \"%s\": null", key);
}

static void write_task(Task *task, FILE *stream)
{
    TaskTruth *truth = &task->truth;
    const size_t jobs = truth->responses.count;
    const bool has_period = is_periodic(truth) && !truth->changes_period;
    VECTOR_SORT(&truth->responses, compare_times);
    fprintf(stream, "\n  \"%s[%d]\": {\"wakes_by\": \"%s\", \"blocks_in_job\": %s",
            task->program->name, task->id, is_periodic(truth) ? "delay_until" : "other",
            truth->blocks_in_job ? "true" : "false");
    write_figure(stream, "period", has_period, has_period ? truth->release->time : 0);
    write_figure(stream, "jobs", true, jobs);
    write_figure(stream, "response_p50", jobs > 0,
                 jobs > 0 ? truth->responses.items[(jobs - 1) / 2] : 0);
    write_figure(stream, "response_max", jobs > 0, jobs > 0 ? truth->responses.items[jobs - 1] : 0);
    write_figure(stream, "late", is_periodic(truth), truth->late_jobs);
    write_figure(stream, "preemptions", true, truth->preemptions);
    write_figure(stream, "unfinished_since", truth->released != 0, truth->released);
    fputc('}', stream);
}

static void write_fault(const Kernel *kernel, FILE *stream)
{
    const Application *application = kernel->application;
    if (application->fault == NULL) {
        fputs("null", stream);
        return;
    }
    fprintf(stream, "{\"kind\": \"%s\", \"at_fault\": [", application->fault);
    const char *separator = "";
    for (const Task *task = kernel->tasks; task < kernel->tasks + kernel->task_count; task++) {
        if (application->culprits >> (task->program - application->programs) & 1) {
            fprintf(stream, "%s\"%s[%d]\"", separator, task->program->name, task->id);
            separator = ", ";
        }
    }
    fputs("], \"names\": [", stream);
    separator = "";
    for (int i = 0; i < application->object_count; i++) {
        if (application->involved >> i & 1) {
            fprintf(stream, "%s\"0x%08" PRIx32 "\"", separator, kernel->objects[i].address);
            separator = ", ";
        }
    }
    fputs("]}", stream);
}

void truth_write(Kernel *kernel, FILE *stream)
{
    fprintf(stream, "{\"tick\": %" PRId64 ", \"fault\": ", kernel->application->tick_period);
    write_fault(kernel, stream);
    fputs(", \"tasks\": {", stream);
    const char *separator = "";
    for (Task *task = kernel->tasks; task < kernel->tasks + kernel->task_count; task++) {
        if (strcmp(task->program->name, KERNEL_IDLE_NAME) != 0) {
            fputs(separator, stream);
            write_task(task, stream);
            separator = ",";
        }
    }
    fputs("}}\n", stream);
}
