/* Writes BTF lines. */
#ifndef BTFTOP_REPORT_BTF_LINE_H
#define BTFTOP_REPORT_BTF_LINE_H

#include "index/trace.h"

typedef struct {
    Time time;
    const char *source;
    int64_t source_instance;
    const char *type, *target;
    int64_t target_instance;
    const char *event, *note;
} BtfLine;

/* `scratch` may end up holding the note. */
BtfLine btf_line_of_event(const Trace *trace, const Event *event, ShortText *scratch);

/* Replaces the buffer's contents with the line and its end, quoted and escaped where need be. */
void btf_line_format(const BtfLine *line, Buffer *out);

#endif
