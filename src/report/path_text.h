/* What the parts of a path are called. */
#ifndef BTFTOP_REPORT_PATH_TEXT_H
#define BTFTOP_REPORT_PATH_TEXT_H

#include "query/chains/path_parts.h"

/*
 * "waiting for B" for a gap. For a run, "A runs" or "A: Task_5ms" by its cause; with NULL, just
 * "A". Replaces the contents. The text comes from the trace and is not yet safe to show.
 */
void path_text(const Trace *trace, const PathPart *part, const BlamePart *cause, Buffer *text);

#endif
