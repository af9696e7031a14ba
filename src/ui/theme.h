/* Colours by role. doc/configuration.md describes the files. */
#ifndef BTFTOP_UI_THEME_H
#define BTFTOP_UI_THEME_H

#include "base/buffer.h"
#include "base/vector.h"
#include "ui/grid.h"

typedef enum {
    ROLE_TEXT,
    ROLE_STRONG,
    ROLE_DIM,
    ROLE_RULE,
    ROLE_HEADING,
    ROLE_ACCENT,
    ROLE_BAR,
    ROLE_BRAND,
    ROLE_SELECTION,
    ROLE_CURSOR,
    ROLE_RANGE,
    ROLE_ERROR,
    ROLE_WARNING,
    ROLE_TAG,
    ROLE_OVERVIEW,
    ROLE_WINDOW,
    ROLE_RUNNING,
    ROLE_READY,
    ROLE_ACTIVE,
    ROLE_WAITING,
    ROLE_POLLING,
    ROLE_PARKING,
    ROLE_OFF,
    ROLE_RUNNABLE,
    ROLE_SUSPENDED,
    ROLE_HELD,
    ROLE_SIGNAL,
    ROLE_INSTANT,
    ROLE_CROWD,
    ROLE_LABEL,
    ROLE_COUNT
} Role;

enum { THEME_MOST_PALETTE = 32 };

typedef struct {
    Style styles[ROLE_COUNT];
    Color palette[THEME_MOST_PALETTE]; /* for the tasks in a core's row */
    size_t palette_size;
    bool runs_in_own_color;         /* a running task's bar is from the palette */
    Color heat[THEME_MOST_PALETTE]; /* for the loads of many cores, from low to high */
    size_t heat_size;
    bool can_tint; /* there are shades enough to mark a column by its background */
} Theme;

/*
 * Loads the user's theme of that name, a built-in one, or a file. Mistakes are added to `mistakes`,
 * one a line. Returns false, and leaves the theme alone, if there is no such theme.
 */
bool theme_load(Theme *theme, const char *name, Buffer *mistakes);

/* The theme as a terminal with that many colours can show it. */
Theme theme_reduce(const Theme *theme, ColorDepth depth);

typedef VECTOR(char *) ThemeNames;

/* The built-in themes, then the user's. */
void theme_list(ThemeNames *names);
void theme_free_list(ThemeNames *names);

#endif
