/* The viewer: keys and mouse in, a grid of cells out. It knows no terminal. */
#ifndef BTFTOP_VIEW_VIEWER_H
#define BTFTOP_VIEW_VIEWER_H

#include "indexer/indexer.h"
#include "query/rules/rules.h"
#include "view/host.h"
#include "view/settings.h"

typedef struct Viewer Viewer;
typedef struct Scene Scene;

typedef struct {
    const char *path;
    const Rules *rules; /* may be NULL; must outlive the viewer */
    Settings *settings;
    /* What a command needs besides the path to open the trace in the same way. */
    const char *const *options;
    size_t option_count;
    const char *keys; /* to be pressed once the trace has been read; may be NULL */
    /* What "auto" stands for. */
    ColorDepth depth;
    GlyphSet glyphs;
    bool remembers;     /* may read and write the saved state */
    bool is_plain_text; /* the grid will be shown without styles */
} ViewerSetup;

/* For settings_init(). */
const Action *viewer_actions(void);

/* Takes over the indexer. The setup's pointers must outlive the viewer. */
Viewer *viewer_new(ViewerSetup setup, Indexer *indexer);
/* Takes over a viewer of the old run, which has the same unit, and from then on shows both. */
void viewer_compare(Viewer *viewer, Viewer *old);
/* Saves the state; adds a line to `message` if that fails. */
void viewer_save(Viewer *viewer, Buffer *message);
void viewer_free(Viewer *viewer);

/* With a host, long work goes to the background. */
void viewer_set_host(Viewer *viewer, ViewerHost host, ColorDepth depth, GlyphSet glyphs);
void viewer_resize(Viewer *viewer, int width, int height);
void viewer_key(Viewer *viewer, Key key);
/* Pasted text goes into an open prompt, and is never taken for commands. */
void viewer_paste(Viewer *viewer, Key key);
void viewer_mouse(Viewer *viewer, Mouse mouse);

/* Catches up with the indexer, and draws. The grid is valid until the next call. */
const Grid *viewer_draw(Viewer *viewer);
/* The trace as a page of HTML, or else the timeline as SVG. False and the cause if it fails. */
bool viewer_export(Viewer *viewer, bool as_page, FILE *stream, Buffer *error);
/* How soon to draw again even if the indexer's descriptor stays quiet; -1 if not at all. */
int viewer_timeout_ms(const Viewer *viewer);

/* Returns the requests since the last call. */
unsigned viewer_take_requests(Viewer *viewer);
/* For REQUEST_COPY. */
const char *viewer_clipboard(const Viewer *viewer);
/* Changes with a reload. */
Indexer *viewer_indexer(const Viewer *viewer);
/* NULL with a single run. */
Indexer *viewer_old_indexer(const Viewer *viewer);
/* What the latest screen was drawn from. */
const Scene *viewer_scene(const Viewer *viewer);
/* Why the viewer cannot go on, or NULL: the file is no trace, or an option does not fit it. */
const char *viewer_failure(const Viewer *viewer);

#endif
