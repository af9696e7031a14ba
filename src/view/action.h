/* A named thing that the user can do, by a key, a click or the `:` prompt. */
#ifndef BTFTOP_VIEW_ACTION_H
#define BTFTOP_VIEW_ACTION_H

#include "base/span.h"

typedef struct Shell Shell;

typedef struct {
    int64_t variant;      /* from the table or the clicked spot: a direction, say */
    const char *argument; /* what followed the name at the prompt; "" from a key */
} Invocation;

typedef void ActionRun(Shell *shell, Invocation call);

enum { BACKWARD = -1, FORWARD = 1 };

typedef struct {
    const char *name; /* NULL for a heading of the help */
    const char *help;
    ActionRun *run;
    int variant;
    const char *argument; /* how the help shows it; NULL if it takes none */
} Action;

/* The table ends with an entry that has no help. NULL if no action has the name. */
const Action *action_find(const Action *table, Span name);

#endif
