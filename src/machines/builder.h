/* Runs the state machines over events that are in time order, and so fills a trace. */
#ifndef BTFTOP_MACHINES_BUILDER_H
#define BTFTOP_MACHINES_BUILDER_H

#include "btf/recognition.h"
#include "index/options.h"
#include "index/packer.h"

typedef struct Builder Builder;

/* Owns none of its arguments. The file's unit must be settled before the first event. */
Builder *builder_new(Trace *trace, Symbols *symbols, Packer *packer, const IndexOptions *options);
void builder_free(Builder *builder);

/*
 * Sets the events' `related`, and passes them to the packer, whose meaning of `lent` this is.
 * False once a limit is passed or memory is gone.
 */
bool builder_add(Builder *builder, Event *events, size_t count, bool lent);
/* After the last event: records what was waiting for a later one. */
void builder_finish(Builder *builder);
/* After builder_add() has failed: why, and at which line. */
const char *builder_failure(const Builder *builder, uint64_t *line);

/* Whether events outside the window were left out, so that the store alone cannot rebuild it. */
bool builder_has_skipped(const Builder *builder);

#endif
