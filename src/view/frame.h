/* The grid being drawn, and where on it a click does something. Drawing changes only this. */
#ifndef BTFTOP_VIEW_FRAME_H
#define BTFTOP_VIEW_FRAME_H

#include "query/jobs/blame.h"
#include "ui/widgets.h"
#include "view/cell_memo.h"
#include "view/scene.h"

typedef struct {
    Rect rect;
    /* NULL for a line of the view's list; the variant is its distance from the selected one. */
    ActionRun *run;
    int64_t variant;
} Hotspot;

typedef struct {
    const Scene *scene;
    Grid grid;
    Theme theme; /* as the terminal can show it */
    /* What "auto" stands for. */
    ColorDepth usual_depth;
    GlyphSet usual_glyphs;
    bool is_plain_text; /* the grid will be shown without styles */
    VECTOR(Hotspot) hotspots;
    CellMemo *cell_memo; /* its owner's; NULL for a frame that is drawn once */
    uint32_t legend;     /* the timeline's: a bit for each look that has been drawn */
} Frame;

void frame_free(Frame *frame);
/* After the theme, the colours or the glyphs have changed. */
void frame_apply_settings(Frame *frame);
void frame_clear(Frame *frame);

/* On that line of the rectangle; beyond it, a pen that draws nothing. */
Pen frame_pen(Frame *frame, Rect rect, int line);
/* 1 is the last line. */
Pen frame_pen_from_bottom(Frame *frame, int line);
/* On up to the rectangle's lines, of which the last is cut and all but the first are indented.
 * Returns how many it took. */
int frame_draw_wrapped(Frame *frame, Rect rect, int indent, const char *markup);

void frame_add_hotspot(Frame *frame, Rect rect, ActionRun *run, int64_t variant);
/* Highlights a list's line if it is the selected one, and makes it clickable. */
void frame_draw_list_line(Frame *frame, Pen pen, size_t index, size_t selected);
/* The colour that stands for the process everywhere. */
Style frame_process_style(const Frame *frame, const Entity *process);
/* That, or the colour of the state, as the theme has it. */
Style frame_running_style(const Frame *frame, const Entity *process);
/* For a part of a blame. */
Style frame_cause_style(const Frame *frame, Cause cause, const Entity *entity);
/* For a family of processes, by its number among the labels. */
Style frame_family_style(const Frame *frame, uint32_t family);

#endif
