/* Lays the entities out as rows: grouped, filtered, sorted and folded. */
#ifndef BTFTOP_VIEW_ROW_LAYOUT_H
#define BTFTOP_VIEW_ROW_LAYOUT_H

#include "query/catalog.h"
#include "view/row_marks.h"
#include "view/settings.h"

typedef enum {
    GROUP_PINNED,
    GROUP_CORES,
    GROUP_ISRS,
    GROUP_TASKS,
    GROUP_SEMAPHORES,
    GROUP_QUEUES,
    GROUP_OS_EVENTS,
    GROUP_INTERVALS,
    GROUP_SIGNALS,
    GROUP_STIMULI,
    GROUP_RUNNABLES,
    GROUP_SCHEDULERS,
    GROUP_MEMORY,
    GROUP_SYSTEM,
    GROUP_OTHER,
    GROUP_COUNT
} RowGroup;

extern const char *const ROWS_GROUP_NAMES[GROUP_COUNT];

enum { OVERHEAD_MARK_WIDTH = sizeof " OS" - 1 };

typedef struct {
    const Entity *entity; /* NULL for a group's heading */
    RowGroup group;
    RowKey key;
    uint32_t members; /* of a heading; of a process, its runnables */
    uint8_t depth;
    bool unfolded;
} Row;

/* What the list depends on, beyond the marks and the filters. */
typedef struct {
    const Trace *trace;
    uint64_t edition;
    RowSort sort;
    TimeRange window;
    int height;
} RowsContext;

/* Others read it, and change it through rows.h alone. */
typedef struct {
    /* What the layout is made from. */
    RowMarks marks;
    Buffer filter;
    bool only_active;
    RowsContext built_for;
    Catalog catalog;
    VECTOR(RowKey) entity_keys; /* by entity */

    /* What it gives. */
    VECTOR(Row) list;
    int label_width; /* that the longest name would need */
    size_t hidden_count;

    size_t selected, top;
    RowKey wanted; /* to be selected once it exists */
    bool stale;
} Rows;

void row_layout_build(Rows *rows);
RowGroup row_layout_group_of(const Entity *entity);
RowKey row_layout_group_key(RowMarks *marks, RowGroup group);

#endif
