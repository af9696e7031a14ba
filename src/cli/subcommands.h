/* The subcommands, and what they share. Each returns its exit status. */
#ifndef BTFTOP_CLI_SUBCOMMANDS_H
#define BTFTOP_CLI_SUBCOMMANDS_H

#include "cli/arguments.h"
#include "export/export.h"
#include "indexer/indexer.h"
#include "query/diagnosis/diagnosis.h"
#include "query/figures/statistics.h"
#include "query/findings/finding_set.h"
#include "query/jobs/deadlines.h"
#include "query/rules/assessment.h"

typedef ExitStatus Subcommand(const Arguments *arguments);

Subcommand view_run, view_render, info_run, stats_run, check_run, diagnose_run, export_run,
    diff_run, index_run;

/* Prints "btftop: " and a safe line to standard error. Returns EXIT_TROUBLE. */
ExitStatus subcommands_complain(const char *format, ...) PRINTF_LIKE(1, 2);

typedef enum {
    LOAD_SORTING_PIPE = 1, /* see IndexOptions */
    LOAD_PARTIAL = 2,      /* a partial index is still of use, though the exit status is 2 */
    LOAD_QUIETLY = 4,      /* say nothing of warnings */
    LOAD_MISSES = 8,       /* find the missed deadlines, and judge the other rules */
    LOAD_UNWATCHED = 16,   /* nothing is read before the index is complete */
    LOAD_DIAGNOSES = 32,
    /* Verify an index file only where it is read. Damage restarts the program, so print last. */
    LOAD_LAZILY = 64,

} LoadFlag;

typedef struct {
    IndexOptions options;
    Indexer *indexer;
    const Trace *trace;
    const Rules *rules;
    Assessment assessment;
    DeadlineMisses misses;
    Diagnoses diagnoses;
    FindingSet findings;
    const char *name;
    TimeRange range; /* --from to --to, within the trace; only that much of it is loaded */
    ExitStatus status;
} LoadedTrace;

/* Starts the indexer. On failure it has complained, and there is nothing to free. */
bool subcommands_start(const Arguments *arguments, const char *path, unsigned flags,
                       LoadedTrace *loaded);
/* The same, and waits for the whole index. */
bool subcommands_load(const Arguments *arguments, const char *path, unsigned flags,
                      LoadedTrace *loaded);
void subcommands_unload(LoadedTrace *loaded);
/* Fills the assessment. Complains on failure. */
bool subcommands_measure(LoadedTrace *loaded, bool with_causes);

/* By --format, or else by the name of the output; EXPORT_FORMAT_COUNT if neither tells. */
ExportFormat export_command_format(const Arguments *arguments);

/* One of the formats of `stats`. */
void stats_json_print(const LoadedTrace *loaded);

#endif
