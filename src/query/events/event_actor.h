/* Who is behind an event whose source does not say. */
#ifndef BTFTOP_QUERY_EVENTS_EVENT_ACTOR_H
#define BTFTOP_QUERY_EVENTS_EVENT_ACTOR_H

#include "index/trace.h"

/* For a FreeRTOS stimulus whose source is a core: who had that core at this line. Else NULL. */
const Entity *event_actor_task(const Trace *trace, const Event *event);
/* For a signal that a task reads or writes: the runnable that it was running. Else NULL. */
const Entity *event_actor_runnable(const Trace *trace, const Event *event);
/* The key of the job that a process's event is about, which may be a stand-in for its number. */
int64_t event_actor_instance(const Entity *process, const Event *event);

/* Its target; but for a FreeRTOS note such as "delete CS[7]", that task. */
const Entity *event_actor_subject(const Trace *trace, const Event *event);

#endif
