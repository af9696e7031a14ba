#include "indexer/pipeline.h"

#include "base/threads.h"
#include "btf/tokenizer.h"

enum { SPARE_SLOTS = 4 };

typedef struct {
    Chunk chunk;
    bool tokenized;
} Slot;

typedef struct {
    Source *source;
    Intake *intake;
    const ScanPath *scan_path;
    PipelineReport *report;
    void *context;
    Chunker chunker;     /* belongs to the thread that is reading */
    StreamFormat format; /* set with the first chunk */

    pthread_mutex_t lock;
    pthread_cond_t changed;
    Slot slots[THREADS_MOST + SPARE_SLOTS];
    size_t slot_count;
    uint64_t next_to_read, next_to_index;
    bool reading, indexing, input_ended, finished;
} Pipeline;

/* These two are called with the lock held, and release it while they work. */

static void index_next(Pipeline *pipeline, Slot *slot)
{
    const bool first = pipeline->next_to_index == 0;
    pipeline->indexing = true;
    pthread_mutex_unlock(&pipeline->lock);
    if (first)
        intake_describe(pipeline->intake, pipeline->format);
    intake_take(pipeline->intake, &slot->chunk);
    pipeline->report(pipeline->context, &slot->chunk);
    const bool finished = pipeline->intake->state != INDEX_RUNNING;
    if (finished && !chunk_is_last(&slot->chunk))
        source_cancel(pipeline->source);
    pthread_mutex_lock(&pipeline->lock);
    pipeline->indexing = slot->tokenized = false;
    pipeline->finished = finished;
    pipeline->next_to_index++;
}

static void read_next(Pipeline *pipeline, Tokenizer *tokenizer)
{
    const bool first = pipeline->next_to_read == 0;
    Slot *slot = &pipeline->slots[pipeline->next_to_read++ % pipeline->slot_count];
    pipeline->reading = true;
    pthread_mutex_unlock(&pipeline->lock);

    chunk_read(&pipeline->chunker, &slot->chunk);
    if (first)
        pipeline->format = stream_format(pipeline->chunker.stream);
    pthread_mutex_lock(&pipeline->lock);
    pipeline->reading = false;
    pipeline->input_ended = chunk_is_last(&slot->chunk);
    pthread_cond_signal(&pipeline->changed);
    pthread_mutex_unlock(&pipeline->lock);
    /* The slot's last events may still be lent. */
    packer_drain(pipeline->intake->packer);
    tokenizer_run(tokenizer, &slot->chunk);
    pthread_mutex_lock(&pipeline->lock);
    slot->tokenized = true;
}

static void *work(void *context)
{
    Pipeline *pipeline = context;
    Tokenizer *tokenizer = tokenizer_new(&pipeline->intake->file->symbols, pipeline->scan_path);
    pthread_mutex_lock(&pipeline->lock);
    while (!pipeline->finished) {
        Slot *due = &pipeline->slots[pipeline->next_to_index % pipeline->slot_count];
        const bool has_room =
            pipeline->next_to_read - pipeline->next_to_index < pipeline->slot_count;
        if (due->tokenized && !pipeline->indexing) {
            index_next(pipeline, due);
            pthread_cond_signal(&pipeline->changed);
        } else if (has_room && !pipeline->reading && !pipeline->input_ended) {
            read_next(pipeline, tokenizer);
        } else {
            pthread_cond_wait(&pipeline->changed, &pipeline->lock);
        }
    }
    pthread_cond_broadcast(&pipeline->changed);
    pthread_mutex_unlock(&pipeline->lock);
    tokenizer_free(tokenizer);
    return NULL;
}

void pipeline_run(Source *source, Intake *intake, const IndexOptions *options,
                  PipelineReport *report, void *context)
{
    size_t path_count = 0;
    const size_t threads =
        options->threads > 0 ? MIN(options->threads, THREADS_MOST) : threads_available();
    Pipeline pipeline = {
        .source = source,
        .intake = intake,
        .scan_path = options->scan_path != NULL ? options->scan_path : scan_paths(&path_count),
        .report = report,
        .context = context,
        .chunker = {.stream = stream_open(source, options->member),
                    .chunk_bytes =
                        options->chunk_bytes > 0 ? options->chunk_bytes : CHUNK_DEFAULT_BYTES},
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .changed = PTHREAD_COND_INITIALIZER,
        .slot_count = threads + SPARE_SLOTS,
    };
    threads_run(threads, work, &pipeline);
    packer_drain(intake->packer);
    intake_describe_archive(intake, stream_format(pipeline.chunker.stream));
    for (size_t i = 0; i < pipeline.slot_count; i++)
        chunk_free(&pipeline.slots[i].chunk);
    buffer_free(&pipeline.chunker.unfinished_line);
    stream_close(pipeline.chunker.stream);
    pthread_cond_destroy(&pipeline.changed);
    pthread_mutex_destroy(&pipeline.lock);
}
