/*
 * Every event, in time order, packed to about four bytes. An event's place in the store is its
 * ordinal. One thread appends while others read what has been published.
 */
#ifndef BTFTOP_INDEX_EVENT_STORE_H
#define BTFTOP_INDEX_EVENT_STORE_H

#include "base/paged.h"
#include "btf/symbols.h"
#include "index/event_shapes.h"

enum { EVENT_BLOCK_SIZE = 128 };
#define ORDINAL_NONE UINT64_MAX

/* All zeros is an empty store. */
typedef struct {
    Arena pages, directory;
    PagedArray blocks;
    EventShapes shapes;
    _Atomic uint64_t published;
    /* The writer's own. */
    uint64_t appended;
    uint8_t *write, *page_end;
    Time last_time;
    uint64_t last_line;
    int64_t last_instance;
} EventStore;

/* Appends and publishes. */
void event_store_append(EventStore *store, const Event *events, size_t count);
/* After the last event: frees what only appending needs, and spills the rest. */
void event_store_seal(EventStore *store);
/* Before the first event. The spill may be NULL. */
void event_store_use_spill(EventStore *store, Spill *spill);
void event_store_free(EventStore *store);

static inline uint64_t event_store_count(const EventStore *store)
{
    return atomic_load_explicit(&store->published, memory_order_acquire);
}

/* Keeps the block that it last unpacked, so reading near that is cheap in either direction. */
typedef struct {
    const EventStore *store;
    uint64_t first;
    size_t count;
    Event events[EVENT_BLOCK_SIZE];
} EventReader;

void event_store_open(EventReader *reader, const EventStore *store);
void event_store_load(EventReader *reader, uint64_t ordinal);

/* The ordinal must be below the count. The event is valid until the next call. */
static inline const Event *event_store_read(EventReader *reader, uint64_t ordinal)
{
    if (ordinal - reader->first >= reader->count)
        event_store_load(reader, ordinal);
    return &reader->events[ordinal - reader->first];
}

/* As event_store_count_before(), and cheap where the answer is in the block that it has loaded. */
uint64_t event_store_seek(EventReader *reader, Time time);

Event event_store_get(const EventStore *store, uint64_t ordinal);
/* How many events are earlier than `time`; how many are no later. */
uint64_t event_store_count_before(const EventStore *store, Time time);
uint64_t event_store_count_through(const EventStore *store, Time time);

#endif
