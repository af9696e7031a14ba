#include "view/rows.h"

enum { LEAST_HEIGHT_TO_DOCK = 8 };

void rows_init(Rows *rows)
{
    *rows = (Rows){.stale = true};
    row_marks_init(&rows->marks);
}

void rows_free(Rows *rows)
{
    VECTOR_FREE(&rows->list);

    VECTOR_FREE(&rows->entity_keys);
    VECTOR_FREE(&rows->catalog);
    buffer_free(&rows->filter);
    row_marks_free(&rows->marks);
}

RowKey rows_key(Rows *rows, const char *text)
{
    return row_marks_key(&rows->marks, text);
}

void rows_set_filter(Rows *rows, const char *text)
{
    buffer_set(&rows->filter, text);
    rows->stale = true;
}

void rows_set_only_active(Rows *rows, bool only_active)
{
    rows->only_active = only_active;
    rows->stale = true;
}

void rows_show_all(Rows *rows)
{
    for (RowKey key = 0; key < rows->marks.flags.count; key++)
        row_marks_set(&rows->marks, key, ROW_HIDDEN, false);
    rows_set_filter(rows, "");
    rows_set_only_active(rows, false);
}

void rows_set_flag(Rows *rows, RowKey key, RowFlag flag, bool on)
{
    row_marks_set(&rows->marks, key, flag, on);
    rows->stale = true;
}

static void fold(Rows *rows, RowKey key, bool folded)
{
    rows_set_flag(rows, key, ROW_FOLDED, folded);
    rows_set_flag(rows, key, ROW_UNFOLDED, !folded);
}

const Row *rows_selected(const Rows *rows)
{
    return rows->selected < rows->list.count ? &rows->list.items[rows->selected] : NULL;
}

const Entity *rows_selected_entity(const Rows *rows)
{
    return rows_selected(rows) != NULL ? rows_selected(rows)->entity : NULL;
}

/* The entities that the list points to are gone. */
static void drop_list(Rows *rows)
{
    if (rows->wanted == 0 && rows->selected > 0 && rows_selected(rows) != NULL)
        rows->wanted = rows_selected(rows)->key;
    rows->list.count = rows->catalog.count = rows->entity_keys.count = rows->selected = 0;
    rows->stale = true;
}

static void list_entities(Rows *rows, const Trace *trace)
{
    Buffer key = {0};
    catalog_list(trace, &rows->catalog);
    while (rows->entity_keys.count < rows->catalog.count) {
        catalog_key(trace, trace_entity(trace, rows->entity_keys.count + 1), &key);
        VECTOR_PUSH(&rows->entity_keys, rows_key(rows, buffer_text(&key)));
    }
    buffer_free(&key);
    rows->stale = true;
}

/* A pinned row is there twice, so the one in the given group is preferred. */
static size_t find_key(const Rows *rows, RowKey key, RowGroup group)
{
    size_t found = SIZE_MAX;
    for (size_t i = 0; i < rows->list.count; i++)
        if (rows->list.items[i].key == key &&
            (found == SIZE_MAX || rows->list.items[i].group == group))
            found = i;
    return found;
}

void rows_update(Rows *rows, RowsContext context)
{
    const RowsContext *built = &rows->built_for;
    if (context.edition != built->edition)
        drop_list(rows);
    if (rows->catalog.count != trace_entity_count(context.trace))
        list_entities(rows, context.trace);
    const bool moved =
        context.window.from != built->window.from || context.window.to != built->window.to;
    const bool follows_window =
        rows->only_active || context.sort == SORT_LOAD || context.sort == SORT_PREEMPTIONS;
    if (!rows->stale && context.sort == built->sort && context.height == built->height &&
        !(moved && follows_window))
        return;
    /* At the very top the selection stays there, whatever appears while the trace is read. */
    const Row before =
        rows_selected(rows) != NULL && rows->selected > 0 ? *rows_selected(rows) : (Row){0};
    const size_t old_index = rows->selected;
    rows->built_for = context;
    rows->stale = false;
    row_layout_build(rows);
    size_t index = find_key(rows, rows->wanted, GROUP_COUNT);
    if (index != SIZE_MAX)
        rows->wanted = 0;
    else
        index = find_key(rows, before.key, before.group);
    rows->selected = index != SIZE_MAX ? index : MIN(old_index, MAX(rows->list.count, 1) - 1);
    rows_scroll(rows, 0);
    if (rows->selected != old_index)
        rows_reveal(rows, rows->selected);
}

size_t rows_find(const Rows *rows, const Entity *entity)
{
    for (size_t i = 0; entity != NULL && i < rows->list.count; i++)
        if (rows->list.items[i].entity == entity)
            return i;
    return SIZE_MAX;
}

void rows_scroll(Rows *rows, int lines)
{
    const int64_t count = rows->list.count;
    const int64_t top = rows->top;
    rows->top = CLAMP(top + lines, 0, count - MAX(rows->built_for.height, 1));
}

void rows_reveal(Rows *rows, size_t index)
{
    const size_t height = MAX(rows->built_for.height, 1);
    if (index >= rows->list.count)
        return;
    /* The top line shows the group's heading once that has scrolled away. */
    const size_t above = height > 2 && index > 0 && rows->list.items[index].entity != NULL;
    if (index < rows->top + above)
        rows->top = index - above;
    else if (index >= rows->top + height)
        rows->top = index + 1 - height;
}

void rows_select(Rows *rows, size_t index)
{
    rows->wanted = 0;
    rows->selected = MIN(index, MAX(rows->list.count, 1) - 1);
    rows_reveal(rows, rows->selected);
}

static void uncover(Rows *rows, const Entity *entity)
{
    const Trace *trace = rows->built_for.trace;
    while (entity != NULL && entity->id <= rows->entity_keys.count) {
        fold(rows, row_layout_group_key(&rows->marks, row_layout_group_of(entity)), false);
        rows_set_flag(rows, rows->entity_keys.items[entity->id - 1], ROW_HIDDEN, false);
        if (entity->kind == KIND_CALL)
            entity = trace_named_entity(trace, entity->caller);
        else
            entity = trace_entity(trace, entity->parent);
        if (entity == NULL || entity->kind == KIND_CALL || entity->id > rows->entity_keys.count)
            break;
        fold(rows, rows->entity_keys.items[entity->id - 1], false);
    }
}

void rows_select_entity(Rows *rows, const Entity *entity)
{
    if (entity == NULL || entity == rows_selected_entity(rows)) {
        rows_reveal(rows, rows->selected);
        return;
    }
    if (rows_find(rows, entity) == SIZE_MAX) {
        rows_update(rows, rows->built_for);
        uncover(rows, entity);
        rows_update(rows, rows->built_for);
    }
    if (rows_find(rows, entity) == SIZE_MAX) {
        rows_set_filter(rows, "");
        rows_set_only_active(rows, false);
        rows_update(rows, rows->built_for);
    }
    if (rows_find(rows, entity) != SIZE_MAX)
        rows_select(rows, rows_find(rows, entity));
}

bool rows_toggle_fold(Rows *rows)
{
    const Row *row = rows_selected(rows);
    if (row == NULL || row->members == 0)
        return false;
    fold(rows, row->key, row->unfolded);
    rows_update(rows, rows->built_for);
    row = rows_selected(rows);
    if (row != NULL && row->unfolded) {
        rows_reveal(rows, MIN(rows->selected + row->members, rows->list.count - 1));
        rows_reveal(rows, rows->selected);
    }
    return true;
}

void rows_reveal_entities(Rows *rows, const Entity *const *entities, size_t count)
{
    const size_t height = MAX(rows->built_for.height - 1, 1);
    size_t low = SIZE_MAX;
    size_t high = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t index = rows_find(rows, entities[i]);
        if (index != SIZE_MAX && MAX(high, index) - MIN(low, index) < height) {
            low = MIN(low, index);
            high = MAX(high, index);
        }
    }
    if (low != SIZE_MAX) {
        rows_reveal(rows, high);
        rows_reveal(rows, low);
    }
}

void rows_select_key(Rows *rows, RowKey key)
{
    const Row *row = rows_selected(rows);
    if (key == 0 || (row != NULL && row->key == key))
        return;
    rows->wanted = key;
    rows->stale = true;
    rows_update(rows, rows->built_for);
}

bool rows_can_dock(const Rows *rows)
{
    return rows->built_for.height >= LEAST_HEIGHT_TO_DOCK;
}
