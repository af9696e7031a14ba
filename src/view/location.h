/* Where the user is. It is plain data: navigation.h changes it, and all else only reads it. */
#ifndef BTFTOP_VIEW_LOCATION_H
#define BTFTOP_VIEW_LOCATION_H

#include "query/diagnosis/diagnosis.h"
#include "query/events/preemption.h"
#include "query/figures/ranking.h"
#include "query/figures/samples.h"
#include "query/findings/finding_steps.h"
#include "view/row_list.h"
#include "view/viewport.h"

typedef enum {
    VIEW_TIMELINE,
    VIEW_EVENTS,
    VIEW_STATISTICS,
    VIEW_FINDINGS,
    VIEW_INFO,
    VIEW_HELP,
    VIEW_COUNT
} ViewId;

/* What the cursor stands on, which is more exact than its time. */
typedef enum {
    FOCUS_NONE,
    FOCUS_SUMMARY, /* no place, but the trace as a whole */
    FOCUS_EVENT,
    FOCUS_PREEMPTION,
    FOCUS_FINDING,
    FOCUS_SAMPLE,
    FOCUS_PATH,
    FOCUS_DIAGNOSIS,
    FOCUS_STRETCH, /* of a core */
    FOCUS_CAUSE,   /* the selected row, reached from `entity` */
} FocusKind;

typedef struct {
    FocusKind kind;
    uint64_t ordinal;        /* ORDINAL_NONE where no event stands for it */
    int part;                /* of a preemption */
    PreemptionFilter filter; /* which preemptions are being stepped through */
    uint64_t number, count;  /* among those; 0 if unknown */
    FindingPlace finding;
    EntityId entity; /* of a sample, a diagnosis or a stretch */
    size_t chain;    /* of a path, which is a sample of a chain */
    EntityId lock;   /* on the way to a cause */
    RankedSample sample;
    DiagnosisCode code;
    size_t occurrence;
    TimeRange stretch;
} Focus;

#define FOCUS_NOTHING ((Focus){.kind = FOCUS_NONE, .ordinal = ORDINAL_NONE})

#define FOCUS_ON_SUMMARY ((Focus){.kind = FOCUS_SUMMARY, .ordinal = ORDINAL_NONE})

static inline bool location_is_place(const Focus *focus)
{
    return focus->kind > FOCUS_SUMMARY;
}

typedef enum { MEASURE_NONE, MEASURE_OPEN, MEASURE_DONE } MeasureState;

typedef struct {
    MeasureState state;
    Time anchor, end;
} Measure;

/* What the statistics, and so the worst job, are taken over. */
typedef enum { SCOPE_TRACE, SCOPE_WINDOW, SCOPE_RANGE, SCOPE_COUNT } Scope;

#define LINK_NONE SIZE_MAX

typedef struct {
    ViewId view;
    Viewport viewport;
    Focus focus;
    /* Another row was selected since: steps go on from the focus, but that row is inspected. */
    bool focus_is_behind;
    bool sticks_to_end;
    Time zero; /* that times are counted from */
    Measure measure;
    Scope scope;
    size_t link; /* selected in the inspector; LINK_NONE while the rows have the keys */
} Location;

/* Somewhere to come back to. */
typedef struct {
    Viewport viewport;
    Focus focus;
    uint64_t edition; /* in which the focus means something */
    RowKey row;
    RowsStaging staging;
    size_t top;
    ViewId view;
} Place;

#endif
