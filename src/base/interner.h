/* Gives each distinct byte string a small id. Any thread may add; reading by id takes no lock. */
#ifndef BTFTOP_BASE_INTERNER_H
#define BTFTOP_BASE_INTERNER_H

#include <pthread.h>
#include <stdint.h>

#include "base/paged.h"
#include "base/span.h"

typedef struct {
    uint32_t hash;
    uint32_t number; /* the id plus one; 0 in an empty slot */
} InternerSlot;

typedef struct {
    pthread_mutex_t lock;
    Arena arena;
    PagedArray strings;
    /* Not a Map, whose slots are three times the size. */
    InternerSlot *slots;
    size_t capacity;
    size_t placed; /* so many of the strings have a slot */
} Interner;

/* The empty string gets id 0. */
void interner_init(Interner *interner);
void interner_free(Interner *interner);

uint32_t interner_add(Interner *interner, Span text);

static inline size_t interner_count(const Interner *interner)
{
    return paged_count(&interner->strings);
}

/* The bytes end with a NUL and last as long as the interner. */
static inline Span interner_get(const Interner *interner, uint32_t id)
{
    const Span *text = paged_at(&interner->strings, id, sizeof *text);
    return *text;
}

void interner_save(const Interner *interner, Buffer *out);
/* Adds what was saved to an interner that has the first few already. The bytes must outlive it. */
void interner_load(Interner *interner, WireReader *in);

#endif
