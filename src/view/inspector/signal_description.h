/* What the inspector says about the flow of a signal's values. */
#ifndef BTFTOP_VIEW_INSPECTOR_SIGNAL_DESCRIPTION_H
#define BTFTOP_VIEW_INSPECTOR_SIGNAL_DESCRIPTION_H

#include "query/flow/flow.h"
#include "view/inspector/inspection.h"

/* Who read that write, or that nobody did. */
void signal_description_add_fate(Inspection *inspection, const Entity *signal, Access write);
/* For a read, links to the write that it saw; for a write, as above. Nothing for another event. */
void signal_description_add_access(Inspection *inspection, const Entity *signal, uint64_t ordinal);
/* The same for a read that is a sample of the signal's ages. */
void signal_description_add_sample(Inspection *inspection, const Entity *signal, const Sample *age);

#endif
