/* Getting things out of the viewer: the clipboard, and exported files. */
#ifndef BTFTOP_VIEW_ACTIONS_EXPORTING_H
#define BTFTOP_VIEW_ACTIONS_EXPORTING_H

#include <stdio.h>

#include "view/shell.h"

ActionRun exporting_copy, exporting_write;

/* The chains and requirements, as a file for --requirements. */
ActionRun exporting_save_rules;

/* A page of HTML, or else the timeline as an SVG file. False, and a message, on failure. */
bool exporting_draw(Shell *shell, bool as_page, FILE *stream);

#endif
