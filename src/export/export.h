/* Writes a range of a trace for other programs. */
#ifndef BTFTOP_EXPORT_EXPORT_H
#define BTFTOP_EXPORT_EXPORT_H

#include "base/progress.h"
#include "query/findings/finding_set.h"

typedef enum {
    EXPORT_PERFETTO,
    EXPORT_BTF,
    EXPORT_JOBS,
    /* These only have their names here: the viewer draws them. */
    EXPORT_SVG,
    EXPORT_HTML,
    EXPORT_FORMAT_COUNT
} ExportFormat;

typedef struct {
    const Trace *trace;
    const FindingList *misses, *ruled; /* as in a FindingSet */
    ExportFormat format;
    TimeRange range; /* within the trace */
    Progress *progress;
} Export;

/* By its name or by a file's extension; EXPORT_FORMAT_COUNT if neither tells. */
ExportFormat export_format_named(Span name);
ExportFormat export_format_of_path(const char *path);

/* Stops early if the stream fails or the progress is cancelled. */
void export_write(const Export *export, FILE *stream);
/* The file appears whole or not at all. On failure, unless cancelled, adds "FILE: cause". */
bool export_write_file(const Export *export, const char *path, Buffer *error);

/* For the formats' own files. */
bool export_goes_on(const Export *export, FILE *stream);
void perfetto_write(const Export *export, FILE *stream);
void btf_range_write(const Export *export, FILE *stream);
void job_list_write(const Export *export, FILE *stream);

#endif
