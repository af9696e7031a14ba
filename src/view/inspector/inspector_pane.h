/* The inspector pane: a sentence, the details, the events around, and what can be followed. */
#ifndef BTFTOP_VIEW_INSPECTOR_INSPECTOR_PANE_H
#define BTFTOP_VIEW_INSPECTOR_INSPECTOR_PANE_H

#include "view/frame.h"
#include "view/inspector/inspection.h"

void inspector_pane_draw(Frame *frame, Rect pane);
/* All that it says, as plain lines. */
void inspector_pane_write_text(const Inspection *inspection, Buffer *out);

#endif
