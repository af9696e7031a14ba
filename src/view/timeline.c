/* The Timeline view: its layout, the rows' labels, and what is laid over the chart. */
#include "view/commands.h"
#include "view/drawing.h"

enum {
    AXIS_LINES = 3,
    LEAST_LABEL_WIDTH = 18,
    MOST_LABEL_WIDTH = 44,
    LOAD_WIDTH = 4,
    /* Of one code in one column; more at one spot can add few rows to those marked. */
    MOST_FINDINGS_PER_CELL = 64,
};

static int inspector_height(const Viewer *viewer)
{
    const int body = viewer->layout.body.height;
    if (!viewer_option(viewer, OPTION_INSPECTOR) || body < 10)
        return 0;
    return CLAMP(body / 6 + 3, 3, 13);
}

static void lay_out(Viewer *viewer)
{
    Layout *layout = &viewer->layout;
    const Rect body = layout->body;
    const int wanted = CLAMP(viewer->rows.label_width, LEAST_LABEL_WIDTH, MOST_LABEL_WIDTH);
    const int labels = MIN(wanted, body.width < 60 ? body.width * 2 / 5 : MAX(body.width / 4, 27));
    const int x = labels + 1;
    const int width = MAX(body.width - x, 0);
    const int axis = body.height > AXIS_LINES + 1 ? AXIS_LINES : 0;
    const int inspector = inspector_height(viewer);
    const int rows = body.height - axis - inspector;
    layout->overview = (Rect){x, body.y, width, axis > 0};
    layout->ruler = (Rect){x, body.y + 1, width, axis > 0 ? 2 : 0};
    layout->labels = (Rect){0, body.y + axis, labels, rows};
    layout->chart = (Rect){x, body.y + axis, width, rows};
    layout->inspector = (Rect){0, body.y + axis + rows, body.width, inspector};
    viewport_adapt(&viewer->viewport, width, trace_span(viewer->trace));
}

static void prepare(Viewer *viewer)
{
    /* The labels' width depends on the rows, and those can depend on the window. */
    for (int pass = 0; pass < 2; pass++) {
        lay_out(viewer);
        rows_update(&viewer->rows,
                    (RowsContext){viewer->trace, viewer_option(viewer, OPTION_SORT),
                                  viewport_window(&viewer->viewport), viewer->layout.chart.height});
    }
}

static void draw_heading(Viewer *viewer, Pen pen, const Row *row)
{
    const Rows *rows = &viewer->rows;
    pen.x++;
    pen_glyph(&pen, ROLE_HEADING, row->unfolded ? GLYPH_UNFOLDED : GLYPH_FOLDED);
    pen_printf(&pen, ROLE_HEADING, " %s", ROWS_GROUP_NAMES[row->group]);
    if (!row->unfolded || row->members > rows->list.count / 4 + 20)
        pen_printf(&pen, ROLE_DIM, " %s", text_count(row->members).text);
}

static ShortText load_text(const Viewer *viewer, const Entity *entity)
{
    const Track *states = entity_track(entity, TRACK_STATES);
    const Cell total = cells_total(states, viewport_window(&viewer->viewport));
    const double load = cells_load(entity, &total);
    if (states == NULL || entity->kind == KIND_SIGNAL || total.span == 0 || load == 0)
        return (ShortText){""};
    const double percent = 100 * load / total.span;
    if (percent < 0.5 || percent >= 999)
        return text_short("%s", percent < 0.5 ? "<1%" : ">9×");
    return text_short("%.0f%%", load < total.span ? MIN(percent, 99) : percent);
}

static void draw_label(Viewer *viewer, Pen pen, const Row *row, bool selected)
{
    const Entity *entity = row->entity;
    const Inspection *inspection = &viewer->inspection;
    if (entity == inspection->victim || entity == inspection->preemptor)
        pen_glyph(&pen, ROLE_ACCENT, entity == inspection->victim ? GLYPH_VICTIM : GLYPH_PREEMPTOR);
    else if (row->group != GROUP_PINNED && rows_has_flag(&viewer->rows, row->key, ROW_PINNED))
        pen_glyph(&pen, ROLE_DIM, GLYPH_PIN);
    /* Where names are cut short, they need the room more than the margins do. */
    const bool roomy = pen.right >= viewer->rows.label_width || pen.right >= MOST_LABEL_WIDTH;
    pen.right -= roomy;
    pen.x = MIN(2 * row->depth + (roomy ? 1 : -1), pen.right / 3);
    if (row->members > 0)
        pen_glyph(&pen, ROLE_DIM, row->unfolded ? GLYPH_UNFOLDED : GLYPH_FOLDED);
    pen.x += row->members > 0 ? 1 : 2;
    const bool overhead = trace_name_record(viewer->trace, entity->name)->os_overhead;
    const ShortText load = load_text(viewer, entity);
    const int load_width =
        pen.right + roomy >= LEAST_LABEL_WIDTH && entity_track(entity, TRACK_STATES) != NULL
            ? MAX(text_width(load.text) + 1, LOAD_WIDTH)
            : 0;
    const bool minor = entity->kind == KIND_CALL || entity->idle;
    const bool involved = entity == inspection->victim || entity == inspection->preemptor ||
                          entity == inspection->core;
    const int name_end = pen.right - load_width;
    pen_text(&pen,
             selected   ? ROLE_STRONG
             : involved ? ROLE_ACCENT
             : minor    ? ROLE_DIM
                        : ROLE_TEXT,
             text_shorten(trace_entity_name(viewer->trace, entity),
                          name_end - pen.x - (overhead ? OVERHEAD_MARK_WIDTH : 0))
                 .text);
    if (overhead)
        pen_text(&pen, ROLE_TAG, " OS");
    pen.x = name_end;
    pen_right(&pen, ROLE_DIM, load_width, load.text);
}

static void draw_row(Viewer *viewer, size_t index, int line)
{
    const Row *row = &viewer->rows.list.items[index];
    const bool selected = index == viewer->rows.selected;
    Pen pen = viewer_pen(viewer, viewer->layout.labels, line);
    if (selected) {
        /* In reverse video a chart would read as its own negative. */
        Pen band = pen;
        band.right = viewer->theme.can_tint ? viewer->grid.width : pen.right;
        pen_fill(&band, ROLE_SELECTION, ' ');
        if (viewer->setup.is_plain_text)
            pen_text(&band, ROLE_TEXT, ">");
    }
    if (row->entity != NULL)
        draw_label(viewer, pen, row, selected);
    else
        draw_heading(viewer, pen, row);
    bars_draw_row(viewer, row, pen.y);
}

static void draw_scrollbar(Viewer *viewer)
{
    const Rect chart = viewer->layout.chart;
    const int64_t count = viewer->rows.list.count;
    const int64_t length =
        count > chart.height ? MAX(INT64_C(1) * chart.height * chart.height / count, 1) : 0;
    const int64_t top = viewer->rows.top;
    const int64_t start = length > 0 ? top * (chart.height - length) / (count - chart.height) : 0;
    for (int line = 0; line < chart.height; line++) {
        const bool thumb = line >= start && line < start + length;
        Pen pen = viewer_pen(viewer, (Rect){chart.x - 1, chart.y, 1, chart.height}, line);
        pen_glyph(&pen, thumb ? ROLE_DIM : ROLE_RULE, thumb ? GLYPH_THUMB : GLYPH_VERTICAL);
    }
}

static void mark_finding(Viewer *viewer, const Finding *finding, int column)
{
    const Rect chart = viewer->layout.chart;
    const bool is_error = FINDING_INFO[finding->code].severity == SEVERITY_ERROR;
    for (int line = 0; line < chart.height; line++) {
        const size_t index = row_lines_at(viewer, line);
        const Entity *entity = index != SIZE_MAX ? viewer->rows.list.items[index].entity : NULL;
        if (entity == NULL || entity->id != finding->entity)
            continue;
        Pen pen = viewer_pen(viewer, chart, line);
        pen.x += column;
        pen_glyph(&pen, is_error ? ROLE_ERROR : ROLE_WARNING,
                  is_error ? GLYPH_ERROR : GLYPH_WARNING);
    }
}

static void mark_findings(Viewer *viewer)
{
    const Axis *axis = &viewer->viewport.axis;
    /* The first codes are the gravest, and are drawn last. */
    for (int code = FINDING_CORE_OVERLAP; code >= 0; code--) {
        const FindingList *list = trace_findings(viewer->trace, code);
        for (int column = 0; column < viewer->layout.chart.width && findings_kept(list) > 0;
             column++) {
            const size_t first = findings_from(list, cells_start(axis, column));
            const size_t end = findings_from(list, cells_start(axis, column + 1));
            for (size_t i = first; i < MIN(end, first + MOST_FINDINGS_PER_CELL); i++)
                mark_finding(viewer, findings_at(list, i), column);
        }
    }
}

/* Changes the background alone, so that nothing is hidden. */
static void tint_column(Viewer *viewer, int column, Role role)
{
    const Theme *theme = &viewer->theme;
    const Rect chart = viewer->layout.chart;
    for (int line = 0; column >= 0 && column < chart.width && line < chart.height; line++) {
        Style *style = &grid_at(&viewer->grid, chart.x + column, chart.y + line)->style;
        const bool is_canvas = style->background == theme->styles[ROLE_TEXT].background ||
                               style->background == theme->styles[ROLE_SELECTION].background ||
                               style->background == theme->styles[ROLE_RANGE].background;
        if (!theme->can_tint)
            style->attributes ^= role == ROLE_CURSOR ? ATTRIBUTE_REVERSE : 0;
        else if (is_canvas && theme->styles[role].background >= 0)
            style->background = theme->styles[role].background;
        else if (role == ROLE_CURSOR)
            style->background = colors_tint(style->background);
    }
}

static const char *why_no_rows(const Viewer *viewer)
{
    if (viewer->rows.catalog.count > 0)
        return "No row is left by the filter.";
    if (viewer->has_finished)
        return "This trace has no events.";
    return viewer->status.is_live ? "Waiting for events…" : "Reading…";
}

static void draw(Viewer *viewer)
{
    const Axis *axis = &viewer->viewport.axis;
    const Rect chart = viewer->layout.chart;
    const size_t columns = axis->columns;
    VECTOR_RESERVE(&viewer->timeline.cells, columns);
    VECTOR_RESERVE(&viewer->timeline.instants, columns);
    VECTOR_RESERVE(&viewer->timeline.occupants, columns);
    VECTOR_RESERVE(&viewer->timeline.values, columns);
    inspection_update(viewer);
    timeline_axis_draw(viewer);
    row_lines_dock(viewer);
    for (int line = 0; line < chart.height; line++)
        if (row_lines_at(viewer, line) != SIZE_MAX)
            draw_row(viewer, row_lines_at(viewer, line), line);
    draw_scrollbar(viewer);
    if (viewer->timeline.docked_count > 0) {
        const Pen rule = viewer_pen(viewer, (Rect){0, chart.y, viewer->grid.width, chart.height},
                                    row_lines_scrolling(viewer));
        pen_fill(&rule, ROLE_RULE, glyphs_get(viewer->grid.glyphs, GLYPH_HORIZONTAL));
    }
    mark_findings(viewer);
    if (viewer->measure.state != MEASURE_NONE) {
        const TimeRange range = measure_range(viewer);
        const int last = MIN(cells_column(axis, range.to), chart.width);
        for (int column = MAX(cells_column(axis, range.from), 0); column <= last; column++)
            tint_column(viewer, column, ROLE_RANGE);
    }
    Pen pen = viewer_pen(viewer, chart, 1);
    if (viewer->rows.list.count == 0)
        pen_printf(&pen, ROLE_DIM, "  %s", why_no_rows(viewer));
    else
        tint_column(viewer, cells_column(axis, viewer->viewport.cursor), ROLE_CURSOR);
    inspector_draw(viewer);
}

static void move(Viewer *viewer, int64_t lines)
{
    TimelineState *state = &viewer->timeline;
    size_t unused_top = 0;
    if (state->inspector_has_keys) {
        inspection_update(viewer);
        screen_move_in_list(&state->selected_link, &unused_top, viewer->inspection.links.count, 1,
                            lines);
        return;
    }
    size_t selected = viewer->rows.selected;
    screen_move_in_list(&selected, &unused_top, viewer->rows.list.count, 1, lines);
    if (lines < -1 || lines > 1)
        rows_scroll(&viewer->rows, lines);
    rows_select(&viewer->rows, selected);
    viewer->focus_is_behind = true;
}

static void move_sideways(Viewer *viewer, int direction)
{
    const Viewport *viewport = &viewer->viewport;
    const int column = cells_column(&viewport->axis, viewport->cursor);
    navigate_move_cursor(viewer, cells_start(&viewport->axis, column + direction));
}

static void open_selected(Viewer *viewer)
{
    if (viewer->timeline.inspector_has_keys || !row_actions_toggle_fold(viewer))
        answers_follow_cause(viewer, (Invocation){0, ""});
}

static void next_pane(Viewer *viewer, UNUSED int direction)
{
    TimelineState *state = &viewer->timeline;
    inspection_update(viewer);
    if (!state->inspector_has_keys &&
        (viewer->inspection.links.count == 0 || viewer->layout.inspector.height == 0)) {
        viewer_warn(viewer, "The inspector has nothing to choose from here");
        return;
    }
    state->inspector_has_keys = !state->inspector_has_keys;
    state->selected_link =
        viewer->inspection.main_link != SIZE_MAX ? viewer->inspection.main_link : 0;
}

static const char *const HINTS[] = {
    "zoom-in/zoom-out zoom",
    "pan-left/pan-right pan",
    "next-preemption/previous-preemption preemption",
    "worst-job worst job",
    "next-error/previous-error error",
    "next-tag/previous-tag tag",
    "previous-event/next-event event",
    "search search",
    "follow-cause cause",
    "measure measure",
    "open unfold",
    "command go to",
    NULL,
};

const View TIMELINE_VIEW = {"Timeline", HINTS,         prepare,       draw,
                            move,       move_sideways, open_selected, next_pane};
