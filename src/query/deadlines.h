/* Checks that deadline rules bite, so that a typo cannot pass for a trace without misses. */
#ifndef BTFTOP_QUERY_DEADLINES_H
#define BTFTOP_QUERY_DEADLINES_H

#include "index/options.h"
#include "index/trace.h"

/* For a complete trace. Returns false and the cause if a rule matches no process that has jobs. */
bool deadlines_all_match(const Trace *trace, const IndexOptions *options, Buffer *error);

#endif
