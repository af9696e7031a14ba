/* The viewer, and `render`, which is the same viewer with keys from a string and no terminal. */
#include "base/output_file.h"
#include "cli/subcommands.h"
#include "cli/two_runs.h"
#include "term/environment.h"
#include "term/signals.h"
#include "term/terminal.h"
#include "view/scene.h"

enum {
    DEFAULT_WIDTH = 120,
    DEFAULT_HEIGHT = 40,
    PICTURE_WIDTH = 160,
    PICTURE_HEIGHT = 50,
    TALLEST_PICTURE = 400,
    MOST_SIDE = 2000
};

static bool load_settings(const Arguments *arguments, Settings *settings)
{
    const char *const *values = arguments->values;
    const char *const overrides[][2] = {
        {"theme", values[FLAG_THEME]},
        {"colors", values[FLAG_COLORS]},
        {"glyphs", values[FLAG_GLYPHS]},
        {"mouse", values[FLAG_NO_MOUSE] != NULL ? "off" : NULL},
        {"state", values[FLAG_NO_STATE] != NULL ? "off" : NULL},
    };
    Buffer error = {0};
    settings_init(settings, viewer_actions());
    settings_load(settings, values[FLAG_CONFIG]);
    for (size_t i = 0; i < COUNT_OF(overrides) && error.length == 0; i++)
        if (overrides[i][1] != NULL &&
            !settings_set(settings, overrides[i][0], overrides[i][1], &error))
            subcommands_complain("%s", buffer_text(&error));
    const bool valid = error.length == 0;
    buffer_free(&error);
    return valid;
}

/* The viewer cuts these to one line, and its screen is gone by now. */
static void print_messages(const Buffer *messages)
{
    for (Span rest = buffer_span(messages); rest.length > 0;) {
        const Span line = span_take_line(&rest);
        const int length = line.length;
        subcommands_complain("%.*s", length, line.start);
    }
}

static bool parse_size(const char *text, int64_t *width, int64_t *height)
{
    const size_t length = strcspn(text, "xX");
    const bool valid = text[length] != '\0' && span_to_integer((Span){text, length}, width) &&
                       span_to_integer(span_of(text + length + 1), height) &&
                       MIN(*width, *height) >= 1 && MAX(*width, *height) <= MOST_SIDE;
    if (!valid)
        subcommands_complain("bad value '%s' for --size: expected COLSxROWS, from 1x1 to 2000x2000",
                             text);
    return valid;
}

/* A script replaces a file as `export -o` does, unless its next key answers the question itself. */
static void consent_unless_answered(Viewer *viewer, Span next_keys)
{
    Key key = 0;
    const bool is_answered = next_keys.length > 0 && keys_take(&next_keys, &key) &&
                             (key == 'y' || key == 'Y' || key == 'n' || key == 'N' ||
                              key == NAMED_ESCAPE || key == (WITH_CONTROL | 'c'));
    if (!is_answered)
        viewer_key(viewer, 'y');
}

/* With no viewer, only checks the names. */
static bool press_keys(Viewer *viewer, const char *keys)
{
    Key key = 0;
    for (Span rest = span_of(keys != NULL ? keys : ""); rest.length > 0;) {
        if (!keys_take(&rest, &key)) {
            subcommands_complain("bad key at '%s' in --keys: expected " KEY_SYNTAX,
                                 text_excerpt(rest).text);
            return false;
        }
        if (viewer == NULL)
            continue;
        viewer_key(viewer, key);
        /* After a reload too, each key finds the whole trace. */
        indexer_wait(viewer_indexer(viewer));
        const unsigned requests = viewer_take_requests(viewer);
        if (requests & REQUEST_CONSENT)
            consent_unless_answered(viewer, rest);
        if (requests & REQUEST_QUIT)
            break;
    }
    return true;
}

/* Of two runs, the new one. */
static const char *shown_path(const Arguments *arguments)
{
    return arguments->traces[arguments->traces[1] != NULL];
}

/* Does nothing for a single run. On failure it has complained, and has freed the viewer. */
static bool add_old_run(const Arguments *arguments, Viewer *viewer, Settings *settings, bool waits,
                        LoadedTrace *old)
{
    if (arguments->traces[1] == NULL)
        return true;
    if (!(waits ? subcommands_load : subcommands_start)(
            arguments, arguments->traces[0], LOAD_PARTIAL | LOAD_QUIETLY | LOAD_LAZILY, old)) {
        viewer_free(viewer);
        return false;
    }
    viewer_compare(viewer, viewer_new((ViewerSetup){.path = arguments->traces[0],
                                                    .rules = old->rules,
                                                    .settings = settings,
                                                    .depth = DEPTH_NONE,
                                                    .glyphs = GLYPHS_ASCII},
                                      old->indexer));
    return true;
}

typedef struct {
    Viewer *viewer;
    bool as_page;
} Picture;

static bool write_picture(void *context, FILE *stream, Buffer *error)
{
    const Picture *picture = context;
    return viewer_export(picture->viewer, picture->as_page, stream, error);
}

static bool export_screen(const Arguments *arguments, Viewer *viewer)
{
    const char *path = arguments->values[FLAG_OUTPUT];
    Picture picture = {viewer, export_command_format(arguments) == EXPORT_HTML};
    Buffer error = {0};
    const bool is_written = path == NULL || strcmp(path, "-") == 0
                                ? write_picture(&picture, stdout, &error)
                                : output_file_write(path, write_picture, &picture, &error);
    if (!is_written)
        subcommands_complain("%s", buffer_text(&error));
    buffer_free(&error);
    return is_written;
}

static const Rows *lay_out_picture(Viewer *viewer, int height)
{
    viewer_resize(viewer, PICTURE_WIDTH, height);
    viewer_draw(viewer);
    return viewer_scene(viewer)->rows;
}

/* The chart's lines that the rows lack, if the groups after the semaphores stay folded. */
static int missing_lines(const Rows *rows)
{
    int lines = 0;
    for (size_t i = 0; i < rows->list.count; i++) {
        const Row *row = &rows->list.items[i];
        if (row->group <= GROUP_SEMAPHORES || row_list_is_heading(row))
            lines += row->height;
    }
    return lines - rows->built_for.height;
}

/* Nobody can scroll or unfold a picture, so one without a given size grows to hold its rows. */
static void fit_picture(Viewer *viewer, Settings *settings, bool has_keys)
{
    const Rows *rows = lay_out_picture(viewer, TALLEST_PICTURE);
    /* In this order, the members of a family have rows of their own. */
    if (rows->kin.count > 0 && !has_keys) {
        settings->values[OPTION_SORT] = SORT_LOAD;
        rows = lay_out_picture(viewer, TALLEST_PICTURE);
    }
    const int missing = missing_lines(rows);
    if (missing > 0)
        subcommands_complain("note: the picture lacks its last %s; --size gives it more lines",
                             text_plural(missing, "row").text);
    lay_out_picture(viewer, CLAMP(TALLEST_PICTURE + missing, PICTURE_HEIGHT, TALLEST_PICTURE));
}

static ExitStatus print_screen(const Arguments *arguments, Settings *settings)
{
    const char *const *values = arguments->values;
    const bool styled = values[FLAG_COLOR] != NULL;
    const bool is_export = arguments->command == COMMAND_EXPORT;
    int64_t width = is_export ? PICTURE_WIDTH : DEFAULT_WIDTH;
    int64_t height = is_export ? PICTURE_HEIGHT : DEFAULT_HEIGHT;
    LoadedTrace loaded;
    Arguments once = *arguments;
    once.index.follow = false;
    if ((values[FLAG_SIZE] != NULL && !parse_size(values[FLAG_SIZE], &width, &height)) ||
        !press_keys(NULL, values[FLAG_KEYS]) ||
        !subcommands_load(&once, shown_path(arguments),
                          (is_export ? 0 : LOAD_PARTIAL | LOAD_QUIETLY | LOAD_LAZILY), &loaded))
        return EXIT_TROUBLE;
    /* Bars that are only a background colour would be blank. */
    if (!styled)
        settings->values[OPTION_COLORS] = DEPTH_NONE;
    Viewer *viewer = viewer_new((ViewerSetup){.path = shown_path(arguments),
                                              .rules = loaded.rules,
                                              .options = arguments->shaping.items,
                                              .option_count = arguments->shaping.count,
                                              .settings = settings,
                                              .depth = DEPTH_256,
                                              .glyphs = environment_set_up_locale(false),
                                              .is_plain_text = !styled},
                                loaded.indexer);
    LoadedTrace old = {.status = EXIT_FINE};
    if (!add_old_run(&once, viewer, settings, true, &old))
        return EXIT_TROUBLE;
    loaded.status = MAX(loaded.status, old.status);
    viewer_resize(viewer, width, height);
    /* Two runs open on their largest regression, before any key. */
    if (arguments->traces[1] != NULL)
        viewer_draw(viewer);
    press_keys(viewer, values[FLAG_KEYS]);
    if (is_export && values[FLAG_SIZE] == NULL && export_command_format(arguments) == EXPORT_SVG)
        fit_picture(viewer, settings, values[FLAG_KEYS] != NULL);
    if (!is_export)
        grid_print(viewer_draw(viewer), styled, stdout);
    else if (!export_screen(arguments, viewer))
        loaded.status = EXIT_TROUBLE;
    viewer_free(viewer);
    return loaded.status;
}

static ExitStatus run_on_terminal(const Arguments *arguments, Settings *settings)
{
    LoadedTrace loaded;
    const GlyphSet glyphs = environment_set_up_locale(true);
    if (!press_keys(NULL, arguments->values[FLAG_KEYS]) ||
        !subcommands_start(arguments, shown_path(arguments), LOAD_LAZILY, &loaded))
        return EXIT_TROUBLE;
    Viewer *viewer = viewer_new((ViewerSetup){.path = shown_path(arguments),
                                              .rules = loaded.rules,
                                              .options = arguments->shaping.items,
                                              .option_count = arguments->shaping.count,
                                              .settings = settings,
                                              .depth = DEPTH_NONE,
                                              .glyphs = glyphs,
                                              .keys = arguments->values[FLAG_KEYS],
                                              .remembers = arguments->traces[1] == NULL},
                                loaded.indexer);
    LoadedTrace old;
    if (!add_old_run(arguments, viewer, settings, false, &old))
        return EXIT_TROUBLE;
    const int ending = terminal_run(viewer, settings, glyphs);
    ExitStatus status = EXIT_FINE;
    if (ending < 0)
        status = subcommands_complain(
            "cannot take over the terminal; btftop render prints a screen without one");
    else if (viewer_failure(viewer) != NULL)
        status = subcommands_complain("%s", viewer_failure(viewer));
    else
        viewer_save(viewer, &settings->mistakes);
    if (ending > 0)
        signals_end_by(ending);
    viewer_free(viewer);
    return status;
}

static ExitStatus run(const Arguments *given, bool wants_terminal)
{
    Arguments settled = *given;
    const Arguments *arguments = &settled;
    if (given->traces[1] != NULL && !two_runs_settle_unit(&settled))
        return EXIT_TROUBLE;
    Settings settings;
    ExitStatus status = EXIT_TROUBLE;
    if (load_settings(arguments, &settings))
        status = (wants_terminal && terminal_is_usable(&settings) ? run_on_terminal : print_screen)(
            arguments, &settings);
    print_messages(&settings.mistakes);
    settings_free(&settings);
    return status;
}

ExitStatus view_run(const Arguments *arguments)
{
    return run(arguments, true);
}

ExitStatus view_render(const Arguments *arguments)
{
    return run(arguments, false);
}
