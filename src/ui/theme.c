#include "ui/theme.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>

#include "base/paths.h"
#include "base/text.h"
#include "base/text_file.h"
#include "ui/embedded.h"
#include "ui/ini_file.h"

enum { BLACK = 0, BLUE = 4 };

static const char *const ROLE_NAMES[ROLE_COUNT] = {
    "text",      "strong", "dim",    "rule",    "heading", "accent",  "bar",      "brand",
    "selection", "cursor", "range",  "error",   "warning", "tag",     "overview", "window",
    "running",   "ready",  "active", "waiting", "polling", "parking", "off",      "runnable",
    "suspended", "held",   "signal", "instant", "crowd",   "label",
};

/* In the order of their bits. */
static const char *const ATTRIBUTE_NAMES[] = {"bold", "dim", "underline", "reverse"};

static bool parse_style(Span text, Style *style)
{
    *style = (Style){COLOR_KEEP, COLOR_KEEP, 0};
    while (text.length > 0) {
        const Span word = span_take_word(&text);
        const size_t attribute = span_choose(word, ATTRIBUTE_NAMES, COUNT_OF(ATTRIBUTE_NAMES));
        if (attribute < COUNT_OF(ATTRIBUTE_NAMES))
            style->attributes |= 1 << attribute;
        else if (span_is(word, "on")
                     ? !colors_parse(span_take_word(&text), &style->background)
                     : style->foreground != COLOR_KEEP || !colors_parse(word, &style->foreground))
            return false;
    }
    return true;
}

/* Changes nothing on failure. */
static bool parse_colors(Span text, Color colors[THEME_MOST_PALETTE], size_t *count)
{
    Color parsed[THEME_MOST_PALETTE] = {0};
    size_t size = 0;
    for (; text.length > 0; size++)
        if (size == THEME_MOST_PALETTE || !colors_parse(span_take_word(&text), &parsed[size]) ||
            parsed[size] < 0)
            return false;
    memcpy(colors, parsed, sizeof parsed);
    *count = size;
    return true;
}

/* "running = palette or 71": the second is for where there is no task, or no palette. */
static bool take_style(Theme *theme, Role role, Span text)
{
    Span rest = text;
    Style style;
    const bool is_own = role == ROLE_RUNNING && span_is(span_take_word(&rest), "palette") &&
                        span_is(span_take_word(&rest), "or");
    if (!parse_style(is_own ? rest : text, &style))
        return false;
    theme->styles[role] = style;
    if (role == ROLE_RUNNING)
        theme->runs_in_own_color = is_own;
    return true;
}

static const EmbeddedFile *find_built_in(const char *name)
{
    for (const EmbeddedFile *file = EMBEDDED_THEMES; file->name != NULL; file++)
        if (strcmp(file->name, name) == 0)
            return file;
    return NULL;
}

static void add_built_in_names(Buffer *text)
{
    for (const EmbeddedFile *file = EMBEDDED_THEMES; file->name != NULL; file++)
        buffer_printf(text, "%s%s", file == EMBEDDED_THEMES ? "" : ", ", file->name);
}

static void take_entry(void *context, IniEntry entry, Buffer *mistake)
{
    Theme *theme = context;
    const Role role = span_choose(span_of(entry.key), ROLE_NAMES, ROLE_COUNT);
    const bool is_heat = strcmp(entry.key, "heat") == 0;
    if (strcmp(entry.section, "theme") == 0 && strcmp(entry.key, "base") == 0) {
        const EmbeddedFile *base = find_built_in(entry.value);
        if (base != NULL) {
            ini_file_parse(base->name, base->text, take_entry, theme, mistake);
            return;
        }
        buffer_printf(mistake, "no built-in theme '%s': expected ", entry.value);
        add_built_in_names(mistake);
    } else if (strcmp(entry.section, "colors") != 0) {
        buffer_add_string(mistake, "expected 'base' under [theme], or a role under [colors]");
    } else if (is_heat || strcmp(entry.key, "palette") == 0) {
        if (!parse_colors(span_of(entry.value), is_heat ? theme->heat : theme->palette,
                          is_heat ? &theme->heat_size : &theme->palette_size))
            buffer_printf(mistake,
                          "bad %s: expected up to 32 colours, each 0 to 255, #rrggbb or a name",
                          entry.key);
    } else if (role == ROLE_COUNT) {
        buffer_printf(mistake, "no role '%s': expected palette, heat, ", entry.key);
        buffer_add_choices(mistake, ROLE_NAMES, ROLE_COUNT);
    } else if (!take_style(theme, role, span_of(entry.value))) {
        buffer_printf(
            mistake,
            "bad style '%s': expected [COLOUR] [on COLOUR] [bold] [dim] [underline] [reverse], "
            "where a colour is " COLOR_SYNTAX,
            entry.value);
    }
}

/* The user's themes are in btftop/themes/, or beside the configuration. */
static const char *const USER_FOLDERS[] = {"themes/", ""};

static bool user_folder(size_t index, Buffer *path)
{
    if (!paths_own_folder("XDG_CONFIG_HOME", ".config", path))
        return false;
    buffer_add_string(path, USER_FOLDERS[index]);
    return true;
}

static bool read_theme(const char *name, Buffer *path, Buffer *text)
{
    for (size_t i = 0;
         strchr(name, '/') == NULL && i < COUNT_OF(USER_FOLDERS) && user_folder(i, path); i++) {
        buffer_printf(path, "%s.ini", name);
        if (text_file_read(buffer_text(path), text))
            return true;
    }
    buffer_set(path, name);
    const EmbeddedFile *built_in = find_built_in(name);
    if (built_in != NULL)
        buffer_set(text, built_in->text);
    return built_in != NULL || text_file_read(name, text);
}

bool theme_load(Theme *theme, const char *name, Buffer *mistakes)
{
    Buffer path = {0};
    Buffer text = {0};
    const bool found = read_theme(name, &path, &text);
    if (found) {
        /* What a theme leaves out stays as in the first, so a later role breaks no older file. */
        ini_file_parse(EMBEDDED_THEMES->name, EMBEDDED_THEMES->text, take_entry, theme, mistakes);
        ini_file_parse(buffer_text(&path), buffer_text(&text), take_entry, theme, mistakes);
    } else {
        buffer_printf(mistakes, "no theme '%s' (%s): expected ", name, strerror(errno));
        add_built_in_names(mistakes);
        buffer_add_string(mistakes, ", the name of your own, or a file");
    }
    buffer_free(&path);
    buffer_free(&text);
    return found;
}

static void reduce_palette(Theme *theme, ColorDepth depth)
{
    size_t kept = 0;
    for (size_t i = 0; i < theme->palette_size && depth != DEPTH_NONE; i++) {
        const Color color = colors_reduce(theme->palette[i], depth);
        /* Labels are dark, and unreadable on the terminal's dark blue. */
        bool usable =
            color != theme->styles[ROLE_TEXT].background && (depth == DEPTH_256 || color != BLUE);
        for (size_t earlier = 0; earlier < kept; earlier++)
            usable &= theme->palette[earlier] != color;
        if (usable)
            theme->palette[kept++] = color;
    }
    theme->palette_size = kept;
}

Theme theme_reduce(const Theme *theme, ColorDepth depth)
{
    Theme reduced = *theme;
    Style *text = &reduced.styles[ROLE_TEXT];
    text->foreground = colors_reduce(MAX(text->foreground, COLOR_TERMINAL), depth);
    text->background = colors_reduce(MAX(text->background, COLOR_TERMINAL), depth);
    for (Role role = ROLE_TEXT + 1; role < ROLE_COUNT; role++) {
        Style *style = &reduced.styles[role];
        style->foreground = style->foreground == COLOR_KEEP
                                ? text->foreground
                                : colors_reduce(style->foreground, depth);
        style->background = colors_reduce(style->background, depth);
        /* Bold makes black grey, and the terminal's blue is too dark for a thin glyph on black. */
        if (depth != DEPTH_256 && style->foreground == BLACK && style->background > BLACK)
            style->attributes &= ~ATTRIBUTE_BOLD;
        if (depth != DEPTH_256 && style->foreground == BLUE && text->background == BLACK)
            style->attributes |= ATTRIBUTE_BOLD;
        /* Shades of the canvas are gone with few colours, and attributes stand in for them. */
        const bool lost_background = depth != DEPTH_256 && (style->background == text->background ||
                                                            style->background % 8 == 0);
        if (lost_background)
            *style = (Style){text->foreground, text->background,
                             (style->attributes & ~ATTRIBUTE_DIM) | ATTRIBUTE_REVERSE};
        else if (style->foreground == text->background && style->background == COLOR_KEEP &&
                 role != ROLE_LABEL && depth != DEPTH_NONE && style->foreground >= 0)
            *style = (Style){text->foreground, COLOR_KEEP, style->attributes | ATTRIBUTE_DIM};
    }
    reduce_palette(&reduced, depth);
    reduced.heat_size = depth == DEPTH_256 && reduced.palette_size > 0 ? reduced.heat_size : 0;
    reduced.can_tint = depth == DEPTH_256 && reduced.styles[ROLE_CURSOR].background >= 0;
    return reduced;
}

static void add_name(ThemeNames *names, Span name)
{
    for (size_t i = 0; i < names->count; i++)
        if (span_equal(span_of(names->items[i]), name))
            return;
    VECTOR_PUSH(names, memcpy(memory_alloc(name.length + 1), name.start, name.length));
}

void theme_list(ThemeNames *names)
{
    for (const EmbeddedFile *file = EMBEDDED_THEMES; file->name != NULL; file++)
        add_name(names, span_of(file->name));
    Buffer path = {0};
    for (size_t i = 0; i < COUNT_OF(USER_FOLDERS) && user_folder(i, &path); i++) {
        struct dirent **entries = NULL;
        const int count = scandir(buffer_text(&path), &entries, NULL, alphasort);
        for (int entry = 0; entry < count; entry++) {
            const char *name = entries[entry]->d_name;
            if (text_matches_glob("?*.ini", name) && strcmp(name, "config.ini") != 0)
                add_name(names, (Span){name, strlen(name) - strlen(".ini")});
            free(entries[entry]);
        }
        free(entries);
    }
    buffer_free(&path);
}

void theme_free_list(ThemeNames *names)
{
    for (size_t i = 0; i < names->count; i++)
        memory_free(names->items[i]);
    VECTOR_FREE(names);
}
