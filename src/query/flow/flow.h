/* Which write of a signal each read saw. */
#ifndef BTFTOP_QUERY_FLOW_FLOW_H
#define BTFTOP_QUERY_FLOW_FLOW_H

#include "base/progress.h"
#include "base/vector.h"
#include "index/trace.h"
#include "index/track_cursor.h"

/* A read or a write. */
typedef struct {
    Time time;
    NameId by;
    uint64_t index; /* in the signal's instants or states */
} Access;

typedef struct {
    Access access, write;
    bool has_write; /* false if the value is older than the trace, or its write is missing there */
} SignalRead;

typedef struct {
    TrackCursor reads, values;
    Time end;
} FlowCursor;

/* Not an initial value, nor one that only a read has shown. */
static inline bool flow_is_write(const Change *value)
{
    return !(value->marks & (MARK_BEGUN | MARK_UNDATED));
}

/* For the reads within the range; their writes may be earlier. */
void flow_open(FlowCursor *flow, const Entity *signal, TimeRange range);
bool flow_next_read(FlowCursor *flow, SignalRead *read);

typedef struct {
    Access first;
    uint64_t count;
} Accessor;

typedef VECTOR(Accessor) Accessors;

/* All zeros is empty. Writers and readers are in the order of their first access. */
typedef struct {
    Accessors writers, readers;
    uint64_t writes, reads;
    uint64_t lost_writes; /* overwritten before anyone had read them */
    bool is_ever_read;    /* in the whole trace; if not, its reads may just not be traced */
} SignalUse;

void flow_count(const Entity *signal, TimeRange range, SignalUse *use, Progress *progress);
void flow_free(SignalUse *use);

/* What became of one write. All zeros is empty. */
typedef struct {
    Accessors readers;
    Time replaced; /* TIME_UNKNOWN if it lasts to the end */
} WriteFate;

/* False if it was cancelled: there may then be more readers. */
bool flow_follow_write(const Entity *signal, Access write, WriteFate *fate, Progress *progress);

#endif
