#include "base/interner.h"

#include "base/compiler.h"
#include "base/hash.h"
#include "base/memory.h"

enum { FIRST_CAPACITY = 64 };

void interner_init(Interner *interner)
{
    *interner = (Interner){0};
    pthread_mutex_init(&interner->lock, NULL);
    interner_add(interner, span_of(""));
}

void interner_free(Interner *interner)
{
    memory_free(interner->slots);
    arena_free(&interner->arena);
    pthread_mutex_destroy(&interner->lock);
}

/* Short of memory, the table gets fuller instead: reading is about to stop anyway. */
static void make_room(Interner *interner)
{
    const size_t count = interner->placed;
    const bool must = 16 * count >= 15 * interner->capacity;
    if (!must && (4 * count < 3 * interner->capacity || memory_exhausted()))
        return;
    const size_t capacity = MAX(2 * interner->capacity, FIRST_CAPACITY);
    InternerSlot *slots =
        (must ? memory_resize : memory_try_resize)(NULL, capacity * sizeof *slots);
    if (slots == NULL)
        return;
    memset(slots, 0, capacity * sizeof *slots);
    for (size_t i = 0; i < interner->capacity; i++) {
        if (interner->slots[i].number == 0)
            continue;
        size_t place = interner->slots[i].hash & (capacity - 1);
        while (slots[place].number != 0)
            place = (place + 1) & (capacity - 1);
        slots[place] = interner->slots[i];
    }
    memory_free(interner->slots);
    interner->slots = slots;
    interner->capacity = capacity;
}

/* The text's slot, or the empty one where it belongs. */
static InternerSlot *find_slot(const Interner *interner, Span text, uint32_t hash)
{
    for (size_t place = hash;; place++) {
        InternerSlot *slot = &interner->slots[place & (interner->capacity - 1)];
        if (slot->number == 0 ||
            (slot->hash == hash && span_equal(interner_get(interner, slot->number - 1), text)))
            return slot;
    }
}

/* Most loaded interners are only ever read, so their slots wait until something is added. */
static void place_loaded(Interner *interner)
{
    for (; interner->placed < interner_count(interner); interner->placed++) {
        const Span text = interner_get(interner, interner->placed);
        const uint32_t hash = hash_bytes(text.start, text.length);
        make_room(interner);
        *find_slot(interner, text, hash) = (InternerSlot){hash, interner->placed + 1};
    }
}

uint32_t interner_add(Interner *interner, Span text)
{
    const uint32_t hash = hash_bytes(text.start, text.length);
    pthread_mutex_lock(&interner->lock);
    place_loaded(interner);
    make_room(interner);
    InternerSlot *slot = find_slot(interner, text, hash);
    if (slot->number == 0) {
        const Span copy = {arena_copy(&interner->arena, text), text.length};
        paged_push(&interner->strings, &interner->arena, &copy, sizeof copy);
        *slot = (InternerSlot){hash, ++interner->placed};
    }
    const uint32_t id = slot->number - 1;
    pthread_mutex_unlock(&interner->lock);
    return id;
}

void interner_save(const Interner *interner, Buffer *out)
{
    wire_put(out, interner_count(interner));
    for (uint32_t id = 0; id < interner_count(interner); id++)
        wire_put_text(out, interner_get(interner, id));
}

void interner_load(Interner *interner, WireReader *in)
{
    const size_t count = wire_get_count(in);
    for (size_t id = 0; id < count && !in->has_failed; id++) {
        const Span text = wire_get_text(in);
        if (id == interner_count(interner))
            paged_push(&interner->strings, &interner->arena, &text, sizeof text);
        else if (!span_equal(interner_get(interner, id), text))
            wire_fail(in);
    }
}
