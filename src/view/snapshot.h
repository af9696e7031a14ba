/* The timeline as it is now, as a picture in the theme's full colours. */
#ifndef BTFTOP_VIEW_SNAPSHOT_H
#define BTFTOP_VIEW_SNAPSHOT_H

#include <stdio.h>

#include "view/shell.h"

/* Writes one `svg` element. False if waiting for the inspector was cancelled. */
bool snapshot_write(Shell *shell, FILE *stream);

#endif
