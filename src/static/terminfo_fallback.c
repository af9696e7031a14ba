/*
 * Gives ncurses and libtermkey a bundled terminfo entry where the system has none. The linker sends
 * their look-ups here.
 */
#include <curses.h>
#include <errno.h>
#include <stdlib.h>
#include <unibilium.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "static/bundle.h"

/* NULL stands for TERM. */
static const BundledFile *find(const char *name)
{
    name = name != NULL ? name : getenv("TERM");
    for (const BundledFile *entry = BUNDLE_TERMINALS; name != NULL && entry->name != NULL; entry++)
        if (strcmp(entry->name, name) == 0)
            return entry;
    return NULL;
}

/* ncurses takes a whole entry in TERMINFO. Returns what was there, for take_back(). */
static char *lend(const BundledFile *entry)
{
    const char *before = getenv("TERMINFO");
    char *saved = before != NULL ? memory_copy_string(before) : NULL;
    Buffer text = {0};
    buffer_add_string(&text, "hex:");
    for (size_t i = 0; i < entry->size; i++)
        buffer_printf(&text, "%02X", entry->bytes[i]);
    setenv("TERMINFO", buffer_text(&text), 1);
    buffer_free(&text);
    return saved;
}

static void take_back(char *saved)
{
    if (saved != NULL)
        setenv("TERMINFO", saved, 1);
    else
        unsetenv("TERMINFO");
    memory_free(saved);
}

/* NOLINTBEGIN(bugprone-reserved-identifier) */
int __real_setupterm(const char *name, int descriptor, int *status);
int __wrap_setupterm(const char *name, int descriptor, int *status);
SCREEN *__real_newterm(const char *name, FILE *out, FILE *in);
SCREEN *__wrap_newterm(const char *name, FILE *out, FILE *in);
unibi_term *__real_unibi_from_term(const char *name);
unibi_term *__wrap_unibi_from_term(const char *name);

int __wrap_setupterm(const char *name, int descriptor, int *status)
{
    int result = __real_setupterm(name, descriptor, status);
    if (result != OK && find(name) != NULL) {
        char *saved = lend(find(name));
        result = __real_setupterm(name, descriptor, status);
        take_back(saved);
    }
    return result;
}

SCREEN *__wrap_newterm(const char *name, FILE *out, FILE *in)
{
    SCREEN *screen = __real_newterm(name, out, in);
    if (screen == NULL && find(name) != NULL) {
        char *saved = lend(find(name));
        screen = __real_newterm(name, out, in);
        take_back(saved);
    }
    return screen;
}

unibi_term *__wrap_unibi_from_term(const char *name)
{
    unibi_term *own = __real_unibi_from_term(name);
    const BundledFile *entry = find(name);
    if (own != NULL || entry == NULL)
        return own;
    const void *bytes = entry->bytes;
    return unibi_from_mem(bytes, entry->size);
}
/* NOLINTEND(bugprone-reserved-identifier) */
