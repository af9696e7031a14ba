/*
 * Answers that are kept for as long as their question stays the same, and worked out on a thread of
 * their own if they do not fit in a frame. Its functions are for one thread.
 */
#ifndef BTFTOP_VIEW_BACKGROUND_H
#define BTFTOP_VIEW_BACKGROUND_H

#include "base/progress.h"
#include "indexer/indexer.h"

typedef struct Background Background;

/* One kind of question. Only the latest question of a kind is kept. */
typedef struct {
    size_t question_size, answer_size;
    /* Whether the earlier question covers the new one. `answer` is NULL until it has one. */
    bool (*covers)(const void *earlier, const void *answer, const void *question);
    /* Fills a zeroed answer, on any thread. False if it was cancelled or memory ran out. */
    bool (*compute)(const Trace *trace, const void *question, void *answer, Progress *progress);
    void (*clear)(void *answer);
    /* Whether later events cannot change the answer. May be NULL. */
    bool (*is_final)(const void *answer);
} Inquiry;

typedef struct {
    /* NULL if there is none yet. Valid until the next question of its kind. */
    const void *content;
    uint64_t serial; /* differs for each new content */
    bool is_pending; /* the first or a newer one is still to come */
    bool has_failed;
    double fraction;
} Answer;

/* An `is_final` for a question about a fixed range. */
bool background_always_final(const void *answer);

/* The indexer is woken whenever an answer is ready. Both must outlive it. */
Background *background_new(const Trace *trace, const Indexer *indexer);
/* Stops all work. Takes NULL. */
void background_free(Background *background);

/*
 * Without threads, a question is answered before background_ask() returns. While the trace grows,
 * an answer that took long is renewed only now and then.
 */
void background_configure(Background *background, bool uses_threads, bool is_growing);

Answer background_ask(Background *background, const Inquiry *inquiry, const void *question);
/* Returns once the work on that kind has ended, or the time is up. */
void background_wait(Background *background, const Inquiry *inquiry, int timeout_ms);
/* Lets questions that failed be tried again. */
void background_retry(Background *background);
/* Forgets which answers were wanted, so that only those asked for again count below. */
void background_begin_frame(Background *background);
/* How soon the screen should be drawn again for the sake of pending answers; -1 if not at all. */
int background_timeout_ms(const Background *background);

#endif
