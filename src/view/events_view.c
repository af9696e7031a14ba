/* The Events view: every event as a table. The selected one and the cursor follow each other. */
#include <inttypes.h>

#include "report/btf_line.h"
#include "view/commands.h"
#include "view/drawing.h"

enum { MOST_KEPT_MATCHES = 4096, MOST_FIELD_WIDTH = 36 };

static const char *const TITLES[EVENT_COLUMNS] = {"line",   "time",  "source", "type",
                                                  "target", "event", "note"};

static void restart_at(EventsState *state, uint64_t ordinal)
{
    state->matches.count = state->selected = 0;
    state->scanned_from = state->scanned_to = ordinal;
}

void events_view_forget(EventsState *state)
{
    search_free(state->filter);
    state->filter = NULL;
    VECTOR_FREE(&state->matches);
    restart_at(state, 0);
}

bool events_view_set_filter(Viewer *viewer, const char *text)
{
    EventsState *state = &viewer->events;
    Buffer error = {0};
    Search *filter = search_new_filter(viewer->trace, text, &error);
    if (filter == NULL) {
        viewer_warn(viewer, "%s", buffer_text(&error));
        buffer_free(&error);
        return false;
    }
    events_view_forget(state);
    state->filter = filter;
    state->gave_up = false;
    if (text != buffer_text(&state->filter_text))
        buffer_set(&state->filter_text, text);
    return true;
}

/* Finds one more match before or after those that are known. */
static bool extend(Viewer *viewer, bool forward)
{
    EventsState *state = &viewer->events;
    const uint64_t count = trace_event_count(viewer->trace);
    uint64_t *edge = forward ? &state->scanned_to : &state->scanned_from;
    const uint64_t limit = forward ? count : 0;
    uint64_t found = 0;
    EventReader reader;
    if (*edge == limit || state->gave_up)
        return false;
    event_store_open(&reader, &viewer->trace->events);
    if (!search_step(state->filter, &reader, *edge, limit, &found, &viewer->progress)) {
        state->gave_up = viewer_was_cancelled(viewer);
        *edge = state->gave_up ? *edge : limit;
        return false;
    }
    *edge = found + forward;
    VECTOR_PUSH(&state->matches, found);
    if (!forward) {
        memmove(state->matches.items + 1, state->matches.items,
                (state->matches.count - 1) * sizeof found);
        state->matches.items[0] = found;
        state->selected++;
    }
    return true;
}

static int table_height(const Viewer *viewer)
{
    return MAX(viewer->layout.body.height - 2, 1);
}

/* Selects the first match at or after the cursor, and finds enough around it to fill the page. */
static void prepare(Viewer *viewer)
{
    EventsState *state = &viewer->events;
    const size_t height = table_height(viewer);
    if (state->filter == NULL && state->filter_text.length > 0)
        events_view_set_filter(viewer, buffer_text(&state->filter_text));
    uint64_t wanted = viewer->focus.ordinal;
    if (wanted == ORDINAL_NONE)
        wanted = viewer->sticks_to_end
                     ? trace_event_count(viewer->trace)
                     : event_store_count_before(&viewer->trace->events, viewer->viewport.cursor);
    if (wanted < state->scanned_from || wanted > state->scanned_to ||
        state->matches.count > MOST_KEPT_MATCHES) {
        restart_at(state, wanted);
        state->screen_line = height / 3;
    }
    viewer_begin_work(viewer, "Filtering", trace_event_count(viewer->trace));
    for (state->selected = 0;
         state->selected < state->matches.count && state->matches.items[state->selected] < wanted;)
        state->selected++;
    while (state->matches.count - state->selected <= height && extend(viewer, true))
        continue;
    while (state->selected <= height && extend(viewer, false))
        continue;
    state->selected = MIN(state->selected, MAX(state->matches.count, 1) - 1);
    const int before = state->selected;
    const int after = state->matches.count - state->selected;
    state->screen_line = CLAMP(MAX(state->screen_line, table_height(viewer) - after), 0,
                               MIN(before, table_height(viewer) - 1));
}

typedef struct {
    FittedText fields[EVENT_COLUMNS];
} EventRow;

static FittedText with_instance(const Viewer *viewer, const char *name, const Entity *entity,
                                int64_t instance)
{
    Buffer text = {0};
    buffer_printf(&text, "%s%s", name,
                  entity_instance_suffix(entity != NULL
                                             ? trace_shown_instance(viewer->trace, entity, instance)
                                             : INSTANCE_NONE)
                      .text);
    const FittedText fitted = text_shorten(buffer_text(&text), MOST_FIELD_WIDTH * 2);
    buffer_free(&text);
    return fitted;
}

static void format_row(const Viewer *viewer, const Event *event, EventRow *row)
{
    const Trace *trace = viewer->trace;
    ShortText scratch;
    const BtfLine line = btf_line_of_event(trace, event, &scratch);
    row->fields[EVENT_COLUMN_LINE] =
        text_shorten(text_short("%" PRIu64, event->line).text, MOST_FIELD_WIDTH);
    row->fields[EVENT_COLUMN_TIME] =
        text_shorten(viewer_exact(viewer, event->time).text, MOST_FIELD_WIDTH);
    row->fields[EVENT_COLUMN_SOURCE] = with_instance(
        viewer, line.source, trace_named_entity(trace, event->source), event->source_instance);
    row->fields[EVENT_COLUMN_TYPE] = text_shorten(line.type, MOST_FIELD_WIDTH);
    row->fields[EVENT_COLUMN_TARGET] = with_instance(
        viewer, line.target, trace_event_target(trace, event), event->target_instance);
    row->fields[EVENT_COLUMN_EVENT] = text_shorten(line.event, MOST_FIELD_WIDTH);
    row->fields[EVENT_COLUMN_NOTE] = text_shorten(line.note, viewer->grid.width);
}

/* Columns only grow while scrolling, so that they don't jitter; the names give way if need be. */
static void fit_columns(Viewer *viewer, const EventRow *rows, size_t count,
                        int widths[EVENT_COLUMNS])
{
    int *widest = viewer->events.widest;
    int total = 1;
    for (EventColumn column = 0; column < EVENT_COLUMNS; column++) {
        for (size_t i = 0; i < count; i++)
            widest[column] =
                MAX(widest[column], MIN(text_width(rows[i].fields[column].text), MOST_FIELD_WIDTH));
        widths[column] = MAX(widest[column], text_width(TITLES[column]));
        total += (column == EVENT_COLUMN_NOTE ? MIN(widths[column], viewer->grid.width / 8)
                                              : widths[column]) +
                 2;
    }
    for (; total > viewer->grid.width + 2; total--) {
        EventColumn widest_name = widths[EVENT_COLUMN_SOURCE] >= widths[EVENT_COLUMN_TARGET]
                                      ? EVENT_COLUMN_SOURCE
                                      : EVENT_COLUMN_TARGET;
        widest_name =
            widths[EVENT_COLUMN_EVENT] > widths[widest_name] ? EVENT_COLUMN_EVENT : widest_name;
        widths[widest_name] -= widths[widest_name] > 6;
    }
    widths[EVENT_COLUMN_NOTE] = viewer->grid.width;
}

static void draw_row(Pen pen, const EventRow *row, const int widths[EVENT_COLUMNS], bool is_heading)
{
    static const Role ROLES[EVENT_COLUMNS] = {ROLE_DIM,    ROLE_TEXT,    ROLE_TEXT, ROLE_DIM,
                                              ROLE_STRONG, ROLE_HEADING, ROLE_TAG};
    pen.x++;
    for (EventColumn column = 0; column < EVENT_COLUMNS; column++, pen.x += 2)
        (column <= EVENT_COLUMN_TIME ? pen_right : pen_left)(
            &pen, is_heading ? ROLE_DIM : ROLES[column], widths[column],
            is_heading ? TITLES[column] : row->fields[column].text);
}

static void draw_footer(Viewer *viewer, Rect rect)
{
    const EventsState *state = &viewer->events;
    Buffer text = {0};
    if (state->filter_text.length > 0)
        buffer_printf(&text, CAUTION "filter: %s  " PLAIN,
                      text_shorten(buffer_text(&state->filter_text), MOST_FIELD_WIDTH).text);
    if (state->matches.count > 0) {
        const Event event =
            event_store_get(&viewer->trace->events, state->matches.items[state->selected]);
        sentences_add_event(viewer, &text, &event);
    } else {
        buffer_add_string(&text, state->gave_up ? "Cancelled" : "No event matches");
    }
    Pen pen = viewer_pen(viewer, rect, rect.height - 1);
    pen_fill(&pen, ROLE_RULE, glyphs_get(viewer->grid.glyphs, GLYPH_HORIZONTAL));
    pen.x++;
    pen_text(&pen, ROLE_TEXT, " ");
    pen_markup(&pen, buffer_text(&text));
    pen_text(&pen, ROLE_TEXT, " ");
    buffer_free(&text);
}

static void draw(Viewer *viewer)
{
    const EventsState *state = &viewer->events;
    const Rect body = viewer->layout.body;
    const size_t first = state->selected - state->screen_line;
    const size_t height = table_height(viewer);
    const size_t count = MIN(state->matches.count - first, height);
    EventRow *rows = memory_alloc(count * sizeof *rows);
    EventReader reader;
    int widths[EVENT_COLUMNS];
    event_store_open(&reader, &viewer->trace->events);
    for (size_t i = 0; i < count; i++)
        format_row(viewer, event_store_read(&reader, state->matches.items[first + i]), &rows[i]);
    fit_columns(viewer, rows, count, widths);
    draw_row(viewer_pen(viewer, body, 0), NULL, widths, true);
    for (size_t i = 0; i < count; i++) {
        const Pen pen = viewer_pen(viewer, body, i + 1);
        screen_draw_list_line(viewer, pen, first + i, state->selected);
        draw_row(pen, &rows[i], widths, false);
    }
    if (body.height > 2)
        draw_footer(viewer, body);
    memory_free(rows);
}

static void stand_on_selected(Viewer *viewer)
{
    const EventsState *state = &viewer->events;
    const uint64_t ordinal = state->matches.items[state->selected];
    const Time time = event_store_get(&viewer->trace->events, ordinal).time;
    navigate_move_cursor(viewer, time);
    viewer->focus = (Focus){.kind = FOCUS_EVENT, .ordinal = ordinal};
    viewer->focus_is_behind = false;
}

static void move(Viewer *viewer, int64_t lines)
{
    EventsState *state = &viewer->events;
    const int before = state->selected;
    size_t unused_top = 0;
    if (state->matches.count == 0)
        return;
    screen_move_in_list(&state->selected, &unused_top, state->matches.count, 1, lines);
    const int after = state->selected;
    state->screen_line += after - before;
    stand_on_selected(viewer);
}

static void open_selected(Viewer *viewer)
{
    const EventsState *state = &viewer->events;
    if (state->matches.count == 0)
        return;
    const Event event =
        event_store_get(&viewer->trace->events, state->matches.items[state->selected]);
    navigate_jump_to_event(viewer, state->matches.items[state->selected]);
    viewer->view = VIEW_TIMELINE;
    rows_select_entity(&viewer->rows, trace_event_target(viewer->trace, &event));
}

static const char *const HINTS[] = {"open show in timeline",
                                    "filter filter",
                                    "search search",
                                    "next-preemption/previous-preemption preemption",
                                    "next-error/previous-error error",
                                    "start/end ends",
                                    "leave back",
                                    NULL};

const View EVENTS_VIEW = {"Events", HINTS, prepare, draw, move, NULL, open_selected, NULL};
