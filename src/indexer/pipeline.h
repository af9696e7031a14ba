/*
 * One pass over a source on several threads. Each thread does whatever is due: indexing the next
 * chunk in order, or else reading one and tokenising it. So no core waits on a fixed role.
 */
#ifndef BTFTOP_INDEXER_PIPELINE_H
#define BTFTOP_INDEXER_PIPELINE_H

#include "indexer/intake.h"

/* Called after each chunk is indexed, by one thread at a time. */
typedef void PipelineReport(void *context, const Chunk *chunk);

/* Returns when the intake's state is final. If that is before the end, the source is cancelled. */
void pipeline_run(Source *source, Intake *intake, const IndexOptions *options,
                  PipelineReport *report, void *context);

#endif
