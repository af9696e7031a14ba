#include "view/viewer.h"

#include "query/deadlines.h"
#include "view/commands.h"
#include "view/drawing.h"

const View *const VIEWS[VIEW_COUNT] = {&TIMELINE_VIEW, &EVENTS_VIEW, &STATISTICS_VIEW,
                                       &FINDINGS_VIEW, &INFO_VIEW,   &HELP_VIEW};

void viewer_apply_settings(Viewer *viewer)
{
    const ColorDepth depth = viewer_option(viewer, OPTION_COLORS);
    const GlyphSet glyphs = viewer_option(viewer, OPTION_GLYPHS);
    viewer->theme =
        theme_reduce(&viewer->settings->theme, depth != DEPTH_AUTO ? depth : viewer->setup.depth);
    viewer->grid.glyphs = glyphs != GLYPHS_AUTO ? glyphs : viewer->setup.glyphs;
}

Viewer *viewer_new(ViewerSetup setup, Indexer *indexer)
{
    Viewer *viewer = memory_alloc(sizeof *viewer);
    viewer->setup = setup;
    viewer->settings = setup.settings;
    viewer->indexer = indexer;
    viewer->status = indexer_status(indexer);
    viewer->sticks_to_end = viewer->status.is_live;
    viewer->focus = FOCUS_NOTHING;
    viewer->viewport =
        (Viewport){.axis = {.scale = 1, .columns = 1}, .cursor = TIME_MIN, .fitted = true};
    viewer->statistics.column = COLUMN_FIGURES + FIGURE_MAX;
    rows_init(&viewer->rows);
    grid_resize(&viewer->grid, 1, 1);
    viewer_apply_settings(viewer);
    saved_state_load(viewer);
    preferences_report_mistakes(viewer, 0);
    return viewer;
}

/* Drops all that points into the trace. What the user chose is kept by name and time. */
static void forget_trace(Viewer *viewer)
{
    viewer->focus = viewer->before_prompt.focus = FOCUS_NOTHING;
    viewer->ranking = (Ranking){0};
    viewer->timeline.overview.count = 0;
    viewer->trace = NULL;
    labels_free(&viewer->labels);
    rows_forget_trace(&viewer->rows);
    places_forget_trace(&viewer->places);
    inspection_free(&viewer->inspection);
    events_view_forget(&viewer->events);
    statistics_view_forget(&viewer->statistics);
}

void viewer_free(Viewer *viewer)
{
    forget_trace(viewer);
    indexer_free(viewer->indexer);
    rows_free(&viewer->rows);
    places_free(&viewer->places);
    prompt_free(&viewer->prompt);
    grid_free(&viewer->grid);
    VECTOR_FREE(&viewer->hotspots);
    VECTOR_FREE(&viewer->timeline.cells);
    VECTOR_FREE(&viewer->timeline.instants);
    VECTOR_FREE(&viewer->timeline.occupants);
    VECTOR_FREE(&viewer->timeline.values);
    VECTOR_FREE(&viewer->timeline.overview);
    Buffer *buffers[] = {&viewer->clipboard,       &viewer->failure,
                         &viewer->message,         &viewer->search_text,
                         &viewer->completion_stem, &viewer->text_before_prompt,
                         &viewer->saved.path,      &viewer->events.filter_text};
    for (size_t i = 0; i < COUNT_OF(buffers); i++)
        buffer_free(buffers[i]);
    memory_free(viewer);
}

void viewer_save(Viewer *viewer, Buffer *message)
{
    if (!saved_state_write(viewer, message))
        buffer_add_byte(message, '\n');
}

void viewer_set_host(Viewer *viewer, ViewerHost host, ColorDepth depth, GlyphSet glyphs)
{
    viewer->host = host;
    viewer->setup.depth = depth;
    viewer->setup.glyphs = glyphs;
    viewer_apply_settings(viewer);
}

void viewer_resize(Viewer *viewer, int width, int height)
{
    grid_resize(&viewer->grid, MAX(width, 1), MAX(height, 1));
}

static void notice_finish(Viewer *viewer)
{
    const IndexStatus *status = &viewer->status;
    const FindingList *bad_lines = trace_findings(viewer->trace, FINDING_BAD_LINE);
    viewer->has_finished = true;
    /* A pipe that never paused was only a way to hand over a file. */
    if (viewer->sticks_to_end && !status->has_paused && viewer->viewport.fitted &&
        !viewer->setup.index_options->follow) {
        viewer->sticks_to_end = false;
        viewer->viewport.cursor = TIME_MIN;
    }
    if (status->state == INDEX_FAILED && !viewer->has_reloaded)
        buffer_set(&viewer->failure, status->failure);
    else if (status->failure != NULL)
        viewer_warn(viewer, "Partial: %s", status->failure);
    else if (!status->has_paused && !viewer->has_reloaded &&
             !deadlines_all_match(viewer->trace, viewer->setup.index_options, &viewer->failure))
        return;
    else if (bad_lines->count > 0 && viewer->message.length == 0)
        viewer_warn(viewer, "Skipped %s; %s lists them",
                    text_plural(bad_lines->count, "bad line").text,
                    viewer_key_for(viewer, "findings").text);
}

static void catch_up(Viewer *viewer)
{
    /* In this order, a finished status means that the trace is whole. */
    viewer->status = indexer_status(viewer->indexer);
    const Trace *trace = indexer_trace(viewer->indexer);
    if (trace != viewer->trace) {
        forget_trace(viewer);
        indexer_release_older(viewer->indexer);
        viewer->trace = trace;
    }
    if (viewer->labels.by_entity.count != trace_entity_count(trace) ||
        trace_entity_count(trace) == 0) {
        labels_update(&viewer->labels, trace);
        catalog_count_kinds(trace, viewer->kind_counts);
    }
    if (viewer->status.state != INDEX_RUNNING && !viewer->has_finished)
        notice_finish(viewer);
}

static void follow_trace(Viewer *viewer)
{
    const TimeRange span = trace_span(viewer->trace);
    SavedState *saved = &viewer->saved;
    const Time wanted = saved->position.viewport.cursor;
    if (saved->has_position &&
        (viewer->has_finished || (trace_event_count(viewer->trace) > 0 && wanted <= span.to))) {
        saved->has_position = false;
        saved->position.view = viewer->view;
        if (wanted >= span.from && wanted <= span.to)
            places_go(viewer, &saved->position);
    }
    if (viewer->sticks_to_end)
        viewport_move_cursor(&viewer->viewport, span.to);
}

void viewer_prepare(Viewer *viewer)
{
    catch_up(viewer);
    const int height = viewer->grid.height;
    viewer->layout.body = (Rect){0, 1, viewer->grid.width, MAX(height - 3, 0)};
    /* The other views depend on the timeline's window. */
    TIMELINE_VIEW.prepare(viewer);
    follow_trace(viewer);
    if (VIEWS[viewer->view]->prepare != NULL)
        VIEWS[viewer->view]->prepare(viewer);
}

const Grid *viewer_draw(Viewer *viewer)
{
    viewer_prepare(viewer);
    screen_draw(viewer);
    return &viewer->grid;
}

void viewer_reload(Viewer *viewer, UNUSED Invocation call)
{
    if (strcmp(viewer->setup.path, "-") == 0 || viewer->status.is_pipe) {
        viewer_warn(viewer, "A pipe cannot be read again");
        return;
    }
    Buffer error = {0};
    Indexer *indexer = indexer_start(viewer->setup.path, viewer->setup.index_options, &error);
    if (indexer == NULL) {
        viewer_warn(viewer, "%s", buffer_text(&error));
    } else {
        if (!viewer->saved.has_position && !viewer->sticks_to_end) {
            viewer->saved.position = places_here(viewer);
            viewer->saved.position.focus = FOCUS_NOTHING;
            viewer->saved.has_position = true;
        }
        forget_trace(viewer);
        indexer_free(viewer->indexer);
        viewer->indexer = indexer;
        viewer->has_finished = false;
        viewer->has_reloaded = true;
        viewer_say(viewer, "Reloaded");
        viewer_prepare(viewer);
    }
    buffer_free(&error);
}

void viewer_request(Viewer *viewer, Invocation call)
{
    viewer->requests |= call.variant;
}

unsigned viewer_take_requests(Viewer *viewer)
{
    const unsigned requests = viewer->requests;
    viewer->requests = 0;
    return requests;
}

const char *viewer_clipboard(const Viewer *viewer)
{
    return buffer_text(&viewer->clipboard);
}

Indexer *viewer_indexer(const Viewer *viewer)
{
    return viewer->indexer;
}

const char *viewer_failure(const Viewer *viewer)
{
    return viewer->failure.length > 0 ? buffer_text(&viewer->failure) : NULL;
}
