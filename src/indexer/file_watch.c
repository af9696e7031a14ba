#include "indexer/file_watch.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/threads.h"

struct FileWatch {
    char *path;
    int wake_descriptor;

    pthread_mutex_t lock; /* for the rest */

    SourceStamp stamp;
    SourceChange change;
    bool is_asked, has_thread, is_closed;
};

static void destroy(FileWatch *watch)
{
    if (watch->wake_descriptor >= 0)
        close(watch->wake_descriptor);

    pthread_mutex_destroy(&watch->lock);
    memory_free(watch->path);
    memory_free(watch);
}

static void wake(const FileWatch *watch)
{
    /* A full pipe means that the reader has been woken already. */
    while (write(watch->wake_descriptor, "", 1) < 0 && errno == EINTR)
        continue;
}

/* The thread lasts while it is asked, so an idle viewer has none. */
static void *run(void *context)
{
    FileWatch *watch = context;
    pthread_mutex_lock(&watch->lock);
    while (watch->is_asked && !watch->is_closed) {
        const SourceStamp stamp = watch->stamp;
        watch->is_asked = false;
        pthread_mutex_unlock(&watch->lock);
        const SourceChange change = source_compare(watch->path, &stamp);
        pthread_mutex_lock(&watch->lock);
        if (change != watch->change && !watch->is_closed)
            wake(watch);
        watch->change = change;
    }
    const bool is_closed = watch->is_closed;
    watch->has_thread = false;
    pthread_mutex_unlock(&watch->lock);
    if (is_closed)
        destroy(watch);
    return NULL;
}

FileWatch *file_watch_new(const char *path, int wake_descriptor)
{
    FileWatch *watch = memory_alloc(sizeof *watch);
    watch->path = path != NULL ? memory_copy_string(path) : NULL;
    watch->wake_descriptor = fcntl(wake_descriptor, F_DUPFD_CLOEXEC, 0);
    pthread_mutex_init(&watch->lock, NULL);

    return watch;
}

void file_watch_free(FileWatch *watch)
{
    if (watch == NULL)
        return;
    pthread_mutex_lock(&watch->lock);
    const bool has_thread = watch->has_thread;
    watch->is_closed = true;
    pthread_mutex_unlock(&watch->lock);
    /* Or else the thread does, whenever it returns. */
    if (!has_thread)
        destroy(watch);
}

SourceChange file_watch_ask(FileWatch *watch, SourceStamp stamp)
{
    pthread_mutex_lock(&watch->lock);
    const SourceChange change = watch->change;
    watch->stamp = stamp;
    watch->is_asked = true;
    pthread_t thread;
    if (!watch->has_thread && threads_start(&thread, run, watch)) {
        watch->has_thread = true;
        pthread_detach(thread);
    }
    pthread_mutex_unlock(&watch->lock);
    return change;
}
