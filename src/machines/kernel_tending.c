/* Keeps the journals short: decides what has evidence by now, and what has waited too long. */
#include "machines/switches.h"

enum { TENDINGS_FOR_TASKS = 8 };

/* Returns whether it still holds anything back. */
static bool tend_task(Builder *builder, KernelTask *task, uint64_t patience)
{
    const uint64_t now = journal_latest(builder->journal) + 1;
    if (journal_drain(builder, &task->journal) != 0 && now - task->held_back_since >= patience) {
        cadence_conclude(&task->cadence, &task->journal, &builder->kernel->clock);
        kernel_void_due_jobs(task);
        journal_drain(builder, &task->journal);
    }
    return task->journal.entries.count > 0;
}

static void tend_tasks(Builder *builder, uint64_t patience)
{
    Kernel *kernel = builder->kernel;
    size_t kept = 0;
    for (size_t i = 0; i < kernel->held_back.count; i++) {
        Actor *task = kernel->held_back.items[i];
        if (tend_task(builder, task->kernel_task, patience))
            kernel->held_back.items[kept++] = task;
        else
            task->kernel_task->held_back_since = 0;
    }
    kernel->held_back.count = kept;
}

void kernel_tend(Builder *builder, uint64_t patience)
{
    Journal *journal = builder->journal;
    for (uint64_t open = 0; (open = journal_drain(builder, journal)) != 0;) {
        kernel_decide_departure(builder, journal_at(journal, open)->party,
                                journal_latest(journal) - open >= patience);
        if (journal_at(journal, open)->is_open)
            break;
    }
    if (patience == 0 || ++builder->kernel->tendings % TENDINGS_FOR_TASKS == 0)
        tend_tasks(builder, patience);
    builder->kernel->next_tending = journal_latest(journal) + KERNEL_TENDING_ENTRIES;
}

static void for_each_task(Builder *builder, void (*work)(Builder *, Actor *))
{
    for (size_t i = 0; i < builder->kernel->tasks.count; i++)
        work(builder, builder->kernel->tasks.items[i]);
}

static void force_decision(Builder *builder, Actor *task)
{
    kernel_decide_departure(builder, task, true);
}

void switches_give_up(Builder *builder)
{
    if (builder->kernel == NULL)
        return;
    for_each_task(builder, force_decision);
    kernel_tend(builder, 0);
}

void switches_finish(Builder *builder)
{
    switches_give_up(builder);
    if (builder->kernel == NULL)
        return;
    for_each_task(builder, kernel_decide_last_wake);
    kernel_tend(builder, 0);
}
