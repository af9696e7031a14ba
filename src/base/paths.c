#include "base/paths.h"

#include <stdlib.h>

const char *paths_last_part(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash != NULL ? slash + 1 : path;
}

bool paths_own_folder(const char *variable, const char *under_home, Buffer *path)
{
    const char *folder = getenv(variable);
    const char *home = getenv("HOME");
    buffer_set(path, "");
    /* The XDG specification has a relative path ignored. */
    if (folder != NULL && folder[0] == '/')
        buffer_printf(path, "%s/btftop/", folder);
    else if (home != NULL && home[0] != '\0')
        buffer_printf(path, "%s/%s/btftop/", home, under_home);
    return path->length > 0;
}
