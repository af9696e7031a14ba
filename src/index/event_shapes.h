/*
 * The forms that a store's events have, less their times and counts. A trace has few, so an event
 * needs only its form's number. One thread adds while others read.
 */
#ifndef BTFTOP_INDEX_EVENT_SHAPES_H
#define BTFTOP_INDEX_EVENT_SHAPES_H

#include "base/paged.h"

enum { EVENT_SHAPES_MOST = UINT16_MAX };

/* event_store.c gives the bits their meaning. `rest` is never all ones. */
typedef struct {
    uint64_t ids, rest;
} EventShape;

/* In two parts, since that way it fits the processor's cache. */
typedef struct {
    uint16_t *slots;       /* numbers, from 1; 0 in a free one */
    EventShape *by_number; /* the first equals none */
    int shift;
} EventShapeTable;

/* All zeros is none. */
typedef struct {
    PagedArray list;
    EventShapeTable table; /* the writer's own */
} EventShapes;

/* For that many more. The table then stays where it is while they are added. */
void event_shapes_make_room(EventShapes *shapes, size_t count);

/* The slot that usually has it. */
static inline uint16_t *event_shapes_home(EventShapeTable table, EventShape shape)
{
    const uint64_t factor = UINT64_C(0x9e3779b97f4a7c15);
    const uint64_t first = shape.ids * factor;
    return &table.slots[((first << 32 | first >> 32) + shape.rest) * factor >> table.shift];
}

static inline bool event_shapes_equal(EventShape a, EventShape b)
{
    return a.ids == b.ids && a.rest == b.rest;
}

/* Returns its number, whether or not it is new; 0 if there are too many for that. */
uint32_t event_shapes_add(EventShapes *shapes, Arena *arena, EventShape shape);

static inline EventShape event_shapes_at(const EventShapes *shapes, uint32_t number)
{
    const EventShape *shape = paged_at(&shapes->list, number - 1, sizeof *shape);
    return *shape;
}

/* Frees the table. Nothing can be added afterwards. */
void event_shapes_seal(EventShapes *shapes);

#endif
