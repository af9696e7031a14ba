#include "unit/viewer_support.h"

#include <poll.h>
#include <stdlib.h>

Viewer *support_open_viewer(Indexed *indexed, const Rules *rules, Settings *settings)
{
    settings_init(settings, viewer_actions());
    Viewer *viewer = viewer_new((ViewerSetup){.path = indexed->path,
                                              .rules = rules,
                                              .settings = settings,
                                              .depth = DEPTH_256,
                                              .glyphs = GLYPHS_FULL},
                                indexed->indexer);
    viewer_resize(viewer, 100, 30);
    indexed->indexer = NULL;
    return viewer;
}

static void present_nothing(UNUSED void *context, UNUSED const Grid *grid)
{
}

static bool interrupt_once(void *context, UNUSED Interruption by)
{
    bool *interrupts = context;
    if (interrupts == NULL || !*interrupts)
        return false;
    *interrupts = false;
    return true;
}

void support_set_host(Viewer *viewer, bool *interrupts)
{
    viewer_set_host(viewer, (ViewerHost){interrupts, present_nothing, interrupt_once}, DEPTH_256,
                    GLYPHS_FULL);
}

void support_close_viewer(Viewer *viewer, Indexed *indexed, Settings *settings)
{
    viewer_free(viewer);
    settings_free(settings);
    support_close(indexed);
}

void support_press(Viewer *viewer, const char *keys)
{
    Key key = 0;
    for (Span rest = span_of(keys); rest.length > 0 && keys_take(&rest, &key);)
        viewer_key(viewer, key);
}

char *support_screen(Viewer *viewer, bool styled)
{
    char *screen = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&screen, &length);
    grid_print(viewer_draw(viewer), styled, stream);
    fclose(stream);
    return screen;
}

bool support_shows(Viewer *viewer, const char *text)
{
    char *screen = support_screen(viewer, false);
    const bool found = strstr(screen, text) != NULL;
    free(screen);
    return found;
}

void support_await(Viewer *viewer, const char *text)
{
    while (!support_shows(viewer, text)) {
        struct pollfd wake = {.fd = indexer_wake_descriptor(viewer_indexer(viewer)),
                              .events = POLLIN};
        poll(&wake, 1, viewer_timeout_ms(viewer));
        indexer_drain(viewer_indexer(viewer));
    }
}
