#include "view/info/info_view.h"

#include "report/facts.h"
#include "view/shell.h"
#include "view/text_page.h"

enum { LABEL_WIDTH = 16, PARAGRAPH_WIDTH = 400 };

typedef struct {
    TextPage *page;
    int width;
} Writer;

/* Long values go on in the lines below. */
static void add_fact(void *context, const char *label, const char *value)
{
    const Writer *writer = context;
    TextPage *page = writer->page;
    if (value == NULL) {
        text_page_add_heading(page, label);
        return;
    }
    FittedText shown = text_shorten(label, LABEL_WIDTH + 8);
    const FittedText whole = text_shorten(value, PARAGRAPH_WIDTH);
    Span rest = span_of(whole.text);
    do {
        const int indent = label[0] != '\0' ? text_page_padding(shown.text, LABEL_WIDTH) : 0;
        const Span part = text_wrap(&rest, writer->width - 4 - text_width(shown.text) - indent);
        const int length = part.length;
        text_page_add_line(page, DIM "  %s%*s" PLAIN "%.*s", shown.text, indent, "", length,
                           part.start);
        shown.text[0] = '\0';
    } while (rest.length > 0);
}

static void add_problems(const Scene *scene, Writer *writer)
{
    TextPage *page = writer->page;
    if (scene->document->status.failure != NULL) {
        text_page_add_heading(page, "The index is partial");
        add_fact(writer, "", scene->document->status.failure);
    }
    if (scene->settings->mistakes.length > 0)
        text_page_add_heading(page, "Mistakes in the configuration");
    Buffer line = {0};
    for (const char *next = buffer_text(&scene->settings->mistakes); *next != '\0';
         next += line.length + 1) {
        buffer_set(&line, "");
        buffer_add(&line, (Span){next, strcspn(next, "\n")});
        add_fact(writer, "", buffer_text(&line));
    }
    buffer_free(&line);
}

static void add_bookmarks(const Scene *scene, TextPage *page)
{
    bool any = false;
    for (int letter = 0; letter < BOOKMARK_SLOTS; letter++) {
        const Bookmark *bookmark = &scene->bookmarks->by_letter[letter];
        if (bookmark->is_set && !any)
            text_page_add_heading(page, "Bookmarks");
        any |= bookmark->is_set;
        if (bookmark->is_set)
            text_page_add_line(
                page, STRONG "  %c  " PLAIN "%s  %s" CAUTION "%s%s", letter,
                scene_exact(scene, bookmark->place.viewport.cursor).text,
                text_shorten(buffer_text(&bookmark->note), PARAGRAPH_WIDTH).text,
                bookmarks_lies_in(bookmark, trace_span(scene->trace)) ? ""
                                                                      : " (outside what is loaded)",
                bookmark->is_foreign ? " (from another trace that had this path)" : "");
    }
}

static void compose(Shell *shell)
{
    const Scene *scene = &shell->scene;
    Writer writer = {text_page_of(shell), scene->body.width};
    text_page_empty(writer.page);
    add_problems(scene, &writer);
    add_bookmarks(scene, writer.page);
    facts_list(scene->document->findings, scene->document->name, add_fact, &writer);
    text_page_fit(writer.page, scene, writer.width);
}

const View INFO_VIEW = {.title = "Info",
                        .hints = TEXT_PAGE_HINTS,
                        .compose = compose,
                        .draw = text_page_draw,
                        .move = text_page_scroll,
                        .lines = &TEXT_PAGE_LINES};
