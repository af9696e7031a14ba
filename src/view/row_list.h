/* The timeline's rows, and what they are made from. */
#ifndef BTFTOP_VIEW_ROW_LIST_H
#define BTFTOP_VIEW_ROW_LIST_H

#include "query/catalog.h"
#include "query/chains/chain.h"
#include "view/pairing.h"
#include "view/row_marks.h"
#include "view/settings.h"

typedef enum {
    GROUP_CHAINS,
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
    GROUP_GONE,
    GROUP_COUNT
} RowGroup;

extern const char *const ROWS_GROUP_NAMES[GROUP_COUNT];

enum { OVERHEAD_MARK_WIDTH = sizeof " OS" - 1 };

typedef struct {
    const Entity *entity; /* NULL for a group's heading, a family and a chain */
    RowGroup group;
    RowKey key;
    uint32_t members; /* of a heading or a family; of a process, its runnables */
    /* A family's members are in `kin` from here. Their names share so many bytes. */
    uint32_t first_member, stem_length;
    uint64_t identity; /* of those members */
    uint32_t chain;    /* its index, also for the rows of its members */
    uint8_t depth, height;
    bool unfolded, is_family, is_chain;
    bool is_paired;     /* the old run's row stands on an extra line above it */
    const Entity *gone; /* of the old run, in place of an entity */
} Row;

static inline bool row_list_is_heading(const Row *row)
{
    return row->entity == NULL && !row->is_family && !row->is_chain && row->gone == NULL;
}

enum { ROWS_MOST_EVIDENCE = 8, ROWS_LEAST_LINES_FOR_TALL = 7 };

/* How the rows are arranged for the moment. It goes into the history with each place. */
typedef struct {
    EntityId evidence[ROWS_MOST_EVIDENCE]; /* kept on the screen; ENTITY_NONE after the last */
    /* If so, rows that have nothing within the range make way, and the evidence leads. */
    bool makes_way;
    TimeRange range;
    RowKey guest;      /* has a row, even if it is folded away, hidden or filtered out */
    RowKey open_chain; /* is unfolded, and the only one while rows make way */
    RowKey tall;
    uint8_t tall_kind; /* which of the row's plots */
} RowsStaging;

/* What the list depends on, beyond the marks and the filters. */
typedef struct {
    const Trace *trace;
    uint64_t edition;
    RowSort sort;
    TimeRange window;
    int height;
    bool is_complete;
    const Pairing *pairing; /* NULL with a single run */
    const NamedChains *chains;
    uint64_t serial; /* changes with either of those two */
    /* The entities known when the frame began. The trace's own count rises while it is drawn. */
    size_t entity_count;
} RowsContext;

/* Others read it, and change it through rows.h alone. */
typedef struct {
    /* What the layout is made from. */
    RowMarks marks;
    Buffer filter;
    bool only_active;
    RowsStaging staging;
    RowsContext built_for;
    Catalog catalog;
    VECTOR(RowKey) entity_keys; /* by entity; 0 until it is needed */
    size_t measured_count;      /* of the entities behind `label_width` */

    /* What it gives. */
    VECTOR(Row) list;
    VECTOR(const Entity *) kin;
    int label_width; /* that the longest name would need */
    size_t hidden_count, quiet_count;

    size_t selected, top;
    RowKey wanted; /* to be selected once it exists */
    bool stale;
} Rows;

/* Keys are made when they are first needed, since a trace can have very many entities. */
RowKey row_list_key(Rows *rows, const Entity *entity);
RowKey row_list_group_key(RowMarks *marks, RowGroup group);
RowGroup row_list_group_of(const Entity *entity);
/* For an entity by itself, as where it is docked. */
Row row_list_single(Rows *rows, const Entity *entity);

#endif
