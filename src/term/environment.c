#include "term/environment.h"

#include <langinfo.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>

#include "base/compiler.h"

static const char *value_of(const char *variable)
{
    const char *value = getenv(variable);
    return value != NULL ? value : "";
}

static bool is_utf8(const char *locale)
{
    return setlocale(LC_CTYPE, locale) != NULL && strcmp(nl_langinfo(CODESET), "UTF-8") == 0;
}

/* SSH forwards the client's locale, which the server may well lack. */
static bool names_utf8(void)
{
    static const char *const VARIABLES[] = {"LC_ALL", "LC_CTYPE", "LANG"};
    for (size_t i = 0; i < COUNT_OF(VARIABLES); i++) {
        const char *name = value_of(VARIABLES[i]);
        if (name[0] != '\0')
            return strcasestr(name, "utf-8") != NULL || strcasestr(name, "utf8") != NULL;
    }
    return false;
}

GlyphSet environment_set_up_locale(bool for_terminal)
{
    /* LC_CTYPE alone: one bad LC_TIME would fail LC_ALL, and LC_NUMERIC would spoil the JSON. */
    const bool native = is_utf8("");
    const bool available = native || is_utf8("C.UTF-8") || is_utf8("en_US.UTF-8");
    const char *term = for_terminal ? value_of("TERM") : "";
    if (!available || (!native && !names_utf8()) ||
        (strncmp(term, "vt", 2) == 0 && strncmp(term, "vte", 3) != 0))
        return GLYPHS_ASCII;
    return strstr(term, "linux") != NULL ? GLYPHS_BASIC : GLYPHS_FULL;
}

bool environment_forbids_color(void)
{
    return value_of("NO_COLOR")[0] != '\0';
}
