/* Stepping through a row's events, and through errors and warnings. */
#ifndef BTFTOP_QUERY_STEPS_H
#define BTFTOP_QUERY_STEPS_H

#include "base/progress.h"
#include "index/trace.h"

typedef struct {
    const Trace *trace;
    const Entity *entity; /* NULL: every event */
    Progress *progress;
    EventReader reader;
} RowEvents;

/* Whether the event is on the entity's row: as its target, its source, or the core that it is on.
 */
bool steps_event_concerns(const Trace *trace, const Event *event, const Entity *entity);

void steps_open_row(RowEvents *events, const Trace *trace, const Entity *entity,
                    Progress *progress);
/* The row's first event at or after `ordinal`; its last one before `ordinal`. */
bool steps_next_event(RowEvents *events, uint64_t ordinal, uint64_t *found);
bool steps_previous_event(RowEvents *events, uint64_t ordinal, uint64_t *found);

/* The event on that line of the file, or else on the nearest later line. */
bool steps_find_line(const Trace *trace, uint64_t line, uint64_t *found, Progress *progress);

/* A place in the order of findings, which is by time, line, code and index. */
typedef struct {
    Time time;
    uint64_t line;
    FindingCode code; /* FINDING_CODE_COUNT for a place that is no finding */
    size_t index;
} FindingPlace;

FindingPlace steps_finding_place(const Trace *trace, FindingCode code, size_t index);
/* Moves to the next or previous error or warning. False if there is none. */
bool steps_finding(const Trace *trace, FindingPlace *place, bool forward);
/* How many errors and warnings come before the place, and how many are kept in all. */
uint64_t steps_finding_rank(const Trace *trace, FindingPlace place, uint64_t *count);

#endif
