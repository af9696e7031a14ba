#include "base/slots.h"

#include "base/invariant.h"

static void *find(const Slots *slots, const SlotKind *kind)
{
    for (size_t i = 0; i < slots->count; i++)
        if (slots->items[i].kind == kind)
            return slots->items[i].content;
    return NULL;
}

void *slots_get(Slots *slots, const SlotKind *kind)
{
    void *content = find(slots, kind);
    if (content == NULL) {
        content = memory_alloc(kind->size);
        VECTOR_PUSH(slots, (Slot){kind, content});
    }
    return content;
}

const void *slots_read(const Slots *slots, const SlotKind *kind)
{
    const void *content = find(slots, kind);
    assert(content != NULL);
    return content;
}

void slots_free(Slots *slots)
{
    for (size_t i = 0; i < slots->count; i++) {
        if (slots->items[i].kind->clear != NULL)
            slots->items[i].kind->clear(slots->items[i].content);
        memory_free(slots->items[i].content);
    }
    VECTOR_FREE(slots);
}
