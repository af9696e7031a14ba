/* The Events view: every event as a table. The selected one and the cursor follow each other. */
#ifndef BTFTOP_VIEW_EVENTS_EVENTS_VIEW_H
#define BTFTOP_VIEW_EVENTS_EVENTS_VIEW_H

#include "view/shell.h"

extern const View EVENTS_VIEW;

/* While the view is shown. Setting returns false, and warns, if the text is no filter. */
const char *events_view_filter(const Shell *shell);
bool events_view_set_filter(Shell *shell, const char *text);

/* Appends the page that is shown, as safe lines. */
void events_view_write_text(Shell *shell, Buffer *out);

#endif
