#include "ui/grid_svg.h"

#include <inttypes.h>

#include "base/buffer.h"
#include "base/compiler.h"
#include "base/quoting.h"
#include "base/text.h"

enum { CELL_WIDTH = 8, CELL_HEIGHT = 16, BASELINE = 12, EIGHTHS = 8 };
/* For a theme that leaves them to the terminal. */
enum { PLAIN_FOREGROUND = 0xd0d0d0, PLAIN_BACKGROUND = 0x121212 };

static uint32_t color_of(Style style, bool is_background)
{
    const bool takes_background = is_background != ((style.attributes & ATTRIBUTE_REVERSE) != 0);
    const Color color = takes_background ? style.background : style.foreground;
    return color >= 0 ? colors_rgb(color) : takes_background ? PLAIN_BACKGROUND : PLAIN_FOREGROUND;
}

/* Fonts leave seams between blocks, so those are drawn as boxes. No width for any other. */
static Rect shape_of(uint32_t character)
{
    const int tall = character - U'▁' + 1;
    const int narrow = character - U'█';
    if (tall >= 1 && tall <= EIGHTHS)
        return (Rect){0, CELL_HEIGHT - tall * CELL_HEIGHT / EIGHTHS, CELL_WIDTH,
                      tall * CELL_HEIGHT / EIGHTHS};
    if (narrow >= 1 && narrow < EIGHTHS)
        return (Rect){0, 0, CELL_WIDTH - narrow * CELL_WIDTH / EIGHTHS, CELL_HEIGHT};
    if (character == U'─' || character == U'━')
        return (Rect){0, CELL_HEIGHT / 2 - (character == U'━'), CELL_WIDTH,
                      character == U'━' ? 3 : 1};
    if (character == U'│' || character == U'┃')
        return (Rect){CELL_WIDTH / 2 - (character == U'┃'), 0, character == U'┃' ? 3 : 1,
                      CELL_HEIGHT};
    return (Rect){0};
}

static void write_box(FILE *stream, Rect box, uint32_t color)
{
    fprintf(stream, "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" fill=\"#%06" PRIx32 "\"/>",
            box.x, box.y, box.width, box.height, color);
}

static void write_backgrounds(const Grid *grid, int y, uint32_t canvas, FILE *stream)
{
    const GridCell *cells = grid_at(grid, 0, y);
    for (int x = 0, end = 1; x < grid->width; x = end++) {
        const uint32_t color = color_of(cells[x].style, true);
        while (end < grid->width && color_of(cells[end].style, true) == color)
            end++;
        if (color != canvas)
            write_box(stream,
                      (Rect){x * CELL_WIDTH, y * CELL_HEIGHT, (end - x) * CELL_WIDTH, CELL_HEIGHT},
                      color);
    }
}

static bool looks_alike(const GridCell *a, const GridCell *b)
{
    return color_of(a->style, false) == color_of(b->style, false) &&
           a->style.attributes == b->style.attributes;
}

/* These two return the column after what they wrote. */
static int write_shape(const Grid *grid, int x, int y, FILE *stream)
{
    const GridCell *cells = grid_at(grid, 0, y);
    const Rect shape = shape_of(cells[x].character);
    int end = x + 1;
    while (shape.width == CELL_WIDTH && end < grid->width &&
           cells[end].character == cells[x].character && looks_alike(&cells[end], &cells[x]))
        end++;
    write_box(stream,
              (Rect){x * CELL_WIDTH + shape.x, y * CELL_HEIGHT + shape.y, (end - x) * shape.width,
                     shape.height},
              color_of(cells[x].style, false));
    return end;
}

static int write_words(const Grid *grid, int x, int y, FILE *stream)
{
    const GridCell *cells = grid_at(grid, 0, y);
    const Style style = cells[x].style;
    Buffer text = {0};
    int end = x + 1;
    for (int next = end;
         next < grid->width && next <= end + 1 && shape_of(cells[next].character).width == 0 &&
         looks_alike(&cells[next], &cells[x]);
         next++)
        end = cells[next].character != ' ' ? next + 1 : end;
    for (int i = x; i < end; i++) {
        if (cells[i].character != 0)
            buffer_add_character(&text, cells[i].character);
        if (cells[i].accent != 0)
            buffer_add_character(&text, cells[i].accent);
    }
    fprintf(stream, "<text x=\"%d\" y=\"%d\" textLength=\"%d\" fill=\"#%06" PRIx32 "\"%s%s%s>",
            x * CELL_WIDTH, y * CELL_HEIGHT + BASELINE, (end - x) * CELL_WIDTH,
            color_of(style, false),
            style.attributes & ATTRIBUTE_BOLD ? " font-weight=\"bold\"" : "",
            style.attributes & ATTRIBUTE_DIM ? " opacity=\".6\"" : "",
            style.attributes & ATTRIBUTE_UNDERLINE ? " text-decoration=\"underline\"" : "");
    quoting_write_xml(stream, buffer_text(&text));
    fputs("</text>", stream);
    buffer_free(&text);
    return end;
}

static void write_lines(const char *element, const char *text, FILE *stream)
{
    Buffer line = {0};
    fprintf(stream, "<%s>", element);
    for (Span rest = span_of(text); rest.length > 0;) {
        buffer_truncate(&line, 0);
        buffer_add(&line, span_take_line(&rest));
        quoting_write_xml(stream, buffer_text(&line));
        fputs(rest.length > 0 ? "\n" : "", stream);
    }
    fprintf(stream, "</%s>\n", element);
    buffer_free(&line);
}

void grid_svg_write(const Grid *grid, const char *title, const char *description, FILE *stream)
{
    const Rect all = {0, 0, grid->width * CELL_WIDTH, grid->height * CELL_HEIGHT};
    const GridCell *corner = grid_at(grid, 0, grid->height - 1);
    const uint32_t canvas = corner != NULL ? color_of(corner->style, true) : PLAIN_BACKGROUND;
    fprintf(stream,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" viewBox=\"0 0 %d "
            "%d\" font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\" font-size=\"13.3\" "
            "shape-rendering=\"crispEdges\">\n",
            all.width, all.height, all.width, all.height);
    write_lines("title", title, stream);
    write_lines("desc", description, stream);
    write_box(stream, all, canvas);
    for (int y = 0; corner != NULL && y < grid->height; y++) {
        const GridCell *cells = grid_at(grid, 0, y);
        write_backgrounds(grid, y, canvas, stream);
        for (int x = 0; x < grid->width;)
            x = cells[x].character <= ' '
                    ? x + 1
                    : (shape_of(cells[x].character).width > 0 ? write_shape
                                                              : write_words)(grid, x, y, stream);
        fputc('\n', stream);
    }
    fputs("</svg>\n", stream);
}
