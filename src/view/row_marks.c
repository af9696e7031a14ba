#include "view/row_marks.h"

void row_marks_init(RowMarks *marks)
{
    *marks = (RowMarks){0};
    interner_init(&marks->keys);
}

void row_marks_free(RowMarks *marks)
{
    VECTOR_FREE(&marks->flags);
    interner_free(&marks->keys);
}

RowKey row_marks_key(RowMarks *marks, const char *text)
{
    const RowKey key = interner_add(&marks->keys, span_of(text));
    while (marks->flags.count <= key)
        VECTOR_PUSH(&marks->flags, 0);
    return key;
}

const char *row_marks_text(const RowMarks *marks, RowKey key)
{
    return interner_get(&marks->keys, key).start;
}

bool row_marks_has(const RowMarks *marks, RowKey key, RowFlag flag)
{
    return marks->flags.items[key] & flag;
}

bool row_marks_any(const RowMarks *marks, RowFlag flag)
{
    for (RowKey key = 0; key < marks->flags.count; key++)
        if (row_marks_has(marks, key, flag))
            return true;
    return false;
}

void row_marks_set(RowMarks *marks, RowKey key, RowFlag flag, bool on)
{
    marks->flags.items[key] = (marks->flags.items[key] & ~flag) | (on ? flag : 0);
}
