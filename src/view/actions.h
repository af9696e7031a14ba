/* The one table of named actions, which gives the key bindings, the help and the `:` commands. */
#ifndef BTFTOP_VIEW_ACTIONS_H
#define BTFTOP_VIEW_ACTIONS_H

#include "base/span.h"

typedef struct Viewer Viewer;

typedef struct {
    int variant;          /* from the table: a direction, say */
    const char *argument; /* what followed the name at the prompt; "" from a key */
} Invocation;

typedef void ActionRun(Viewer *viewer, Invocation call);

enum { BACKWARD = -1, FORWARD = 1 };

typedef struct {
    const char *name; /* NULL for a heading of the help */
    const char *help;
    ActionRun *run;
    int variant;
    const char *argument; /* how the help shows it; NULL if it takes none */
} Action;

extern const Action ACTIONS[];
extern const size_t ACTION_COUNT;

/* NULL if there is none. */
const Action *actions_find(Span name);

#endif
