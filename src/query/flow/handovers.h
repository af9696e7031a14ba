/* The items that one task hands to another through a queue or a signalling semaphore. */
#ifndef BTFTOP_QUERY_FLOW_HANDOVERS_H
#define BTFTOP_QUERY_FLOW_HANDOVERS_H

#include "base/progress.h"
#include "base/vector.h"
#include "index/trace.h"

/* Each runs from a send to its receive, or to TIME_MAX. They are in the order of both. */
typedef VECTOR(TimeRange) Handovers;

typedef struct {
    const Entity *channel, *sender, *receiver;
} Passage;

/* Items leave in the order in which they came. False if cancelled or out of memory. */
bool handovers_list(Passage passage, TimeRange range, Handovers *handovers, Progress *progress);
/*
 * The channel through which the sender hands the receiver most items; NULL if there is none. One
 * whose sends and receives do not add up, such as a mailbox, is passed over.
 */
const Entity *handovers_find_channel(const Trace *trace, const Entity *sender,
                                     const Entity *receiver, Progress *progress);

#endif
