/* How a trace is to be indexed. All zeros gives the defaults. */
#ifndef BTFTOP_INDEX_OPTIONS_H
#define BTFTOP_INDEX_OPTIONS_H

#include "base/spill.h"
#include "base/times.h"
#include "btf/dialect.h"
#include "btf/scan.h"

typedef enum { WRAP_AUTO, WRAP_NONE, WRAP_BITS, WRAP_TIME } WrapMode;

/* When the trace's clock starts again from its lowest value. */
typedef struct {
    WrapMode mode;
    int bits;      /* with WRAP_BITS; at most 64 */
    TimeSpec time; /* with WRAP_TIME */
} Wrap;

/* How an index file is checked, if there is one: whole and at once, or as it is read. */
typedef enum { INDEX_USE_CHECKED, INDEX_USE_LAZILY, INDEX_USE_NONE } IndexUse;

typedef struct {
    Dialect dialect;
    Wrap wrap;
    /* With any, the idle tasks are those that match a glob, whatever their names suggest. */
    const char *const *idle_globs;
    size_t idle_glob_count;
    const char *member; /* of an archive; NULL: the first trace */
    bool follow;
    /* Only this window is kept, with the states that hold at its start. */
    TimeSpec from, to;
    /* With a window on a pipe, all events are kept until its end, so that late ones can be sorted
     * in. */
    bool sorts_pipe;

    /* If set, times in a coarser unit are converted to this one, so that two runs share an axis. */
    bool has_common_unit;
    TimeUnit common_unit;
    /* These change the speed and never the result. */
    IndexUse index_use;
    Spill *spill; /* for what does not fit in memory; may be NULL */
    size_t threads, chunk_bytes;
    const ScanPath *scan_path;
    bool is_unwatched; /* nobody reads the trace before the end, so late events are merged once */
    bool gives_way;    /* to the viewer, when every core is busy */
} IndexOptions;

#endif
