/* Independent pieces of work, shared out among the cores. */
#ifndef BTFTOP_BASE_PARALLEL_H
#define BTFTOP_BASE_PARALLEL_H

#include <stddef.h>

#include "base/progress.h"

typedef void ParallelWork(void *context, size_t index, Progress *progress);

/*
 * Does the pieces from 0 up to `count`, on the caller's thread alone unless `uses_threads`. Any
 * thread may report the progress, one at a time. False if it was cancelled.
 */
bool parallel_for_each(size_t count, bool uses_threads, ParallelWork *work, void *context,
                       Progress *progress);

#endif
