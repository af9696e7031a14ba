#include "export/index_file.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/output_file.h"
#include "base/parallel.h"
#include "indexer/index_lookup.h"
#include "indexer/index_stamp.h"
#include "query/catalog.h"
#include "query/chart/coloring.h"
#include "query/chart/sheet_making.h"
#include "query/diagnosis/diagnose.h"
#include "query/diagnosis/stored_diagnoses.h"
#include "query/option_check.h"

enum {
    SLOW_READING_MS = 3000,
    LOOK_INTERVAL_MS = 20,
    SHEETS_ONE_IN = 6,
    LEAST_SHEET_BYTES = 4 << 20,
    WASTE_ONE_IN = 8,
    EVENTS_FOR_THREADS = 100000,
};

typedef struct {
    const char *trace_path;
    const IndexOptions *options;
    IndexFileResult *result;
    Buffer path;
    OutputFile output;
    Spill *spill;

    Progress *progress;
    double done, stage; /* shares of the whole work: before this stage, and this stage's own */

    const Trace *trace;
    ImageWriter *writer;
    SheetPlan plan;
} Making;

static bool report(void *context, double fraction)
{
    Making *making = context;
    Progress *outer = making->progress;
    spill_trim(making->spill);
    if (outer != NULL && outer->report != NULL && !outer->cancelled)
        outer->cancelled = !outer->report(outer->context, making->done + making->stage * fraction);
    return !progress_cancelled(outer);
}

/* It takes that share of what is left. */
static Progress begin_stage(Making *making, double share)
{
    making->done += making->stage;
    making->stage = (1 - making->done) * share;
    return (Progress){.report = report, .context = making};
}

static bool fail(Making *making, const char *path, const char *cause)
{
    if (!progress_cancelled(making->progress))
        buffer_printf(&making->result->message, "%s: %s", path, cause);
    return false;
}

/* It holds all that the trace does, so it is for no more people to read. */
static void limit_readers(int descriptor, const struct stat *trace)
{
    struct stat file;
    mode_t allowed = trace->st_mode | S_IRUSR | S_IWUSR;
    if (fstat(descriptor, &file) != 0)
        return;
    /* A group that is not the trace's gets no more than everyone does. */
    if (file.st_gid != trace->st_gid && fchown(descriptor, file.st_uid, trace->st_gid) != 0)
        allowed &= S_IRWXU | S_IRWXO | (allowed & S_IRWXO) << 3;
    fchmod(descriptor, file.st_mode & allowed & 0666);
}

static bool open_at(Making *making, IndexPlace place, const struct stat *trace)
{
    struct stat file;
    if (!index_lookup_path(making->trace_path, place, &making->path))
        return false;
    const char *path = buffer_text(&making->path);
    /* The user has not named this file, so a link here must not get its target overwritten. */
    const bool exists = lstat(path, &file) == 0;
    if (!exists && errno != ENOENT)
        return false;
    errno = EEXIST;
    if ((exists && (!S_ISREG(file.st_mode) || output_file_is_same(path, making->trace_path))) ||
        (place == INDEX_IN_CACHE && !output_file_make_folders(path)) ||
        !output_file_open(&making->output, path))
        return false;
    making->output.is_cache = true;
    limit_readers(fileno(making->output.stream), trace);
    return true;
}

static bool open_output(Making *making)
{
    struct stat trace = {0};
    if (strcmp(making->trace_path, "-") != 0 && stat(making->trace_path, &trace) != 0)
        return fail(making, making->trace_path, strerror(errno));
    if (!S_ISREG(trace.st_mode))
        return fail(making, making->trace_path, "only a regular file can have an index");
    if (open_at(making, INDEX_BESIDE_TRACE, &trace))
        return true;
    const int cause = errno;
    if (open_at(making, INDEX_IN_CACHE, &trace))
        return true;
    if (making->path.length > 0)
        return fail(making, buffer_text(&making->path), strerror(errno));
    buffer_printf(&making->result->message,
                  "%s" INDEX_LOOKUP_SUFFIX ": %s, and neither XDG_CACHE_HOME nor HOME is set",
                  making->trace_path, strerror(cause));
    return false;
}

static bool is_same_time(struct timespec a, struct timespec b)
{
    return a.tv_sec == b.tv_sec && a.tv_nsec == b.tv_nsec;
}

static bool is_as_it_was_read(const Indexer *indexer)
{
    const struct stat then = indexer_source_stamp(indexer).opened;
    struct stat now;
    return stat(indexer_name(indexer), &now) == 0 && now.st_dev == then.st_dev &&
           now.st_ino == then.st_ino && now.st_size == then.st_size &&
           is_same_time(now.st_mtim, then.st_mtim) && is_same_time(now.st_ctim, then.st_ctim);
}

static void attach_diagnoses(const Making *making, Progress *progress)
{
    Diagnoses diagnoses = {0};
    if (diagnose_trace(making->trace, NULL, &diagnoses, progress))
        stored_diagnoses_attach(&diagnoses, making->writer);
    else
        making->result->lacks_diagnoses = true;
    diagnosis_free_all(&diagnoses);
}

/* The diagnoses take longest, so they begin first. */
static void attach_answer(void *context, size_t index, Progress *progress)
{
    const Making *making = context;
    if (index == 0)
        attach_diagnoses(making, progress);
    else
        sheet_making_fulfil(&making->plan, &making->plan.orders.items[index - 1], making->writer,
                            progress);
}

static void attach_answers(Making *making)
{
    Progress progress = begin_stage(making, 0.85);
    const uint64_t events = trace_event_count(making->trace);
    catalog_attach(making->trace, making->writer);
    coloring_attach(making->trace, making->writer);
    sheet_making_attach_totals(making->trace, making->writer);
    spill_trim(making->spill);
    sheet_plan_make(&making->plan, making->trace,
                    MAX(image_writer_size(making->writer) / SHEETS_ONE_IN, LEAST_SHEET_BYTES));
    progress.total = making->plan.steps + events;
    parallel_for_each(making->plan.orders.count + 1,
                      events > EVENTS_FOR_THREADS && making->options->threads != 1, attach_answer,
                      making, &progress);
    sheet_plan_free(&making->plan);
}

static bool write_image(Making *making, const Indexer *indexer, int descriptor)
{
    Buffer stamp = {0};
    if (!index_stamp_make(making->trace_path, making->options, &stamp) ||
        !is_as_it_was_read(indexer)) {
        buffer_free(&stamp);
        return fail(making, making->trace_path, "it changed while it was being read");
    }
    making->writer = image_writer_new(descriptor, making->spill);
    image_writer_attach(making->writer, trace_image_key(ATTACHED_STAMP, 0, 0), buffer_span(&stamp));
    buffer_free(&stamp);
    Progress progress = begin_stage(making, making->spill != NULL ? 0.02 : 0.2);
    trace_image_save(making->trace, making->writer, &progress);
    attach_answers(making);
    progress = begin_stage(making, 1);
    const bool is_written = !progress_cancelled(making->progress) &&
                            image_writer_finish(making->writer, INDEX_STAMP_VERSION, &progress);
    const int cause = errno;
    image_writer_free(making->writer);
    return is_written || fail(making, buffer_text(&making->path), strerror(cause));
}

static bool finish(Making *making, bool is_written)
{
    struct stat file = {0};
    is_written = is_written && ((fstat(fileno(making->output.stream), &file) == 0 &&
                                 output_file_commit(&making->output)) ||
                                fail(making, buffer_text(&making->path), strerror(errno)));
    output_file_abandon(&making->output);
    if (is_written)
        buffer_printf(&making->result->message, "Wrote %s (%s)", buffer_text(&making->path),
                      text_bytes(file.st_size).text);
    buffer_free(&making->path);
    return is_written;
}

bool index_file_can_save(const Indexer *indexer)
{
    const IndexOptions *options = indexer_options(indexer);
    const IndexStatus status = indexer_status(indexer);
    return status.state == INDEX_COMPLETE && !status.is_live && !status.has_index_file &&
           !options->from.given && !options->to.given && !options->has_common_unit &&
           is_as_it_was_read(indexer);
}

bool index_file_save(const Indexer *indexer, const Trace *trace, IndexFileResult *result,
                     Progress *progress)
{
    Making making = {.trace_path = indexer_name(indexer),
                     .options = indexer_options(indexer),
                     .result = result,
                     .progress = progress,
                     .trace = trace};
    return finish(&making, open_output(&making) &&
                               write_image(&making, indexer, fileno(making.output.stream)));
}

static bool await_trace(Making *making, Indexer *indexer)
{
    struct pollfd news = {.fd = indexer_wake_descriptor(indexer), .events = POLLIN};
    begin_stage(making, 0.7);
    while (indexer_status(indexer).state == INDEX_RUNNING) {
        if (!report(making, MAX(indexer_status(indexer).fraction, 0)))
            return false;
        poll(&news, 1, LOOK_INTERVAL_MS);
        indexer_drain(indexer);
    }
    indexer_wait(indexer);
    making->trace = indexer_trace(indexer);
    if (spill_state(making->spill).failure != 0)
        return fail(making, buffer_text(&making->path),
                    strerror(spill_state(making->spill).failure));
    const char *failure = indexer_status(indexer).failure;
    Buffer mistake = {0};
    if (failure != NULL)
        buffer_set(&making->result->message, failure);
    const bool is_usable =
        failure == NULL && (option_check_idle(making->trace, making->options, &mistake) ||
                            fail(making, making->trace_path, buffer_text(&mistake)));
    buffer_free(&mistake);
    return is_usable;
}

/* The lists are mostly in the file already. If sorting left much waste there, begin a new one. */
static bool write_spilled(Making *making, const Indexer *indexer)
{
    const SpillState spilled = spill_state(making->spill);
    if (spilled.waste <= spilled.end / WASTE_ONE_IN)
        return write_image(making, indexer, spilled.descriptor);
    output_file_abandon(&making->output);
    return open_output(making) && write_image(making, indexer, fileno(making->output.stream));
}

bool index_file_build(const char *path, const IndexOptions *options, IndexFileResult *result,
                      Progress *progress)
{
    IndexOptions whole = *options;
    Making making = {.trace_path = path, .options = &whole, .result = result, .progress = progress};
    if (!open_output(&making))
        return finish(&making, false);
    const int descriptor = fcntl(fileno(making.output.stream), F_DUPFD_CLOEXEC, 0);
    whole.from = whole.to = (TimeSpec){0};
    whole.follow = whole.has_common_unit = false;
    whole.is_unwatched = true;
    whole.index_use = INDEX_USE_NONE;
    whole.spill = making.spill = spill_new(descriptor, IMAGE_HEADER_BYTES);

    Indexer *indexer = indexer_start(path, &whole, &result->message);
    const bool is_written =
        indexer != NULL && await_trace(&making, indexer) && write_spilled(&making, indexer);
    if (indexer != NULL)
        indexer_free(indexer);
    spill_free(making.spill);
    close(descriptor);
    return finish(&making, is_written);
}

bool index_file_would_help(const Indexer *indexer)
{
    const IndexStatus status = indexer_status(indexer);
    return status.state == INDEX_COMPLETE && status.reading_ms >= SLOW_READING_MS &&
           !status.is_live && !status.has_index_file &&
           indexer_options(indexer)->index_use != INDEX_USE_NONE && is_as_it_was_read(indexer);
}
