/* The views that are pages of text: Info, and the help, which is made from the live bindings. */
#include "report/facts.h"
#include "view/drawing.h"

enum {
    LABEL_WIDTH = 16,
    KEYS_WIDTH = 14,
    HELP_WIDTH = 39,
    NAME_WIDTH = 20,
    MOST_KEYS = 3,
    PARAGRAPH_WIDTH = 400
};

/* Lines of markup, each with its line end. */
typedef struct {
    Buffer text;
    int line_count, width;
} Page;

PRINTF_LIKE(2, 3) static void add_line(Page *page, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&page->text, format, arguments);
    va_end(arguments);
    buffer_add_byte(&page->text, '\n');
    page->line_count++;
}

static void add_heading(Page *page, const char *title)
{
    if (page->line_count > 0)
        add_line(page, "%s", "");
    add_line(page, HEADING "%s", title);
}

static int padding(const char *text, int width)
{
    return MAX(width - text_width(text), 1);
}

/* In columns of that width, side by side where they fit. */
static void draw_page(Viewer *viewer, Page *page, int column_width)
{
    const Rect body = viewer->layout.body;
    const int columns =
        CLAMP(body.width / column_width, 1, page->line_count / MAX(body.height, 1) + 1);
    const int length = (page->line_count + columns - 1) / columns;
    int *top = &viewer->page_top[viewer->view];
    *top = CLAMP(*top, 0, length - body.height);
    char *line = page->text.bytes;
    for (int i = 0; i < page->line_count; i++) {
        char *end = strchr(line, '\n');
        const int x = i / length * (body.width / columns);
        const int y = i % length - *top;
        *end = '\0';
        Pen pen =
            viewer_pen(viewer, (Rect){x + 1, body.y, body.width / columns - 1, body.height}, y);
        if (y >= 0)
            pen_markup(&pen, line);
        line = end + 1;
    }
    Pen pen = viewer_pen(viewer, (Rect){0, body.y + body.height, body.width, body.height > 0}, 0);
    if (*top + body.height < length)
        pen_right(&pen, ROLE_ACCENT, body.width - 1, "↓ more");
    buffer_free(&page->text);
}

static void scroll(Viewer *viewer, int64_t lines)
{
    viewer->page_top[viewer->view] = CLAMP(viewer->page_top[viewer->view] + lines, 0, INT32_MAX);
}

/* Long values go on in the lines below. */
static void add_fact(void *context, const char *label, const char *value)
{
    Page *page = context;
    if (value == NULL) {
        add_heading(page, label);
        return;
    }
    FittedText shown = text_shorten(label, LABEL_WIDTH + 8);
    const FittedText whole = text_shorten(value, PARAGRAPH_WIDTH);
    Span rest = span_of(whole.text);
    do {
        const int indent = label[0] != '\0' ? padding(shown.text, LABEL_WIDTH) : 0;
        const Span part = text_wrap(&rest, page->width - 4 - text_width(shown.text) - indent);
        const int length = part.length;
        add_line(page, DIM "  %s%*s" PLAIN "%.*s", shown.text, indent, "", length, part.start);
        shown.text[0] = '\0';
    } while (rest.length > 0);
}

static void add_problems(const Viewer *viewer, Page *page)
{
    if (viewer->status.failure != NULL) {
        add_heading(page, "The index is partial");
        add_fact(page, "", viewer->status.failure);
    }
    if (viewer->settings->mistakes.length > 0)
        add_heading(page, "Mistakes in the configuration");
    Buffer line = {0};
    for (const char *next = buffer_text(&viewer->settings->mistakes); *next != '\0';
         next += line.length + 1) {
        buffer_set(&line, "");
        buffer_add(&line, (Span){next, strcspn(next, "\n")});
        add_fact(page, "", buffer_text(&line));
    }
    buffer_free(&line);
}

static void add_bookmarks(const Viewer *viewer, Page *page)
{
    bool any = false;
    for (int letter = 0; letter < BOOKMARK_SLOTS; letter++) {
        const Bookmark *bookmark = &viewer->places.bookmarks[letter];
        if (bookmark->is_set && !any)
            add_heading(page, "Bookmarks");
        any |= bookmark->is_set;
        if (bookmark->is_set)
            add_line(page, STRONG "  %c  " PLAIN "%s  %s", letter,
                     viewer_exact(viewer, bookmark->place.viewport.cursor).text,
                     text_shorten(buffer_text(&bookmark->note), PARAGRAPH_WIDTH).text);
    }
}

static void draw_info(Viewer *viewer)
{
    Page page = {.width = viewer->grid.width};
    add_problems(viewer, &page);
    add_bookmarks(viewer, &page);
    facts_list(viewer->trace, indexer_name(viewer->indexer), add_fact, &page);
    draw_page(viewer, &page, viewer->grid.width);
}

static void add_action(const Viewer *viewer, Page *page, const Action *action)
{
    Buffer keys = {0};
    Key key = 0;
    for (size_t i = 0; i < MOST_KEYS && settings_key_of(viewer->settings, action, i, &key); i++)
        buffer_printf(&keys, "%s%s", i > 0 ? " " : "", keys_label(key).text);
    add_line(page, STRONG "  %s%*s" PLAIN "%s%*s" DIM ":%s %s", buffer_text(&keys),
             padding(buffer_text(&keys), KEYS_WIDTH), "", action->help,
             padding(action->help, HELP_WIDTH), "", action->name,
             action->argument != NULL && keys.length == 0 ? action->argument : "");
    buffer_free(&keys);
}

static void add_marks(const Viewer *viewer, Page *page)
{
    static const struct {
        Glyph glyph;
        const char *meaning;
    } MARKS[] = {
        {GLYPH_ERROR, "an error"},
        {GLYPH_WARNING, "a warning"},
        {GLYPH_TAG, "a tag"},
        {GLYPH_VICTIM, "the victim of the preemption"},
        {GLYPH_PREEMPTOR, "its preemptor"},
        {GLYPH_RUNNING, "ran; lower where it ran for a part of the cell"},
        {GLYPH_SLIVER, "something too short to show: zoom in"},
        {GLYPH_OVERLAP, "two processes on one core"},
        {GLYPH_INSTANT, "an event"},
        {GLYPH_INSTANTS, "several events"},
        {GLYPH_NOTICE, "an event that changes no state"},
    };
    add_heading(page, "Marks");
    for (size_t i = 0; i < COUNT_OF(MARKS); i++) {
        Buffer glyph = {0};
        buffer_add_character(&glyph, glyphs_get(viewer->grid.glyphs, MARKS[i].glyph));
        add_line(page, STRONG "  %s%*s" PLAIN "%s", buffer_text(&glyph), KEYS_WIDTH - 1, "",
                 MARKS[i].meaning);
        buffer_free(&glyph);
    }
}

static void draw_help(Viewer *viewer)
{
    Page page = {0};
    for (const Action *action = ACTIONS; action < ACTIONS + ACTION_COUNT; action++) {
        if (action->name == NULL)
            add_heading(&page, action->help);
        else
            add_action(viewer, &page, action);
    }
    add_marks(viewer, &page);
    draw_page(viewer, &page, KEYS_WIDTH + HELP_WIDTH + NAME_WIDTH + 4);
}

static const char *const HINTS[] = {"up/down scroll", "page-up/page-down page", "leave back", NULL};

const View INFO_VIEW = {"Info", HINTS, NULL, draw_info, scroll, NULL, NULL, NULL};
const View HELP_VIEW = {"Help", HINTS, NULL, draw_help, scroll, NULL, NULL, NULL};
