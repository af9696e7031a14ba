/* The lines that put a reader into the states which held just before a range begins. */
#ifndef BTFTOP_EXPORT_BTF_PRELUDE_H
#define BTFTOP_EXPORT_BTF_PRELUDE_H

#include "export/export.h"
#include "query/jobs/intervals.h"
#include "report/btf_line.h"

/* A job or a run that the prelude left off its core. */
typedef struct {
    const Entity *entity;
    Alive state;
    Change next;
} Sleeper;

typedef struct {
    const Export *export;
    FILE *out;
    Buffer text;
    uint64_t line_count;
    bool only_counts;
    bool has_several_cores;
    VECTOR(Sleeper) sleepers; /* those that go on within the range */
} BtfWriter;

/* The set-up tags, the system's start, and then the states. */
void btf_prelude_write(BtfWriter *writer);
void btf_prelude_write_line(BtfWriter *writer, BtfLine line);
/* Writes the line that the original only implied. */
void btf_prelude_wake(BtfWriter *writer, const Sleeper *sleeper);

#endif
