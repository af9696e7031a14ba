/* Checks that options bite, so that a typo cannot pass for a healthy trace. */
#ifndef BTFTOP_QUERY_OPTION_CHECK_H
#define BTFTOP_QUERY_OPTION_CHECK_H

#include "index/options.h"
#include "index/trace.h"

/* For a complete trace. These return false and the cause. */

/* The range must meet the file's events, also those that a window has left out. */
bool option_check_range(const Trace *trace, TimeSpec from, TimeSpec to, Buffer *error);
/* Each glob for idle tasks must match one. */
bool option_check_idle(const Trace *trace, const IndexOptions *options, Buffer *error);

#endif
