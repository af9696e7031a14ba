/* The viewer: keys and mouse in, a grid of cells out. It knows no terminal. */
#ifndef BTFTOP_VIEW_VIEWER_H
#define BTFTOP_VIEW_VIEWER_H

#include "indexer/indexer.h"
#include "view/settings.h"

/* What lets long work show its progress and be cancelled. Without one, it just runs. */
typedef struct {
    void *context;
    void (*present)(void *context, const Grid *grid);
    /* Whether Esc was pressed since the work began; or, with `any_key`, any key at all. */
    bool (*is_interrupted)(void *context, bool any_key);
} ViewerHost;

typedef struct {
    const char *path;
    const IndexOptions *index_options;
    Settings *settings;
    /* What "auto" stands for. */
    ColorDepth depth;
    GlyphSet glyphs;
    bool remembers;     /* may read and write the saved state */
    bool is_plain_text; /* the grid will be shown without styles */
} ViewerSetup;

typedef enum { MOUSE_PRESS, MOUSE_DRAG, MOUSE_RELEASE, MOUSE_WHEEL_UP, MOUSE_WHEEL_DOWN } MouseKind;

typedef struct {
    MouseKind kind;
    int x, y; /* from 0 */
    Key modifiers;
} Mouse;

/* What the viewer asks of its host. */
typedef enum {
    REQUEST_QUIT = 1,
    REQUEST_SUSPEND = 2,
    REQUEST_REDRAW = 4,
    REQUEST_COPY = 8
} Request;

/* Takes over the indexer. The setup's pointers must outlive the viewer. */
Viewer *viewer_new(ViewerSetup setup, Indexer *indexer);
/* Saves the state; adds a line to `message` if that fails. */
void viewer_save(Viewer *viewer, Buffer *message);
void viewer_free(Viewer *viewer);

void viewer_set_host(Viewer *viewer, ViewerHost host, ColorDepth depth, GlyphSet glyphs);
void viewer_resize(Viewer *viewer, int width, int height);
void viewer_key(Viewer *viewer, Key key);
/* Pasted text goes into an open prompt, and is never taken for commands. */
void viewer_paste(Viewer *viewer, Key key);
void viewer_mouse(Viewer *viewer, Mouse mouse);

/* Catches up with the indexer, and draws. The grid is valid until the next call. */
const Grid *viewer_draw(Viewer *viewer);

/* Returns the requests since the last call. */
unsigned viewer_take_requests(Viewer *viewer);
/* For REQUEST_COPY. */
const char *viewer_clipboard(const Viewer *viewer);
/* Changes with a reload. */
Indexer *viewer_indexer(const Viewer *viewer);
/* Why the viewer cannot go on, or NULL: the file is no trace, or a deadline fits no task. */
const char *viewer_failure(const Viewer *viewer);

#endif
