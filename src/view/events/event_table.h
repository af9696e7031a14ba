/* The page of events, as a table. */
#ifndef BTFTOP_VIEW_EVENTS_EVENT_TABLE_H
#define BTFTOP_VIEW_EVENTS_EVENT_TABLE_H

#include "view/shell.h"

void event_table_compose(Shell *shell);
void event_table_draw(Frame *frame);

void event_table_write_text(Shell *shell, Buffer *out);

#endif
