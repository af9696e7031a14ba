#include "view/viewer.h"

#include "export/index_file.h"
#include "query/option_check.h"
#include "view/actions/comparing.h"
#include "view/actions/exporting.h"
#include "view/actions/preferences.h"
#include "view/actions/table.h"
#include "view/events/events_view.h"
#include "view/findings/findings_view.h"
#include "view/help/help_view.h"
#include "view/info/info_view.h"
#include "view/input.h"
#include "view/saved_state.h"
#include "view/statistics/statistics_view.h"
#include "view/status_bar.h"
#include "view/timeline/timeline_view.h"
#include "view/title_bar.h"

static const View *const VIEWS[VIEW_COUNT] = {
    [VIEW_TIMELINE] = &TIMELINE_VIEW,
    [VIEW_EVENTS] = &EVENTS_VIEW,
    [VIEW_STATISTICS] = &STATISTICS_VIEW,
    [VIEW_FINDINGS] = &FINDINGS_VIEW,
    [VIEW_INFO] = &INFO_VIEW,
    [VIEW_HELP] = &HELP_VIEW,
};

struct Viewer {
    Shell shell;
    Frame frame;
    Rows rows;
    Bookmarks bookmarks;
    Buffer failure;
    const char *first_keys;
    Viewer *old;
    bool wants_regression; /* until it has gone there, or the user has gone elsewhere */
    bool owes_remark;      /* on the reading that has ended */
};

const Action *viewer_actions(void)
{
    return ACTION_TABLE;
}

Viewer *viewer_new(ViewerSetup setup, Indexer *indexer)
{
    Viewer *viewer = memory_alloc(sizeof *viewer);
    Shell *shell = &viewer->shell;
    Document *document = document_new(setup.path, indexer, setup.rules);
    const DocumentState *state = document_state(document);
    rows_init(&viewer->rows);
    *shell = (Shell){.document = document,
                     .navigation = navigation_new(state, &viewer->rows),
                     .rows = &viewer->rows,
                     .bookmarks = &viewer->bookmarks,
                     .settings = setup.settings,
                     .views = VIEWS,
                     .options = setup.options,
                     .option_count = setup.option_count,
                     .work = {.frame = &viewer->frame}};
    shell->scene = (Scene){.trace = state->trace,
                           .document = state,
                           .here = navigation_location(shell->navigation),
                           .rows = shell->rows,
                           .bookmarks = shell->bookmarks,
                           .settings = shell->settings,
                           .filters = shell->filters,
                           .states = &shell->states};
    viewer->frame = (Frame){
        .scene = &shell->scene, .is_plain_text = setup.is_plain_text, .cell_memo = cell_memo_new()};
    viewer->first_keys = setup.keys;
    viewer_resize(viewer, 1, 1);
    viewer_set_host(viewer, (ViewerHost){0}, setup.depth, setup.glyphs);
    if (setup.remembers)
        saved_state_load(shell);
    preferences_report_mistakes(shell, 0);
    return viewer;
}

void viewer_compare(Viewer *viewer, Viewer *old)
{
    viewer->old = old;
    viewer->shell.old = &old->shell;
    viewer->shell.scene.old = &old->shell.scene;
    viewer->shell.scene.pairing = &viewer->shell.pairing;
    viewer->wants_regression = viewer->first_keys == NULL;
}

void viewer_free(Viewer *viewer)
{
    Shell *shell = &viewer->shell;
    if (viewer->old != NULL)
        viewer_free(viewer->old);
    pairing_free(&shell->pairing);
    slots_free(&shell->states);
    navigation_free(shell->navigation);
    document_free(shell->document);
    prompt_free(&shell->prompt);
    for (ViewId view = 0; view < VIEW_COUNT; view++)
        buffer_free(&shell->filters[view]);
    buffer_free(&shell->message.text);
    buffer_free(&shell->clipboard);
    rows_free(&viewer->rows);
    bookmarks_free(&viewer->bookmarks);
    cell_memo_free(viewer->frame.cell_memo);
    frame_free(&viewer->frame);
    buffer_free(&viewer->failure);
    memory_free(viewer);
}

void viewer_save(Viewer *viewer, Buffer *message)
{
    const size_t length = message->length;
    if (viewer->failure.length == 0)
        saved_state_write(&viewer->shell, message);
    if (message->length > length)
        buffer_add_byte(message, '\n');
}

void viewer_set_host(Viewer *viewer, ViewerHost host, ColorDepth depth, GlyphSet glyphs)
{
    viewer->shell.work.host = host;
    viewer->frame.usual_depth = depth;
    viewer->frame.usual_glyphs = glyphs;
    frame_apply_settings(&viewer->frame);
    document_use_threads(viewer->shell.document, host.present != NULL);
    if (viewer->old != NULL)
        document_use_threads(viewer->old->shell.document, host.present != NULL);
}

void viewer_resize(Viewer *viewer, int width, int height)
{
    grid_resize(&viewer->frame.grid, MAX(width, 1), MAX(height, 1));
    viewer->shell.scene.body = (Rect){0, 1, MAX(width, 1), MAX(height - 3, 0)};
}

static bool options_fit(Viewer *viewer)
{
    const DocumentState *document = viewer->shell.scene.document;
    const IndexOptions *options = indexer_options(document_indexer(viewer->shell.document));
    return option_check_range(document->trace, options->from, options->to, &viewer->failure) &&
           option_check_idle(document->trace, options, &viewer->failure) &&
           assessment_check(document->trace, &document->book.rules, ORIGIN_TYPED, false,
                            &viewer->failure);
}

/* A rendered screen must be the same with an index and without. */
static bool is_on_terminal(const Viewer *viewer)
{
    return viewer->shell.work.host.present != NULL;
}

/* It waits until the status line is free, so that it and a key's answer are both seen. */
static void remark_on_reading(Viewer *viewer)
{
    Shell *shell = &viewer->shell;
    const DocumentState *document = shell->scene.document;
    const IndexStatus *status = &document->status;
    if (!viewer->owes_remark || !document->has_finished || shell->message.text.length > 0)
        return;
    viewer->owes_remark = false;
    const FindingList *bad_lines = trace_findings(document->trace, FINDING_BAD_LINE);
    if (is_on_terminal(viewer) && status->refusal != NULL)
        shell_warn(shell, "The index was passed over: %s%s", status->refusal->cause,
                   status->refusal->is_renewable ? "; :index renews it" : "");
    else if (bad_lines->count > 0)
        shell_warn(shell, "Skipped %s; %s lists them",
                   text_plural(bad_lines->count, "bad line").text,
                   scene_key_for(&shell->scene, "findings").text);
    else if (is_on_terminal(viewer) && index_file_would_help(document_indexer(shell->document)))
        shell_say(shell, "Reading took %.0f s; after :index, it opens at once",
                  status->reading_ms / 1000.0);
}

static void notice_finish(Viewer *viewer)
{
    Shell *shell = &viewer->shell;
    const DocumentState *document = shell->scene.document;
    const Location *here = shell->scene.here;
    const IndexStatus *status = &document->status;
    viewer->owes_remark = false;
    /* A pipe that never paused held a finished trace, which is read from its start. */
    if (here->sticks_to_end && !status->has_paused && here->viewport.fitted &&
        !document->follows_file)
        navigation_rewind(shell->navigation);
    /* Such a warning tells why :index has failed. */
    if (status->index_would_fit && document->has_reloaded && shell->message.text.length > 0 &&
        shell->message.role == ROLE_WARNING)
        return;
    if (status->state == INDEX_FAILED && !document->has_reloaded)
        buffer_set(&viewer->failure, status->failure);
    else if (is_on_terminal(viewer) && status->index_would_fit)
        shell_warn(shell, "Partial: memory is full; :index puts it on disk, and opens all of it");
    else if (status->failure != NULL)
        shell_warn(shell, "Partial: %s", status->failure);
    else
        viewer->owes_remark = status->has_paused || document->has_reloaded || options_fit(viewer);
    /* Keys that are rendered come after the reading, and have the last word. */
    if (!is_on_terminal(viewer)) {
        remark_on_reading(viewer);
        viewer->owes_remark = false;
    }
}

static void catch_up(Viewer *viewer)
{
    Shell *shell = &viewer->shell;
    const bool has_just_finished = document_catch_up(shell->document);
    shell->scene.trace = shell->scene.document->trace;
    shell->wants_frame = false;
    if (!has_just_finished)
        return;
    if (strstr(buffer_text(&shell->message.text), DOCUMENT_SO_FAR) != NULL)
        buffer_truncate(&shell->message.text, 0);
    notice_finish(viewer);
}

/* Changes with whatever the pairing and the colours are made from. */
static uint64_t version_of(const DocumentState *document)
{
    return document->edition << 32 | document->labels.by_entity.count << 1 |
           document->labels.is_final;
}

static void catch_up_with_old(Viewer *viewer)
{
    Shell *shell = &viewer->shell;
    const Scene *old = shell->scene.old;
    catch_up(viewer->old);
    if (viewer->failure.length == 0)
        buffer_add(&viewer->failure, buffer_span(&viewer->old->failure));
    if (pairing_update(&shell->pairing, old->trace, shell->scene.trace,
                       (MapKey){version_of(old->document), version_of(shell->scene.document)}))
        document_borrow_colors(shell->old->document, &shell->pairing,
                               &shell->scene.document->labels);
    navigation_set_surplus(
        shell->navigation,
        times_between(trace_span(shell->scene.trace).to,
                      pairing_new_time(&shell->pairing, trace_span(old->trace).to)));
}

static void prepare(Viewer *viewer)
{
    Shell *shell = &viewer->shell;
    catch_up(viewer);
    if (viewer->old != NULL)
        catch_up_with_old(viewer);
    /* The other views depend on the timeline's window and rows. */
    TIMELINE_VIEW.prepare(shell);
    navigation_keep_up(shell->navigation);
    if (shell_view(shell)->prepare != NULL)
        shell_view(shell)->prepare(shell);
}

static void open_on_regression(Viewer *viewer)
{
    if (!viewer->wants_regression || viewer->failure.length > 0 ||
        !comparing_open_on_regression(&viewer->shell))
        return;
    viewer->wants_regression = false;
    prepare(viewer);
}

static void press_first_keys(Viewer *viewer)
{
    const DocumentState *document = viewer->shell.scene.document;
    if (viewer->first_keys == NULL || !(document->has_finished || document->status.has_paused) ||
        viewer->failure.length > 0)
        return;
    Span rest = span_of(viewer->first_keys);
    viewer->first_keys = NULL;
    for (Key key = 0; rest.length > 0 && keys_take(&rest, &key);)
        viewer_key(viewer, key);
    prepare(viewer);
}

bool viewer_export(Viewer *viewer, bool as_page, FILE *stream, Buffer *error)
{
    prepare(viewer);
    const bool is_written = exporting_draw(&viewer->shell, as_page, stream);
    if (!is_written)
        buffer_add(error, buffer_span(&viewer->shell.message.text));
    return is_written;
}

const Grid *viewer_draw(Viewer *viewer)
{
    Shell *shell = &viewer->shell;
    prepare(viewer);
    open_on_regression(viewer);
    press_first_keys(viewer);
    remark_on_reading(viewer);
    const View *view = shell_view(shell);
    if (view->compose != NULL)
        view->compose(shell);
    shell->has_new_input = false;
    cell_memo_begin_frame(viewer->frame.cell_memo);
    frame_clear(&viewer->frame);
    view->draw(&viewer->frame);
    title_bar_draw(&viewer->frame, VIEWS);
    status_bar_draw(&viewer->frame, view, &shell->message, &shell->prompt);
    return &viewer->frame.grid;
}

int viewer_timeout_ms(const Viewer *viewer)
{
    const int own = viewer->shell.wants_frame
                        ? 0
                        : background_timeout_ms(document_background(viewer->shell.document));
    const int old = viewer->old != NULL ? viewer_timeout_ms(viewer->old) : -1;
    return own < 0 || old < 0 ? MAX(own, old) : MIN(own, old);
}

void viewer_key(Viewer *viewer, Key key)
{
    /* Over a slow link, Esc and the next key arrive together and read as Alt. */
    if ((key & WITH_ALT) && !input_has_use_for(&viewer->shell, key)) {
        viewer_key(viewer, NAMED_ESCAPE);
        key &= ~WITH_ALT;
    }
    prepare(viewer);
    viewer->wants_regression = false;
    viewer->shell.has_new_input = true;
    input_key(&viewer->shell, key);
}

void viewer_paste(Viewer *viewer, Key key)
{
    prepare(viewer);
    input_paste(&viewer->shell, key);
}

void viewer_mouse(Viewer *viewer, Mouse mouse)
{
    if (viewer->shell.prompt.kind != PROMPT_CLOSED ||
        !scene_option(&viewer->shell.scene, OPTION_MOUSE))
        return;
    /* Input that came just before may have changed what is where. */
    if (mouse.kind == MOUSE_PRESS)
        viewer_draw(viewer);
    else
        prepare(viewer);
    viewer->wants_regression = false;
    viewer->shell.has_new_input = true;
    input_mouse(&viewer->shell, &viewer->frame, mouse);
}

unsigned viewer_take_requests(Viewer *viewer)
{
    const unsigned requests = viewer->shell.requests;
    viewer->shell.requests = 0;
    return requests;
}

const char *viewer_clipboard(const Viewer *viewer)
{
    return buffer_text(&viewer->shell.clipboard);
}

Indexer *viewer_indexer(const Viewer *viewer)
{
    return document_indexer(viewer->shell.document);
}

Indexer *viewer_old_indexer(const Viewer *viewer)
{
    return viewer->old != NULL ? viewer_indexer(viewer->old) : NULL;
}

const Scene *viewer_scene(const Viewer *viewer)
{
    return &viewer->shell.scene;
}

const char *viewer_failure(const Viewer *viewer)
{
    return viewer->failure.length > 0 ? buffer_text(&viewer->failure) : NULL;
}
