/* Locks that are taken and never given back. */
#ifndef BTFTOP_QUERY_DIAGNOSIS_LEFT_LOCKS_H
#define BTFTOP_QUERY_DIAGNOSIS_LEFT_LOCKS_H

#include "query/diagnosis/examination.h"
#include "query/jobs/intervals.h"

void left_locks_examine(Examination *examination);
/* Whether the job behind a lock's user has ended since. Its number may not be the job's own. */
bool left_locks_has_job_ended(const Examination *examination, const Entity *process,
                              const Change *use);
/*
 * A user that asks for what it holds has replaced its own hold. Finds that hold; false if such a
 * request was ever granted, since the semaphore then signals.
 */
bool left_locks_find_own_take(const Examination *examination, const Track *users,
                              const Alive *request, Change *take);

#endif
