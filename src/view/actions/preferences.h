/* Changing options and the theme while the viewer runs. Nothing here touches the user's files. */
#ifndef BTFTOP_VIEW_ACTIONS_PREFERENCES_H
#define BTFTOP_VIEW_ACTIONS_PREFERENCES_H

#include "view/shell.h"

/* The variant is an OptionId. */
ActionRun preferences_cycle;
ActionRun preferences_theme, preferences_set;
/* Shows the first of the settings' mistakes from this offset on. */
void preferences_report_mistakes(Shell *shell, size_t from);

#endif
