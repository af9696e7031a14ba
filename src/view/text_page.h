/* A page of text that scrolls, in columns where they fit. The Info view and the help are such. */
#ifndef BTFTOP_VIEW_TEXT_PAGE_H
#define BTFTOP_VIEW_TEXT_PAGE_H

#include "view/shell.h"

typedef struct {
    size_t offset;
    const Action *action; /* may be NULL */
} PageLine;

/* All zeros is empty. */
typedef struct {
    Buffer text; /* lines of markup, each with a zero after it */
    VECTOR(PageLine) lines;
    int top;
    size_t marked;              /* the line that a search has found, plus one */
    int columns, column_length; /* from text_page_fit() */
} TextPage;

/* Keeps how far it is scrolled. */
void text_page_empty(TextPage *page);

void text_page_add_line(TextPage *page, const char *format, ...) PRINTF_LIKE(2, 3);
/* A click on the line that was added last runs the action. */
void text_page_link_line(TextPage *page, const Action *action);
void text_page_add_heading(TextPage *page, const char *title);
/* How many spaces bring the text to that width; at least one. */
int text_page_padding(const char *text, int width);

/* After the last line is added. Applies the filter of the view in front. */
void text_page_fit(TextPage *page, const Scene *scene, int column_width);

/* The page of the view in front. */
TextPage *text_page_of(Shell *shell);
/* For the table of a view that composes that page. */
void text_page_draw(Frame *frame);
void text_page_scroll(Shell *shell, int64_t lines);
extern const ViewLines TEXT_PAGE_LINES;
extern const char *const TEXT_PAGE_HINTS[];

#endif
