/* Which line of the file caused a change. These return 0 if none is found. */
#ifndef BTFTOP_QUERY_EVENTS_CHANGE_LINE_H
#define BTFTOP_QUERY_EVENTS_CHANGE_LINE_H

#include "base/progress.h"
#include "index/trace.h"

/* The line that began a state: the row's last event at that time, preferably its own. */
uint64_t change_line_of_state(const Trace *trace, const Entity *entity, const Change *change,
                              Progress *progress);
/* The first line of a job that outlived the instant of its birth. The reader is the trace's. */
uint64_t change_line_of_birth(const Trace *trace, EventReader *reader, const Entity *process,
                              int64_t instance, Time born);

/*
 * Of the lines at that time, the first that is most about the entity and its instance, which may be
 * INSTANCE_NONE. If no line has that time, the next one.
 */
uint64_t change_line_at(const Trace *trace, const Entity *entity, int64_t instance, Time time);

/* The same with the trace's reader, for many that lie close together. */
uint64_t change_line_read_at(const Trace *trace, EventReader *reader, const Entity *entity,
                             int64_t instance, Time time);

#endif
