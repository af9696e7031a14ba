/* The old run's figures for the rows of the Statistics view. */
#ifndef BTFTOP_VIEW_STATISTICS_OLD_FIGURES_H
#define BTFTOP_VIEW_STATISTICS_OLD_FIGURES_H

#include "report/tables.h"
#include "view/shell.h"

/* Asks for them over the same scope. */
void old_figures_update(Shell *shell);
/* NULL with a single run, and until they have come. */
const Assessment *old_figures_read(const Scene *scene);
/* False if the old run has no such row. */
bool old_figures_row(const Scene *scene, TableRow row, TableRow *old);

#endif
