#include "cli/diff_gate.h"

#include <math.h>

enum { MOST_NAMES = 4 };

static const struct {
    const char *key, *heading;
} REASONS[OMISSION_COUNT] = {
    [OMISSION_CORE_RENAMED] = {"renamed",
                               "Not judged, since cores are matched by name and the names changed"},
    [OMISSION_ONLY_OLD] = {"only-old", "Not judged, since only the old run has the name"},
    [OMISSION_ONLY_NEW] = {"only-new", "Not judged, since only the new run has the name"},
    [OMISSION_RUN_TOO_SHORT] = {"run-too-short",
                                "Not judged, since the new run ends before a job is due"},
    [OMISSION_STOPPED_IN_BOTH] = {"stopped-in-both", "No regression, but stopped in both runs"},
    [OMISSION_DELETED] = {"deleted",
                          "Not judged, since the old run may have ended before the deletion"},
    [OMISSION_NOT_PERIODIC] = {"not-periodic", "Fell silent, which is not judged without a period"},
    [OMISSION_LONGER_PERIOD] = {"longer-period", "A longer period is not judged"},
    [OMISSION_NO_JOBS] = {"no-jobs", "Times are not judged where no job completes in either run"},
    [OMISSION_ONE_SIDED] = {"one-sided", "Not judged, since only one run has the figure"},
    [OMISSION_STILL_VIOLATED] = {"still-violated", "Violated in both runs"},
    [OMISSION_NO_DATA] = {"no-data", "Not judged, since neither run has data"},
};

void diff_gate_print_omissions(const DiffReport *report, FILE *stream, const char *prefix)
{
    const Comparison *comparison = report->comparison;
    Buffer names = {0};
    for (OmissionReason reason = 0; reason < OMISSION_COUNT; reason++) {
        size_t count = 0;
        buffer_truncate(&names, 0);
        for (size_t i = 0; i < comparison->omissions.count; i++) {
            const Omission *omission = &comparison->omissions.items[i];
            if (omission->reason != reason || ++count > MOST_NAMES)
                continue;
            buffer_printf(&names, "%s%s %s", count > 1 ? ", " : "",
                          omission->detail != NULL ? omission->name : omission->kind,
                          omission->detail != NULL ? omission->detail : omission->name);
        }
        if (count > MOST_NAMES)
            buffer_printf(&names, " and %s more", text_count(count - MOST_NAMES).text);
        if (count > 0)
            text_print_line(stream, "%s%s: %s.", prefix, REASONS[reason].heading,
                            buffer_text(&names));
    }
    buffer_free(&names);
}

void diff_gate_print_outcome(const DiffReport *report, FILE *stream, const char *prefix)
{
    const Comparison *comparison = report->comparison;
    fputs(prefix, stream);
    if (comparison->gated > 0)
        fprintf(stream, "%s above %g%%\n", text_plural(comparison->regressions, "regression").text,
                report->limit);
    else if (isfinite(report->limit))
        fputs("Nothing was gated: the runs share no figure that --fail-above judges.\n", stream);
    else if (comparison->violated > 0)
        fprintf(stream,
                "Nothing was gated: the new run violates %s, but only --fail-above makes diff "
                "exit with 1.\n",
                text_plural(comparison->violated, "requirement").text);
    else
        fputs("Nothing was gated: only --fail-above makes diff exit with 1.\n", stream);
}

void diff_gate_print_json(const DiffReport *report, Json *json)
{
    const Comparison *comparison = report->comparison;
    json_integer(json, "gated", comparison->gated);
    json_string(json, "not_gated_because",
                comparison->gated > 0     ? NULL
                : isfinite(report->limit) ? "the runs share no figure that --fail-above judges"
                                          : "only --fail-above gates");
    json_integer(json, "violated", comparison->violated);
    json_open(json, "not_judged", '[');
    for (size_t i = 0; i < comparison->omissions.count; i++) {
        const Omission *omission = &comparison->omissions.items[i];
        json_open_inline(json, NULL);
        json_string(json, "kind", omission->kind);
        json_string(json, "name", omission->name);
        json_string(json, "metric", omission->detail);
        json_string(json, "reason", REASONS[omission->reason].key);
        json_close(json, '}');
    }
    json_close(json, ']');
}
