#include "fuzz/index_files.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/file_io.h"
#include "base/hash.h"
#include "export/index_file.h"
#include "index/trace_image.h"
#include "indexer/index_lookup.h"
#include "indexer/index_stamp.h"

typedef enum { HARM_NONE, HARM_OVERWRITE, HARM_CUT, HARM_REPLACE, HARM_FORGE, HARM_COUNT } Harm;

enum { MOST_FORGED_BYTES = 4 };

static const IndexOptions OPTIONS = {.threads = 1, .chunk_bytes = 1 << 14};

static void insist(bool is_true)
{
    if (!is_true)
        abort();
}

static bool is_taken(const char *trace_path)
{
    IndexRefusal refusal = {0};
    const LoadedIndex index = index_lookup_load(trace_path, &OPTIONS, &refusal);
    insist((index.trace == NULL) == (refusal.cause != NULL));
    if (index.trace != NULL) {
        trace_free(index.trace);
        trace_free_file(index.file);
        image_close(index.image);
    }
    buffer_free(&refusal.path);
    return index.trace != NULL;
}

/* The first byte is sure to differ. */
static void overwrite(int descriptor, uint64_t offset, Span bytes)
{
    uint8_t first = 0;
    insist(file_io_read(descriptor, &first, 1, offset));
    first ^= 1 << offset % 8;
    insist(file_io_write(descriptor, bytes.start, bytes.length, offset) &&
           file_io_write(descriptor, &first, 1, offset));
}

/* With right checksums, so that the bytes get as far as the loader. */
static void forge(const char *index_path, int descriptor, uint64_t choice, Span input)
{
    const char *cause = NULL;
    Image *image = image_open(index_path, INDEX_STAMP_VERSION, false, &cause);
    Span table;
    insist(image != NULL && image_try_find(image, trace_image_key(ATTACHED_TRACE, 0, 0), &table));
    const void *start = table.start;
    const uint8_t *first = start;
    const size_t skipped = choice % table.length;
    input.length = MIN(MIN(input.length, choice % MOST_FORGED_BYTES), table.length - skipped);
    overwrite(descriptor, first - image->bytes + skipped, input);
    insist(image_format_sum_file(&image->header, descriptor, true, NULL));
    image_close(image);
}

void index_files_try(const char *trace_path, const char *index_path, Span input, size_t variant)
{
    IndexFileResult result = {0};
    const bool is_built = index_file_build(trace_path, &OPTIONS, &result, NULL);
    buffer_free(&result.message);
    const Harm harm = is_built ? variant % HARM_COUNT : HARM_REPLACE;
    const int descriptor = open(index_path, O_RDWR | O_CREAT, 0600);
    const uint64_t size = lseek(descriptor, 0, SEEK_END);
    const uint64_t choice = hash_bytes(input.start, input.length);
    if (harm == HARM_OVERWRITE)
        overwrite(descriptor, choice % (choice >> 63 ? size : sizeof(ImageHeader)), input);
    else if (harm == HARM_CUT)
        insist(ftruncate(descriptor, choice % size) == 0);
    else if (harm == HARM_REPLACE)
        insist(ftruncate(descriptor, 0) == 0 &&
               file_io_write(descriptor, input.start, input.length, 0));
    else if (harm == HARM_FORGE)
        forge(index_path, descriptor, choice, input);
    close(descriptor);
    insist(is_taken(trace_path) == (harm == HARM_NONE) || harm == HARM_FORGE);
    /* Checksums are against accidents, so what a forgery says is not gone into. */
    if (harm == HARM_FORGE)
        unlink(index_path);
}
