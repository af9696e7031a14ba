#include "index/event_shapes.h"

#include "base/memory.h"

/* Sparse, because a second probe is a mispredicted branch. */
enum { FIRST_BITS = 10, MOST_BITS = 19, SLOTS_PER_SHAPE = 8 };
/* Longer runs would mean shapes made to collide, which are better written out. */
enum { MOST_PROBES = 32 };

static size_t capacity_of(const EventShapeTable *table)
{
    return table->slots != NULL ? UINT64_C(1) << (64 - table->shift) : 0;
}

/* The shape's slot, or the free one where it would go; NULL if that is too far. */
static uint16_t *probe(const EventShapeTable *table, EventShape shape)
{
    const size_t home = event_shapes_home(*table, shape) - table->slots;
    for (size_t i = 0; i < MOST_PROBES; i++) {
        uint16_t *slot = &table->slots[(home + i) & (capacity_of(table) - 1)];
        if (*slot == 0 || event_shapes_equal(table->by_number[*slot], shape))
            return slot;
    }
    return NULL;
}

static void grow(EventShapeTable *table, size_t count)
{
    const int bits = table->slots != NULL ? 64 - table->shift + 1 : FIRST_BITS;
    memory_free(table->slots);
    table->shift = 64 - bits;
    table->slots = memory_alloc(sizeof *table->slots << bits);
    table->by_number = memory_resize(table->by_number, (capacity_of(table) / SLOTS_PER_SHAPE + 1) *
                                                           sizeof(EventShape));
    table->by_number[0] = (EventShape){UINT64_MAX, UINT64_MAX};
    for (size_t number = 1; number <= count; number++) {
        uint16_t *slot = probe(table, table->by_number[number]);
        if (slot != NULL)
            *slot = number;
    }
}

void event_shapes_make_room(EventShapes *shapes, size_t count)
{
    const size_t known = paged_count(&shapes->list);
    while (capacity_of(&shapes->table) < MIN((known + count) * SLOTS_PER_SHAPE, 1 << MOST_BITS))
        grow(&shapes->table, known);
}

uint32_t event_shapes_add(EventShapes *shapes, Arena *arena, EventShape shape)
{
    const size_t count = paged_count(&shapes->list);
    uint16_t *slot = probe(&shapes->table, shape);
    if (slot != NULL && *slot == 0 && count < EVENT_SHAPES_MOST) {
        *slot = count + 1;
        shapes->table.by_number[*slot] = shape;
        paged_push(&shapes->list, arena, &shape, sizeof shape);
    }
    return slot != NULL ? *slot : 0;
}

void event_shapes_seal(EventShapes *shapes)
{
    memory_free(shapes->table.slots);
    memory_free(shapes->table.by_number);
    shapes->table = (EventShapeTable){0};
}
