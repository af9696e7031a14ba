/* What passes between the viewer and whoever shows it. */
#ifndef BTFTOP_VIEW_HOST_H
#define BTFTOP_VIEW_HOST_H

#include "ui/grid.h"
#include "ui/keys.h"

/* Which input ends a piece of long work. Esc and the key for quitting always do. */
typedef enum {
    INTERRUPT_BY_ESCAPE,
    INTERRUPT_BY_NEW_KEY, /* one pressed since the work began; those typed ahead wait */
    INTERRUPT_BY_ANY_KEY,
} Interruption;

/* What lets long work show its progress and be cancelled. Without one, it just runs. */
typedef struct {
    void *context;
    void (*present)(void *context, const Grid *grid);
    bool (*is_interrupted)(void *context, Interruption by);
} ViewerHost;

typedef enum { MOUSE_PRESS, MOUSE_DRAG, MOUSE_RELEASE, MOUSE_WHEEL_UP, MOUSE_WHEEL_DOWN } MouseKind;

typedef struct {
    MouseKind kind;
    int x, y; /* from 0 */
    Key modifiers;
} Mouse;

enum { MOUSE_WHEEL_LINES = 3 };

/* What the viewer asks of its host. */
typedef enum {
    REQUEST_QUIT = 1,
    REQUEST_SUSPEND = 2,
    REQUEST_REDRAW = 4,
    REQUEST_COPY = 8,
    REQUEST_CONSENT = 16 /* the next key answers whether a file may be replaced */
} Request;

#endif
