#include "view/events/event_table.h"

#include <inttypes.h>

#include "report/btf_line.h"
#include "view/events/event_list.h"
#include "view/sentences.h"

enum { MOST_FIELD_WIDTH = 36 };

typedef enum {
    EVENT_COLUMN_LINE,
    EVENT_COLUMN_TIME,
    EVENT_COLUMN_SOURCE,
    EVENT_COLUMN_TYPE,
    EVENT_COLUMN_TARGET,
    EVENT_COLUMN_EVENT,
    EVENT_COLUMN_NOTE,
    EVENT_COLUMNS
} EventColumn;

static const char *const TITLES[EVENT_COLUMNS] = {"line",   "time",  "source", "type",
                                                  "target", "event", "note"};

typedef struct {
    FittedText fields[EVENT_COLUMNS];
} EventRow;

typedef struct {
    VECTOR(EventRow) rows;
    int widest[EVENT_COLUMNS], widths[EVENT_COLUMNS];
} EventTable;

static void clear(void *content)
{
    EventTable *table = content;
    VECTOR_FREE(&table->rows);
}

static const SlotKind TABLE = {sizeof(EventTable), clear};

static void add_name(Buffer *text, const char *name, const Entity *entity, int64_t instance)
{
    buffer_printf(text, "%s%s", name,
                  entity_instance_suffix(entity != NULL ? trace_shown_instance(entity, instance)
                                                        : INSTANCE_NONE)
                      .text);
}

/* Whole, and not yet made safe. */
static void write_field(const Scene *scene, const Event *event, EventColumn column, Buffer *text)
{
    const Trace *trace = scene->trace;
    ShortText scratch;
    const BtfLine line = btf_line_of_event(trace, event, &scratch);
    buffer_set(text, "");
    switch (column) {
    case EVENT_COLUMN_LINE:
        buffer_printf(text, "%" PRIu64, event->line);
        break;
    case EVENT_COLUMN_TIME:
        buffer_add_string(text, scene_exact(scene, event->time).text);
        break;
    case EVENT_COLUMN_SOURCE:
        add_name(text, line.source, trace_named_entity(trace, event->source),
                 event->source_instance);
        break;
    case EVENT_COLUMN_TYPE:
        buffer_add_string(text, line.type);
        break;
    case EVENT_COLUMN_TARGET:
        add_name(text, line.target, trace_event_target(trace, event), event->target_instance);
        break;
    case EVENT_COLUMN_EVENT:
        buffer_add_string(text, line.event);
        break;
    default:
        buffer_add_string(text, line.note);
    }
}

static void format_row(const Scene *scene, const Event *event, EventRow *row)
{
    Buffer text = {0};
    for (EventColumn column = 0; column < EVENT_COLUMNS; column++) {
        const bool is_name = column == EVENT_COLUMN_SOURCE || column == EVENT_COLUMN_TARGET;
        write_field(scene, event, column, &text);
        row->fields[column] = text_shorten(
            buffer_text(&text),
            column == EVENT_COLUMN_NOTE ? scene->body.width : MOST_FIELD_WIDTH * (1 + is_name));
    }
    buffer_free(&text);
}

/* Columns only grow while scrolling, so that they don't jitter; the names give way if need be. */
static void fit_columns(const Scene *scene, int widest[EVENT_COLUMNS], const EventRow *rows,
                        size_t count, int widths[EVENT_COLUMNS])
{
    int total = 1;
    for (EventColumn column = 0; column < EVENT_COLUMNS; column++) {
        for (size_t i = 0; i < count; i++)
            widest[column] =
                MAX(widest[column], MIN(text_width(rows[i].fields[column].text), MOST_FIELD_WIDTH));
        widths[column] = MAX(widest[column], text_width(TITLES[column]));
        total += (column == EVENT_COLUMN_NOTE ? MIN(widths[column], scene->body.width / 8)
                                              : widths[column]) +
                 2;
    }
    for (; total > scene->body.width + 2; total--) {
        EventColumn widest_name = widths[EVENT_COLUMN_SOURCE] >= widths[EVENT_COLUMN_TARGET]
                                      ? EVENT_COLUMN_SOURCE
                                      : EVENT_COLUMN_TARGET;
        widest_name =
            widths[EVENT_COLUMN_EVENT] > widths[widest_name] ? EVENT_COLUMN_EVENT : widest_name;
        widths[widest_name] -= widths[widest_name] > 6;
    }
    widths[EVENT_COLUMN_NOTE] = scene->body.width;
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

static void draw_footer(Frame *frame, Rect rect)
{
    const EventList *list = event_list_read(frame->scene);
    const char *filter = event_list_filter(frame->scene);
    Buffer text = {0};
    if (filter[0] != '\0')
        buffer_printf(&text, CAUTION "filter: %s  " PLAIN,
                      text_shorten(filter, MOST_FIELD_WIDTH).text);
    if (list->is_scanning) {
        const double scanned = list->scanned_to - list->scanned_from;
        buffer_printf(&text, "Filtering: %.0f%%",
                      MIN(100 * scanned / trace_event_count(frame->scene->trace), 99));
    } else if (list->matches.count > 0) {
        const Event event =
            event_store_get(&frame->scene->trace->events, list->matches.items[list->selected]);
        sentences_add_event(frame->scene, &text, &event);
    } else {
        buffer_printf(&text, "No event matches%s", document_names(frame->scene->document)->proviso);
    }
    Pen pen = frame_pen(frame, rect, rect.height - 1);
    pen_fill(&pen, ROLE_RULE, glyphs_get(frame->grid.glyphs, GLYPH_HORIZONTAL));
    pen.x++;
    pen_text(&pen, ROLE_TEXT, " ");
    pen_markup(&pen, buffer_text(&text));
    pen_text(&pen, ROLE_TEXT, " ");
    buffer_free(&text);
}

void event_table_compose(Shell *shell)
{
    const Scene *scene = &shell->scene;
    const EventList *list = event_list_read(scene);
    EventTable *table = slots_get(&shell->states, &TABLE);
    const size_t first = list->selected - list->screen_line;
    const size_t height = event_list_height(scene);
    EventReader reader;
    event_store_open(&reader, &scene->trace->events);
    table->rows.count = MIN(list->matches.count - first, height);
    VECTOR_RESERVE(&table->rows, table->rows.count);
    for (size_t i = 0; i < table->rows.count; i++)
        format_row(scene, event_store_read(&reader, list->matches.items[first + i]),
                   &table->rows.items[i]);
    fit_columns(scene, table->widest, table->rows.items, table->rows.count, table->widths);
}

void event_table_draw(Frame *frame)
{
    const EventList *list = event_list_read(frame->scene);
    const EventTable *table = slots_read(frame->scene->states, &TABLE);
    const Rect body = frame->scene->body;
    draw_row(frame_pen(frame, body, 0), NULL, table->widths, true);
    for (size_t i = 0; i < table->rows.count; i++) {
        const Pen pen = frame_pen(frame, body, i + 1);
        frame_draw_list_line(frame, pen, list->selected - list->screen_line + i, list->selected);
        draw_row(pen, &table->rows.items[i], table->widths, false);
    }
    if (body.height > 2)
        draw_footer(frame, body);
}

void event_table_write_text(Shell *shell, Buffer *out)
{
    const EventTable *table = slots_get(&shell->states, &TABLE);
    const EventList *list = event_list_read(&shell->scene);
    Buffer text = {0};
    event_table_compose(shell);
    for (size_t i = 0; i < table->rows.count; i++) {
        const Event event =
            event_store_get(&shell->scene.trace->events,
                            list->matches.items[list->selected - list->screen_line + i]);
        for (EventColumn column = 0; column < EVENT_COLUMNS; column++) {
            write_field(&shell->scene, &event, column, &text);
            text_add_safe(out, buffer_text(&text));
            buffer_add_byte(out, column + 1 < EVENT_COLUMNS ? '\t' : '\n');
        }
    }
    buffer_free(&text);
}
