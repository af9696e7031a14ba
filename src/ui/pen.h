/* Writes text along a line of the grid, in the theme's roles. */
#ifndef BTFTOP_UI_PEN_H
#define BTFTOP_UI_PEN_H

#include "base/text.h"
#include "ui/theme.h"

/*
 * Markup: bytes that switch the role. Safe text has no control bytes, so whatever comes from a
 * trace goes through text_shorten() before it is mixed with these.
 */
#define PLAIN "\001"
#define STRONG "\002"
#define DIM "\003"
#define HEADING "\004"
#define ALARM "\005"
#define CAUTION "\006"
#define MARKUP_BYTES PLAIN STRONG DIM HEADING ALARM CAUTION

typedef struct {
    Grid *grid;
    const Theme *theme;
    int x, y, right;
} Pen;

/* A style for text: on whatever background is there. */
static inline Style pen_style(const Pen *pen, Role role)
{
    Style style = pen->theme->styles[role];
    if (role == ROLE_TEXT)
        style.background = COLOR_KEEP;
    return style;
}

void pen_text(Pen *pen, Role role, const char *text);
void pen_printf(Pen *pen, Role role, const char *format, ...) PRINTF_LIKE(3, 4);
void pen_markup(Pen *pen, const char *markup);
/*
 * Takes what fits into a line of that width off the markup, up to a space, and replaces `line` by
 * it. What is left begins with the role that it had. Its text must be safe.
 */
void pen_wrap_markup(Buffer *markup, int width, Buffer *line);
void pen_glyph(Pen *pen, Role role, Glyph glyph);
/* In a field of that width, to its left or its right. The pen ends up after the field. */
void pen_left(Pen *pen, Role role, int width, const char *text);
void pen_right(Pen *pen, Role role, int width, const char *text);
/* Covers the rest of the line, and stays where it is. */
void pen_fill(const Pen *pen, Role role, uint32_t character);

/* Appends the markup's text alone. */
void pen_strip_markup(const char *markup, Buffer *plain);
int pen_markup_width(const char *markup);

#endif
