/* What the user has done to rows: pinned, hidden, folded. Kept by name, to outlive a trace. */
#ifndef BTFTOP_VIEW_ROW_MARKS_H
#define BTFTOP_VIEW_ROW_MARKS_H

#include "base/interner.h"
#include "base/vector.h"

/* Names a row by its text, so that it can be stored. 0 is none. */
typedef uint32_t RowKey;

typedef enum { ROW_PINNED = 1, ROW_HIDDEN = 2, ROW_UNFOLDED = 4, ROW_FOLDED = 8 } RowFlag;

typedef struct {
    Interner keys;
    VECTOR(uint8_t) flags; /* by key */
} RowMarks;

void row_marks_init(RowMarks *marks);
void row_marks_free(RowMarks *marks);

RowKey row_marks_key(RowMarks *marks, const char *text);
const char *row_marks_text(const RowMarks *marks, RowKey key);
bool row_marks_has(const RowMarks *marks, RowKey key, RowFlag flag);
bool row_marks_any(const RowMarks *marks, RowFlag flag);
void row_marks_set(RowMarks *marks, RowKey key, RowFlag flag, bool on);

#endif
