/* What the inspector says about one moment. The texts are markup. */
#ifndef BTFTOP_VIEW_INSPECTOR_INSPECTION_H
#define BTFTOP_VIEW_INSPECTOR_INSPECTION_H

#include "query/jobs/blame.h"
#include "ui/pen.h"
#include "view/scene.h"

/* Something that can be followed: a cause, the activator, a holder. */
typedef struct {
    FittedText label;
    const Entity *entity; /* the row to go to; may be NULL */
    Time at;
    uint64_t ordinal;
    Time share; /* of the job's time; TIME_UNKNOWN if this is no part of it */
    Cause cause;
} Link;

/* The job that one change of a process belongs to. */
typedef struct {
    const Entity *process;
    Alive change;
} JobQuestion;

enum { INSPECTION_MOST_EVENTS = 16 };

typedef struct {
    /* What it is made from. */
    const Scene *scene;
    Background *background;

    Buffer headline, details, remark, job_line;
    VECTOR(Link) links;
    size_t main_link; /* LINK_NONE if there is none */
    TimeRange extent; /* of the job or interval */
    bool has_extent;
    const Entity *victim, *preemptor, *core;
    uint64_t events[INSPECTION_MOST_EVENTS];
    size_t event_count;
    uint64_t current_event;
    /* Whose causes are still being worked out; its process is NULL otherwise. */
    JobQuestion pending;
} Inspection;

/* Leaves it empty. */
void inspection_clear(Inspection *inspection);
/* The first becomes the main link. */
void inspection_add_link(Inspection *inspection, const Entity *entity, Time at, uint64_t ordinal,
                         const char *format, ...) PRINTF_LIKE(5, 6);
/* Links to where an event came from, and to what it set off. */
void inspection_link_event(Inspection *inspection, uint64_t ordinal);

#endif
