/* Which line of the file caused a change. These return 0 if none is found. */
#ifndef BTFTOP_QUERY_EVENTS_CHANGE_LINE_H
#define BTFTOP_QUERY_EVENTS_CHANGE_LINE_H

#include "base/map.h"
#include "base/progress.h"
#include "index/trace.h"

/*
 * For many look-ups in one trace. Thousands of tasks may be activated at one instant, so the lines
 * of such an instant are listed by their target the first time that it is asked about.
 */
typedef struct {
    const Trace *trace;
    EventReader reader;
    Map firsts; /* by time and target, the first ordinal plus one; ENTITY_NONE marks the instant */
} LineFinder;

void change_line_open(LineFinder *finder, const Trace *trace);
void change_line_close(LineFinder *finder);

/* The line that began a state: the row's last event at that time, preferably its own. */
uint64_t change_line_of_state(const Trace *trace, const Entity *entity, const Change *change,
                              Progress *progress);
/* The first line of a job that outlived the instant of its birth.  */
uint64_t change_line_of_birth(LineFinder *finder, const Entity *process, int64_t instance,
                              Time born);

/*
 * Of the lines at that time, the first that is most about the entity and its instance, which may be
 * INSTANCE_NONE. If no line has that time, the next one.
 */
uint64_t change_line_read_at(LineFinder *finder, const Entity *entity, int64_t instance, Time time);

#endif
