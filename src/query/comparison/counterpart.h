/* The same job or event in another run. */
#ifndef BTFTOP_QUERY_COMPARISON_COUNTERPART_H
#define BTFTOP_QUERY_COMPARISON_COUNTERPART_H

#include "query/jobs/blame.h"

typedef struct {
    const Entity *process; /* of the other run */
    int64_t instance;      /* as written */
    Time near;
} CounterpartQuestion;

/* All zeros is none. */
typedef struct {
    Job job; /* without its changes; its entity is NULL if the process has none */
    Blame blame;
    bool has_same_number;
} Counterpart;

/* Of the jobs with that number, or else of all, the one born nearest. False if it was cancelled. */
bool counterpart_of_job(const Trace *trace, const CounterpartQuestion *question, Counterpart *found,
                        Progress *progress);
void counterpart_free(Counterpart *found);
/* Likewise of the entity's events with that action. TIME_UNKNOWN if there is none. */
Time counterpart_of_event(const Trace *trace, const Entity *entity, const char *verb,
                          int64_t instance, Time near, Progress *progress);

#endif
