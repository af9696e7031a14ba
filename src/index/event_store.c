#include "index/event_store.h"

#include "base/invariant.h"
#include "base/varint.h"

enum {
    MOST_EVENT_BYTES = 10 * VARINT_MAX_BYTES,
    MOST_BLOCK_BYTES = EVENT_BLOCK_SIZE * MOST_EVENT_BYTES,
    FIRST_PAGE_BYTES = (64 << 10) - 64,
    /* All of one of the arena's slabs. */
    FULL_PAGE_BYTES = (2 << 20) - 64,
    SMALL_STORE_EVENTS = 1 << 17,
};

/*
 * An event is its shape's number, its time, and what the shape announces. A shape's `rest` has
 * these flags, then the verb, which LIMIT_NAMES keeps within its bits, then an interned note.
 */
enum { HAS_RELATED = 1, HAS_DETAILS = 2, FLAG_BITS = 2 };
enum { VERB_BITS = 21, NOTE_SHIFT = FLAG_BITS + VERB_BITS };
/* A note with any of these bits is a detail. */
static const Note UNFIT_NOTE = UINT64_MAX << (63 - NOTE_SHIFT) | ((1 << NOTE_KIND_BITS) - 1);

/* The details begin with a byte that holds two instance codes and these flags. */
typedef enum { INSTANCE_ZERO, INSTANCE_MINUS_ONE, INSTANCE_AS_LAST, INSTANCE_WRITTEN } InstanceCode;
enum { HAS_LINE = 0x10, HAS_NOTE = 0x20 };

typedef struct {
    Time time;
    uint64_t line_before;
    const uint8_t *bytes;
} Block;

static void start_block(EventStore *store, const Event *event)
{
    if (store->write == NULL || store->page_end - store->write < MOST_BLOCK_BYTES) {
        const size_t size =
            store->appended < SMALL_STORE_EVENTS ? FIRST_PAGE_BYTES : FULL_PAGE_BYTES;
        store->write = arena_alloc(&store->pages, size);
        store->page_end = store->write + size;
    }
    const Block block = {event->time, event->line - 1, store->write};
    paged_push(&store->blocks, &store->directory, &block, sizeof block);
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

static ALWAYS_INLINE uint8_t *put_details(uint8_t *out, const Event *event, uint64_t usual_line,
                                          int64_t *instance)
{
    uint8_t *const head = out++;
    unsigned flags = put_instance(&out, event->source_instance, instance);
    flags |= put_instance(&out, event->target_instance, instance) << 2;
    if (UNLIKELY(event->line != usual_line)) {
        out = varint_put(out, varint_step(usual_line, event->line));
        flags |= HAS_LINE;
    }
    if (event->note & UNFIT_NOTE) {
        out = varint_put(out, event->note);
        flags |= HAS_NOTE;
    }
    *head = flags;
    return out;
}

__attribute__((noinline)) static uint8_t *put_rare_shape(EventStore *store, uint8_t *out,
                                                         EventShape shape)
{
    const uint32_t number = event_shapes_add(&store->shapes, &store->directory, shape);
    out = varint_put(out, number);
    return number != 0 ? out : varint_put(varint_put(out, shape.ids), shape.rest);
}

/* The events all go into the present block. */
static void pack(EventStore *store, const Event *events, size_t count)
{
    event_shapes_make_room(&store->shapes, count);
    const EventShapeTable table = store->shapes.table;
    uint8_t *out = store->write;
    uint64_t time = store->last_time;
    uint64_t line = store->last_line;
    int64_t instance = store->last_instance;
    for (const Event *event = events; event < events + count; event++) {
        ASSERT_HOT(store->page_end - out >= MOST_EVENT_BYTES);
        const uint64_t details = event->source_instance | event->target_instance |
                                 (event->note & UNFIT_NOTE) | (event->line ^ ++line);
        const uint64_t verb = event->verb;
        const EventShape shape = {map_pack(event->subject, event->source),
                                  (event->related != ENTITY_NONE) + (details != 0) * HAS_DETAILS +
                                      (verb << FLAG_BITS) +
                                      (event->note & UNFIT_NOTE ? 0 : event->note << NOTE_SHIFT)};
        const uint32_t number = *event_shapes_home(table, shape);
        out = LIKELY(event_shapes_equal(table.by_number[number], shape))
                  ? varint_put_short(out, number)
                  : put_rare_shape(store, out, shape);
        out = varint_put(out, event->time - time);
        time = event->time;
        if (shape.rest & HAS_DETAILS) {
            out = put_details(out, event, line, &instance);
            line = event->line;
        }
        if (shape.rest & HAS_RELATED)
            out = varint_put(out, event->related);
    }
    store->write = out;
    store->last_time = time;
    store->last_line = line;
    store->last_instance = instance;
    store->appended += count;
}

void event_store_use_spill(EventStore *store, Spill *spill)
{
    store->pages.spill = store->directory.spill = spill;
}

void event_store_free(EventStore *store)
{
    event_shapes_seal(&store->shapes);
    arena_free(&store->pages);
    arena_free(&store->directory);
}

void event_store_append(EventStore *store, const Event *events, size_t count)
{
    while (count > 0) {
        const size_t used = store->appended % EVENT_BLOCK_SIZE;
        const size_t taken = MIN(count, EVENT_BLOCK_SIZE - used);
        if (used == 0)
            start_block(store, events);
        pack(store, events, taken);
        events += taken;
        count -= taken;
    }
    atomic_store_explicit(&store->published, store->appended, memory_order_release);
}

void event_store_seal(EventStore *store)
{
    event_shapes_seal(&store->shapes);
    arena_spill(&store->pages);
    arena_spill(&store->directory);
}

static ALWAYS_INLINE EventShape get_shape(const EventStore *store, const uint8_t **in)
{
    const uint64_t number = varint_get(in);
    if (LIKELY(number != 0))
        return event_shapes_at(&store->shapes, number);
    EventShape shape = {.ids = varint_get(in)};
    shape.rest = varint_get(in);
    return shape;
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
    assert(ordinal < event_store_count(reader->store));
    if (reader->store->pages.spill != NULL)
        spill_count_jump(reader->store->pages.spill);
    const Block *block =
        paged_at(&reader->store->blocks, ordinal / EVENT_BLOCK_SIZE, sizeof *block);
    const uint64_t available = event_store_count(reader->store);
    reader->first = ordinal - ordinal % EVENT_BLOCK_SIZE;
    reader->count = MIN(available - reader->first, EVENT_BLOCK_SIZE);
    const uint8_t *in = paged_follow(&reader->store->blocks, block->bytes, MOST_BLOCK_BYTES);

    uint64_t time = block->time;
    uint64_t line = block->line_before;
    int64_t instance = 0;
    for (Event *event = reader->events; event < reader->events + reader->count; event++) {
        const EventShape shape = get_shape(reader->store, &in);
        event->source = shape.ids;
        event->subject = shape.ids >> 32;
        event->verb = shape.rest >> FLAG_BITS & ((1 << VERB_BITS) - 1);
        event->time = time += varint_get(&in);
        const unsigned flags = shape.rest & HAS_DETAILS ? *in++ : 0;
        event->source_instance = get_instance(&in, flags & 3, &instance);
        event->target_instance = get_instance(&in, flags >> 2 & 3, &instance);
        event->line = line = varint_apply_step(line + 1, flags & HAS_LINE ? varint_get(&in) : 0);
        event->note = flags & HAS_NOTE ? varint_get(&in) : shape.rest >> NOTE_SHIFT;
        event->related = shape.rest & HAS_RELATED ? varint_get(&in) : ENTITY_NONE;
    }
}

Event event_store_get(const EventStore *store, uint64_t ordinal)
{
    EventReader reader;
    event_store_open(&reader, store);
    return *event_store_read(&reader, ordinal);
}

uint64_t event_store_seek(EventReader *reader, Time time)
{
    const EventStore *store = reader->store;
    if (reader->count == 0 || reader->events[0].time >= time ||
        reader->events[reader->count - 1].time < time) {
        const size_t blocks = (event_store_count(store) + EVENT_BLOCK_SIZE - 1) / EVENT_BLOCK_SIZE;
        const uint64_t after = paged_lower_bound(&store->blocks, 0, blocks, time, sizeof(Block));
        if (after == 0)
            return 0;
        event_store_load(reader, (after - 1) * EVENT_BLOCK_SIZE);
    }
    size_t before = 0;
    while (before < reader->count && reader->events[before].time < time)
        before++;
    return reader->first + before;
}

uint64_t event_store_count_before(const EventStore *store, Time time)
{
    EventReader reader;
    event_store_open(&reader, store);
    return event_store_seek(&reader, time);
}

uint64_t event_store_count_through(const EventStore *store, Time time)
{
    return time == TIME_MAX ? event_store_count(store) : event_store_count_before(store, time + 1);
}
