/* What the timeline is drawn with, for one frame. */
#ifndef BTFTOP_VIEW_TIMELINE_CHART_H
#define BTFTOP_VIEW_TIMELINE_CHART_H

#include "view/inspector/inspection.h"
#include "view/timeline/layout.h"

typedef struct {
    Frame *frame;
    const Scene *scene;
    const TimelineLayout *layout;
    const Inspection *inspection;
    /* Room for one row's cells. */
    Cell *cells, *instants;
    CellOccupants *occupants;
    ValueCell *values;
} Chart;

/* As cells_summarize(). */
static inline void chart_summarize(const Chart *chart, const Track *track, const Axis *axis,
                                   Cell *cells, CellOccupants *occupants)
{
    cell_memo_summarize(chart->frame->cell_memo, chart->scene->document, track, axis, cells,
                        occupants);
}

/* Where a row's name begins. Takes a margin off the pen's right, unless names are cut short. */
static inline int chart_name_column(const Chart *chart, Pen *pen, const Row *row)
{
    const bool roomy =
        pen->right >= chart->scene->rows->label_width || pen->right >= MOST_LABEL_WIDTH;
    pen->right -= roomy;
    return MIN(2 * row->depth + (roomy ? 1 : -1), pen->right / 3) + 2;
}

/* For a name that is written on a bar of that style. */
static inline Style chart_name_style(const Chart *chart, Style bar)
{
    const Theme *theme = &chart->frame->theme;
    return theme->palette_size > 0
               ? (Style){theme->styles[ROLE_LABEL].foreground, bar.foreground, 0}
               : (Style){bar.foreground, theme->styles[ROLE_TEXT].background, ATTRIBUTE_REVERSE};
}

/* The load in the window, for a row's label; empty if there is none. Only a full one is 100%. */
static inline ShortText chart_load_text(const Scene *scene, const Entity *entity)
{
    const Track *states = entity_track(entity, TRACK_STATES);
    const Cell total = cells_total(states, viewport_window(&scene->here->viewport));
    const double load = cells_load(entity, &total);
    if (states == NULL || entity->kind == KIND_SIGNAL || total.span == 0 || load == 0)
        return (ShortText){""};
    const double percent = 100 * load / total.span;
    if (percent < 0.5)
        return text_short("%s", "<1%");
    return text_short("%.0f%%", load < total.span ? MIN(percent, 99) : percent);
}

#endif
