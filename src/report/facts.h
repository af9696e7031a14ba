/* What a trace is and holds, for the Info view and for `info` alike. */
#ifndef BTFTOP_REPORT_FACTS_H
#define BTFTOP_REPORT_FACTS_H

#include "query/findings/finding_set.h"

/* Gets each line in turn. A heading has no value. Neither text is safe to show yet. */
typedef void FactSink(void *context, const char *label, const char *value);

/* The time that lost events have made unknown, summed over the cores. */
Time facts_unknown_core_time(const Trace *trace);

void facts_list(FindingSet findings, const char *name, FactSink *sink, void *context);

#endif
