/* Above the chart: the overview of the whole trace, and the ruler. */
#include "view/commands.h"
#include "view/drawing.h"

/* With more cores than this, the overview shows the density of events instead of the load. */
enum { MOST_OVERVIEW_CORES = 512, TALLEST = 7 };

Axis timeline_axis_of_overview(const Viewer *viewer)
{
    const TimeRange span = viewer->viewport.axis.trace;
    const int columns = MAX(viewer->layout.overview.width, 1);
    return (Axis){span.from, times_add(times_length(span) / columns, 1), columns, span};
}

static void sum_core_loads(Viewer *viewer, const Axis *axis, float *shares)
{
    Cell *cells = viewer->timeline.cells.items;
    const Catalog *catalog = &viewer->rows.catalog;
    for (size_t i = 0; i < catalog->count && catalog->items[i].entity->kind == KIND_CORE; i++) {
        const Entity *core = catalog->items[i].entity;
        cells_summarize(viewer->trace, entity_track(core, TRACK_STATES), axis, cells, NULL);
        for (int column = 0; column < axis->columns; column++)
            if (cells[column].span > 0)
                shares[column] += 1.0 * cells_load(core, &cells[column]) / cells[column].span /
                                  viewer->kind_counts[KIND_CORE];
    }
}

static void count_events(const Viewer *viewer, const Axis *axis, float *shares)
{
    const EventStore *events = &viewer->trace->events;
    float most = 1;
    for (int column = 0; column < axis->columns; column++) {
        shares[column] = event_store_count_before(events, cells_start(axis, column + 1)) -
                         event_store_count_before(events, cells_start(axis, column));
        most = MAX(most, shares[column]);
    }
    for (int column = 0; column < axis->columns; column++)
        shares[column] /= most;
}

/* Kept from frame to frame, since it costs as much as a row for every core. */
static const float *overview_shares(Viewer *viewer, const Axis *axis)
{
    TimelineState *state = &viewer->timeline;
    const size_t columns = axis->columns;
    const uint64_t events = trace_event_count(viewer->trace);
    if (state->overview.count == columns && state->overview_events == events)
        return state->overview.items;
    float *shares = memset(VECTOR_RESERVE(&state->overview, columns), 0, columns * sizeof *shares);
    const uint32_t cores = viewer->kind_counts[KIND_CORE];
    if (cores > 0 && cores <= MOST_OVERVIEW_CORES)
        sum_core_loads(viewer, axis, shares);
    else
        count_events(viewer, axis, shares);
    state->overview.count = columns;
    state->overview_events = events;
    return shares;
}

/* Errors over warnings over tags. Where most cells have a tag, those are drawn more quietly. */
static void draw_marks(Viewer *viewer, const Axis *axis, Pen pen, bool over_chart)
{
    Cell *tags = viewer->timeline.cells.items;
    const int left = pen.x;
    int tagged = 0;
    cells_summarize(viewer->trace, &viewer->trace->tag_instants, axis, tags, NULL);
    for (int column = 0; column < axis->columns; column++)
        tagged += tags[column].changes > 0;
    for (int column = 0; column < axis->columns; column++) {
        const Severity severity = cells_worst_finding(viewer->trace, axis, column);
        GridCell *cell = grid_at(&viewer->grid, left + column, pen.y);
        pen.x = left + column;
        if (severity == SEVERITY_ERROR)
            pen_glyph(&pen, ROLE_ERROR, GLYPH_ERROR);
        else if (severity == SEVERITY_WARNING)
            pen_glyph(&pen, ROLE_WARNING, GLYPH_WARNING);
        else if (tags[column].changes > 0 && tagged * 3 <= axis->columns)
            pen_glyph(&pen, ROLE_TAG, GLYPH_TAG);
        else if (tags[column].changes > 0 && cell != NULL && over_chart)
            cell->style.attributes |= ATTRIBUTE_UNDERLINE;
        else if (tags[column].changes > 0 && cell != NULL)
            pen_glyph(&pen, ROLE_TAG,
                      cell->character == glyphs_get(viewer->grid.glyphs, GLYPH_TICK) ? GLYPH_TICK
                                                                                     : GLYPH_TAGS);
    }
}

static void draw_overview(Viewer *viewer)
{
    const Rect rect = viewer->layout.overview;
    const Axis axis = timeline_axis_of_overview(viewer);
    const float *shares = overview_shares(viewer, &axis);
    const TimeRange window = viewport_window(&viewer->viewport);
    const int first = cells_column(&axis, window.from);
    const int last = cells_column(&axis, MAX(window.to - 1, window.from));
    Pen pen = viewer_pen(viewer, rect, 0);
    for (int column = 0; column < rect.width; column++) {
        const bool in_window = !viewer->viewport.fitted && column >= first && column <= last;
        uint32_t glyph = shares[column] > 0
                             ? glyphs_share(viewer->grid.glyphs, shares[column] + 1e-4, TALLEST)
                             : ' ';
        if (in_window && (!viewer->theme.can_tint || last - first < 3 || glyph == ' '))
            glyph = glyphs_get(viewer->grid.glyphs,
                               last - first < 3 || glyph != ' ' ? GLYPH_WINDOW : GLYPH_RANGE);
        grid_put(&viewer->grid, rect.x + column, pen.y, glyph,
                 pen_style(&pen, in_window ? ROLE_WINDOW : ROLE_OVERVIEW));
    }
    draw_marks(viewer, &axis, pen, true);
    /* A mark may have covered a narrow window. */
    for (int column = first; !viewer->viewport.fitted && last - first < 3 && column <= last;
         column++) {
        GridCell *cell = grid_at(&viewer->grid, rect.x + column, pen.y);
        if (cell != NULL && cell->character != glyphs_get(viewer->grid.glyphs, GLYPH_WINDOW))
            cell->style = (Style){viewer->theme.styles[ROLE_WINDOW].foreground,
                                  cell->style.background, ATTRIBUTE_REVERSE};
    }
}

static void put_at_time(Viewer *viewer, Pen pen, Time time, Role role, uint32_t character)
{
    const int column = cells_column(&viewer->viewport.axis, time);
    if (column >= 0 && pen.x + column < pen.right)
        grid_put(&viewer->grid, pen.x + column, pen.y, character, pen_style(&pen, role));
}

static void draw_ruler(Viewer *viewer, const Ruler *ruler)
{
    const Axis *axis = &viewer->viewport.axis;
    const GlyphSet glyphs = viewer->grid.glyphs;
    const Pen line = viewer_pen(viewer, viewer->layout.ruler, 1);
    pen_fill(&line, ROLE_RULE, glyphs_get(glyphs, GLYPH_HORIZONTAL));
    for (Time tick = ruler->first; cells_column(axis, tick) < axis->columns && tick < TIME_MAX;
         tick = times_add(tick, ruler->step)) {
        Pen pen = viewer_pen(viewer, viewer->layout.ruler, 0);
        const ShortText label = ruler_label(ruler, tick);
        pen.x += cells_column(axis, tick);
        if (tick < axis->trace.from)
            continue;
        if (pen.x + text_width(label.text) <= pen.right)
            pen_text(&pen, ROLE_DIM, label.text);
        put_at_time(viewer, line, tick, ROLE_DIM, glyphs_get(glyphs, GLYPH_TICK));
    }
    if (viewer->measure.state != MEASURE_NONE) {
        const TimeRange range = measure_range(viewer);
        const int last = MIN(cells_column(axis, range.to), axis->columns - 1);
        for (int column = MAX(cells_column(axis, range.from), 0); column <= last; column++)
            grid_put(&viewer->grid, line.x + column, line.y, glyphs_get(glyphs, GLYPH_RANGE),
                     pen_style(&line, ROLE_ACCENT));
    }
    draw_marks(viewer, axis, line, false);
    for (int letter = 0; letter < BOOKMARK_SLOTS; letter++)
        if (viewer->places.bookmarks[letter].is_set)
            put_at_time(viewer, line, viewer->places.bookmarks[letter].place.viewport.cursor,
                        ROLE_BRAND, letter);
}

/* On a mark, the cursor shows as reverse video, so that it hides nothing. */
static void draw_cursor(Viewer *viewer)
{
    const Rect rect = viewer->layout.ruler;
    GridCell *cell =
        grid_at(&viewer->grid,
                rect.x + cells_column(&viewer->viewport.axis, viewer->viewport.cursor), rect.y + 1);
    if (cell == NULL)
        return;
    const GlyphSet glyphs = viewer->grid.glyphs;
    if (cell->character == glyphs_get(glyphs, GLYPH_ERROR) ||
        cell->character == glyphs_get(glyphs, GLYPH_WARNING) ||
        cell->character == glyphs_get(glyphs, GLYPH_TAG))
        cell->style.attributes |= ATTRIBUTE_REVERSE;
    else
        put_at_time(viewer, viewer_pen(viewer, rect, 1), viewer->viewport.cursor, ROLE_STRONG,
                    glyphs_get(glyphs, GLYPH_CURSOR));
}

static void draw_captions(Viewer *viewer, const Ruler *ruler)
{
    const Rows *rows = &viewer->rows;
    const Rect rect = {1, viewer->layout.overview.y, viewer->layout.labels.width, 3};
    Pen pen = viewer_pen(viewer, rect, 0);
    if (rows->filter.length > 0)
        pen_printf(&pen, ROLE_ACCENT, "filter: %s", buffer_text(&rows->filter));
    else if (rows->only_active)
        pen_text(&pen, ROLE_ACCENT, "active rows only");
    else if (rows->hidden_count > 0)
        pen_printf(&pen, ROLE_ACCENT, "%s hidden", text_plural(rows->hidden_count, "row").text);
    else
        pen_text(&pen, ROLE_DIM, "whole trace");
    const ShortText scale = times_format(viewer->viewport.axis.scale, trace_unit(viewer->trace));
    pen = viewer_pen(viewer, rect, 1);
    pen_printf(&pen, ROLE_DIM, "%s / cell", scale.text);
    /* The cursor's time is in the inspector too, but the labels mean nothing without their base. */
    const Time shown =
        ruler->has_base ? times_add(ruler->base, viewer->zero) : viewer->viewport.cursor;
    pen = viewer_pen(viewer, rect, 2);
    pen_left(
        &pen, ruler->has_base ? ROLE_DIM : ROLE_TEXT, rect.width,
        text_short("%s%s", viewer_moment(viewer, shown).text, ruler->has_base ? " +" : "").text);
}

void timeline_axis_draw(Viewer *viewer)
{
    if (viewer->layout.overview.height == 0 || viewer->layout.overview.width == 0)
        return;
    const Ruler ruler = ruler_plan(&viewer->viewport.axis, viewer_time_display(viewer), 1);
    draw_captions(viewer, &ruler);
    draw_overview(viewer);
    draw_ruler(viewer, &ruler);
    draw_cursor(viewer);
}
