/*
 * Takes tokenised chunks in file order, and does what depends on that order: line numbers, the
 * header, numeric ids, the time scale, and findings about the file. The events go to a sorter.
 */
#ifndef BTFTOP_INDEXER_INTAKE_H
#define BTFTOP_INDEXER_INTAKE_H

#include "btf/chunk.h"
#include "btf/mapping.h"
#include "indexer/clock_wrap.h"
#include "indexer/sorter.h"

typedef enum {
    INDEX_RUNNING,
    INDEX_COMPLETE,
    INDEX_PARTIAL, /* stopped early; what was read is usable */
    INDEX_FAILED,  /* this is no trace */
} IndexState;

/* A line after an event that is console output if no event follows, and else a bad line. */
typedef struct {
    uint64_t line;
    ShortText text;
} StrayLine;

typedef struct {
    TraceFile *file;
    Packer *packer;
    Sorter *sorter;
    Mapping mapping;
    Wrap wrap;
    ClockWrap clock; /* from the first event on */
    IndexState state;
    Buffer failure;
    const char *way_out;
    uint64_t failure_line; /* 0 if it has none */

    uint64_t lines_before, bytes;
    bool saw_header, saw_event, saw_latin1;
    Time latest, previous; /* the greatest time so far, and that of the last event */

    /* header.c */
    bool has_unit;
    TimeUnit coarsest_unit;
    int64_t time_factor; /* from the unit in force to the trace's */

    /* odd_lines.c: lines before the first event that were taken for noise or a title. */
    uint64_t skipped_count, first_skipped_line, titles_after_header;
    ShortText first_skipped;
    VECTOR(StrayLine) strays;
    uint64_t stray_count; /* also those that are not kept */
} Intake;

void intake_init(Intake *intake, SorterSetup setup);
void intake_free(Intake *intake);
/* Before the first chunk. */
void intake_describe(Intake *intake, StreamFormat format);
/* After the last, when all members are known. */
void intake_describe_archive(Intake *intake, StreamFormat format);
/* Changes the chunk's events, and lends them to the packer. `state` tells whether to go on. */
void intake_take(Intake *intake, Chunk *chunk);

/* For the intake's own files. */
void intake_report(Intake *intake, FindingCode code, uint64_t line, const char *format, ...)
    PRINTF_LIKE(4, 5);
void intake_stop(Intake *intake, uint64_t line, const char *format, ...) PRINTF_LIKE(3, 4);
void header_take(Intake *intake, Span text, uint64_t line);
void odd_lines_take(Intake *intake, const OddLine *odd, bool cut_off);
void odd_lines_report_skipped(Intake *intake);
/* The lines since the latest event that are no events. */
void odd_lines_settle_strays(Intake *intake, bool trace_has_ended);

#endif
