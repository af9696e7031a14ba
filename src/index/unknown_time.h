/*
 * Stretches in which a lost event makes an entity's recorded states untrue. A loss is only proved
 * by a later event, when those states are already in their track, so the stretches lie beside it.
 */
#ifndef BTFTOP_INDEX_UNKNOWN_TIME_H
#define BTFTOP_INDEX_UNKNOWN_TIME_H

#include "index/entity.h"

static inline bool unknown_time_exists(const Entity *entity)
{
    return entity_track(entity, TRACK_UNKNOWN) != NULL;
}

/* Lets the entity's track of states find the stretches. Call it when either track has been made. */
void unknown_time_link(Entity *entity);

/* The first stretch that shares time with the range, cut to the range. False if there is none. */
bool unknown_time_first(const Entity *entity, TimeRange range, TimeRange *stretch);

static inline bool unknown_time_touches(const Entity *entity, TimeRange range)
{
    TimeRange stretch;
    /* A job that is given up ends where its stretch does, and that end is unknown too. */
    range.from = range.from == range.to ? times_add(range.from, -1) : range.from;
    return UNLIKELY(unknown_time_exists(entity)) && unknown_time_first(entity, range, &stretch);
}

/* How much of the range is unknown. */
Time unknown_time_total(const Entity *entity, TimeRange range);

#endif
