#include "index/event_store.h"

#include "base/varint.h"

enum {
    MOST_EVENT_BYTES = 1 + 9 * VARINT_MAX_BYTES,
    MOST_BLOCK_BYTES = EVENT_BLOCK_SIZE * MOST_EVENT_BYTES,
    FIRST_PAGE_BYTES = 2 * MOST_BLOCK_BYTES,
    /* Four fit a slab of the arena. */
    FULL_PAGE_BYTES = (512 << 10) - 64,
    SMALL_STORE_EVENTS = 1 << 16,
};

/* An event's first byte holds two instance codes and these flags. */
typedef enum { INSTANCE_ZERO, INSTANCE_MINUS_ONE, INSTANCE_AS_LAST, INSTANCE_WRITTEN } InstanceCode;
enum { HAS_TIME = 0x10, HAS_NOTE = 0x20, HAS_RELATED = 0x40, HAS_LINE = 0x80 };

typedef struct {
    Time time;
    uint64_t line_before;
    const uint8_t *bytes;
} Block;

static void start_block(EventStore *store, Arena *arena, const Event *event)
{
    if (store->write == NULL || store->page_end - store->write < MOST_BLOCK_BYTES) {
        const size_t size =
            store->appended < SMALL_STORE_EVENTS ? FIRST_PAGE_BYTES : FULL_PAGE_BYTES;
        store->write = arena_alloc(arena, size);
        store->page_end = store->write + size;
    }
    const Block block = {event->time, event->line - 1, store->write};
    paged_push(&store->blocks, arena, &block, sizeof block);
    store->last_time = block.time;
    store->last_line = block.line_before;
    store->last_instance = 0;
}

/* Neighbouring lines mostly speak of one job, so its number is written once. */
static ALWAYS_INLINE InstanceCode put_instance(uint8_t **out, int64_t instance, int64_t *last)
{
    if (instance == 0 || instance == -1)
        return instance == 0 ? INSTANCE_ZERO : INSTANCE_MINUS_ONE;
    if (instance == *last)
        return INSTANCE_AS_LAST;
    *out = varint_put(*out, instance);
    *last = instance;
    return INSTANCE_WRITTEN;
}

/* Writes in any case and keeps it only if it is not 0, which spares a branch. */
static ALWAYS_INLINE unsigned put_optional(uint8_t **out, uint64_t value, unsigned flag)
{
    uint8_t *const end = varint_put(*out, value);
    *out = end - (value == 0);
    return (value != 0) * flag;
}

/* The events all go into the present block. */
static void pack(EventStore *store, const Event *events, size_t count)
{
    uint8_t *out = store->write;
    uint64_t time = store->last_time;
    uint64_t line = store->last_line;
    int64_t instance = store->last_instance;
    for (size_t i = 0; i < count; i++) {
        const Event event = events[i];
        uint8_t *const head = out++;
        out = varint_put(varint_put(varint_put(out, event.source), event.subject), event.verb);
        unsigned flags = put_instance(&out, event.source_instance, &instance);
        flags |= put_instance(&out, event.target_instance, &instance) << 2;
        flags |= put_optional(&out, event.time - time, HAS_TIME);
        if (event.note != NOTE_NONE || event.related != ENTITY_NONE) {
            flags |= put_optional(&out, event.note, HAS_NOTE);
            flags |= put_optional(&out, event.related, HAS_RELATED);
        }
        if (UNLIKELY(event.line != line + 1))
            flags |= put_optional(&out, varint_step(line + 1, event.line), HAS_LINE);
        *head = flags;
        time = event.time;
        line = event.line;
    }
    store->write = out;
    store->last_time = time;
    store->last_line = line;
    store->last_instance = instance;
    store->appended += count;
}

void event_store_append(EventStore *store, Arena *arena, const Event *events, size_t count)
{
    while (count > 0) {
        const size_t used = store->appended % EVENT_BLOCK_SIZE;
        const size_t taken = MIN(count, EVENT_BLOCK_SIZE - used);
        if (used == 0)
            start_block(store, arena, events);
        pack(store, events, taken);
        events += taken;
        count -= taken;
    }
    atomic_store_explicit(&store->published, store->appended, memory_order_release);
}

static ALWAYS_INLINE int64_t get_instance(const uint8_t **in, InstanceCode code, int64_t *last)
{
    if (code == INSTANCE_WRITTEN)
        *last = varint_get(in);
    return code == INSTANCE_ZERO ? 0 : code == INSTANCE_MINUS_ONE ? -1 : *last;
}

void event_store_open(EventReader *reader, const EventStore *store)
{
    reader->store = store;
    reader->first = reader->count = 0;
}

void event_store_load(EventReader *reader, uint64_t ordinal)
{
    const Block *block =
        paged_at(&reader->store->blocks, ordinal / EVENT_BLOCK_SIZE, sizeof *block);
    const uint64_t available = event_store_count(reader->store);
    reader->first = ordinal - ordinal % EVENT_BLOCK_SIZE;
    reader->count = MIN(available - reader->first, EVENT_BLOCK_SIZE);
    const uint8_t *in = block->bytes;
    uint64_t time = block->time;
    uint64_t line = block->line_before;
    int64_t instance = 0;
    for (Event *event = reader->events; event < reader->events + reader->count; event++) {
        const unsigned flags = *in++;
        event->source = varint_get(&in);
        event->subject = varint_get(&in);
        event->verb = varint_get(&in);
        event->source_instance = get_instance(&in, flags & 3, &instance);
        event->target_instance = get_instance(&in, flags >> 2 & 3, &instance);
        event->time = time += flags & HAS_TIME ? varint_get(&in) : 0;
        event->note = flags & HAS_NOTE ? varint_get(&in) : NOTE_NONE;
        event->related = flags & HAS_RELATED ? varint_get(&in) : ENTITY_NONE;
        event->line = line = varint_apply_step(line + 1, flags & HAS_LINE ? varint_get(&in) : 0);
    }
}

Event event_store_get(const EventStore *store, uint64_t ordinal)
{
    EventReader reader;
    event_store_open(&reader, store);
    return *event_store_read(&reader, ordinal);
}

uint64_t event_store_count_before(const EventStore *store, Time time)
{
    const uint64_t count = event_store_count(store);
    const size_t blocks = (count + EVENT_BLOCK_SIZE - 1) / EVENT_BLOCK_SIZE;
    const uint64_t after = paged_lower_bound(&store->blocks, 0, blocks, time, sizeof(Block));
    if (after == 0)
        return 0;
    EventReader reader;
    event_store_open(&reader, store);
    const uint64_t end = MIN(after * EVENT_BLOCK_SIZE, count);
    uint64_t ordinal = (after - 1) * EVENT_BLOCK_SIZE;
    while (ordinal < end && event_store_read(&reader, ordinal)->time < time)
        ordinal++;
    return ordinal;
}

uint64_t event_store_count_through(const EventStore *store, Time time)
{
    return time == TIME_MAX ? event_store_count(store) : event_store_count_before(store, time + 1);
}
