/* Stepping through a row's events. */
#ifndef BTFTOP_QUERY_EVENTS_STEPS_H
#define BTFTOP_QUERY_EVENTS_STEPS_H

#include "base/progress.h"
#include "index/trace.h"

typedef struct {
    const Trace *trace;
    const Entity *entity; /* NULL: every event */
    Progress *progress;
    EventReader reader;
} RowEvents;

/* Whether the event is on the entity's row: as its target, its source, or its core. */
bool steps_event_concerns(const Trace *trace, const Event *event, const Entity *entity);

void steps_open_row(RowEvents *events, const Trace *trace, const Entity *entity,
                    Progress *progress);
/* The row's first event at or after `ordinal`; its last one before `ordinal`. */
bool steps_next_event(RowEvents *events, uint64_t ordinal, uint64_t *found);
bool steps_previous_event(RowEvents *events, uint64_t ordinal, uint64_t *found);

/* The event on that line of the file, or else on the nearest later line. */
bool steps_find_line(const Trace *trace, uint64_t line, uint64_t *found, Progress *progress);

#endif
