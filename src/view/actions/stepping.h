/* Steps from stop to stop: events, preemptions, errors and tags. */
#ifndef BTFTOP_VIEW_ACTIONS_STEPPING_H
#define BTFTOP_VIEW_ACTIONS_STEPPING_H

#include "query/events/tags.h"
#include "query/figures/statistics.h"
#include "view/shell.h"

/* The variant is a direction. */
ActionRun stepping_event, stepping_preemption, stepping_finding, stepping_tag;
ActionRun stepping_line;

/* Where a step starts: the first ordinal that counts going forward, or the bound going back. */
uint64_t stepping_origin(const Shell *shell, bool forward);
void stepping_go_to_finding(Shell *shell, FindingPlace place, bool selects_row);
void stepping_go_to_tag(Shell *shell, const TagStops *stops, size_t index);
/* Goes to the pair's first preemption from that time on. The steps then keep to the pair. */
void stepping_begin_pair(Shell *shell, const PreemptionPair *pair, Time from);

#endif
