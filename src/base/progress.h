/* How long work reports its progress and learns that it should stop. */
#ifndef BTFTOP_BASE_PROGRESS_H
#define BTFTOP_BASE_PROGRESS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { PROGRESS_STEPS_PER_REPORT = 1 << 12 };

typedef struct {
    /* Returns false to cancel. May be NULL. */
    bool (*report)(void *context, double fraction);
    void *context;
    /* If not 0, the work is cancelled after this many steps: for what must fit in a frame. */
    uint64_t budget;
    uint64_t total, done, reported;
    bool cancelled;
} Progress;

/* Counts steps. False once the work should stop; always true for NULL. */
static inline bool progress_step(Progress *progress, uint64_t steps)
{
    if (progress == NULL)
        return true;
    progress->done += steps;
    if (progress->budget != 0 && progress->done > progress->budget)
        progress->cancelled = true;
    if (progress->report != NULL && !progress->cancelled &&
        progress->done - progress->reported >= PROGRESS_STEPS_PER_REPORT) {
        const double done = progress->done;
        progress->reported = progress->done;
        progress->cancelled = !progress->report(
            progress->context, done < progress->total ? done / progress->total : 1);
    }
    return !progress->cancelled;
}

static inline bool progress_cancelled(const Progress *progress)
{
    return progress != NULL && progress->cancelled;
}

#endif
