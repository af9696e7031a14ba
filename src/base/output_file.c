#include "base/output_file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/paths.h"
#include "base/text.h"

enum { NAME_ATTEMPTS = 100, MOST_LINKS = 40 };

static _Atomic(const char *) pending;

/* An input is known by its path, so that it stays protected after an editor has saved it anew. */
typedef struct Input {
    struct Input *next;
    const char *role;
    char path[];
} Input;

/* They last as long as the process, so they are not counted as any piece of work's memory. */
static Input *inputs;
static pthread_mutex_t inputs_lock = PTHREAD_MUTEX_INITIALIZER;

void output_file_protect(const char *path, const char *role)
{
    const size_t size = strlen(path) + 1;
    pthread_mutex_lock(&inputs_lock);
    const Input *known = inputs;
    while (known != NULL && strcmp(known->path, path) != 0)
        known = known->next;
    Input *input = known == NULL ? malloc(sizeof *input + size) : NULL;
    if (input != NULL) {
        input->next = inputs;
        input->role = role;
        memcpy(input->path, path, size);
        inputs = input;
    }
    pthread_mutex_unlock(&inputs_lock);
}

const char *output_file_input_at(const char *path)
{
    struct stat file;
    /* Writing to a terminal or to /dev/null replaces nothing, even if it was read as well. */
    if (stat(path, &file) != 0 || !S_ISREG(file.st_mode))
        return NULL;
    pthread_mutex_lock(&inputs_lock);
    const Input *input = inputs;
    pthread_mutex_unlock(&inputs_lock);
    while (input != NULL && !output_file_is_same(path, input->path))
        input = input->next;
    return input != NULL ? input->role : NULL;
}

static ShortText link_to(int descriptor)
{
    return text_short("/proc/self/fd/%d", descriptor);
}

/* Creates a file, or with a descriptor gives that one a name. Negative on failure. */
static int name_temporary(OutputFile *file, int nameless)
{
    const char *path = buffer_text(&file->path);
    const int folder_length = paths_last_part(path) - path;
    const long process = getpid();
    int result = -1;
    errno = EEXIST;
    for (int attempt = 0; result < 0 && errno == EEXIST && attempt < NAME_ATTEMPTS; attempt++) {
        buffer_truncate(&file->temporary, 0);
        buffer_printf(&file->temporary, "%.*s.btftop-%ld-%d", folder_length, path, process,
                      attempt);
        result = nameless >= 0
                     ? linkat(AT_FDCWD, link_to(nameless).text, AT_FDCWD, file->temporary.bytes,
                              AT_SYMLINK_FOLLOW)
                     : open(file->temporary.bytes, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    }
    if (result >= 0)
        pending = file->temporary.bytes;
    return result;
}

static int create_temporary(OutputFile *file)
{
#ifdef O_TMPFILE
    const char *path = buffer_text(&file->path);
    buffer_add(&file->temporary, (Span){path, paths_last_part(path) - path});
    buffer_add_byte(&file->temporary, '.');
    const int descriptor = open(file->temporary.bytes, O_RDWR | O_TMPFILE | O_CLOEXEC, 0666);
    file->is_nameless = descriptor >= 0 && access(link_to(descriptor).text, F_OK) == 0;
    if (file->is_nameless)
        return descriptor;
    if (descriptor >= 0)
        close(descriptor);
#endif
    return name_temporary(file, -1);
}

/*
 * A symbolic link stays a link, also one to a file that is still to be made. Returns whether the
 * way leads through a descriptor, as /dev/stdout does.
 */
static bool follow_links(Buffer *path)
{
    char target[PATH_MAX];
    for (int hop = 0; hop < MOST_LINKS; hop++) {
        const ssize_t length = readlink(buffer_text(path), target, sizeof target);
        if (length <= 0)
            break;
        buffer_truncate(path, paths_last_part(buffer_text(path)) - buffer_text(path));
        char *folder = realpath(path->length > 0 ? buffer_text(path) : ".", NULL);
        const bool is_descriptor = folder != NULL && span_starts_with(span_of(folder), "/proc/");
        free(folder);
        if (is_descriptor)
            return true;
        buffer_truncate(path, target[0] == '/' ? 0 : path->length);
        buffer_add(path, (Span){target, length});
    }
    return false;
}

bool output_file_open(OutputFile *file, const char *path)
{
    *file = (OutputFile){0};
    if (output_file_input_at(path) != NULL) {
        errno = EEXIST;
        return false;
    }
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    if (exists ? S_ISREG(old.st_mode) && access(path, W_OK) != 0 : errno == ELOOP)
        return false;
    buffer_set(&file->path, path);
    if (follow_links(&file->path) || (exists && !S_ISREG(old.st_mode))) {
        /* The shell has opened it, and has emptied it if that was wanted. */
        buffer_free(&file->path);
        file->stream = fopen(path, exists && S_ISREG(old.st_mode) ? "a" : "w");
        return file->stream != NULL;
    }
    const int descriptor = create_temporary(file);
    if (descriptor >= 0) {
        if (exists)
            fchmod(descriptor, old.st_mode & 0777);
        file->stream = fdopen(descriptor, "w");
        if (file->stream == NULL)
            close(descriptor);
    }
    if (file->stream == NULL)
        output_file_abandon(file);
    return file->stream != NULL;
}

bool output_file_commit(OutputFile *file)
{
    const bool replaces = file->temporary.length > 0;
    bool written = fflush(file->stream) == 0 && !ferror(file->stream) &&
                   (!replaces || file->is_cache || fsync(fileno(file->stream)) == 0) &&
                   (!file->is_nameless || name_temporary(file, fileno(file->stream)) == 0);
    if (written) {
        written = fclose(file->stream) == 0;
        file->stream = NULL;
    }
    if (written && replaces)
        written = rename(file->temporary.bytes, file->path.bytes) == 0;
    if (written)
        pending = NULL;
    output_file_abandon(file);
    return written;
}

void output_file_abandon(OutputFile *file)
{
    const int cause = errno;
    if (file->stream != NULL)
        fclose(file->stream);
    file->stream = NULL;
    output_file_remove_pending();
    buffer_free(&file->path);
    buffer_free(&file->temporary);
    errno = cause;
}

bool output_file_write(const char *path, OutputWriter *writer, void *context, Buffer *error)
{
    OutputFile file;
    const bool is_open = output_file_open(&file, path);
    if (is_open && !writer(context, file.stream, error)) {
        output_file_abandon(&file);
        return false;
    }
    if (is_open && output_file_commit(&file))
        return true;
    const int cause = errno;
    const char *role = output_file_input_at(path);
    if (role != NULL)
        buffer_printf(error, "%s: this is %s; choose another name", path, role);
    else
        buffer_printf(error, "%s: %s", path, strerror(cause));
    return false;
}

void output_file_remove_pending(void)
{
    const char *path = atomic_exchange(&pending, NULL);
    if (path != NULL)
        unlink(path);
}

bool output_file_is_same(const char *path, const char *input_path)
{
    struct stat input;
    struct stat output;
    const int failed =
        strcmp(input_path, "-") == 0 ? fstat(STDIN_FILENO, &input) : stat(input_path, &input);
    return !failed && stat(path, &output) == 0 && input.st_dev == output.st_dev &&
           input.st_ino == output.st_ino;
}

bool output_file_make_folders(const char *path)
{
    Buffer folder = {0};
    bool made = true;
    for (const char *slash = strchr(path + 1, '/'); made && slash; slash = strchr(slash + 1, '/')) {
        buffer_truncate(&folder, 0);
        buffer_add(&folder, (Span){path, slash - path});
        made = access(folder.bytes, F_OK) == 0 || mkdir(folder.bytes, 0700) == 0 || errno == EEXIST;
    }
    buffer_free(&folder);
    return made;
}
