/* Who waits for which lock at the trace's end, and who holds it. */
#ifndef BTFTOP_QUERY_DIAGNOSIS_LOCK_WAITS_H
#define BTFTOP_QUERY_DIAGNOSIS_LOCK_WAITS_H

#include "query/diagnosis/examination.h"

typedef struct {
    const Entity *waiter, *lock;
    Change request;
    const Entity *holder; /* NULL unless the lock has just one */
    Change take;
    /* The holder's job has ended, and has left the lock held. */
    bool is_abandoned;
} LockWait;

typedef VECTOR(LockWait) LockWaits;

/* By waiter, and then by instance. */
void lock_waits_find(const Examination *examination, LockWaits *waits);
/* That of a job, or with INSTANCE_NONE of any job of the process. NULL if there is none. */
const LockWait *lock_waits_of(const LockWaits *waits, const Entity *process, int64_t instance);

#endif
