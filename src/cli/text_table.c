#include "cli/text_table.h"

/* One very long name must not push every row's figures off the screen. */
enum { MOST_PADDED_WIDTH = 64 };

void text_table_add(TextTable *table, const char *cell)
{
    VECTOR_PUSH(&table->cells, memory_copy_string(cell));
}

void text_table_flush(TextTable *table, FILE *stream)
{
    int *widths = memory_alloc(table->columns * sizeof *widths);
    for (size_t i = 0; i < table->cells.count; i++)
        widths[i % table->columns] =
            CLAMP(text_width(table->cells.items[i]), widths[i % table->columns], MOST_PADDED_WIDTH);
    Buffer line = {0};
    for (size_t i = 0; i < table->cells.count; i++) {
        const size_t column = i % table->columns;
        const int padding = MAX(widths[column] - text_width(table->cells.items[i]), 0);
        const bool to_left = column < table->left_columns;
        buffer_printf(&line, "  %*s%s%*s", to_left ? 0 : padding, "", table->cells.items[i],
                      to_left ? padding : 0, "");
        memory_free(table->cells.items[i]);
        if (column + 1 < table->columns)
            continue;
        while (line.length > 0 && line.bytes[line.length - 1] == ' ')
            buffer_truncate(&line, line.length - 1);
        text_print_line(stream, "%s", buffer_text(&line));
        buffer_truncate(&line, 0);
    }
    buffer_free(&line);
    memory_free(widths);
    VECTOR_FREE(&table->cells);
}
