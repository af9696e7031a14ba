/* `index`: writes the index file, with a progress bar on a terminal. */
#include <unistd.h>

#include "cli/subcommands.h"
#include "export/index_file.h"

enum { BAR_WIDTH = 40, QUIET_MS = 100, FRAME_INTERVAL_MS = 100 };

typedef struct {
    int64_t next_frame_ms;
    int shown_width; /* 0 until it has been drawn */
} Bar;

static bool draw(void *context, double fraction)
{
    Bar *bar = context;
    if (times_clock_ms() < bar->next_frame_ms)
        return true;
    bar->next_frame_ms = times_clock_ms() + FRAME_INTERVAL_MS;
    char cells[BAR_WIDTH + 1] = {0};
    for (int i = 0; i < BAR_WIDTH; i++)
        cells[i] = i + 0.5 < fraction * BAR_WIDTH ? '#' : '.';
    bar->shown_width = fprintf(stderr, "\rIndexing [%s] %3.0f%%", cells, 100 * fraction);
    return true;
}

ExitStatus index_run(const Arguments *arguments)
{
    Bar bar = {.next_frame_ms = times_clock_ms() + QUIET_MS};
    Progress progress = {.report = isatty(STDERR_FILENO) ? draw : NULL, .context = &bar};
    IndexFileResult result = {0};
    const bool is_written =
        index_file_build(arguments->traces[0], &arguments->index, &result, &progress);
    if (bar.shown_width > 0)
        fprintf(stderr, "\r%*s\r", bar.shown_width, "");
    if (is_written)
        text_print_line(stdout, "%s", buffer_text(&result.message));
    else
        subcommands_complain("%s", buffer_text(&result.message));
    if (is_written && result.lacks_diagnoses)
        subcommands_complain("note: the diagnoses did not fit in memory, so each opening will have "
                             "to work them out; raise --max-memory");
    buffer_free(&result.message);
    return is_written ? EXIT_FINE : EXIT_TROUBLE;
}
