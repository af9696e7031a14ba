/* From the event of a read or a write to its place in the signal's tracks, and back. */
#ifndef BTFTOP_QUERY_FLOW_ACCESS_EVENTS_H
#define BTFTOP_QUERY_FLOW_ACCESS_EVENTS_H

#include "query/flow/flow.h"

/* These two return false if the event is no such access, or if they were cancelled. */
bool access_events_read(const Trace *trace, uint64_t ordinal, SignalRead *read, Progress *progress);
bool access_events_write(const Trace *trace, uint64_t ordinal, Access *write, Progress *progress);
/* ORDINAL_NONE if it is not found. */
uint64_t access_events_ordinal(const Trace *trace, const Entity *signal, Access access,
                               bool is_write, Progress *progress);

#endif
