#include "base/parallel.h"

#include <stdatomic.h>

#include "base/compiler.h"
#include "base/threads.h"

typedef struct {
    size_t count;
    ParallelWork *work;
    void *context;
    atomic_size_t next;
    atomic_bool stopped;
    pthread_mutex_t lock; /* for the progress */
    Progress *progress;
} Sharing;

static bool share_progress(void *context, UNUSED double fraction)
{
    Sharing *sharing = context;
    pthread_mutex_lock(&sharing->lock);
    if (!progress_step(sharing->progress, PROGRESS_STEPS_PER_REPORT))
        sharing->stopped = true;
    pthread_mutex_unlock(&sharing->lock);
    return !sharing->stopped;
}

static void *run(void *context)
{
    Sharing *sharing = context;
    Progress progress = {.report = share_progress, .context = sharing};
    for (size_t i = sharing->next++; i < sharing->count && !sharing->stopped; i = sharing->next++)
        sharing->work(sharing->context, i, &progress);
    return NULL;
}

bool parallel_for_each(size_t count, bool uses_threads, ParallelWork *work, void *context,
                       Progress *progress)
{
    Sharing sharing = {.count = count,
                       .work = work,
                       .context = context,
                       .stopped = progress_cancelled(progress),
                       .lock = PTHREAD_MUTEX_INITIALIZER,
                       .progress = progress};
    /* Work with a budget is small, or soon given up. */
    const bool is_worth_it = uses_threads && (progress == NULL || progress->budget == 0);
    threads_run(is_worth_it ? CLAMP(count, 1, threads_available()) : 1, run, &sharing);
    pthread_mutex_destroy(&sharing.lock);
    return !sharing.stopped;
}
