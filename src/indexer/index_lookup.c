#include "indexer/index_lookup.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/paths.h"
#include "index/trace_image.h"
#include "indexer/index_stamp.h"

enum { MOST_NAME_BYTES = 100 };

static const char OTHER_UNIT[] = "the other run has a finer time unit";

bool index_lookup_path(const char *trace_path, IndexPlace place, Buffer *index_path)
{
    buffer_truncate(index_path, 0);
    if (place == INDEX_BESIDE_TRACE) {
        buffer_printf(index_path, "%s" INDEX_LOOKUP_SUFFIX, trace_path);
        return true;
    }
    char *whole = realpath(trace_path, NULL);
    const bool has_place =
        whole != NULL && paths_own_folder("XDG_CACHE_HOME", ".cache", index_path);
    if (has_place)
        buffer_printf(index_path, "%016" PRIx64 "-%.*s" INDEX_LOOKUP_SUFFIX,
                      fingerprint_of_text(span_of(whole)), MOST_NAME_BYTES, paths_last_part(whole));
    free(whole);
    return has_place;
}

/* These two return why the index will not do, or NULL. */

static const char *check_stamp(const Image *image, const char *trace_path,
                               const IndexOptions *options)
{
    Span stored;
    Buffer wanted = {0};
    const char *cause = !image_try_find(image, trace_image_key(ATTACHED_STAMP, 0, 0), &stored)
                            ? "it is damaged"
                        : !index_stamp_make(trace_path, options, &wanted)
                            ? "the trace cannot be compared with it"
                            : index_stamp_compare(stored, buffer_span(&wanted));
    buffer_free(&wanted);
    return cause;
}

static const char *load_trace(LoadedIndex *index, const IndexOptions *options)
{
    index->file = trace_new_file(NULL);
    index->trace = trace_image_load(index->image, index->file);
    const char *cause = index->trace == NULL ? "it is damaged"
                        : options->has_common_unit && index->file->unit > options->common_unit
                            ? OTHER_UNIT
                            : NULL;
    if (cause != NULL) {
        trace_free(index->trace);
        trace_free_file(index->file);
    }
    return cause;
}

LoadedIndex index_lookup_load(const char *trace_path, const IndexOptions *options,
                              IndexRefusal *refusal)
{
    LoadedIndex index = {0};
    Buffer path = {0};
    for (IndexPlace place = 0; place < INDEX_PLACE_COUNT && index.image == NULL; place++) {
        const char *cause = NULL;
        if (index_lookup_path(trace_path, place, &path))
            index.image = image_open(buffer_text(&path), INDEX_STAMP_VERSION,
                                     options->index_use == INDEX_USE_LAZILY, &cause);
        if (index.image != NULL && (cause = check_stamp(index.image, trace_path, options)) == NULL)
            cause = load_trace(&index, options);
        if (cause == NULL)
            continue;
        image_close(index.image);
        index = (LoadedIndex){0};
        if (refusal->cause == NULL) {
            buffer_set(&refusal->path, buffer_text(&path));
            refusal->cause = cause;
            refusal->is_renewable = cause != OTHER_UNIT;
        }
    }
    if (index.image != NULL) {
        buffer_free(&refusal->path);
        refusal->cause = NULL;
    }
    buffer_free(&path);
    return index;
}
