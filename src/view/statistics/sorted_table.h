/* Which table the Statistics view shows, in which order, and what is selected in it. */
#ifndef BTFTOP_VIEW_STATISTICS_SORTED_TABLE_H
#define BTFTOP_VIEW_STATISTICS_SORTED_TABLE_H

#include "report/tables.h"
#include "view/shell.h"

typedef enum { PLOT_NONE, PLOT_HISTOGRAM, PLOT_COURSE } PlotId;

/* What the user has chosen. */
typedef struct {
    TableId id;
    size_t metric; /* among the table's */
    Column column;
    bool inverted;
    size_t selected, top;
    /* A bar or a column in the selected row's plots. */
    PlotId plot;
    int bucket;
} TableChoice;

typedef struct {
    Answer answer;
    /* Both are NULL while there are none; the table then has no rows. */
    const Assessment *assessment;
    const Statistics *statistics;
    Table table;
    Buffer filter; /* that it was built with */
} SortedTable;

/* Asks for the statistics of the scope, and rebuilds the table if they are new. */
void sorted_table_update(Shell *shell);
/* The same, but waits for them. False if there are none. */
bool sorted_table_await(Shell *shell);

/* These three read what the latest update left. */
const TableChoice *sorted_table_choice(const Scene *scene);
const SortedTable *sorted_table_read(const Scene *scene);
/* METRIC_COUNT if the table has none. */
Metric sorted_table_metric(const Scene *scene);

bool sorted_table_ascends(const TableChoice *choice);
/* The index of the chain that the selected row is about, or SIZE_MAX. */
size_t sorted_table_chain(const Scene *scene);

void sorted_table_move(Shell *shell, int height, int64_t lines);
void sorted_table_select_bucket(Shell *shell, PlotId plot, int bucket);
/* Selects the first row that is about the entity, if one is. */
void sorted_table_select_entity(Shell *shell, const Entity *entity);
/* Shows the chains, and selects the one with that index. */
void sorted_table_select_chain(Shell *shell, size_t index);
/* NULL if there are no rows. */
const TableRow *sorted_table_selected(const Scene *scene);
void sorted_table_next_metric(Shell *shell);
/* The variant is a Column, whose order is inverted if it is the sorted one; or a TableId. */
ActionRun sorted_table_sort_by, sorted_table_show;

#endif
