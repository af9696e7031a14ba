#include "view/timeline/axis_lines.h"

#include "view/measure.h"
#include "view/timeline/overview.h"

enum { TALLEST = 7, MOST_MARKED_DIAGNOSES = 16, MOST_MARKED_ONE_IN = 3 };

/* Each occurrence, unless that would fill the line; then only the worst. */
static void draw_diagnoses(const Chart *chart, const Axis *axis, Pen pen)
{
    const Diagnoses *diagnoses = chart->scene->document->diagnoses;
    const size_t count = diagnoses != NULL ? MIN(diagnoses->count, MOST_MARKED_DIAGNOSES) : 0;
    const TimeRange window = {axis_start(axis, 0), axis_start(axis, axis->columns)};
    const int left = pen.x;
    for (size_t i = 0; i < count; i++) {
        const Diagnosis *diagnosis = &diagnoses->list.items[i];
        const size_t first = diagnosis_occurrences_from(diagnosis, window.from);
        const size_t end = diagnosis_occurrences_from(diagnosis, window.to);
        const bool are_few = (end - first) * MOST_MARKED_ONE_IN * count <= pen.right - left + 0.0;
        for (size_t each = are_few ? first : MAX(first, diagnosis->worst);
             each < (are_few ? end : MIN(end, diagnosis->worst + 1)); each++) {
            pen.x = left + axis_column(axis, diagnosis->occurrences.items[each].range.from);
            pen_glyph(&pen, ROLE_ERROR, GLYPH_DIAGNOSIS);
        }
    }
}

/* Errors over warnings over tags. Tags or errors that are in many cells are drawn more quietly. */
static void draw_marks(const Chart *chart, const Axis *axis, Pen pen, bool over_chart)
{
    Cell *tags = chart->cells;
    const int left = pen.x;
    int tagged = 0;
    int faulty = 0;
    chart_summarize(chart, &chart->scene->trace->tag_instants, axis, tags, NULL);
    for (int column = 0; column < axis->columns; column++) {
        tagged += tags[column].changes > 0;
        faulty +=
            cells_worst_finding(chart->scene->document->findings, axis, column) == SEVERITY_ERROR;
    }
    const bool tints_errors = over_chart && faulty * MOST_MARKED_ONE_IN > axis->columns &&
                              chart->frame->theme.palette_size > 0;
    for (int column = 0; column < axis->columns; column++) {
        const Severity severity =
            cells_worst_finding(chart->scene->document->findings, axis, column);
        GridCell *cell = grid_at(&chart->frame->grid, left + column, pen.y);
        pen.x = left + column;
        if (severity == SEVERITY_ERROR && tints_errors && cell != NULL && cell->character != ' ')
            cell->style.foreground = chart->frame->theme.styles[ROLE_ERROR].foreground;
        else if (severity == SEVERITY_ERROR)
            pen_glyph(&pen, ROLE_ERROR, GLYPH_ERROR);
        else if (severity == SEVERITY_WARNING)
            pen_glyph(&pen, ROLE_WARNING, GLYPH_WARNING);
        else if (tags[column].changes > 0 && tagged * MOST_MARKED_ONE_IN <= axis->columns)
            pen_glyph(&pen, ROLE_TAG, GLYPH_TAG);
        else if (tags[column].changes > 0 && cell != NULL && over_chart)
            cell->style.attributes |= ATTRIBUTE_UNDERLINE;
        else if (tags[column].changes > 0 && cell != NULL)
            pen_glyph(&pen, ROLE_TAG,
                      cell->character == glyphs_get(chart->frame->grid.glyphs, GLYPH_TICK)
                          ? GLYPH_TICK
                          : GLYPH_TAGS);
    }
}

static void draw_overview(const Chart *chart)
{
    const Rect rect = chart->layout->overview;
    const Axis axis = overview_axis(chart->scene);
    const float *shares = overview_shares(chart->scene);
    const TimeRange window = viewport_window(&chart->scene->here->viewport);
    const int first = axis_column(&axis, window.from);
    const int last = axis_column(&axis, MAX(window.to - 1, window.from));
    Pen pen = frame_pen(chart->frame, rect, 0);
    for (int column = 0; column < rect.width; column++) {
        const bool in_window =
            !chart->scene->here->viewport.fitted && column >= first && column <= last;
        uint32_t glyph = shares[column] > 0 ? glyphs_share(chart->frame->grid.glyphs,
                                                           shares[column] + 1e-4, TALLEST)
                                            : ' ';
        if (in_window && (!chart->frame->theme.can_tint || last - first < 3 || glyph == ' '))
            glyph = glyphs_get(chart->frame->grid.glyphs,
                               last - first < 3 || glyph != ' ' ? GLYPH_WINDOW : GLYPH_RANGE);
        grid_put(&chart->frame->grid, rect.x + column, pen.y, glyph,
                 pen_style(&pen, in_window ? ROLE_WINDOW : ROLE_OVERVIEW));
    }
    draw_marks(chart, &axis, pen, true);
    draw_diagnoses(chart, &axis, pen);
    /* A mark may have covered a narrow window. */
    for (int column = first;
         !chart->scene->here->viewport.fitted && last - first < 3 && column <= last; column++) {
        GridCell *cell = grid_at(&chart->frame->grid, rect.x + column, pen.y);
        if (cell != NULL && cell->character != glyphs_get(chart->frame->grid.glyphs, GLYPH_WINDOW))
            cell->style = (Style){chart->frame->theme.styles[ROLE_WINDOW].foreground,
                                  cell->style.background, ATTRIBUTE_REVERSE};
    }
}

static void put_at_time(const Chart *chart, Pen pen, Time time, Role role, uint32_t character)
{
    const int column = axis_column(&chart->scene->here->viewport.axis, time);
    if (column >= 0 && pen.x + column < pen.right)
        grid_put(&chart->frame->grid, pen.x + column, pen.y, character, pen_style(&pen, role));
}

static void draw_ruler(const Chart *chart, const Ruler *ruler)
{
    const Axis *axis = &chart->scene->here->viewport.axis;
    const GlyphSet glyphs = chart->frame->grid.glyphs;
    const Pen line = frame_pen(chart->frame, chart->layout->ruler, 1);
    pen_fill(&line, ROLE_RULE, glyphs_get(glyphs, GLYPH_HORIZONTAL));
    for (Time tick = ruler->first; axis_column(axis, tick) < axis->columns && tick < TIME_MAX;
         tick = times_add(tick, ruler->step)) {
        Pen pen = frame_pen(chart->frame, chart->layout->ruler, 0);
        const ShortText label = ruler_label(ruler, tick);
        pen.x += axis_column(axis, tick);
        if (tick < axis->trace.from)
            continue;
        if (pen.x + text_width(label.text) <= pen.right)
            pen_text(&pen, ROLE_DIM, label.text);
        put_at_time(chart, line, tick, ROLE_DIM, glyphs_get(glyphs, GLYPH_TICK));
    }
    if (chart->scene->here->measure.state != MEASURE_NONE) {
        const TimeRange range = measure_range(chart->scene);
        const int last = MIN(axis_column(axis, range.to), axis->columns - 1);
        for (int column = MAX(axis_column(axis, range.from), 0); column <= last; column++)
            grid_put(&chart->frame->grid, line.x + column, line.y, glyphs_get(glyphs, GLYPH_RANGE),
                     pen_style(&line, ROLE_ACCENT));
    }
    draw_marks(chart, axis, line, false);
    for (int letter = 0; letter < BOOKMARK_SLOTS; letter++)
        if (chart->scene->bookmarks->by_letter[letter].is_set)
            put_at_time(chart, line,
                        chart->scene->bookmarks->by_letter[letter].place.viewport.cursor,
                        ROLE_BRAND, letter);
}

/* On a mark, the cursor shows as reverse video, so that it hides nothing. */
static void draw_cursor(const Chart *chart)
{
    const Rect rect = chart->layout->ruler;
    GridCell *cell = grid_at(
        &chart->frame->grid,
        rect.x + axis_column(&chart->scene->here->viewport.axis, scene_cursor(chart->scene)),
        rect.y + 1);
    if (cell == NULL)
        return;
    const GlyphSet glyphs = chart->frame->grid.glyphs;
    if (cell->character == glyphs_get(glyphs, GLYPH_ERROR) ||
        cell->character == glyphs_get(glyphs, GLYPH_WARNING) ||
        cell->character == glyphs_get(glyphs, GLYPH_TAG))
        cell->style.attributes |= ATTRIBUTE_REVERSE;
    else
        put_at_time(chart, frame_pen(chart->frame, rect, 1), scene_cursor(chart->scene),
                    ROLE_STRONG, glyphs_get(glyphs, GLYPH_CURSOR));
}

static void draw_captions(const Chart *chart, const Ruler *ruler)
{
    const Rows *rows = chart->scene->rows;
    const Rect rect = {1, chart->layout->overview.y, chart->layout->labels.width, 3};
    Pen pen = frame_pen(chart->frame, rect, 0);
    if (rows->filter.length > 0)
        pen_printf(&pen, ROLE_ACCENT, "filter: %s", buffer_text(&rows->filter));
    else if (rows->only_active)
        pen_text(&pen, ROLE_ACCENT, "active rows only");
    else if (rows->quiet_count > 0)
        pen_printf(&pen, ROLE_DIM, "%s: %s", scene_key_for(chart->scene, "leave").text,
                   text_plural(rows->quiet_count, "more row").text);
    else if (rows->hidden_count > 0)
        pen_printf(&pen, ROLE_ACCENT, "%s hidden", text_plural(rows->hidden_count, "row").text);
    else
        pen_text(&pen, ROLE_DIM, document_names(chart->scene->document)->extent);
    const ShortText scale =
        times_format(chart->scene->here->viewport.axis.scale, trace_unit(chart->scene->trace));
    pen = frame_pen(chart->frame, rect, 1);
    pen_printf(&pen, ROLE_DIM, "%s / cell", scale.text);
    /* The cursor's time is in the inspector too, but the labels mean nothing without their base. */
    const Time shown = ruler->has_base ? times_add(ruler->base, chart->scene->here->zero)
                                       : scene_cursor(chart->scene);
    pen = frame_pen(chart->frame, rect, 2);
    pen_left(&pen, ruler->has_base ? ROLE_DIM : ROLE_TEXT, rect.width,
             text_short("%s%s", scene_moment(chart->scene, shown).text, ruler->has_base ? " +" : "")
                 .text);
}

void axis_lines_draw(const Chart *chart)
{
    if (chart->layout->overview.height == 0 || chart->layout->overview.width == 0)
        return;
    const Ruler ruler =
        ruler_plan(&chart->scene->here->viewport.axis, scene_time_display(chart->scene), 1);
    draw_captions(chart, &ruler);
    draw_overview(chart);
    draw_ruler(chart, &ruler);
    draw_cursor(chart);
}
