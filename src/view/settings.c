#include "view/settings.h"

#include <errno.h>

#include "base/paths.h"
#include "base/spelling.h"
#include "base/text_file.h"
#include "ui/embedded.h"
#include "ui/ini_file.h"

static const char *const SWITCH[] = {"off", "on"};
static const char *const DEPTHS[DEPTH_COUNT] = {"auto", "256", "16", "8", "none"};
static const char *const GLYPH_SETS[GLYPHS_COUNT] = {"auto", "full", "basic", "ascii"};
static const char *const UNITS[] = {"ps", "ns", "us", "ms", "s", "auto"};
static const char *const SORTS[SORT_COUNT] = {"auto", "load", "preemptions", "appearance", "name"};

#define CHOICES(array) array, COUNT_OF(array)

/* The defaults are in default-config.ini. */
const OptionInfo SETTINGS_OPTIONS[OPTION_COUNT] = {
    [OPTION_COLORS] = {"colors", CHOICES(DEPTHS)},
    [OPTION_GLYPHS] = {"glyphs", CHOICES(GLYPH_SETS)},
    [OPTION_MOUSE] = {"mouse", CHOICES(SWITCH)},
    [OPTION_STATE] = {"state", CHOICES(SWITCH)},
    [OPTION_INSPECTOR] = {"inspector", CHOICES(SWITCH)},
    [OPTION_UNIT] = {"unit", CHOICES(UNITS)},
    [OPTION_SORT] = {"sort", CHOICES(SORTS)},
};

static const char *usual_spelling(const OptionInfo *option, const char *value)
{
    static const char *const OFF[] = {"false", "no", "0", "off"};
    static const char *const ON[] = {"true", "yes", "1"};
    const bool off = span_choose(span_of(value), CHOICES(OFF)) < COUNT_OF(OFF);
    if (option->choices == SWITCH && span_choose(span_of(value), CHOICES(ON)) < COUNT_OF(ON))
        return "on";
    if (off && (option->choices == SWITCH || option->choices == DEPTHS))
        return option->choices == SWITCH ? "off" : "none";
    return value;
}

bool settings_set(Settings *settings, const char *name, const char *value, Buffer *error)
{
    if (strcmp(name, "theme") == 0) {
        Buffer report = {0};
        const bool found = theme_load(&settings->theme, value, &report);
        buffer_add(found ? &settings->mistakes : error, buffer_span(&report));
        buffer_free(&report);
        if (found)
            buffer_set(&settings->theme_name, value);
        return found;
    }
    for (OptionId id = 0; id < OPTION_COUNT; id++) {
        const OptionInfo *option = &SETTINGS_OPTIONS[id];
        if (strcmp(name, option->name) != 0)
            continue;
        const size_t choice = span_choose(span_of(usual_spelling(option, value)), option->choices,
                                          option->choice_count);
        if (choice < option->choice_count) {
            settings->values[id] = choice;
            return true;
        }
        buffer_printf(error, "bad value '%s' for %s: expected ", value, name);
        buffer_add_choices(error, option->choices, option->choice_count);
        return false;
    }
    Spelling spelling = {.typed = span_of(name)};
    spelling_offer(&spelling, "theme");
    for (OptionId id = 0; id < OPTION_COUNT; id++)
        spelling_offer(&spelling, SETTINGS_OPTIONS[id].name);
    buffer_printf(error, "no option '%s'", name);
    spelling_add_hint(&spelling, "", error);
    buffer_add_string(error, ": expected theme");
    for (OptionId id = 0; id < OPTION_COUNT; id++)
        buffer_printf(error, ", %s", SETTINGS_OPTIONS[id].name);
    return false;
}

const char *settings_cycle(Settings *settings, OptionId option)
{
    settings->values[option] =
        (settings->values[option] + 1) % SETTINGS_OPTIONS[option].choice_count;
    return SETTINGS_OPTIONS[option].choices[settings->values[option]];
}

/* Drops the bindings of the action, and that of the key. */
static void unbind(Settings *settings, const Action *action, Key key)
{
    size_t kept = 0;
    for (size_t i = 0; i < settings->bindings.count; i++)
        if (settings->bindings.items[i].action != action && settings->bindings.items[i].key != key)
            settings->bindings.items[kept++] = settings->bindings.items[i];
    settings->bindings.count = kept;
}

/* "F5" means <F5> here, since a word is one key. */
static bool parse_key(Span word, Key *key)
{
    const ShortText bracketed = text_short("<%s>", text_excerpt(word).text);
    Span again = span_of(bracketed.text);
    return (keys_take(&word, key) && word.length == 0) ||
           (keys_take(&again, key) && again.length == 0);
}

/* "next-event = ;" reads as no key and a comment, and so does "= ; n". */
static bool comment_looks_like_keys(Span comment)
{
    Key key = 0;
    if (comment.length == 0)
        return false;
    while (comment.length > 0) {
        Span word = span_take_word(&comment);
        if (!keys_take(&word, &key) || word.length > 0)
            return false;
    }
    return true;
}

static void bind(Settings *settings, IniEntry entry, Buffer *mistake)
{
    const Action *action = action_find(settings->actions, span_of(entry.key));
    Key key = 0;
    if (action == NULL) {
        buffer_printf(mistake,
                      "no action '%s': expected 'ACTION = KEY KEY ...', with an action that the "
                      "help lists, such as zoom-in",
                      entry.key);
        return;
    }
    if (comment_looks_like_keys(entry.comment)) {
        buffer_printf(mistake, "';' begins a comment: write <Semicolon> for that key");
        if (entry.value[0] == '\0')
            return;
    }
    for (Span rest = span_of(entry.value); rest.length > 0;) {
        const Span word = span_take_word(&rest);
        if (!parse_key(word, &key)) {
            buffer_printf(mistake, "no key '%s': expected " KEY_SYNTAX, text_excerpt(word).text);
            return;
        }
    }
    unbind(settings, action, 0);
    for (Span rest = span_of(entry.value);
         rest.length > 0 && parse_key(span_take_word(&rest), &key);) {
        unbind(settings, NULL, key);
        VECTOR_PUSH(&settings->bindings, (KeyBinding){key, action});
    }
}

static void take_entry(void *context, IniEntry entry, Buffer *mistake)
{
    if (strcmp(entry.section, "options") == 0)
        settings_set(context, entry.key, entry.value, mistake);
    else if (strcmp(entry.section, "keys") == 0)
        bind(context, entry, mistake);
    else
        buffer_printf(mistake, "'%s' is in no known section: expected [options] or [keys]",
                      entry.key);
}

void settings_init(Settings *settings, const Action *actions)
{
    *settings = (Settings){.actions = actions};
    ini_file_parse(EMBEDDED_CONFIG->name, EMBEDDED_CONFIG->text, take_entry, settings,
                   &settings->mistakes);
}

void settings_load(Settings *settings, const char *path)
{
    Buffer name = {0};
    Buffer text = {0};
    if (path != NULL)
        buffer_set(&name, path);
    else if (paths_own_folder("XDG_CONFIG_HOME", ".config", &name))
        buffer_add_string(&name, "config.ini");
    if (text_file_read(buffer_text(&name), &text))
        ini_file_parse(buffer_text(&name), buffer_text(&text), take_entry, settings,
                       &settings->mistakes);
    else if (path != NULL || (errno != ENOENT && errno != ENOTDIR))
        buffer_printf(&settings->mistakes, "%s: %s\n", buffer_text(&name), strerror(errno));
    buffer_free(&name);
    buffer_free(&text);
}

void settings_free(Settings *settings)
{
    buffer_free(&settings->theme_name);
    buffer_free(&settings->mistakes);
    VECTOR_FREE(&settings->bindings);
}

const Action *settings_action_of(const Settings *settings, Key key)
{
    for (size_t i = 0; i < settings->bindings.count; i++)
        if (settings->bindings.items[i].key == key)
            return settings->bindings.items[i].action;
    return NULL;
}

bool settings_key_of(const Settings *settings, const Action *action, size_t index, Key *key)
{
    for (size_t i = 0; i < settings->bindings.count; i++) {
        if (settings->bindings.items[i].action == action && index-- == 0) {
            *key = settings->bindings.items[i].key;
            return true;
        }
    }
    return false;
}

ShortText settings_hint(const Settings *settings, const char *action)
{
    Key key = 0;
    return settings_key_of(settings, action_find(settings->actions, span_of(action)), 0, &key)
               ? keys_label(key)
               : text_short(":%s", action);
}
