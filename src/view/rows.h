/* The timeline's rows, the selection among them, and how far they are scrolled. */
#ifndef BTFTOP_VIEW_ROWS_H
#define BTFTOP_VIEW_ROWS_H

#include "view/row_list.h"

void rows_init(Rows *rows);
void rows_free(Rows *rows);

/* Rebuilds the list if anything changed. The selection keeps its row, also in a new edition. */
void rows_update(Rows *rows, RowsContext context);

RowKey rows_key(Rows *rows, const char *text);
/* These take effect with the next update. */
void rows_set_flag(Rows *rows, RowKey key, RowFlag flag, bool on);
void rows_set_filter(Rows *rows, const char *text);
void rows_set_only_active(Rows *rows, bool only_active);
/* Unhides every row, and drops the filters. */
void rows_show_all(Rows *rows);

/* NULL if there are no rows. */
const Row *rows_selected(const Rows *rows);
/* NULL on a heading. */
const Entity *rows_selected_entity(const Rows *rows);
/* The index of the entity's first row, or SIZE_MAX. */
size_t rows_find(const Rows *rows, const Entity *entity);
/* Whether the chart has the height to dock rows that are out of view. */
bool rows_can_dock(const Rows *rows);

/* These scroll as far as they must. */
void rows_select(Rows *rows, size_t index);
/* Selects that row now, or once it exists. */
void rows_select_key(Rows *rows, RowKey key);
/* One that has no row gets one, as a guest. */
void rows_select_entity(Rows *rows, const Entity *entity);
void rows_reveal(Rows *rows, size_t index);
/* Without selecting them; the earlier ones win if not all fit. Some may be NULL. */
void rows_reveal_entities(Rows *rows, const Entity *const *entities, size_t count);
void rows_scroll(Rows *rows, int lines);
void rows_scroll_to(Rows *rows, size_t top);
/* False if the selected row has nothing to unfold. */
bool rows_toggle_fold(Rows *rows);

/* These take effect at once. */
void rows_set_staging(Rows *rows, RowsStaging staging);
void rows_show_evidence(Rows *rows, const Entity *const *entities, size_t count);
/* Scrolls to the top. Unless the evidence is then in view, rows with nothing in the window go. */
void rows_make_way(Rows *rows, TimeRange window);
/* False if there was none. */
bool rows_end_evidence(Rows *rows);
/* For these two, a key of 0 stands for none. */
void rows_open_chain(Rows *rows, RowKey key);
void rows_set_tall(Rows *rows, RowKey key, uint8_t kind);

/* Of a heading or a family; safe for markup. */
FittedText rows_title(const Rows *rows, const Row *row);

#endif
