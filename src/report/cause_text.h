/* A part of a blame in words. */
#ifndef BTFTOP_REPORT_CAUSE_TEXT_H
#define BTFTOP_REPORT_CAUSE_TEXT_H

#include "query/jobs/blame.h"

/* `process` is who is blaming, or NULL for a core. Replaces the text; it is not safe to show. */
void cause_text(const Trace *trace, const Entity *process, const BlamePart *part, Buffer *text);

#endif
