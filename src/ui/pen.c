#include "ui/pen.h"

static const Role MARKUP_ROLES[] = {ROLE_TEXT,    ROLE_STRONG, ROLE_DIM,
                                    ROLE_HEADING, ROLE_ERROR,  ROLE_WARNING};

static void write_span(Pen *pen, Role role, Span text)
{
    pen->x = grid_text(pen->grid, pen->x, pen->y, pen->right, text, pen_style(pen, role));
}

void pen_text(Pen *pen, Role role, const char *text)
{
    write_span(pen, role, span_of(text));
}

void pen_printf(Pen *pen, Role role, const char *format, ...)
{
    Buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    pen_text(pen, role, buffer_text(&text));
    buffer_free(&text);
}

void pen_markup(Pen *pen, const char *markup)
{
    for (Role role = ROLE_TEXT;; markup++) {
        const size_t length = strcspn(markup, MARKUP_BYTES);
        write_span(pen, role, (Span){markup, length});
        markup += length;
        if (*markup == '\0')
            return;
        role = MARKUP_ROLES[*markup - PLAIN[0]];
    }
}

void pen_glyph(Pen *pen, Role role, Glyph glyph)
{
    if (pen->x < pen->right)
        grid_put(pen->grid, pen->x++, pen->y, glyphs_get(pen->grid->glyphs, glyph),
                 pen_style(pen, role));
}

static void write_field(Pen *pen, Role role, int width, const char *text, bool to_right)
{
    const FittedText fitted = text_shorten(text, width);
    const int end = pen->x + MAX(width, 0);
    if (to_right)
        pen->x = end - text_width(fitted.text);
    pen_text(pen, role, fitted.text);
    pen->x = end;
}

void pen_left(Pen *pen, Role role, int width, const char *text)
{
    write_field(pen, role, width, text, false);
}

void pen_right(Pen *pen, Role role, int width, const char *text)
{
    write_field(pen, role, width, text, true);
}

void pen_fill(const Pen *pen, Role role, uint32_t character)
{
    grid_fill(pen->grid, (Rect){pen->x, pen->y, pen->right - pen->x, 1}, character,
              pen->theme->styles[role]);
}

void pen_strip_markup(const char *markup, Buffer *plain)
{
    for (; *markup != '\0'; markup++)
        if (strchr(MARKUP_BYTES, *markup) == NULL)
            buffer_add_byte(plain, *markup);
}

int pen_markup_width(const char *markup)
{
    Buffer plain = {0};
    pen_strip_markup(markup, &plain);
    const int width = text_width(buffer_text(&plain));
    buffer_free(&plain);
    return width;
}

void pen_wrap_markup(Buffer *markup, int width, Buffer *line)
{
    Buffer plain = {0};
    pen_strip_markup(buffer_text(markup), &plain);
    Span rest = buffer_span(&plain);
    const size_t taken = rest.length > 0 ? text_wrap(&rest, width).length : 0;
    const size_t passed = plain.length - rest.length;
    char role = PLAIN[0];
    size_t end = 0;
    buffer_truncate(line, 0);
    for (size_t bytes = 0; bytes < passed; end++) {
        const char byte = markup->bytes[end];
        const bool is_role = strchr(MARKUP_BYTES, byte) != NULL;
        role = is_role ? byte : role;
        if (bytes < taken)
            buffer_add_byte(line, byte);
        bytes += !is_role;
    }
    const bool has_rest = rest.length > 0;
    buffer_truncate(&plain, 0);
    if (has_rest)
        buffer_printf(&plain, "%c%s", role, markup->bytes + end);
    buffer_set(markup, buffer_text(&plain));
    buffer_free(&plain);
}
