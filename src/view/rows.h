/* The timeline's rows: groups, folding, pinning, hiding, filtering and sorting. */
#ifndef BTFTOP_VIEW_ROWS_H
#define BTFTOP_VIEW_ROWS_H

#include "query/catalog.h"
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

/* Names a row by its text, so that it outlives a reload and can be stored. 0 is none. */
typedef uint32_t RowKey;

typedef enum { ROW_PINNED = 1, ROW_HIDDEN = 2, ROW_UNFOLDED = 4, ROW_FOLDED = 8 } RowFlag;

enum { OVERHEAD_MARK_WIDTH = sizeof " OS" - 1 };

typedef struct {
    const Entity *entity; /* NULL for a group's heading */
    RowGroup group;
    RowKey key;
    uint32_t members; /* of a heading; of a process, its runnables */
    uint8_t depth;
    bool unfolded;
} Row;

/* What the list depends on, beyond the flags. */
typedef struct {
    const Trace *trace;
    RowSort sort;
    TimeRange window;
    int height;
} RowsContext;

typedef struct {
    VECTOR(Row) list;
    size_t selected, top;
    int label_width; /* that the longest name would need */

    Buffer filter;
    bool only_active;
    size_t hidden_count;

    Interner keys;
    VECTOR(uint8_t) flags;      /* by key */
    VECTOR(RowKey) entity_keys; /* by entity */
    Catalog catalog;
    RowKey wanted; /* to be selected once it exists */
    RowsContext built_for;
    bool stale;
} Rows;

void rows_init(Rows *rows);
void rows_free(Rows *rows);
/* Before another trace is used. */
void rows_forget_trace(Rows *rows);
/* Rebuilds the list if anything has changed. The selection stays on its row. */
void rows_update(Rows *rows, RowsContext context);

RowKey rows_key(Rows *rows, const char *text);
const char *rows_key_text(const Rows *rows, RowKey key);
bool rows_has_flag(const Rows *rows, RowKey key, RowFlag flag);
void rows_set_flag(Rows *rows, RowKey key, RowFlag flag, bool on);
void rows_fold(Rows *rows, RowKey key, bool folded);

/* NULL if there are no rows. */
const Row *rows_selected(const Rows *rows);
/* NULL on a heading. */
const Entity *rows_selected_entity(const Rows *rows);
/* The index of the entity's first row, or SIZE_MAX. */
size_t rows_find(const Rows *rows, const Entity *entity);

/* These scroll as far as they must. */
void rows_select(Rows *rows, size_t index);
void rows_reveal(Rows *rows, size_t index);
/* Also unfolds, unhides and drops filters as need be. */
void rows_select_entity(Rows *rows, const Entity *entity);
void rows_scroll(Rows *rows, int lines);

/* rows_build.c: fills `list`. */
void rows_build(Rows *rows);
RowGroup rows_group_of(const Entity *entity);
RowKey rows_group_key(Rows *rows, RowGroup group);

#endif
