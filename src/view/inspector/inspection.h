/* What the inspector says about one moment. The texts are markup. */
#ifndef BTFTOP_VIEW_INSPECTOR_INSPECTION_H
#define BTFTOP_VIEW_INSPECTOR_INSPECTION_H

#include "query/chains/path_parts.h"
#include "query/comparison/counterpart.h"
#include "query/jobs/blame.h"
#include "ui/pen.h"
#include "view/scene.h"

/* Something that can be followed: a cause, the activator, a holder. */
typedef struct {
    FittedText label;
    const Entity *entity; /* the row to go to; may be NULL */
    Time at;
    Focus focus;
    Time share;     /* of the job's time; TIME_UNKNOWN if this is no part of it */
    Time old_share; /* of the old run's job, if the inspection has one */
    Cause cause;
} Link;

/* The job that one change of a process belongs to. */
typedef struct {
    const Entity *process;
    Alive change;
} JobQuestion;

typedef struct {
    const Entity *core;
    TimeRange range;
} StretchQuestion;

typedef struct {
    Chain chain;
    Sample sample;
} PathQuestion;

enum { INSPECTION_MOST_EVENTS = 16, INSPECTION_MOST_CAUSES = 200, INSPECTION_CAUSE_WIDTH = 120 };

typedef struct {
    /* What it is made from. */
    const Scene *scene;
    Background *background;

    Buffer headline, details, remark, job_line;
    Buffer comparison; /* with the old run */
    VECTOR(Link) links;
    size_t main_link; /* LINK_NONE if there is none */
    TimeRange extent; /* of the job or interval */
    bool has_extent;
    const Entity *victim, *preemptor, *core;
    /* The rows that show what it says, the most needed first. */
    const Entity *evidence[ROWS_MOST_EVIDENCE];
    size_t evidence_count;
    /* Whose row has the span in question, and what a jump should fit; each may be absent. */
    const Entity *bracketed;
    TimeRange bracket, frame;
    bool has_frame;
    /* The job's deadline or period, from the bracket's start; TIME_UNKNOWN if it has none. */
    Time limit;
    bool limit_is_deadline;
    /* The job that the shares are of, or NULL; and its counterpart in the old run, whose process
     * may be NULL. */
    const Job *job;
    const Entity *old_process;
    TimeRange old_job;
    /* The chain whose path it is about, or SIZE_MAX; and that path's parts, once they are known. */
    size_t chain;
    const PathParts *path;
    bool is_summary; /* its links are sentences, in markup; the details follow if there is room */
    int lead_width;  /* of the word before each of those */
    uint64_t events[INSPECTION_MOST_EVENTS];
    size_t event_count;
    uint64_t current_event;
    /* Whose causes are still being worked out; its process is NULL otherwise. */
    JobQuestion pending;
    StretchQuestion pending_stretch;         /* likewise */
    CounterpartQuestion pending_counterpart; /* likewise */
    PathQuestion pending_path;               /* likewise; its chain has no members otherwise */
} Inspection;

/* Leaves it empty. */
void inspection_clear(Inspection *inspection);
/* The first becomes the main link. */
void inspection_add_link(Inspection *inspection, const Entity *entity, Time at, uint64_t ordinal,
                         const char *format, ...) PRINTF_LIKE(5, 6);
/* Leaves out NULL, and what it has already. */
void inspection_add_evidence(Inspection *inspection, const Entity *entity);
/* The first call counts. */
void inspection_bracket(Inspection *inspection, const Entity *entity, TimeRange range);
/* What a focus is about: adds its two ends to the details, brackets it, and has a jump fit it. */
void inspection_add_span(Inspection *inspection, const Entity *entity, TimeRange range);
/* A link for each part, and its rows as evidence. `process` is NULL for the causes of a core. */
void inspection_add_causes(Inspection *inspection, const Entity *process, const Blame *blame);
/* Links to where an event came from, and to what it set off. */
void inspection_link_event(Inspection *inspection, uint64_t ordinal);

Focus inspection_finding_focus(const Scene *scene, FindingPlace place);

#endif
