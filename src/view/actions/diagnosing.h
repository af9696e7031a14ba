/* Stepping through the diagnoses. */
#ifndef BTFTOP_VIEW_ACTIONS_DIAGNOSING_H
#define BTFTOP_VIEW_ACTIONS_DIAGNOSING_H

#include "view/shell.h"

/* For a diagnosis in the document's list. */
void diagnosing_go_to(Shell *shell, size_t index, size_t occurrence);

/* The variant is a direction. */
ActionRun diagnosing_step, diagnosing_step_occurrence;

#endif
