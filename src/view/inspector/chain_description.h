/* What the inspector says about a chain, and about one path along it. */
#ifndef BTFTOP_VIEW_INSPECTOR_CHAIN_DESCRIPTION_H
#define BTFTOP_VIEW_INSPECTOR_CHAIN_DESCRIPTION_H

#include "view/inspector/inspection.h"

/* The question is a PathQuestion, and the answer PathParts. */
extern const Inquiry PATH_PARTS;

void chain_description_add_row(Inspection *inspection, size_t index);
void chain_description_add_path(Inspection *inspection, size_t index, const RankedSample *ranked);
/* Only the span and the parts, for under another sentence. */
void chain_description_add_parts(Inspection *inspection, size_t index, const Sample *sample);

#endif
