#include "indexer/indexer.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <unistd.h>

#include "base/threads.h"
#include "indexer/file_watch.h"
#include "indexer/pipeline.h"
#include "indexer/replay.h"

enum { FIRST_WAKE_MS = 10, WAKE_INTERVAL_MS = 100, PER_MILLE = 1000 };

struct Indexer {
    char *name;
    IndexOptions options;
    Source *source;
    FileWatch *file_watch;
    int wake_pipe[2];
    pthread_t thread;
    bool joined;
    Trace *handed_out;
    LoadedIndex index;
    IndexRefusal refusal;
    int64_t began_ms;

    /* The indexing threads' own. */
    MemoryWatch memory;
    Intake intake;
    Packer *packer;
    TraceFile *first_file, *second_file;
    int64_t next_wake_ms;
    uint64_t woken_lines;
    const Trace *woken_trace;
    bool unshown;

    /* Shared. The last two are written before the state becomes final. */
    _Atomic(Trace *) current;
    _Atomic IndexState state;
    atomic_bool has_paused;
    atomic_int replayed_per_mille;
    int64_t reading_ms;
    Buffer failure;
};

void indexer_wake(const Indexer *indexer)
{
    /* A full pipe means that the reader has been woken already. */
    while (write(indexer->wake_pipe[1], "", 1) < 0 && errno == EINTR)
        continue;
}

static void report_chunk(void *context, const Chunk *chunk)
{
    Indexer *indexer = context;
    const bool idle = chunk->status == CHUNK_IDLE;
    const int64_t now = times_clock_ms();
    const uint64_t lines = indexer->intake.lines_before;
    const bool pauses_first =
        idle && indexer->intake.saw_event && chunk->text.count == 0 && !indexer->has_paused;
    if (pauses_first)
        indexer->has_paused = true;
    const bool news = pauses_first || indexer->unshown || lines != indexer->woken_lines ||
                      indexer->current != indexer->woken_trace;
    if (!news || (!idle && now < indexer->next_wake_ms))
        return;
    /* The events that are held back appear only with the next idle chunk. */
    indexer->unshown = !idle;
    indexer->woken_lines = lines;
    indexer->woken_trace = indexer->current;
    indexer->next_wake_ms = now + WAKE_INTERVAL_MS;
    indexer_wake(indexer);
}

static void begin_pass(Indexer *indexer, TraceFile *file, bool keep_everything)
{
    intake_init(&indexer->intake,
                (SorterSetup){file, indexer->packer, &indexer->options, indexer->source,
                              &indexer->current, keep_everything});
}

/* What a window leaves out cannot be sorted afterwards, so a file is read a second time. */
static void sort_window(Indexer *indexer)
{
    Intake *intake = &indexer->intake;
    const uint64_t unmerged = sorter_unmerged(intake->sorter);
    if (unmerged == 0 || intake->state != INDEX_COMPLETE)
        return;
    if (indexer->options.follow || !source_rewind(indexer->source)) {
        intake->state = INDEX_RUNNING;
        intake_stop(intake, 0,
                    "left out %s far out of time order: --from and --to can sort those only in a "
                    "finished file",
                    text_plural(unmerged, "line").text);
        return;
    }
    intake_free(intake);
    indexer->second_file = trace_new_file(indexer->options.spill);
    begin_pass(indexer, indexer->second_file, true);
    pipeline_run(indexer->source, intake, &indexer->options, report_chunk, indexer);
}

static void end(Indexer *indexer, IndexState state, uint64_t line, const char *cause)
{
    buffer_set(&indexer->failure, indexer->name);
    if (line > 0)
        buffer_printf(&indexer->failure, ":%" PRIu64, line);
    buffer_printf(&indexer->failure, ": %s", cause);
    indexer->reading_ms = times_clock_ms() - indexer->began_ms;
    indexer->state = state;
    indexer_wake(indexer);
}

static void read_file(Indexer *indexer)
{
    Intake *intake = &indexer->intake;
    pipeline_run(indexer->source, intake, &indexer->options, report_chunk, indexer);
    sort_window(indexer);
    Buffer cause = {0};
    buffer_add(&cause, buffer_span(&intake->failure));
    intake_free(intake);
    end(indexer, intake->state, intake->failure_line, buffer_text(&cause));
    buffer_free(&cause);
}

static void report_replay(void *context, double fraction)
{
    Indexer *indexer = context;
    indexer->replayed_per_mille = fraction * PER_MILLE;
    if (times_clock_ms() < indexer->next_wake_ms)
        return;
    indexer->next_wake_ms = times_clock_ms() + WAKE_INTERVAL_MS;
    indexer_wake(indexer);
}

static void replay_index(Indexer *indexer)
{
    const Replay replay = {&indexer->index, &indexer->options, indexer->source,
                           indexer->packer, report_replay,     indexer};
    uint64_t line = 0;
    const bool is_whole = replay_run(&replay, indexer->current, &line);
    end(indexer, is_whole ? INDEX_COMPLETE : INDEX_PARTIAL, line,
        "the window does not fit in memory; without --from and --to, the index opens whole");
}

static void *run(void *context)
{
    Indexer *indexer = context;
    memory_watch(&indexer->memory);
    if (indexer->options.gives_way)
        threads_give_way();
    (indexer->index.trace != NULL ? replay_index : read_file)(indexer);
    return NULL;
}

/* Reads nothing yet. */
static Indexer *open_file(const char *path, const IndexOptions *options, Buffer *error)
{
    const char *name = strcmp(path, "-") == 0 ? "(standard input)" : path;
    buffer_printf(error, "%s: ", name);
    Source *source = source_open(path, options->follow, error);
    if (source == NULL)
        return NULL;
    Indexer *indexer = memory_alloc(sizeof *indexer);
    if (pipe2(indexer->wake_pipe, O_NONBLOCK | O_CLOEXEC) != 0) {
        buffer_add_string(error, strerror(errno));
        source_close(source);
        memory_free(indexer);
        return NULL;
    }
    indexer->name = memory_copy_string(name);
    indexer->options = *options;

    indexer->source = source;
    buffer_truncate(error, 0);
    return indexer;
}

static Indexer *launch(Indexer *indexer)
{
    const IndexOptions *options = &indexer->options;
    const char *path = source_path(indexer->source);
    if (path != NULL && !options->follow && options->index_use != INDEX_USE_NONE)
        indexer->index = index_lookup_load(path, options, &indexer->refusal);
    const Trace *whole = indexer->index.trace;
    indexer->packer = packer_new();
    indexer->began_ms = times_clock_ms();
    indexer->next_wake_ms = indexer->began_ms + FIRST_WAKE_MS;
    indexer->first_file = whole != NULL ? indexer->index.file : trace_new_file(options->spill);

    const bool has_window = options->from.given || options->to.given;
    if (whole != NULL && !has_window) {
        indexer->current = indexer->index.trace;
        indexer->index.trace = NULL;
        indexer->joined = true;
        end(indexer, INDEX_COMPLETE, 0, "");
        return indexer;
    }
    if (whole != NULL)
        indexer->current = trace_new(whole->file, whole->reading);
    else
        begin_pass(indexer, indexer->first_file,
                   has_window && options->sorts_pipe && source_is_pipe(indexer->source));
    if (!threads_start(&indexer->thread, run, indexer)) {
        if (whole == NULL)
            intake_free(&indexer->intake);
        indexer->joined = true;
        end(indexer, INDEX_FAILED, 0, "the system has no thread left for the indexer");
    }
    return indexer;
}

Indexer *indexer_start(const char *path, const IndexOptions *options, Buffer *error)
{
    Indexer *indexer = open_file(path, options, error);
    return indexer != NULL ? launch(indexer) : NULL;
}

Indexer *indexer_restart(Indexer *old, const IndexerRestart *restart, Buffer *error)
{
    Indexer *indexer = open_file(old->name, &old->options, error);
    if (indexer == NULL)
        return NULL;
    indexer->options.is_unwatched = false;
    restart->before(restart->context);
    indexer_free(old);
    memory_restore_reserve();
    if (restart->between != NULL)
        restart->between(restart->context, &indexer->options);
    return launch(indexer);
}

void indexer_wait(Indexer *indexer)
{
    if (!indexer->joined)
        pthread_join(indexer->thread, NULL);
    indexer->joined = true;
}

void indexer_free(Indexer *indexer)
{
    source_cancel(indexer->source);
    indexer_wait(indexer);
    file_watch_free(indexer->file_watch);
    source_close(indexer->source);
    for (size_t i = 0; i < COUNT_OF(indexer->wake_pipe); i++)
        close(indexer->wake_pipe[i]);
    packer_free(indexer->packer);
    trace_free(indexer->current);
    trace_free(indexer->index.trace);
    trace_free_file(indexer->first_file);
    if (indexer->second_file != NULL)
        trace_free_file(indexer->second_file);
    image_close(indexer->index.image);
    buffer_free(&indexer->refusal.path);
    buffer_free(&indexer->failure);
    memory_free(indexer->name);
    memory_free(indexer);
}

IndexStatus indexer_status(const Indexer *indexer)
{
    const Source *source = indexer->source;
    IndexStatus status = {.state = indexer->state,
                          .bytes = source_position(source),
                          .is_pipe = source_is_pipe(source),
                          .is_live = source_is_live(source),
                          .has_paused = indexer->has_paused,
                          .has_index_file = indexer->index.image != NULL,
                          .refusal = indexer->refusal.cause != NULL ? &indexer->refusal : NULL};
    const double size = source_size(source);
    status.fraction = status.has_index_file ? 1.0 * indexer->replayed_per_mille / PER_MILLE
                      : size > 0            ? MIN(status.bytes / size, 1)
                                            : -1;
    status.index_would_fit = status.state == INDEX_PARTIAL && indexer->memory.exhausted &&
                             !status.has_index_file && !status.is_live &&
                             source_path(source) != NULL;
    if (status.state != INDEX_RUNNING)
        status.reading_ms = indexer->reading_ms;
    if (status.state == INDEX_PARTIAL || status.state == INDEX_FAILED)
        status.failure = buffer_text(&indexer->failure);
    return status;
}

SourceChange indexer_file_change(Indexer *indexer)
{
    if (indexer->file_watch == NULL)
        indexer->file_watch = file_watch_new(source_path(indexer->source), indexer->wake_pipe[1]);
    return file_watch_ask(indexer->file_watch, source_stamp(indexer->source));
}

void indexer_check_index_file(const Indexer *indexer)
{
    image_check_untouched(indexer->index.image);
}

SourceStamp indexer_source_stamp(const Indexer *indexer)
{
    return source_stamp(indexer->source);
}

const IndexOptions *indexer_options(const Indexer *indexer)
{
    return &indexer->options;
}

const char *indexer_name(const Indexer *indexer)
{
    return indexer->name;
}

const Trace *indexer_trace(Indexer *indexer)
{
    return indexer->handed_out = indexer->current;
}

void indexer_release_older(Indexer *indexer)
{
    trace_free(indexer->handed_out->older);
    indexer->handed_out->older = NULL;
}

int indexer_wake_descriptor(const Indexer *indexer)
{
    return indexer->wake_pipe[0];
}

void indexer_drain(const Indexer *indexer)
{
    char bytes[64];
    while (read(indexer->wake_pipe[0], bytes, sizeof bytes) > 0)
        continue;
}
