#include "base/interner.h"

#include "base/hash.h"

void interner_init(Interner *interner)
{
    *interner = (Interner){0};
    pthread_mutex_init(&interner->lock, NULL);
    interner_add(interner, span_of(""));
}

void interner_free(Interner *interner)
{
    map_free(&interner->ids);
    arena_free(&interner->arena);
    pthread_mutex_destroy(&interner->lock);
}

uint32_t interner_add(Interner *interner, Span text)
{
    /* The key's second half tells apart strings whose hashes collide. */
    MapKey key = {hash_bytes(text.start, text.length), 0};
    pthread_mutex_lock(&interner->lock);
    uint64_t number = map_get(&interner->ids, key);
    while (number != 0 && !span_equal(interner_get(interner, number - 1), text)) {
        key.second++;
        number = map_get(&interner->ids, key);
    }
    if (number == 0) {
        char *bytes = arena_alloc(&interner->arena, text.length + 1);
        const Span copy = {memcpy(bytes, text.start, text.length), text.length};
        paged_push(&interner->strings, &interner->arena, &copy, sizeof copy);
        number = interner_count(interner);
        map_put(&interner->ids, key, number);
    }
    pthread_mutex_unlock(&interner->lock);
    return number - 1;
}
