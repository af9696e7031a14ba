#include "index/event_store.h"

#include "base/invariant.h"
#include "base/varint.h"

enum {
    MOST_EVENT_BYTES = 5 + 8 * VARINT_MAX_BYTES,
    MOST_BLOCK_BYTES = EVENT_BLOCK_SIZE * MOST_EVENT_BYTES,
    FIRST_PAGE_BYTES = (64 << 10) - 64,
    /* All of one of the arena's slabs. */
    FULL_PAGE_BYTES = (2 << 20) - 64,
    SMALL_STORE_EVENTS = 1 << 17,
};

/* An event's first byte holds two instance codes and these flags. */
typedef enum { INSTANCE_ZERO, INSTANCE_MINUS_ONE, INSTANCE_AS_LAST, INSTANCE_WRITTEN } InstanceCode;
enum { HAS_TIME = 0x10, HAS_NOTE = 0x20, HAS_RELATED = 0x40, HAS_RARITY = 0x80 };
/* With HAS_RARITY a second byte tells what follows: a jump in the line number, or new id widths. */
enum { RARE_LINE = 1, RARE_WIDTHS = 2 };

typedef struct {
    Time time;
    uint64_t line_before;
    const uint8_t *bytes;
    IdWidths widths;
} Block;

static void start_block(EventStore *store, const Event *event)
{
    if (store->write == NULL || store->page_end - store->write < MOST_BLOCK_BYTES) {
        const size_t size =
            store->appended < SMALL_STORE_EVENTS ? FIRST_PAGE_BYTES : FULL_PAGE_BYTES;
        store->write = arena_alloc(&store->pages, size);
        store->page_end = store->write + size;
    }
    const Block block = {event->time, event->line - 1, store->write, store->widths};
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

static uint8_t bits_for(size_t count)
{
    return count > 1 ? 64 - __builtin_clzll(count - 1) : 0;
}

static size_t id_bytes(IdWidths widths)
{
    return (widths.source + widths.subject + widths.verb + 7) / 8;
}

COLD static uint8_t *put_rarity(uint8_t *out, uint64_t line_step, const IdWidths *widths)
{
    *out++ = (line_step != 0 ? RARE_LINE : 0) | (widths != NULL ? RARE_WIDTHS : 0);
    if (widths != NULL)
        out = mempcpy(out, widths, sizeof *widths);
    return line_step != 0 ? varint_put(out, line_step) : out;
}

/* The events all go into the present block. `announce` is for widths that it did not start with. */
static void pack(EventStore *store, const Event *events, size_t count, bool announce)
{
    const uint64_t subject_factor = UINT64_C(1) << store->widths.source;
    const uint64_t verb_factor = subject_factor << store->widths.subject;
    const size_t ids_length = id_bytes(store->widths);
    uint8_t *out = store->write;
    uint64_t time = store->last_time;
    uint64_t line = store->last_line;
    int64_t instance = store->last_instance;
    for (const Event *event = events; event < events + count; event++, announce = false) {
        ASSERT_HOT(store->page_end - out >= MOST_EVENT_BYTES);
        uint8_t *const head = out++;
        unsigned flags = 0;
        if (UNLIKELY(event->line != ++line || announce)) {
            out = put_rarity(out, varint_step(line, event->line), announce ? &store->widths : NULL);
            line = event->line;
            flags = HAS_RARITY;
        }
        bytes_store64(out,
                      event->source + event->subject * subject_factor + event->verb * verb_factor);
        out += ids_length;
        if ((event->source_instance | event->target_instance) != 0) {
            flags |= put_instance(&out, event->source_instance, &instance);
            flags |= put_instance(&out, event->target_instance, &instance) << 2;
        }
        const uint64_t elapsed = event->time - time;
        time += elapsed;
        if (elapsed != 0) {
            out = varint_put(out, elapsed);
            flags |= HAS_TIME;
        }
        if (event->note != NOTE_NONE) {
            out = varint_put(out, event->note);
            flags |= HAS_NOTE;
        }
        if (event->related != ENTITY_NONE) {
            out = varint_put(out, event->related);
            flags |= HAS_RELATED;
        }
        *head = flags;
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
    arena_free(&store->pages);
    arena_free(&store->directory);
}

void event_store_append(EventStore *store, const Symbols *symbols, const Event *events,
                        size_t count)
{
    /* LIMIT_NAMES keeps each within 21 bits, and so all three within a word. */
    const IdWidths widths = {bits_for(interner_count(&symbols->names)),
                             bits_for(interner_count(&symbols->subjects)),
                             bits_for(interner_count(&symbols->verbs))};
    while (count > 0) {
        const size_t used = store->appended % EVENT_BLOCK_SIZE;
        const size_t taken = MIN(count, EVENT_BLOCK_SIZE - used);
        const bool widened = memcmp(&widths, &store->widths, sizeof widths) != 0;
        store->widths = widths;
        if (used == 0)
            start_block(store, events);
        pack(store, events, taken, widened && used > 0);
        events += taken;
        count -= taken;
    }
    atomic_store_explicit(&store->published, store->appended, memory_order_release);
}

/* Byte by byte, because another thread may be writing just beyond them. */
static ALWAYS_INLINE void get_ids(const uint8_t **in, IdWidths widths, Event *event)
{
    uint64_t ids = 0;
    for (size_t i = id_bytes(widths); i > 0; i--)
        ids = ids << 8 | (*in)[i - 1];
    *in += id_bytes(widths);
    event->source = ids & ((UINT64_C(1) << widths.source) - 1);
    ids >>= widths.source;
    event->subject = ids & ((UINT64_C(1) << widths.subject) - 1);
    event->verb = ids >> widths.subject;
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
    IdWidths widths = block->widths;
    uint64_t time = block->time;
    uint64_t line = block->line_before;
    int64_t instance = 0;
    for (Event *event = reader->events; event < reader->events + reader->count; event++) {
        const unsigned flags = *in++;
        const unsigned rarity = flags & HAS_RARITY ? *in++ : 0;
        if (UNLIKELY(rarity & RARE_WIDTHS)) {
            memcpy(&widths, in, sizeof widths);
            in += sizeof widths;
        }
        event->line = line = varint_apply_step(line + 1, rarity & RARE_LINE ? varint_get(&in) : 0);
        get_ids(&in, widths, event);
        event->source_instance = get_instance(&in, flags & 3, &instance);
        event->target_instance = get_instance(&in, flags >> 2 & 3, &instance);
        event->time = time += flags & HAS_TIME ? varint_get(&in) : 0;
        event->note = flags & HAS_NOTE ? varint_get(&in) : NOTE_NONE;
        event->related = flags & HAS_RELATED ? varint_get(&in) : ENTITY_NONE;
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
