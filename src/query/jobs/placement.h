/* Whether a process or a runnable keeps to one core. */
#ifndef BTFTOP_QUERY_JOBS_PLACEMENT_H
#define BTFTOP_QUERY_JOBS_PLACEMENT_H

#include "base/progress.h"
#include "index/trace.h"

/* The name may also be that of the core's processor or ECU. A runnable is where its callers are. */
bool placement_is_only_on(const Trace *trace, const Entity *entity, const char *name,
                          Progress *progress);

#endif
