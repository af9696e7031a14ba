#include "index/findings.h"

#include "btf/limits.h"

enum { MESSAGE_BYTES = 512 };

const FindingInfo FINDING_INFO[FINDING_CODE_COUNT] = {
    [FINDING_SIM_ERROR] = {"sim-error", SEVERITY_ERROR, "The system reported an error", false},
    [FINDING_LOST_ACTIVATION] = {"lost-activation", SEVERITY_ERROR, "An activation was lost",
                                 false},
    [FINDING_DEADLINE] = {"deadline", SEVERITY_ERROR, "A job missed its deadline", false},
    [FINDING_REQUIREMENT] = {"requirement", SEVERITY_ERROR, "A requirement is violated", false},
    [FINDING_CONTRADICTION] = {"contradiction", SEVERITY_WARNING, "The trace contradicts itself",
                               false},
    [FINDING_BAD_TRANSITION] = {"bad-transition", SEVERITY_WARNING,
                                "An event does not fit the state", false},
    [FINDING_CORE_OVERLAP] = {"core-overlap", SEVERITY_WARNING, "Two processes are on one core",
                              false},
    [FINDING_CORE_IS_TASK] = {"core-is-task", SEVERITY_WARNING,
                              "The trace makes no sense as it was read", false},
    [FINDING_BAD_LINE] = {"bad-line", SEVERITY_WARNING, "A line could not be read", true},
    [FINDING_TIME_ORDER] = {"time-order", SEVERITY_WARNING, "Lines are out of time order", true},
    [FINDING_UNKNOWN_ID] = {"unknown-id", SEVERITY_WARNING, "An id is in no table", true},
    [FINDING_TRUNCATED] = {"truncated", SEVERITY_WARNING, "The last line is cut short", true},
    [FINDING_DATA_LOST] = {"data-lost", SEVERITY_WARNING, "Events are missing", true},
    [FINDING_NO_DATA] = {"no-data", SEVERITY_WARNING, "A requirement cannot be judged", false},
    [FINDING_TIMESCALE] = {"timescale", SEVERITY_NOTE, "The time scale was assumed or converted",
                           true},
    [FINDING_ENCODING] = {"encoding", SEVERITY_NOTE, "The text is not UTF-8", true},
    [FINDING_SKIPPED_LINE] = {"skipped-line", SEVERITY_NOTE,
                              "A title or console output was skipped", true},
    [FINDING_ARCHIVE] = {"archive", SEVERITY_NOTE, "One member of an archive was read", true},
    [FINDING_TRAILING_BYTES] = {"trailing-bytes", SEVERITY_NOTE,
                                "Bytes after the compressed data were skipped", true},
    [FINDING_CLOCK_WRAP] = {"clock-wrap", SEVERITY_NOTE, "The clock wraps", true},
    [FINDING_IDLE_TASK] = {"idle-task", SEVERITY_NOTE, "A task was taken for an idle task", false},
    [FINDING_HABIT] = {"habit", SEVERITY_NOTE,
                       "The producer departs from the specification in a known way", false},
    [FINDING_RULE_NOTE] = {"rule", SEVERITY_NOTE, "Something to know about a chain or a model",
                           false},
};

const char *const SEVERITY_NAMES[SEVERITY_COUNT] = {"error", "warning", "note"};

void findings_add(FindingList *lists, Arena *arena, Finding finding, const char *format,
                  va_list arguments)
{
    FindingList *list = &lists[finding.code];
    const uint64_t count = atomic_load_explicit(&list->count, memory_order_relaxed);
    atomic_store_explicit(&list->count, count + 1, memory_order_release);
    if (count >= LIMIT_FINDINGS_PER_CODE)
        return;
    char message[MESSAGE_BYTES];
    vsnprintf(message, sizeof message, format, arguments);
    finding.message = arena_copy(arena, span_of(message));
    paged_push(&list->kept, arena, &finding, sizeof finding);
}
