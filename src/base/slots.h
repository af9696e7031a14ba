/*
 * Private structs that one owner keeps for many modules, and frees together. A module is known by
 * the address of its SlotKind, so the owner needs no list of them.
 */
#ifndef BTFTOP_BASE_SLOTS_H
#define BTFTOP_BASE_SLOTS_H

#include "base/vector.h"

typedef struct {
    size_t size;
    void (*clear)(void *content); /* frees what it points to; may be NULL */
} SlotKind;

typedef struct {
    const SlotKind *kind;
    void *content;
} Slot;

/* All zeros is empty. */
typedef VECTOR(Slot) Slots;

/* Zeroed at first use. It never moves. */
void *slots_get(Slots *slots, const SlotKind *kind);
/* The slot must have been used. */
const void *slots_read(const Slots *slots, const SlotKind *kind);
void slots_free(Slots *slots);

#endif
