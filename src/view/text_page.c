#include "view/text_page.h"

const char *const TEXT_PAGE_HINTS[] = {"up/down scroll", "page-up/page-down page", "leave back",
                                       NULL};

void text_page_empty(TextPage *page)
{
    buffer_truncate(&page->text, 0);
    page->line_count = 0;
}

void text_page_clear(void *page)
{
    TextPage *cleared = page;
    buffer_free(&cleared->text);
}

void text_page_add_line(TextPage *page, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&page->text, format, arguments);
    va_end(arguments);
    buffer_add_byte(&page->text, '\n');
    page->line_count++;
}

void text_page_add_heading(TextPage *page, const char *title)
{
    if (page->line_count > 0)
        text_page_add_line(page, "%s", "");
    text_page_add_line(page, HEADING "%s", title);
}

int text_page_padding(const char *text, int width)
{
    return MAX(width - text_width(text), 1);
}

void text_page_scroll(TextPage *page, int64_t lines)
{
    page->top = CLAMP(page->top + lines, 0, INT32_MAX);
}

void text_page_fit(TextPage *page, Rect body, int column_width)
{
    page->columns = CLAMP(body.width / column_width, 1, page->line_count / MAX(body.height, 1) + 1);
    page->column_length = (page->line_count + page->columns - 1) / page->columns;
    page->top = CLAMP(page->top, 0, page->column_length - body.height);
}

void text_page_draw(const TextPage *page, Frame *frame)
{
    const Rect body = frame->scene->body;
    const int width = body.width / page->columns;
    Span rest = buffer_span(&page->text);
    Buffer line = {0};
    for (int i = 0; i < page->line_count; i++) {
        const int y = i % page->column_length - page->top;
        Pen pen = frame_pen(
            frame, (Rect){i / page->column_length * width + 1, body.y, width - 1, body.height}, y);
        buffer_truncate(&line, 0);
        buffer_add(&line, span_take_line(&rest));
        if (y >= 0)
            pen_markup(&pen, buffer_text(&line));
    }
    Pen pen = frame_pen(frame, (Rect){0, body.y + body.height, body.width, body.height > 0}, 0);
    if (page->top + body.height < page->column_length)
        pen_right(&pen, ROLE_ACCENT, body.width - 1, "↓ more");
    buffer_free(&line);
}
