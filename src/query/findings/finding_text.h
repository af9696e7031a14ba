/* A finding's sentence, with what only became known after it was reported. */
#ifndef BTFTOP_QUERY_FINDINGS_FINDING_TEXT_H
#define BTFTOP_QUERY_FINDINGS_FINDING_TEXT_H

#include "index/trace.h"

/* Replaces the buffer's contents. The text comes from the trace and is not yet safe to show. */
void finding_text(const Trace *trace, const Finding *finding, Buffer *text);

#endif
