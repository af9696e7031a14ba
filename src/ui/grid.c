#include "ui/grid.h"

#include "base/memory.h"
#include "base/text.h"

void grid_resize(Grid *grid, int width, int height)
{
    memory_free(grid->cells);
    grid->cells = memory_alloc(sizeof *grid->cells * width * height);
    grid->width = width;
    grid->height = height;
    grid_clear(grid, (Style){COLOR_TERMINAL, COLOR_TERMINAL, 0});
}

void grid_clear(Grid *grid, Style style)
{
    for (int i = 0; i < grid->width * grid->height; i++)
        grid->cells[i] = (GridCell){.character = ' ', .style = style};
}

void grid_free(Grid *grid)
{
    memory_free(grid->cells);
    *grid = (Grid){0};
}

void grid_put(Grid *grid, int x, int y, uint32_t character, Style style)
{
    GridCell *cell = grid_at(grid, x, y);
    if (cell == NULL)
        return;
    /* Half of a wide character cannot stay. */
    if (cell->character == 0 && x > 0)
        cell[-1].character = ' ';
    if (x + 1 < grid->width && cell[1].character == 0)
        cell[1].character = ' ';
    if (style.background == COLOR_KEEP) {
        style.background = cell->style.background;
        style.attributes |= cell->style.attributes & ATTRIBUTE_REVERSE;
    }
    *cell = (GridCell){.character = character, .style = style};
}

void grid_fill(Grid *grid, Rect rect, uint32_t character, Style style)
{
    for (int y = MAX(rect.y, 0); y < MIN(rect.y + rect.height, grid->height); y++)
        for (int x = MAX(rect.x, 0); x < MIN(rect.x + rect.width, grid->width); x++)
            grid_put(grid, x, y, character, style);
}

/* Returns the next column, which is beyond `right` if the character did not fit. */
static int put_character(Grid *grid, int x, int y, int right, uint32_t character, Style style)
{
    const int width = text_character_width(character);
    const uint32_t shown = glyphs_substitute(grid->glyphs, character);
    if (x + width > right)
        return x + width;
    if (width == 0) {
        GridCell *base = grid_at(grid, x - 1, y);
        if (base != NULL && base->character != 0 && shown == character)
            base->accent = character;
        return x;
    }
    for (int i = 0; i < width; i++)
        grid_put(grid, x + i, y, shown, style);
    if (width == 2 && shown == character && grid_at(grid, x, y) != NULL)
        grid_at(grid, x + 1, y)->character = 0;
    return x + width;
}

int grid_text(Grid *grid, int x, int y, int right, Span text, Style style)
{
    const int start = x;
    right = MIN(right, grid->width);
    while (text.length > 0 && x <= right) {
        const uint32_t character = text_take_character(&text);
        if (text_is_printable(character)) {
            x = put_character(grid, x, y, right, character, style);
            continue;
        }
        const ShortText escape = text_escape(character);
        for (const char *letter = escape.text; *letter != '\0'; letter++)
            x = put_character(grid, x, y, right, *letter, style);
    }
    if (x > right && right > start)
        grid_put(grid, right - 1, y, glyphs_substitute(grid->glyphs, U'…'), style);
    return MAX(MIN(x, right), start);
}

static void add_color(Buffer *out, Color color, int base)
{
    if (color >= 16)
        buffer_printf(out, ";%d;5;%d", base + 8, color);
    else if (color >= 0)
        buffer_printf(out, ";%d", color < 8 ? base + color : base + 60 + color - 8);
}

static void add_style(Buffer *out, Style style)
{
    buffer_printf(out, "\033[0%s%s%s%s", style.attributes & ATTRIBUTE_BOLD ? ";1" : "",
                  style.attributes & ATTRIBUTE_DIM ? ";2" : "",
                  style.attributes & ATTRIBUTE_UNDERLINE ? ";4" : "",
                  style.attributes & ATTRIBUTE_REVERSE ? ";7" : "");
    add_color(out, style.foreground, 30);
    add_color(out, style.background, 40);
    buffer_add_byte(out, 'm');
}

void grid_print(const Grid *grid, bool styled, FILE *stream)
{
    Buffer line = {0};
    for (int y = 0; y < grid->height; y++) {
        const GridCell *cells = grid_at(grid, 0, y);
        int width = grid->width;
        while (!styled && width > 0 && cells[width - 1].character == ' ')
            width--;
        buffer_truncate(&line, 0);
        for (int x = 0; x < width; x++) {
            if (styled && (x == 0 || !styles_equal(cells[x].style, cells[x - 1].style)))
                add_style(&line, cells[x].style);
            if (cells[x].character != 0)
                buffer_add_character(&line, cells[x].character);
            if (cells[x].accent != 0)
                buffer_add_character(&line, cells[x].accent);
        }
        fprintf(stream, "%s%s\n", buffer_text(&line), styled ? "\033[0m" : "");
    }
    buffer_free(&line);
}
