/* A family's row: how much of its members ran. */
#ifndef BTFTOP_VIEW_TIMELINE_FAMILY_BARS_H
#define BTFTOP_VIEW_TIMELINE_FAMILY_BARS_H

#include "view/timeline/chart.h"

Style family_bars_style(const Chart *chart, const Row *family);
void family_bars_draw(const Chart *chart, const Row *family, int y);
/* The loads of its members in the window, summed. */
double family_bars_load(const Chart *chart, const Row *family);

#endif
