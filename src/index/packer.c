#include "index/packer.h"

#include "base/vector.h"

typedef struct {
    Trace *trace;
    const Event *lent; /* NULL if they are next among the copies */
    size_t count;
} Batch;

typedef struct {
    VECTOR(Batch) batches;
    VECTOR(Event) copies;
} Queue;

/* Two queues, so that submitting never waits for packing. */
struct Packer {
    pthread_mutex_t waiting_lock, packing_lock;
    Queue waiting, packing;
};

Packer *packer_new(void)
{
    Packer *packer = memory_alloc(sizeof *packer);
    pthread_mutex_init(&packer->waiting_lock, NULL);
    pthread_mutex_init(&packer->packing_lock, NULL);
    return packer;
}

void packer_free(Packer *packer)
{
    packer_drain(packer);
    VECTOR_FREE(&packer->waiting.batches);
    VECTOR_FREE(&packer->waiting.copies);
    VECTOR_FREE(&packer->packing.batches);
    VECTOR_FREE(&packer->packing.copies);
    pthread_mutex_destroy(&packer->waiting_lock);
    pthread_mutex_destroy(&packer->packing_lock);
    memory_free(packer);
}

void packer_submit(Packer *packer, Trace *trace, const Event *events, size_t count, bool lent)
{
    Queue *queue = &packer->waiting;
    if (count == 0)
        return;
    pthread_mutex_lock(&packer->waiting_lock);
    VECTOR_PUSH(&queue->batches, (Batch){trace, lent ? events : NULL, count});
    if (!lent) {
        VECTOR_RESERVE(&queue->copies, queue->copies.count + count);
        memcpy(queue->copies.items + queue->copies.count, events, count * sizeof *events);
        queue->copies.count += count;
    }
    pthread_mutex_unlock(&packer->waiting_lock);
}

void packer_drain(Packer *packer)
{
    pthread_mutex_lock(&packer->packing_lock);
    pthread_mutex_lock(&packer->waiting_lock);
    Queue queue = packer->waiting;
    packer->waiting = packer->packing;
    pthread_mutex_unlock(&packer->waiting_lock);
    size_t copied = 0;
    for (size_t i = 0; i < queue.batches.count; i++) {
        const Batch batch = queue.batches.items[i];
        event_store_append(&batch.trace->events,
                           batch.lent != NULL ? batch.lent : queue.copies.items + copied,
                           batch.count);
        copied += batch.lent != NULL ? 0 : batch.count;
    }
    queue.batches.count = queue.copies.count = 0;
    packer->packing = queue;
    pthread_mutex_unlock(&packer->packing_lock);
}
