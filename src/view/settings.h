/* Options and key bindings, from the defaults, the user's file, the command line and `:set`. */
#ifndef BTFTOP_VIEW_SETTINGS_H
#define BTFTOP_VIEW_SETTINGS_H

#include "ui/keys.h"
#include "ui/theme.h"
#include "view/action.h"

typedef enum {
    OPTION_COLORS,
    OPTION_GLYPHS,
    OPTION_MOUSE,
    OPTION_STATE,
    OPTION_INSPECTOR,
    OPTION_UNIT,
    OPTION_SORT,
    OPTION_COUNT
} OptionId;

typedef enum {
    SORT_AUTO,
    SORT_LOAD,
    SORT_PREEMPTIONS,
    SORT_APPEARANCE,
    SORT_NAME,
    SORT_COUNT
} RowSort;

/* An option's value is the index of one of its choices. */
typedef struct {
    const char *name;
    const char *const *choices;
    size_t choice_count;
} OptionInfo;

extern const OptionInfo SETTINGS_OPTIONS[OPTION_COUNT];

typedef struct {
    Key key;
    const Action *action;
} KeyBinding;

typedef struct {
    size_t values[OPTION_COUNT];
    Buffer theme_name;
    Theme theme;
    const Action *actions; /* all that can be bound */
    VECTOR(KeyBinding) bindings;
    Buffer mistakes; /* in the user's files, one a line */
} Settings;

/* The compiled-in defaults. */
void settings_init(Settings *settings, const Action *actions);
/* Applies the user's file, if there is one. With NULL, the one in the configuration folder. */
void settings_load(Settings *settings, const char *path);
void settings_free(Settings *settings);

/* Sets an option, or the theme. On failure, returns false and what is accepted. */
bool settings_set(Settings *settings, const char *name, const char *value, Buffer *error);
/* Moves on to the next choice, and returns its name. */
const char *settings_cycle(Settings *settings, OptionId option);

/* NULL if the key does nothing. */
const Action *settings_action_of(const Settings *settings, Key key);
/* The action's n-th key; false if it has fewer. */
bool settings_key_of(const Settings *settings, const Action *action, size_t index, Key *key);
/* Its first key for a sentence, or ":name" if it has none. */
ShortText settings_hint(const Settings *settings, const char *action);

#endif
