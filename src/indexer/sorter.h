/*
 * Turns events in file order into a trace, as if the file were stably sorted by time.
 *
 * The newest events are held back, and one that is a little out of order is put in its place among
 * them. One that is further off is "late": those are packed into sorted runs, and merged with the
 * rest into a new trace at the end of the input, or when a live one pauses.
 */
#ifndef BTFTOP_INDEXER_SORTER_H
#define BTFTOP_INDEXER_SORTER_H

#include "btf/source.h"
#include "machines/builder.h"

typedef struct Sorter Sorter;

typedef struct {
    TraceFile *file;
    Packer *packer;
    const IndexOptions *options;
    const Source *source; /* a cancelled one ends a merge early */
    /* Where each new trace is published; it owns the one that it replaces. */
    _Atomic(Trace *) *current;
    /* Treats every event as late. A window needs that when there are late ones, since what it
     * leaves out cannot be merged. */
    bool keep_everything;
} SorterSetup;

Sorter *sorter_new(SorterSetup setup);
void sorter_free(Sorter *sorter);

/* These fail once a limit is passed or memory is gone. The events are lent to the packer. */
bool sorter_add(Sorter *sorter, Event *events, size_t count, bool in_order);
/* Indexes what is held back. Late events are merged if `final`, or if that is not too frequent. */
bool sorter_flush(Sorter *sorter, bool final);
/* Why, and at which line; NULL if it was memory. */
const char *sorter_failure(const Sorter *sorter, uint64_t *line);

/* How many late events are missing because their merge was given up. */
uint64_t sorter_abandoned(const Sorter *sorter);
/* How many late events could not be merged because of the window. */
uint64_t sorter_unmerged(const Sorter *sorter);

#endif
