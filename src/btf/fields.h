/* Splits and cleans a line in any of the forms that tools and spreadsheets write. */
#ifndef BTFTOP_BTF_FIELDS_H
#define BTFTOP_BTF_FIELDS_H

#include "base/buffer.h"
#include "btf/chunk.h"

typedef enum {
    FIELD_TIME,
    FIELD_SOURCE,
    FIELD_SOURCE_INSTANCE,
    FIELD_TYPE,
    FIELD_TARGET,
    FIELD_TARGET_INSTANCE,
    FIELD_EVENT,
    FIELD_NOTE,
    FIELD_COUNT
} Field;

/* The fields as written, with their padding and quotes. The note is the rest of the line. */
typedef struct {
    Span spans[FIELD_COUNT];
    char separator;
} Fields;

/* Returns LINE_EVENT if the line has the seven fields; they may then point into `scratch`. */
LineKind fields_split(Span line, Fields *fields, Buffer *scratch);

/* LINE_EVENT if the field is a time, or else what is wrong with it. */
LineKind fields_parse_time(Span field, Time *time);
bool fields_parse_instance(Span field, int64_t *instance);

/* Whether a quote opens and is not closed, so that splitting at every separator was wrong. */
bool fields_quote_is_open(Span field);

/* These replace the contents of `out` with UTF-8, and return whether the input was Latin-1. */
bool fields_clean(Span field, Buffer *out);
bool fields_clean_note(Span note, char separator, Buffer *out);
/* What follows the '#' of a LINE_DIRECTIVE. */
bool fields_clean_directive(Span line, Buffer *out);

#endif
