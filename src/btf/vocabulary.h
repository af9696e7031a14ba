/* The types and event names that have a meaning. Their symbol ids equal these constants. */
#ifndef BTFTOP_BTF_VOCABULARY_H
#define BTFTOP_BTF_VOCABULARY_H

#include "btf/event.h"

typedef enum {
    TYPE_NONE,
    TYPE_TASK,
    TYPE_ISR,
    TYPE_RUNNABLE,
    TYPE_INSTRUCTION_BLOCK,
    TYPE_STIMULUS,
    TYPE_ECU,
    TYPE_PROCESSOR,
    TYPE_CORE,
    TYPE_MEMORY,
    TYPE_SCHEDULER,
    TYPE_SIGNAL,
    TYPE_SEMAPHORE,
    TYPE_OS_EVENT,
    TYPE_SIMULATION,
    TYPE_SYSTEM,
    TYPE_KNOWN_COUNT
} KnownType;

typedef enum {
    VERB_NONE,
    /* Those that change a process's state. */
    VERB_ACTIVATE,
    VERB_START,
    VERB_PREEMPT,
    VERB_RESUME,
    VERB_WAIT,
    VERB_RELEASE,
    VERB_POLL,
    VERB_RUN,
    VERB_PARK,
    VERB_POLL_PARKING,
    VERB_RELEASE_PARKING,
    VERB_TERMINATE,

    VERB_MTA_LIMIT_EXCEEDED,
    VERB_INTERRUPT_SUSPENDED,
    VERB_BOUNDED_MIGRATION,
    VERB_PHASE_MIGRATION,
    VERB_FULL_MIGRATION,
    VERB_ENFORCED_MIGRATION,
    VERB_SUSPEND,
    VERB_TRIGGER,

    VERB_READY,
    VERB_FREE,
    VERB_UNLOCK,
    VERB_USED,
    VERB_UNLOCK_FULL,
    VERB_LOCK,
    VERB_LOCK_USED,
    VERB_FULL,
    VERB_OVERFULL,
    VERB_REQUEST_SEMAPHORE,
    VERB_EXCLUSIVE_SEMAPHORE,
    VERB_QUEUED,
    VERB_ASSIGNED,
    VERB_WAITING,
    VERB_RELEASED,
    VERB_RELEASE_SEMAPHORE,
    VERB_INCREMENT,
    VERB_DECREMENT,

    VERB_SET_EVENT,
    VERB_WAIT_EVENT,
    VERB_CLEAR_EVENT,
    VERB_READ,
    VERB_WRITE,

    VERB_SCHEDULE,
    VERB_SCHEDULE_POINT,
    VERB_PROCESS_ACTIVATE,
    VERB_PROCESS_POLLING,
    VERB_PROCESS_TERMINATE,

    VERB_ERROR,
    VERB_TAG,
    VERB_DESCRIPTION,
    VERB_FINALIZE,
    VERB_STOP,

    /* A core's echo of what its processes do. */
    VERB_EXECUTE,
    VERB_EXECUTE_IDLE,
    VERB_EXECUTE_WAITING,
    VERB_IDLE,
    VERB_IDLE_EXECUTION,
    VERB_WAIT_POSTEXECUTION,
    VERB_KNOWN_COUNT
} KnownVerb;

/* Types in upper case, event names in lower case. */
extern const char *const VOCABULARY_TYPES[TYPE_KNOWN_COUNT];
extern const char *const VOCABULARY_VERBS[VERB_KNOWN_COUNT];

/* Whether its source asks for a semaphore, or waits for an OS event. */
static inline bool vocabulary_is_request(VerbId verb)
{
    return verb == VERB_WAIT_EVENT || verb == VERB_WAITING || verb == VERB_REQUEST_SEMAPHORE ||
           verb == VERB_EXCLUSIVE_SEMAPHORE;
}

#endif
