/* What can be done with two runs. */
#ifndef BTFTOP_VIEW_ACTIONS_COMPARING_H
#define BTFTOP_VIEW_ACTIONS_COMPARING_H

#include "view/shell.h"

/* Aligns the runs on the job or event at the cursor; if they already are, on their starts. */
ActionRun comparing_align;
/* Goes to the worst job of whoever got slower by the largest share. False while the figures are
 * still to come. */
bool comparing_open_on_regression(Shell *shell);
/* Shows where the old run had it. */
void comparing_go_to_old(Shell *shell, const Diagnosis *diagnosis);

#endif
