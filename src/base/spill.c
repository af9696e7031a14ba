#include "base/spill.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/file_io.h"
#include "base/memory.h"
#include "base/times.h"
#include "base/vector.h"

/*
 * The kernel may cache each write as one piece, and map all of a piece when a byte of it is
 * touched. Lists that grow slowly keep touching old pages, so the pieces must be small.
 */
enum { WRITE_BYTES = 64 << 10 };
enum { JUMPS_PER_LOOK = 32 };

typedef struct {
    uint8_t *pages;
    size_t size;
} Extent;

/* In bytes. */
typedef struct {
    uint64_t all, of_files;
} Residence;

struct Spill {
    pthread_mutex_t lock;
    SpillState state;
    VECTOR(Extent) extents;
    int resident_descriptor;
    Residence at_first; /* its files are the program's own code */
    atomic_uint jumps;
};

static bool measure(const Spill *spill, Residence *residence)
{
    char text[128] = {0};
    if (pread(spill->resident_descriptor, text, sizeof text - 1, 0) <= 0)
        return false;
    Span fields = span_of(text);
    int64_t all = 0;
    int64_t of_files = 0;
    span_take_word(&fields);
    span_to_integer(span_take_word(&fields), &all);
    span_to_integer(span_take_word(&fields), &of_files);
    const uint64_t page_size = sysconf(_SC_PAGESIZE);
    *residence = (Residence){all * page_size, of_files * page_size};
    return true;
}

Spill *spill_new(int descriptor, uint64_t offset)
{
    Spill *spill = memory_alloc(sizeof *spill);
    pthread_mutex_init(&spill->lock, NULL);
    spill->state = (SpillState){.descriptor = descriptor, .end = offset};
    spill->resident_descriptor = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
    measure(spill, &spill->at_first);
    return spill;
}

void spill_free(Spill *spill)
{
    if (spill == NULL)
        return;
    if (spill->resident_descriptor >= 0)
        close(spill->resident_descriptor);
    VECTOR_FREE(&spill->extents);
    pthread_mutex_destroy(&spill->lock);
    memory_free(spill);
}

uint64_t spill_move(Spill *spill, uint8_t *pages, size_t size)
{
    const int descriptor = spill->state.descriptor;
    pthread_mutex_lock(&spill->lock);
    const uint64_t offset = spill->state.end;
    bool is_moved = spill->state.failure == 0;
    spill->state.end += size;
    pthread_mutex_unlock(&spill->lock);

    for (size_t done = 0; is_moved && done < size; done += WRITE_BYTES)
        is_moved =
            file_io_write(descriptor, pages + done, MIN(WRITE_BYTES, size - done), offset + done);
    is_moved = is_moved && memory_replace_by_file(pages, size, descriptor, offset);

    pthread_mutex_lock(&spill->lock);
    if (is_moved)
        VECTOR_PUSH(&spill->extents, (Extent){pages, size});
    else if (spill->state.failure == 0)
        spill->state.failure = errno;
    pthread_mutex_unlock(&spill->lock);
    if (!is_moved)
        memory_current_watch()->exhausted = true;
    spill_trim(spill);
    return is_moved ? offset : 0;
}

void spill_drop(Spill *spill, uint8_t *pages, size_t size)
{
    pthread_mutex_lock(&spill->lock);
    size_t i = spill->extents.count - 1;
    while (spill->extents.items[i].pages != pages)
        i--;
    spill->extents.items[i] = spill->extents.items[--spill->extents.count];
    spill->state.waste += size;
    munmap(pages, size);
    pthread_mutex_unlock(&spill->lock);
}

/* Where the system does not tell, it has to be assumed. */
static bool is_crowded(const Spill *spill)
{
    Residence now;
    /* Sending out less than an eighth would cost more than it gains. */
    return !measure(spill, &now) ||
           (now.all > memory_ceiling() / 8 * 5 &&
            now.of_files > spill->at_first.of_files + memory_ceiling() / 8);
}

void spill_trim(Spill *spill)
{
    if (spill == NULL || !is_crowded(spill))
        return;
    pthread_mutex_lock(&spill->lock);
    for (size_t i = 0; i < spill->extents.count; i++)
        madvise(spill->extents.items[i].pages, spill->extents.items[i].size, MADV_DONTNEED);
    pthread_mutex_unlock(&spill->lock);
}

void spill_count_jump(Spill *spill)
{
    if (atomic_fetch_add_explicit(&spill->jumps, 1, memory_order_relaxed) % JUMPS_PER_LOOK == 0)
        spill_trim(spill);
}

SpillState spill_state(Spill *spill)
{
    pthread_mutex_lock(&spill->lock);
    const SpillState state = spill->state;
    pthread_mutex_unlock(&spill->lock);
    return state;
}
