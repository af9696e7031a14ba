/* Parts of paths, and the folders that the XDG conventions give a program. */
#ifndef BTFTOP_BASE_PATHS_H
#define BTFTOP_BASE_PATHS_H

#include "base/buffer.h"

/* What follows the last slash. */
const char *paths_last_part(const char *path);

/* Sets "$XDG_…/btftop/", or that folder under the home. False if neither is known. */
bool paths_own_folder(const char *variable, const char *under_home, Buffer *path);

#endif
