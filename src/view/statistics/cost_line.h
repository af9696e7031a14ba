/* Where the selected task's time goes, summed over its jobs. */
#ifndef BTFTOP_VIEW_STATISTICS_COST_LINE_H
#define BTFTOP_VIEW_STATISTICS_COST_LINE_H

#include "view/shell.h"

void cost_line_update(Shell *shell);
void cost_line_draw(Frame *frame, Pen pen);
/* Goes to the longest stretch of whoever costs it most. */
void cost_line_follow(Shell *shell);

#endif
