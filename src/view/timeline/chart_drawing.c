#include "view/timeline/chart_drawing.h"

#include "query/flow/object_users.h"
#include "view/inspector/inspector.h"
#include "view/inspector/inspector_pane.h"
#include "view/measure.h"
#include "view/timeline/axis_lines.h"
#include "view/timeline/chain_bars.h"
#include "view/timeline/family_bars.h"
#include "view/timeline/heat_map.h"
#include "view/timeline/old_rows.h"
#include "view/timeline/span_marks.h"
#include "view/timeline/state_bars.h"
#include "view/timeline/tall_rows.h"
#include <string.h>

enum {
    LOAD_WIDTH = 4,
    /* Of one code in one column; more at one spot can add few rows to those marked. */
    MOST_FINDINGS_PER_CELL = 64,
};

enum { ADDRESS_TAIL = 4 };

/* Moves to where the name begins. Returns whether there is room for margins. */
static bool indent(const Chart *chart, Pen *pen, const Row *row)
{
    const int right = pen->right;
    pen->x = chart_name_column(chart, pen, row) - 2;
    if (row->members > 0)
        pen_glyph(pen, ROLE_DIM, row->unfolded ? GLYPH_UNFOLDED : GLYPH_FOLDED);
    pen->x += row->members > 0 ? 1 : 2;
    return pen->right < right;
}

static void draw_heading(const Chart *chart, Pen pen, const Row *row)
{
    const Rows *rows = chart->scene->rows;
    pen.x++;
    pen_glyph(&pen, ROLE_HEADING, row->unfolded ? GLYPH_UNFOLDED : GLYPH_FOLDED);
    pen_printf(&pen, ROLE_HEADING, " %s", ROWS_GROUP_NAMES[row->group]);
    if (!row->unfolded || row->members > rows->list.count / 4 + 20)
        pen_printf(&pen, ROLE_DIM, " %s", text_count(row->members).text);
}

static void draw_family(const Chart *chart, Pen pen, const Row *row, bool selected)
{
    const double load = family_bars_load(chart, row);
    const ShortText sum =
        load > 0 ? text_short(load < 0.005 ? "Σ<1%%" : "Σ%.0f%%", 100 * load) : (ShortText){""};
    const ShortText count = text_short(" ×%s", text_count(row->members).text);
    indent(chart, &pen, row);
    if (load > 0 && chart->frame->theme.palette_size > 0)
        grid_put(pen.grid, pen.x - 1, pen.y, glyphs_get(pen.grid->glyphs, GLYPH_SWATCH),
                 family_bars_style(chart, row));
    pen_text(&pen, selected ? ROLE_STRONG : ROLE_TEXT,
             text_shorten(rows_title(chart->scene->rows, row).text,
                          pen.right - pen.x - text_width(count.text))
                 .text);
    pen_text(&pen, ROLE_DIM, count.text);
    if (pen.x + text_width(sum.text) < pen.right)
        pen_right(&pen, ROLE_DIM, pen.right - pen.x, sum.text);
}

static void draw_chain(const Chart *chart, Pen pen, const Row *row, bool selected)
{
    indent(chart, &pen, row);
    pen_text(&pen, selected ? ROLE_STRONG : ROLE_TEXT,
             text_shorten(chart->scene->document->chains.items[row->chain].name, pen.right - pen.x)
                 .text);
    chain_bars_draw(chart, row->chain, pen.y);
}

/*
 * What is left of an object's name beside its users. A lock keeps its address, since its bars name
 * its holders and several locks often have the same users.
 */
static ShortText shortened_object(const Entity *object, const char *name, int room)
{
    const char *address = strstr(name, "0x");
    const size_t length = address != NULL ? strcspn(address, " ") : 0;
    if (text_width(name) <= room || length <= ADDRESS_TAIL)
        return text_short("%s", name);
    if (object->kind == KIND_SEMAPHORE && !object->is_signalling)
        return text_short("%s", address);
    const ShortText tail = text_short("…%s", address + length - ADDRESS_TAIL);
    return text_width(tail.text) <= room ? tail : (ShortText){""};
}

static void draw_name(const Chart *chart, Pen *pen, const Entity *entity, Role role, int width)
{
    const Trace *trace = chart->scene->trace;
    const char *name = trace_entity_name(trace, entity);
    const int end = pen->x + width;
    Buffer users = {0};
    object_users_add(trace, entity, width - ADDRESS_TAIL - 2, &users);
    if (users.length == 0) {
        pen_text(pen, role, text_shorten(name, width).text);
        return;
    }
    const ShortText object =
        shortened_object(entity, name, width - 1 - text_width(buffer_text(&users)));
    const bool has_object = object.text[0] != '\0';
    pen_text(pen, role, text_shorten(object.text, width).text);
    pen->x += has_object;
    buffer_truncate(&users, 0);
    object_users_add(trace, entity, end - pen->x, &users);
    if (!has_object || text_width(buffer_text(&users)) <= end - pen->x)
        pen_text(pen, has_object ? ROLE_DIM : role,
                 text_shorten(buffer_text(&users), end - pen->x).text);
    buffer_free(&users);
}

static void draw_label(const Chart *chart, Pen pen, const Row *row, bool selected)
{
    const Entity *entity = row->entity;
    const Inspection *inspection = chart->inspection;
    if (entity == inspection->victim || entity == inspection->preemptor)
        pen_glyph(&pen, ROLE_ACCENT, entity == inspection->victim ? GLYPH_VICTIM : GLYPH_PREEMPTOR);
    else if (row->group != GROUP_PINNED &&
             row_marks_has(&chart->scene->rows->marks, row->key, ROW_PINNED))
        pen_glyph(&pen, ROLE_DIM, GLYPH_PIN);
    const bool roomy = indent(chart, &pen, row);
    if (entity_is_process(entity) && !entity->idle && chart->frame->theme.palette_size > 0)
        grid_put(pen.grid, pen.x - 1, pen.y, glyphs_get(pen.grid->glyphs, GLYPH_SWATCH),
                 frame_process_style(chart->frame, entity));
    const bool overhead = trace_name_record(chart->scene->trace, entity->name)->os_overhead;
    const ShortText load = chart_load_text(chart->scene, entity);
    const int load_width =
        pen.right + roomy >= LEAST_LABEL_WIDTH && entity_track(entity, TRACK_STATES) != NULL
            ? MAX(text_width(load.text) + 1, LOAD_WIDTH)
            : 0;
    const bool minor = entity->kind == KIND_CALL || entity->idle;
    bool involved = false;
    for (size_t i = 0; i < ROWS_MOST_EVIDENCE; i++)
        involved |= chart->scene->rows->staging.evidence[i] == entity->id;
    const int name_end = pen.right - load_width;
    draw_name(chart, &pen, entity,
              selected   ? ROLE_STRONG
              : involved ? ROLE_ACCENT
              : minor    ? ROLE_DIM
                         : ROLE_TEXT,
              name_end - pen.x - (overhead ? OVERHEAD_MARK_WIDTH : 0));
    if (overhead)
        pen_text(&pen, ROLE_TAG, " OS");
    pen.x = name_end;
    pen_right(&pen, ROLE_DIM, load_width, load.text);
}

static void draw_row(const Chart *chart, const PlacedRow *placed)
{
    const Row *row = &placed->row;
    const bool selected = placed->index == chart->scene->rows->selected;
    Pen pen = frame_pen(chart->frame, chart->layout->labels, placed->line);
    if (selected) {
        /* In reverse video a chart would read as its own negative. */
        Pen band = pen;
        band.right = chart->frame->theme.can_tint ? chart->frame->grid.width : pen.right;
        pen_fill(&band, ROLE_SELECTION, ' ');
        if (chart->frame->is_plain_text)
            pen_text(&band, ROLE_TEXT, ">");
    }
    if (row->entity != NULL)
        draw_label(chart, pen, row, selected);
    else if (row->is_chain)
        draw_chain(chart, pen, row, selected);
    else if (row->is_family)
        draw_family(chart, pen, row, selected);
    else if (row->gone == NULL)
        draw_heading(chart, pen, row);
    state_bars_draw_row(chart, row, pen.y);
    if (row->height > 1)
        (row->entity != NULL ? tall_rows_draw : heat_map_draw)(chart, placed);
}

static void draw_scrollbar(const Chart *chart)
{
    const Rect area = chart->layout->bars;
    const int64_t count = chart->scene->rows->list.count;
    const int64_t length =
        count > area.height ? MAX(INT64_C(1) * area.height * area.height / count, 1) : 0;
    const int64_t top = chart->scene->rows->top;
    const int64_t start =
        length > 0 ? MIN(top * (area.height - length) / (count - area.height), area.height - length)
                   : 0;
    for (int line = 0; line < area.height; line++) {
        const bool thumb = line >= start && line < start + length;
        Pen pen = frame_pen(chart->frame, (Rect){area.x - 1, area.y, 1, area.height}, line);
        pen_glyph(&pen, thumb ? ROLE_DIM : ROLE_RULE, thumb ? GLYPH_THUMB : GLYPH_VERTICAL);
    }
}

static void mark_finding(const Chart *chart, const Finding *finding, int column, bool spares_bars)
{
    const Rect area = chart->layout->bars;
    const bool is_error = FINDING_INFO[finding->code].severity == SEVERITY_ERROR;
    for (size_t i = 0; i < chart->layout->rows.count; i++) {
        const Entity *entity = chart->layout->rows.items[i].row.entity;
        if (entity == NULL || entity->id != finding->entity)
            continue;
        Pen pen = frame_pen(chart->frame, area, chart->layout->rows.items[i].line);
        pen.x += column;
        const GridCell *cell = grid_at(pen.grid, pen.x, pen.y);
        if (spares_bars && cell != NULL && cell->character != ' ' &&
            cell->character != glyphs_get(pen.grid->glyphs, GLYPH_ACTIVE) &&
            cell->character != glyphs_get(pen.grid->glyphs, GLYPH_NOTICE))
            continue;
        pen_glyph(&pen, is_error ? ROLE_ERROR : ROLE_WARNING,
                  is_error ? GLYPH_ERROR : GLYPH_WARNING);
    }
}

static void mark_findings(const Chart *chart)
{
    const Axis *axis = &chart->scene->here->viewport.axis;
    /* The first codes are the gravest, and are drawn last. */
    for (int code = FINDING_CORE_OVERLAP; code >= 0; code--) {
        const FindingList *list = finding_set_list(chart->scene->document->findings, code);
        /* The ruler still has them all, and the bars would be lost beneath them. */
        const bool are_many = findings_from(list, axis_start(axis, axis->columns)) -
                                  findings_from(list, axis->origin) >
                              axis->columns + 0.0;
        for (int column = 0; column < chart->layout->bars.width && findings_kept(list) > 0;
             column++) {
            const size_t first = findings_from(list, axis_start(axis, column));
            const size_t end = findings_from(list, axis_start(axis, column + 1));
            for (size_t i = first; i < MIN(end, first + MOST_FINDINGS_PER_CELL); i++)
                mark_finding(chart, findings_at(list, i), column, are_many);
        }
    }
}

/* Changes the background alone, so that nothing is hidden. */
static void tint_column(const Chart *chart, int column, Role role)
{
    const Theme *theme = &chart->frame->theme;
    const Rect area = chart->layout->bars;
    for (int line = 0; column >= 0 && column < area.width && line < area.height; line++) {
        Style *style = &grid_at(&chart->frame->grid, area.x + column, area.y + line)->style;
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

static void say_why_no_rows(const Scene *scene, Pen *pen)
{
    if (scene->rows->catalog.count > 0)
        pen_text(pen, ROLE_DIM,
                 scene->filters[VIEW_TIMELINE].length > 0 ? "No row is left by the filter."
                                                          : "Every row is hidden.");
    else if (scene->document->has_finished)
        pen_printf(pen, ROLE_DIM, "%s has no events.", document_names(scene->document)->subject);
    else
        pen_text(pen, ROLE_DIM,
                 scene->document->status.is_live ? "Waiting for events…" : "Reading…");
}

static void draw(const Chart *chart)
{
    const Axis *axis = &chart->scene->here->viewport.axis;
    const Rect area = chart->layout->bars;
    axis_lines_draw(chart);
    for (size_t i = 0; i < chart->layout->rows.count; i++)
        draw_row(chart, &chart->layout->rows.items[i]);
    old_rows_draw(chart);
    draw_scrollbar(chart);
    if (chart->layout->dock_rule >= 0) {
        const Pen rule =
            frame_pen(chart->frame, (Rect){0, area.y, chart->frame->grid.width, area.height},
                      chart->layout->dock_rule);
        pen_fill(&rule, ROLE_RULE, glyphs_get(chart->frame->grid.glyphs, GLYPH_HORIZONTAL));
    }
    chain_bars_mark_path(chart);
    span_marks_draw(chart);
    mark_findings(chart);
    if (chart->scene->here->measure.state != MEASURE_NONE) {
        const TimeRange range = measure_range(chart->scene);
        const int last = MIN(axis_column(axis, range.to), area.width);
        for (int column = MAX(axis_column(axis, range.from), 0); column <= last; column++)
            tint_column(chart, column, ROLE_RANGE);
    }
    Pen pen = frame_pen(chart->frame, area, 1);
    pen.x += 2;
    if (chart->scene->rows->list.count == 0)
        say_why_no_rows(chart->scene, &pen);
    else
        tint_column(chart, axis_column(axis, scene_cursor(chart->scene)), ROLE_CURSOR);
    inspector_pane_draw(chart->frame, chart->layout->inspector);
}

void chart_drawing_draw(Frame *frame)
{
    const Scene *scene = frame->scene;
    const size_t columns = scene->here->viewport.axis.columns;
    const Chart chart = {.frame = frame,
                         .scene = scene,
                         .layout = layout_read(scene),
                         .inspection = inspector_read(scene),
                         .cells = memory_alloc(columns * sizeof(Cell)),
                         .instants = memory_alloc(columns * sizeof(Cell)),
                         .occupants = memory_alloc(columns * sizeof(CellOccupants)),
                         .values = memory_alloc(columns * sizeof(ValueCell))};
    draw(&chart);
    memory_free(chart.cells);
    memory_free(chart.instants);
    memory_free(chart.occupants);
    memory_free(chart.values);
}
