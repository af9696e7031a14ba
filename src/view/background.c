#include "view/background.h"

#include <time.h>

#include "base/threads.h"

enum {
    /* Work of more steps than this does not fit in a frame. */
    INLINE_STEPS = 60000,
    /* While a trace grows, at most one part in this many goes to renewing an answer. */
    REST_FACTOR = 10,
    LEAST_REST_MS = 500,
    PROGRESS_FRAME_MS = 100,
    PER_MILLE = 1000,
};

typedef struct {
    Background *background;
    const Inquiry *inquiry;
    void *question, *answer;
    uint64_t events, serial;
    int64_t began_ms, renew_ms;
    pthread_t thread;
    bool has_thread, succeeded;
    atomic_bool is_cancelled, is_done;
    atomic_int per_mille;
} Task;

typedef struct {
    const Inquiry *inquiry;
    Task *done, *running;
    int64_t due_ms; /* when it is to be asked again; 0 if never */
} Topic;

struct Background {
    const Trace *trace;
    const Indexer *indexer;
    bool uses_threads, is_growing;
    VECTOR(Topic) topics;
    VECTOR(Task *) cancelled; /* whose threads may still be running */
    pthread_mutex_t lock;
    pthread_cond_t ended;
};

Background *background_new(const Trace *trace, const Indexer *indexer)
{
    Background *background = memory_alloc(sizeof *background);
    background->trace = trace;
    background->indexer = indexer;
    pthread_mutex_init(&background->lock, NULL);
    pthread_cond_init(&background->ended, NULL);
    return background;
}

static void free_task(Task *task)
{
    if (task == NULL)
        return;
    if (task->has_thread)
        pthread_join(task->thread, NULL);
    task->inquiry->clear(task->answer);
    memory_free(task->answer);
    memory_free(task->question);
    memory_free(task);
}

static void cancel_running(Background *background, Topic *topic)
{
    if (topic->running == NULL)
        return;
    topic->running->is_cancelled = true;
    VECTOR_PUSH(&background->cancelled, topic->running);
    topic->running = NULL;
}

void background_free(Background *background)
{
    if (background == NULL)
        return;
    for (size_t i = 0; i < background->topics.count; i++) {
        cancel_running(background, &background->topics.items[i]);
        free_task(background->topics.items[i].done);
    }
    for (size_t i = 0; i < background->cancelled.count; i++)
        free_task(background->cancelled.items[i]);
    VECTOR_FREE(&background->topics);
    VECTOR_FREE(&background->cancelled);
    pthread_cond_destroy(&background->ended);
    pthread_mutex_destroy(&background->lock);
    memory_free(background);
}

void background_configure(Background *background, bool uses_threads, bool is_growing)
{
    background->uses_threads = uses_threads;
    background->is_growing = is_growing;
}

static bool note_progress(void *context, double fraction)
{
    Task *task = context;
    task->per_mille = fraction * PER_MILLE;
    return !task->is_cancelled;
}

/* False if it was cancelled or ran out of its budget of steps; 0 sets no limit. */
static bool compute(Task *task, uint64_t budget)
{
    Progress progress = {.report = note_progress, .context = task, .budget = budget};
    MemoryWatch watch = {0};
    MemoryWatch *outer_watch = memory_watch(&watch);
    task->succeeded =
        task->inquiry->compute(task->background->trace, task->question, task->answer, &progress);
    memory_watch(outer_watch);
    const int64_t now = times_clock_ms();
    if (budget == 0)
        task->renew_ms = now + MAX((now - task->began_ms) * REST_FACTOR, LEAST_REST_MS);
    return !progress.cancelled;
}

static void *run(void *context)
{
    Task *task = context;
    Background *background = task->background;
    threads_give_way();
    compute(task, 0);
    pthread_mutex_lock(&background->lock);
    task->is_done = true;
    pthread_cond_broadcast(&background->ended);
    pthread_mutex_unlock(&background->lock);
    indexer_wake(background->indexer);
    return NULL;
}

static Task *start(Background *background, const Inquiry *inquiry, const void *question,
                   bool may_be_quick)
{
    static uint64_t last_serial;
    Task *task = memory_alloc(sizeof *task);
    task->background = background;
    task->inquiry = inquiry;
    task->question = memcpy(memory_alloc(inquiry->question_size), question, inquiry->question_size);
    task->answer = memory_alloc(inquiry->answer_size);
    task->events = trace_event_count(background->trace);
    task->serial = ++last_serial;
    task->began_ms = times_clock_ms();
    if (!may_be_quick || !compute(task, INLINE_STEPS)) {
        inquiry->clear(task->answer);
        memset(task->answer, 0, inquiry->answer_size);
        task->per_mille = 0;
        task->has_thread = background->uses_threads && threads_start(&task->thread, run, task);
        if (task->has_thread)
            return task;
        compute(task, 0);
    }
    task->is_done = true;
    return task;
}

static Topic *topic_of(Background *background, const Inquiry *inquiry)
{
    for (size_t i = 0; i < background->topics.count; i++)
        if (background->topics.items[i].inquiry == inquiry)
            return &background->topics.items[i];
    VECTOR_PUSH(&background->topics, (Topic){.inquiry = inquiry});
    return &background->topics.items[background->topics.count - 1];
}

static void collect(Background *background, Topic *topic)
{
    size_t kept = 0;
    for (size_t i = 0; i < background->cancelled.count; i++) {
        Task *task = background->cancelled.items[i];
        if (task->is_done)
            free_task(task);
        else
            background->cancelled.items[kept++] = task;
    }
    background->cancelled.count = kept;
    if (topic->running != NULL && topic->running->is_done) {
        free_task(topic->done);
        topic->done = topic->running;
        topic->running = NULL;
    }
}

static bool answers(const Task *done, const void *question)
{
    return done != NULL &&
           done->inquiry->covers(done->question, done->succeeded ? done->answer : NULL, question);
}

static bool is_outdated(const Background *background, const Task *done)
{
    return done->succeeded && done->events != trace_event_count(background->trace) &&
           (done->inquiry->is_final == NULL || !done->inquiry->is_final(done->answer));
}

Answer background_ask(Background *background, const Inquiry *inquiry, const void *question)
{
    Topic *topic = topic_of(background, inquiry);
    collect(background, topic);
    const int64_t now = times_clock_ms();
    const bool is_answered = answers(topic->done, question);
    const bool is_wanted = !is_answered || is_outdated(background, topic->done);
    const bool rests = is_answered && background->is_growing && now < topic->done->renew_ms;
    if (topic->running != NULL &&
        (!is_wanted || !inquiry->covers(topic->running->question, NULL, question)))
        cancel_running(background, topic);
    if (is_wanted && !rests && topic->running == NULL) {
        topic->running =
            start(background, inquiry, question, !is_answered || topic->done->renew_ms == 0);
        if (!topic->running->has_thread)
            collect(background, topic);
    }
    topic->due_ms = topic->running != NULL ? now + PROGRESS_FRAME_MS
                    : is_wanted && rests   ? topic->done->renew_ms
                                           : 0;
    const Task *done = answers(topic->done, question) ? topic->done : NULL;
    return (Answer){.content = done != NULL && done->succeeded ? done->answer : NULL,
                    .serial = done != NULL ? done->serial : 0,
                    .is_pending = topic->due_ms != 0,
                    .has_failed = done != NULL && !done->succeeded,
                    .fraction =
                        topic->running != NULL ? 1.0 * topic->running->per_mille / PER_MILLE : 0};
}

void background_wait(Background *background, const Inquiry *inquiry, int timeout_ms)
{
    const Task *task = topic_of(background, inquiry)->running;
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    const int64_t nanoseconds = until.tv_nsec + timeout_ms * INT64_C(1000000);
    until.tv_sec += nanoseconds / 1000000000;
    until.tv_nsec = nanoseconds % 1000000000;
    pthread_mutex_lock(&background->lock);
    if (task != NULL && !task->is_done)
        pthread_cond_timedwait(&background->ended, &background->lock, &until);
    pthread_mutex_unlock(&background->lock);
}

void background_retry(Background *background)
{
    for (size_t i = 0; i < background->topics.count; i++) {
        Topic *topic = &background->topics.items[i];
        if (topic->done != NULL && !topic->done->succeeded) {
            free_task(topic->done);
            topic->done = NULL;
        }
    }
}

int background_timeout_ms(const Background *background)
{
    const int64_t now = times_clock_ms();
    int64_t soonest = INT64_MAX;
    for (size_t i = 0; i < background->topics.count; i++)
        if (background->topics.items[i].due_ms != 0)
            soonest = MIN(soonest, background->topics.items[i].due_ms);
    return soonest == INT64_MAX ? -1 : CLAMP(soonest - now, 0, INT32_MAX);
}

void background_begin_frame(Background *background)
{
    for (size_t i = 0; i < background->topics.count; i++)
        background->topics.items[i].due_ms = 0;
}

bool background_always_final(UNUSED const void *answer)
{
    return true;
}
