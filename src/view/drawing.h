/* What the files that draw offer each other. Private to this folder. */
#ifndef BTFTOP_VIEW_DRAWING_H
#define BTFTOP_VIEW_DRAWING_H

#include "view/state.h"

/* How much of a track or of the events one frame may walk for one answer. */
enum { FRAME_BUDGET = 40000 };

/* screen.c */
void screen_draw(Viewer *viewer);
void screen_draw_progress(Viewer *viewer, double fraction);
/* A horizontal bar that fills a share of the width; the gauge adds brackets and a percentage. */
void screen_draw_bar(Pen *pen, Style style, int width, double share);
void screen_draw_gauge(Pen *pen, int width, double fraction);
/* A line across the rectangle's top, with a title in it. */
void screen_draw_rule(Viewer *viewer, Rect rect, Role role, const char *title);
/* Highlights a list's line if it is the selected one, and makes it clickable. */
void screen_draw_list_line(Viewer *viewer, Pen pen, size_t index, size_t selected);
/* Keeps a list's selection within its count, and scrolls it into a window of that height. */
void screen_move_in_list(size_t *selected, size_t *top, size_t count, int height, int64_t lines);

/* title.c */
void title_draw(Viewer *viewer);

/* row_lines.c */
bool row_lines_can_dock(const Viewer *viewer);
/* Chooses the docked rows for the current inspection. */
void row_lines_dock(Viewer *viewer);
/* How many of the chart's lines are above the docked rows and their rule. */
int row_lines_scrolling(const Viewer *viewer);
/* An index into the rows, or SIZE_MAX. */
size_t row_lines_at(const Viewer *viewer, int line);

/* timeline_axis.c */
void timeline_axis_draw(Viewer *viewer);
/* The whole trace in the overview's width. */
Axis timeline_axis_of_overview(const Viewer *viewer);

/* bars.c */
void bars_draw_row(Viewer *viewer, const Row *row, int y);
void bars_draw_legend(Viewer *viewer, Pen *pen);

/* core_bars.c */
/* Returns whether the row is too dense to tell who ran. */
bool core_bars_draw(Viewer *viewer, const Entity *core, int y);
/* For a bar in the process's colour. */
Style core_bars_style(const Viewer *viewer, const Entity *process);

/* value_bars.c */
void value_bars_draw(Viewer *viewer, const Entity *signal, int y);

/* inspection.c */
void inspection_update(Viewer *viewer);
void inspection_free(Inspection *inspection);
void inspection_add_link(Viewer *viewer, const Entity *entity, Time at, uint64_t ordinal,
                         const char *format, ...) PRINTF_LIKE(5, 6);
/* Links to where an event came from, and to what it set off. */
void inspection_link_event(Viewer *viewer, uint64_t ordinal);

/* inspect_rows.c: what holds at the cursor on an entity's row. */
void inspect_rows_describe(Viewer *viewer, const Entity *entity);
/* Its description, and the like. */
void inspect_rows_add_remark(Viewer *viewer, const Entity *entity);

/* inspect_jobs.c */
/* The process's instance at the cursor: the given one if that is alive, else the one on a core. */
bool inspect_jobs_find(const Viewer *viewer, const Entity *entity, const int64_t *instance,
                       Alive *found, uint64_t *others);
/* Adds the job that a change belongs to, and where its time went. */
void inspect_jobs_explain(Viewer *viewer, const Entity *process, const Alive *change);

/* sentences.c: these append markup. */
void sentences_add_instance(const Viewer *viewer, Buffer *out, const Entity *entity,
                            int64_t instance);
void sentences_add_event(const Viewer *viewer, Buffer *out, const Event *event);
void sentences_add_event_line(const Viewer *viewer, Buffer *out, const Event *event);
void sentences_add_preemption(const Viewer *viewer, Buffer *out, const Preemption *preemption);

/* inspector.c */
void inspector_draw(Viewer *viewer);
/* All that it says, as plain lines. */
void inspector_write_text(Viewer *viewer, Buffer *out);

/* statistics_draw.c */
void statistics_draw(Viewer *viewer);
int statistics_draw_table_height(const Viewer *viewer);
Metric statistics_draw_metric(const StatisticsState *state);

/* statistics_plots.c */
void statistics_plots_draw(Viewer *viewer, Rect rect, const EntityStatistics *entity,
                           Metric metric);

#endif
