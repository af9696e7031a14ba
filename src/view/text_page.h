/* A page of text that scrolls, in columns where they fit. The Info view and the help are such. */
#ifndef BTFTOP_VIEW_TEXT_PAGE_H
#define BTFTOP_VIEW_TEXT_PAGE_H

#include "view/frame.h"

/* All zeros is empty. */
typedef struct {
    Buffer text; /* lines of markup, each with its line end */
    int line_count;
    int top;
    int columns, column_length; /* from text_page_fit() */
} TextPage;

/* Keeps how far it is scrolled. */
void text_page_empty(TextPage *page);
/* For a SlotKind. */
void text_page_clear(void *page);
void text_page_add_line(TextPage *page, const char *format, ...) PRINTF_LIKE(2, 3);
void text_page_add_heading(TextPage *page, const char *title);
/* How many spaces bring the text to that width; at least one. */
int text_page_padding(const char *text, int width);

void text_page_scroll(TextPage *page, int64_t lines);
/* After the last line is added. */
void text_page_fit(TextPage *page, Rect body, int column_width);
void text_page_draw(const TextPage *page, Frame *frame);

extern const char *const TEXT_PAGE_HINTS[];

#endif
