/*
 * Puts events into a store later, on whichever thread has time. The state machines must run in
 * order and so set the pace of indexing; this takes a sixth of their work off them.
 */
#ifndef BTFTOP_INDEX_PACKER_H
#define BTFTOP_INDEX_PACKER_H

#include "index/trace.h"

typedef struct Packer Packer;

Packer *packer_new(void);
/* Packs what is left. */
void packer_free(Packer *packer);

/* Events that are `lent` must stay as they are until the next packer_drain(); others are copied. */
void packer_submit(Packer *packer, Trace *trace, const Event *events, size_t count, bool lent);
/* Returns once all that was submitted before is in its store. For any thread. */
void packer_drain(Packer *packer);

#endif
