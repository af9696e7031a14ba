/* What is wrong with the traced system or the trace, and what was assumed. */
#ifndef BTFTOP_INDEX_FINDINGS_H
#define BTFTOP_INDEX_FINDINGS_H

#include "base/invariant.h"
#include "base/paged.h"
#include "btf/event.h"

typedef enum { SEVERITY_ERROR, SEVERITY_WARNING, SEVERITY_NOTE, SEVERITY_COUNT } Severity;

typedef enum {
    FINDING_SIM_ERROR,
    FINDING_LOST_ACTIVATION,
    FINDING_DEADLINE,
    FINDING_REQUIREMENT,
    FINDING_CONTRADICTION,
    FINDING_BAD_TRANSITION,
    FINDING_CORE_OVERLAP,
    FINDING_CORE_IS_TASK,
    FINDING_BAD_LINE,
    FINDING_TIME_ORDER,
    FINDING_UNKNOWN_ID,
    FINDING_TRUNCATED,
    FINDING_DATA_LOST,
    FINDING_NO_DATA,
    FINDING_TIMESCALE,
    FINDING_ENCODING,
    FINDING_SKIPPED_LINE,
    FINDING_ARCHIVE,
    FINDING_TRAILING_BYTES,
    FINDING_CLOCK_WRAP,
    FINDING_IDLE_TASK,
    FINDING_HABIT,
    FINDING_RULE_NOTE,
    FINDING_CODE_COUNT
} FindingCode;

typedef struct {
    const char *code;
    Severity severity;
    const char *title;
    bool is_of_file; /* from reading it, not from the state machines, so sorting does not undo it */
} FindingInfo;

extern const FindingInfo FINDING_INFO[FINDING_CODE_COUNT];
extern const char *const SEVERITY_NAMES[SEVERITY_COUNT];

typedef struct {
    Time time; /* TIME_UNKNOWN if none is known */
    uint64_t line;
    uint64_t ordinal;    /* ORDINAL_NONE if no event shows it */
    const char *message; /* finding_text() has to fetch it, if the trace was loaded */
    FindingCode code;
    EntityId entity;
    /* For a missed deadline, which has no message: the job, and how long it lived. */
    int64_t instance;
    Time limit, lived;
    bool finished;
} Finding;

/* Such a finding says that none of the trace's figures is to be trusted. */
static inline bool findings_is_distrust(FindingCode code)
{
    return code == FINDING_CONTRADICTION || code == FINDING_CORE_IS_TASK;
}

/* The findings of one code, by time. One thread appends while others read. */
typedef struct {
    PagedArray kept;
    _Atomic uint64_t count; /* also those past LIMIT_FINDINGS_PER_CODE, which are not kept */
} FindingList;

/* `lists` has one list for each code. */
void findings_add(FindingList *lists, Arena *arena, Finding finding, const char *format,
                  va_list arguments) PRINTF_LIKE(4, 0);

static inline size_t findings_kept(const FindingList *list)
{
    return paged_count(&list->kept);
}

static inline const Finding *findings_at(const FindingList *list, size_t index)
{
    ASSERT_HOT(index < findings_kept(list));
    return paged_at(&list->kept, index, sizeof(Finding));
}

/* The index of the first that is not before `time`. */
static inline size_t findings_from(const FindingList *list, Time time)
{
    return paged_lower_bound(&list->kept, 0, findings_kept(list), time, sizeof(Finding));
}

#endif
