/*
 * Gives glibc the bundled C.UTF-8 where the system has none. glibc reads a locale only from a file,
 * so the linker sends its own opening of files here.
 */
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/file_io.h"
#include "static/bundle.h"

static bool names_locale(const char *path)
{
    const size_t length = strlen(path);
    const size_t wanted = strlen(BUNDLE_LOCALE.name);
    return length >= wanted && strcmp(path + length - wanted, BUNDLE_LOCALE.name) == 0;
}

static int open_bundled(void)
{
    const int descriptor = memfd_create("locale", MFD_CLOEXEC);
    if (descriptor < 0 || file_io_write(descriptor, BUNDLE_LOCALE.bytes, BUNDLE_LOCALE.size, 0))
        return descriptor;
    close(descriptor);
    errno = ENOENT;
    return -1;
}

/* NOLINTBEGIN(bugprone-reserved-identifier) */
int __real___open_nocancel(const char *path, int flags, ...);
int __wrap___open_nocancel(const char *path, int flags, ...);

int __wrap___open_nocancel(const char *path, int flags, ...)
{
    va_list arguments;
    va_start(arguments, flags);
    const bool has_mode = (flags & O_CREAT) != 0 || (flags & O_TMPFILE) == O_TMPFILE;
    const int mode = has_mode ? va_arg(arguments, int) : 0;
    va_end(arguments);
    const int descriptor = __real___open_nocancel(path, flags, mode);
    return descriptor < 0 && names_locale(path) ? open_bundled() : descriptor;
}
/* NOLINTEND(bugprone-reserved-identifier) */
