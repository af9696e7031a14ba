/* What the environment says about characters and colours. */
#ifndef BTFTOP_TERM_ENVIRONMENT_H
#define BTFTOP_TERM_ENVIRONMENT_H

#include <stdbool.h>

#include "ui/glyphs.h"

/*
 * Sets LC_CTYPE, and returns the best glyphs that the locale and TERM allow. A UTF-8 locale is set
 * up in any case, so that the widths of characters are known and the user can ask for more.
 */
GlyphSet environment_set_up_locale(bool for_terminal);

/* NO_COLOR is set. */
bool environment_forbids_color(void);

#endif
