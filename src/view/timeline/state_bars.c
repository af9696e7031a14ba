#include "view/timeline/state_bars.h"

#include "view/timeline/bar_overlays.h"
#include "view/timeline/core_bars.h"
#include "view/timeline/family_bars.h"
#include "view/timeline/value_bars.h"

enum {
    TALLEST = 6, /* below a full cell, so that neighbouring rows don't run together */
    LEGIBLE_CHANGES = 2,
    MOST_SINGLE_INSTANTS = 4,
    MOST_UNDERLINES = 12,
    SHORT_REST = 6
};

typedef enum {
    LOOK_NONE,
    LOOK_RUNNING,
    LOOK_UNKNOWN,
    LOOK_READY,
    LOOK_ACTIVE,
    LOOK_WAITING,
    LOOK_POLLING,
    LOOK_PARKING,

    LOOK_TASK_SUSPENDED,

    LOOK_BOOSTED,
    LOOK_RUNNABLE,
    LOOK_SUSPENDED,
    LOOK_HELD,
    LOOK_USED,
    LOOK_CONTENDED,
    LOOK_GIVEN,
    LOOK_SET,
    LOOK_OPEN,
    LOOK_FREE,
    LOOK_CROWD,
    LOOK_COUNT
} Look;

static const struct {
    const char *name; /* NULL keeps it out of the legend */
    Role role;
    Glyph glyph;
} LOOKS[LOOK_COUNT] = {
    [LOOK_RUNNING] = {"running", ROLE_RUNNING, GLYPH_RUNNING},
    [LOOK_UNKNOWN] = {"unknown", ROLE_WARNING, GLYPH_UNKNOWN},
    [LOOK_READY] = {"ready", ROLE_READY, GLYPH_READY},
    [LOOK_ACTIVE] = {"active", ROLE_ACTIVE, GLYPH_ACTIVE},
    [LOOK_WAITING] = {"waiting", ROLE_WAITING, GLYPH_WAITING},
    [LOOK_POLLING] = {"polling", ROLE_POLLING, GLYPH_POLLING},
    [LOOK_PARKING] = {"parking", ROLE_PARKING, GLYPH_PARKING},

    [LOOK_TASK_SUSPENDED] = {"suspended", ROLE_PARKING, GLYPH_PARKING},
    [LOOK_BOOSTED] = {"boosted", ROLE_TAG, GLYPH_BOOST},
    [LOOK_GIVEN] = {"given", ROLE_SIGNAL, GLYPH_READY},

    [LOOK_RUNNABLE] = {"runnable", ROLE_RUNNABLE, GLYPH_RUNNING},
    [LOOK_SUSPENDED] = {"suspended", ROLE_SUSPENDED, GLYPH_SUSPENDED},
    [LOOK_HELD] = {"held", ROLE_HELD, GLYPH_RUNNING},
    [LOOK_USED] = {"used", ROLE_HELD, GLYPH_READY},
    [LOOK_CONTENDED] = {"contended", ROLE_PARKING, GLYPH_CONTENDED},
    [LOOK_SET] = {"set", ROLE_SIGNAL, GLYPH_READY},
    [LOOK_OPEN] = {"interval", ROLE_SIGNAL, GLYPH_RUNNING},
    [LOOK_FREE] = {NULL, ROLE_OFF, GLYPH_OFF},
    [LOOK_CROWD] = {"many tasks", ROLE_CROWD, GLYPH_RUNNING},
};

static const Look *looks_of(const Entity *entity)
{
    static const Look PROCESS[STATE_COUNT] = {
        [STATE_ACTIVE] = LOOK_ACTIVE,   [STATE_RUNNING] = LOOK_RUNNING,
        [STATE_READY] = LOOK_READY,     [STATE_WAITING] = LOOK_WAITING,
        [STATE_POLLING] = LOOK_POLLING, [STATE_PARKING] = LOOK_PARKING};
    static const Look RUNNABLE[STATE_COUNT] = {
        [STATE_RUNNING] = LOOK_RUNNABLE, [STATE_SUSPENDED] = LOOK_SUSPENDED};
    static const Look SEMAPHORE[STATE_COUNT] = {[STATE_FULL] = LOOK_HELD,
                                                [STATE_USED] = LOOK_USED,
                                                [STATE_OVERFULL] = LOOK_CONTENDED,
                                                [STATE_WAITING] = LOOK_WAITING,
                                                [STATE_FREE] = LOOK_FREE};
    static const Look OS_EVENT[STATE_COUNT] = {
        [STATE_HOLDING] = LOOK_SET, [STATE_WAITING] = LOOK_WAITING};
    static const Look INTERVAL[STATE_COUNT] = {[STATE_RUNNING] = LOOK_OPEN};

    static const Look SIGNALLING[STATE_COUNT] = {
        [STATE_USED] = LOOK_GIVEN, [STATE_RUNNING] = LOOK_GIVEN};
    if (entity->is_signalling)
        return SIGNALLING;
    switch (entity->kind) {
    case KIND_RUNNABLE:
    case KIND_CALL:
        return RUNNABLE;
    case KIND_SEMAPHORE:

        return SEMAPHORE;
    case KIND_OS_EVENT:
        return OS_EVENT;
    case KIND_INTERVAL:
        return INTERVAL;
    default:
        return PROCESS;
    }
}

/* Where a long bar begins or ends, the cell goes to whichever side has more: edges stay crisp. */
static Cell with_crisp_edge(const Cell *cells, int column, int columns)
{
    Cell cell = cells[column];
    if (column == 0 || column + 1 == columns || cell.time[STATE_POLLING] > 0)
        return cell;
    if (cell.time[STATE_RUNNING] > 0 && cells_is_bar_edge(&cell, cells_on_core(&cells[column - 1]),
                                                          cells_on_core(&cells[column + 1]))) {
        cell.time[STATE_RUNNING] = cell.time[STATE_RUNNING] * 2 >= cell.span ? cell.span : 0;
        cell.excess = 0;
        cell.blip = false;
    }
    return cell;
}

static bool is_rest(const Cell *cell)
{
    return !cell->blip && cell->span > 0 && cell->time[STATE_OFF] == cell->span;
}

/* Between nearby bars the dots of "off" are clutter, and each costs two changes of colour. */
static bool is_short_rest(const Cell *cells, int column, int columns)
{
    int first = column;
    int end = column;
    while (end < columns && end - first <= SHORT_REST && is_rest(&cells[end]))
        end++;
    while (end > column && first > 0 && end - first <= SHORT_REST && is_rest(&cells[first - 1]))
        first--;
    return end > column && end - first <= SHORT_REST && first > 0 && end < columns;
}

/* Running shows however short it was, and polling even within that. */
static void draw_cell(const Chart *chart, Pen *pen, const Entity *entity, const Cell *cell)
{
    const Look *looks = looks_of(entity);
    const uint64_t on_core = cells_on_core(cell);
    const GlyphSet glyphs = chart->frame->grid.glyphs;
    Look look = looks[on_core > 0 || cell->blip ? STATE_RUNNING : cells_longest_state(cell)];
    if (on_core == 0 && cell->time[STATE_USED] > 0 && look == LOOK_FREE)
        look = LOOK_USED;
    const bool has_height =
        LOOKS[look].glyph == GLYPH_RUNNING && cell->time[STATE_POLLING] * 2 <= on_core;
    if (cell->time[STATE_POLLING] > 0)
        look = looks[STATE_POLLING];
    if (look == LOOK_NONE)
        return;
    uint32_t character = glyphs_get(glyphs, LOOKS[look].glyph);
    if (cell->blip)
        character = glyphs_get(glyphs, GLYPH_SLIVER);
    else if (has_height && (cell->time[STATE_POLLING] == 0 || chart->frame->theme.palette_size > 0))
        character = glyphs_share(glyphs, 1.0 * on_core / cell->span, TALLEST);
    chart->frame->legend |= 1U << look;
    grid_put(pen->grid, pen->x, pen->y, character,
             look == LOOK_RUNNING && entity_is_process(entity)
                 ? frame_running_style(chart->frame, entity)
                 : pen_style(pen, entity->idle ? ROLE_OFF : LOOKS[look].role));
}

/* Over a bar that it would make illegible, an instant is an underline, if those are few. */
static void draw_instants(const Chart *chart, const Track *track, const Cell *states,
                          bool has_labels, bool are_reads, int y)
{
    const Axis *axis = &chart->scene->here->viewport.axis;
    Cell *cells = chart->instants;
    if (track_count(track) == 0)
        return;
    chart_summarize(chart, track, axis, cells, NULL);
    uint64_t most = 0;
    int marked = 0;
    for (int column = 0; column < axis->columns; column++) {
        most = MAX(most, cells[column].changes);
        marked += cells[column].changes > 0;
    }
    const bool as_density =
        states == NULL && most > MOST_SINGLE_INSTANTS && chart->frame->grid.glyphs == GLYPHS_FULL;
    for (int column = 0; column < axis->columns; column++) {
        Pen pen = {&chart->frame->grid, &chart->frame->theme, chart->layout->bars.x + column, y,
                   chart->frame->grid.width};
        GridCell *beneath = grid_at(pen.grid, pen.x, y);
        if (cells[column].changes == 0 || beneath == NULL)
            continue;
        const bool on_bar = states != NULL && cells_on_core(&states[column]) > 0;
        if (on_bar &&
            (states[column].changes > LEGIBLE_CHANGES || cells[column].changes > 1 || has_labels))
            beneath->style.attributes |= marked <= MOST_UNDERLINES ? ATTRIBUTE_UNDERLINE : 0;
        else if (are_reads || (states == NULL && !as_density && marked * 2 > axis->columns))
            pen_glyph(&pen, ROLE_OVERVIEW, GLYPH_READ);
        else if (as_density)
            grid_put(pen.grid, pen.x, y,
                     glyphs_share(GLYPHS_FULL, 1.0 * cells[column].changes / most, TALLEST / 2),
                     pen_style(&pen, ROLE_OVERVIEW));
        else
            pen_glyph(&pen, ROLE_INSTANT,
                      states != NULL              ? GLYPH_NOTICE
                      : cells[column].changes > 1 ? GLYPH_INSTANTS
                                                  : GLYPH_INSTANT);
    }
}

/* A suspended task has no job, so its own row is blank there. */
static void draw_suspensions(const Chart *chart, const Track *presence, int y)
{
    const Axis *axis = &chart->scene->here->viewport.axis;
    Pen pen = {&chart->frame->grid, &chart->frame->theme, 0, y, chart->frame->grid.width};
    if (track_count(presence) == 0)
        return;
    chart_summarize(chart, presence, axis, chart->cells, NULL);
    for (int column = 0; column < axis->columns; column++) {
        if (chart->cells[column].time[STATE_TASK_SUSPENDED] == 0)
            continue;
        pen.x = chart->layout->bars.x + column;
        pen_glyph(&pen, LOOKS[LOOK_TASK_SUSPENDED].role, LOOKS[LOOK_TASK_SUSPENDED].glyph);
        chart->frame->legend |= 1U << LOOK_TASK_SUSPENDED;
    }
}

/* A short stretch leaves a mark too, unless there are so many that they would hide the row. */
static void draw_unknown(const Chart *chart, const Track *stretches, int y)
{
    const Axis *axis = &chart->scene->here->viewport.axis;
    Cell *cells = chart->instants;
    if (track_count(stretches) == 0)
        return;
    chart_summarize(chart, stretches, axis, cells, NULL);
    int touched = 0;
    for (int column = 0; column < axis->columns; column++)
        touched += cells[column].time[STATE_UNKNOWN] > 0 &&
                   cells[column].time[STATE_UNKNOWN] < cells[column].span;
    for (int column = 0; column < axis->columns; column++) {
        const uint64_t unknown = cells[column].time[STATE_UNKNOWN];
        if (unknown == 0 || (touched > MOST_UNDERLINES && unknown < cells[column].span / 2))
            continue;
        Pen pen = {&chart->frame->grid, &chart->frame->theme, chart->layout->bars.x + column, y,
                   chart->frame->grid.width};
        pen_glyph(&pen, LOOKS[LOOK_UNKNOWN].role, LOOKS[LOOK_UNKNOWN].glyph);
        chart->frame->legend |= 1U << LOOK_UNKNOWN;
    }
}

void state_bars_draw_row(const Chart *chart, const Row *row, int y)
{
    const Entity *entity = row->entity;
    const Axis *axis = &chart->scene->here->viewport.axis;
    if (entity == NULL) {
        if (row->is_family && !row->unfolded)
            family_bars_draw(chart, row, y);
        else if (!row->is_family && row->group == GROUP_STIMULI && !row->unfolded)
            draw_instants(chart, &chart->scene->trace->stimulus_instants, NULL, false, false, y);
        return;
    }
    /* An OS event has only users, and so has a semaphore whose producer writes no states. */
    const Track *track = entity_track(entity, TRACK_STATES);
    if (track == NULL || (entity->type == TYPE_SEMAPHORE && !entity->has_written_states))
        track = entity_track(entity, TRACK_USERS);
    Cell *cells = chart->cells;
    draw_suspensions(chart, entity_track(entity, TRACK_PRESENCE), y);
    if (track != NULL && (entity->kind == KIND_SIGNAL || entity->kind == KIND_QUEUE)) {
        (entity->kind == KIND_QUEUE ? value_bars_draw_level : value_bars_draw)(chart, entity, y);
        return;
    }
    if (track != NULL && entity->kind == KIND_CORE) {
        if (core_bars_draw(chart, entity, y) && chart->frame->theme.palette_size > 0)
            chart->frame->legend |= 1U << LOOK_CROWD;
    } else if (track != NULL) {
        Pen pen = {&chart->frame->grid, &chart->frame->theme, chart->layout->bars.x, y,
                   chart->frame->grid.width};
        chart_summarize(chart, track, axis, cells, NULL);
        for (int column = 0; column < axis->columns; column++, pen.x++) {
            const Cell cell = with_crisp_edge(cells, column, axis->columns);
            if (!is_short_rest(cells, column, axis->columns))
                draw_cell(chart, &pen, entity, &cell);
        }
    }
    draw_instants(chart, entity_track(entity, TRACK_INSTANTS), track != NULL ? cells : NULL,
                  entity->kind == KIND_CORE, entity->kind == KIND_SIGNAL, y);
    if (entity->kind == KIND_SEMAPHORE)
        bar_overlays_name_holders(chart, entity, y);
    else if (entity_track(entity, TRACK_PRIORITY) != NULL &&
             bar_overlays_mark_boosts(chart, entity, y))
        chart->frame->legend |= 1U << LOOK_BOOSTED;
    draw_unknown(chart, entity_track(entity, TRACK_UNKNOWN), y);
}

/* To the right of what the pen has written; what is on the screen, as far as it fits. */
void state_bars_draw_legend(Frame *frame, Pen *pen)
{
    const bool alone = pen->x <= 1;
    const uint32_t seen = frame->legend;
    int width = 0;
    uint32_t shown = 0;
    for (Look look = LOOK_RUNNING; look < LOOK_COUNT; look++) {
        const int needed = LOOKS[look].name != NULL ? strlen(LOOKS[look].name) + 5 : 0;
        if ((seen & 1U << look) && needed > 0 &&
            pen->x + (alone ? -2 : 2) + width + needed <= pen->right) {
            width += needed;
            shown |= 1U << look;
        }
    }
    pen->x = alone ? pen->x : pen->right - width + 1;
    for (Look look = LOOK_RUNNING; look < LOOK_COUNT; look++) {
        if (shown & 1U << look) {
            const bool is_own = look == LOOK_RUNNING && frame->theme.runs_in_own_color &&
                                frame->theme.palette_size > 0;
            for (size_t i = 0; i < 2; i++)
                grid_put(pen->grid, pen->x++, pen->y,
                         glyphs_get(pen->grid->glyphs, LOOKS[look].glyph),
                         is_own ? (Style){frame->theme.palette[i % frame->theme.palette_size],
                                          COLOR_KEEP, 0}
                                : pen_style(pen, LOOKS[look].role));
            pen_printf(pen, ROLE_DIM, " %s", LOOKS[look].name);
            pen->x += 2;
        }
    }
}
