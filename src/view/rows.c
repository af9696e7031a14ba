#include "view/rows.h"

#include "view/chain_rows.h"
#include "view/row_layout.h"

enum { LEAST_HEIGHT_TO_DOCK = 8, TITLE_WIDTH = 60, MOST_ENTITIES_TO_MAKE_WAY = 20000 };

void rows_init(Rows *rows)
{
    *rows = (Rows){.stale = true};
    row_marks_init(&rows->marks);
}

void rows_free(Rows *rows)
{
    VECTOR_FREE(&rows->list);
    VECTOR_FREE(&rows->kin);

    VECTOR_FREE(&rows->entity_keys);

    VECTOR_FREE(&rows->catalog);
    buffer_free(&rows->filter);
    row_marks_free(&rows->marks);
}

RowKey rows_key(Rows *rows, const char *text)
{
    return row_marks_key(&rows->marks, text);
}

static void clear_stage(Rows *rows)
{
    rows->staging = (RowsStaging){.tall = rows->staging.tall, .tall_kind = rows->staging.tall_kind};
}

void rows_set_filter(Rows *rows, const char *text)
{
    buffer_set(&rows->filter, text);
    clear_stage(rows);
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
    rows_end_evidence(rows);
}

void rows_set_flag(Rows *rows, RowKey key, RowFlag flag, bool on)
{
    row_marks_set(&rows->marks, key, flag, on);
    if (on && (flag == ROW_HIDDEN || flag == ROW_FOLDED))
        clear_stage(rows);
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
    rows->staging = (RowsStaging){.guest = rows->staging.guest,
                                  .tall = rows->staging.tall,
                                  .tall_kind = rows->staging.tall_kind};
    rows->list.count = rows->catalog.count = rows->entity_keys.count = rows->measured_count =
        rows->selected = 0;
    rows->stale = true;
}

static void list_entities(Rows *rows, const Trace *trace)
{
    catalog_list(trace, &rows->catalog);
    VECTOR_RESERVE(&rows->entity_keys, rows->catalog.count);
    while (rows->entity_keys.count < rows->catalog.count)
        VECTOR_PUSH(&rows->entity_keys, 0);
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
    if (rows->catalog.count < context.entity_count)
        list_entities(rows, context.trace);
    const bool moved =
        context.window.from != built->window.from || context.window.to != built->window.to;
    const bool follows_window =
        rows->only_active || context.sort == SORT_LOAD || context.sort == SORT_PREEMPTIONS;
    /* Rows only come back as the window moves, so that none vanishes from under the eye. */
    TimeRange *range = &rows->staging.range;
    if (rows->staging.makes_way && moved &&
        (context.window.from < range->from || context.window.to > range->to)) {
        *range =
            (TimeRange){MIN(range->from, context.window.from), MAX(range->to, context.window.to)};
        rows->stale |= rows->quiet_count > 0;
    }
    if (!rows->stale && context.is_complete == built->is_complete && context.sort == built->sort &&
        context.height == built->height && context.serial == built->serial &&
        !(moved && follows_window)) {
        rows->built_for.window = context.window;
        return;
    }
    /* At the very top the selection stays there, whatever appears while the trace is read. */
    const Row before =
        rows_selected(rows) != NULL && rows->selected > 0 ? *rows_selected(rows) : (Row){0};
    const size_t old_index = rows->selected;
    rows->built_for = context;
    rows->stale = false;
    rows->list.count = 0;
    chain_rows_add(rows);
    row_layout_build(rows);
    size_t index = find_key(rows, rows->wanted, GROUP_COUNT);
    if (index != SIZE_MAX)
        rows->wanted = 0;
    else
        index = find_key(rows, before.key, before.group);
    rows->selected = index != SIZE_MAX ? index : MIN(old_index, MAX(rows->list.count, 1) - 1);
    rows_scroll(rows, 0);
    if (rows->selected != old_index && !rows->staging.makes_way)
        rows_reveal(rows, rows->selected);
}

size_t rows_find(const Rows *rows, const Entity *entity)
{
    for (size_t i = 0; entity != NULL && i < rows->list.count; i++)
        if (rows->list.items[i].entity == entity)
            return i;
    return SIZE_MAX;
}

static int lines_of(const Row *row)
{
    return row->height + row->is_paired;
}

/* The first row of the screen that ends with this one. */
static size_t top_for_last(const Rows *rows, size_t last)
{
    size_t top = last;
    for (int lines = lines_of(&rows->list.items[last]);
         top > 0 && (lines += lines_of(&rows->list.items[top - 1])) <= rows->built_for.height;)
        top--;
    return top;
}

void rows_scroll_to(Rows *rows, size_t top)
{
    rows->top = rows->list.count > 0 ? MIN(top, top_for_last(rows, rows->list.count - 1)) : 0;
}

void rows_scroll(Rows *rows, int lines)
{
    const int64_t top = rows->top;
    rows_scroll_to(rows, MAX(top + lines, 0));
}

void rows_reveal(Rows *rows, size_t index)
{
    const size_t height = MAX(rows->built_for.height, 1);
    if (index >= rows->list.count)
        return;
    /* The top line shows the group's heading once that has scrolled away. */
    const size_t above = height > 2 && index > 0 && !row_list_is_heading(&rows->list.items[index]);
    if (index < rows->top + above)
        rows->top = index - above;
    else
        rows->top = MAX(rows->top, top_for_last(rows, index));
}

void rows_select(Rows *rows, size_t index)
{
    rows->wanted = 0;
    rows->selected = MIN(index, MAX(rows->list.count, 1) - 1);
    rows_reveal(rows, rows->selected);
}

static void invite(Rows *rows, RowKey key)
{
    rows->staging.guest = key;
    rows->stale = true;
    rows_update(rows, rows->built_for);
}

void rows_select_entity(Rows *rows, const Entity *entity)
{
    if (entity == NULL || entity == rows_selected_entity(rows)) {
        rows_reveal(rows, rows->selected);
        return;
    }
    rows->built_for.entity_count = MAX(rows->built_for.entity_count, entity->id);
    rows_update(rows, rows->built_for);
    const Entity *caller = entity->kind == KIND_CALL
                               ? trace_named_entity(rows->built_for.trace, entity->caller)
                               : NULL;
    if (caller != NULL && rows_find(rows, entity) == SIZE_MAX) {
        rows_select_entity(rows, caller);
        fold(rows, row_list_single(rows, caller).key, false);
        rows_set_flag(rows, row_list_single(rows, entity).key, ROW_HIDDEN, false);
        rows_update(rows, rows->built_for);
    } else if (rows_find(rows, entity) == SIZE_MAX || rows->staging.makes_way) {
        invite(rows, row_list_single(rows, entity).key);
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
    if (rows->wanted != 0 && !row_marks_has(&rows->marks, key, ROW_HIDDEN))
        invite(rows, key);
}

bool rows_can_dock(const Rows *rows)
{
    return rows->built_for.height >= LEAST_HEIGHT_TO_DOCK;
}

void rows_set_staging(Rows *rows, RowsStaging staging)
{
    rows->stale |=
        staging.makes_way || rows->staging.makes_way || staging.guest != rows->staging.guest ||
        staging.open_chain != rows->staging.open_chain || staging.tall != rows->staging.tall;
    rows->staging = staging;
    if (rows->stale && rows->built_for.trace != NULL)
        rows_update(rows, rows->built_for);
}

void rows_show_evidence(Rows *rows, const Entity *const *entities, size_t count)
{
    RowsStaging staging = rows->staging;
    for (size_t i = 0; i < ROWS_MOST_EVIDENCE; i++)
        staging.evidence[i] = i < count ? entities[i]->id : ENTITY_NONE;
    if (memcmp(staging.evidence, rows->staging.evidence, sizeof staging.evidence) == 0)
        return;
    /* The selected row must outlast the evidence that it was among. */
    if (staging.makes_way && rows_selected_entity(rows) != NULL)
        staging.guest = rows_selected(rows)->key;
    rows_set_staging(rows, staging);
}

void rows_make_way(Rows *rows, TimeRange window)
{
    RowsStaging staging = rows->staging;
    rows_scroll_to(rows, SIZE_MAX);
    bool needs_room = staging.makes_way || rows->top > 0;
    for (size_t i = 0; i < ROWS_MOST_EVIDENCE && staging.evidence[i] != ENTITY_NONE; i++)
        needs_room |=
            rows_find(rows, trace_entity(rows->built_for.trace, staging.evidence[i])) == SIZE_MAX;
    if (needs_room && rows->catalog.count <= MOST_ENTITIES_TO_MAKE_WAY) {
        staging.makes_way = true;
        staging.range = rows->built_for.window = window;
        staging.guest =
            rows_selected_entity(rows) != NULL ? rows_selected(rows)->key : staging.guest;
        rows_set_staging(rows, staging);
    }
    rows_scroll_to(rows, 0);
    if (!rows_can_dock(rows))
        rows_reveal(rows, rows->selected);
}

bool rows_end_evidence(Rows *rows)
{
    const RowsStaging before = rows->staging;
    if (!before.makes_way && before.evidence[0] == ENTITY_NONE && before.open_chain == 0)
        return false;
    rows_set_staging(
        rows,
        (RowsStaging){.guest = rows_selected_entity(rows) != NULL ? rows_selected(rows)->key : 0,
                      .tall = before.tall,
                      .tall_kind = before.tall_kind});
    rows_reveal(rows, rows->selected);
    return true;
}

void rows_open_chain(Rows *rows, RowKey key)
{
    RowsStaging staging = rows->staging;
    if (staging.open_chain == key)
        return;
    staging.open_chain = key;
    rows_set_staging(rows, staging);
}

void rows_set_tall(Rows *rows, RowKey key, uint8_t kind)
{
    RowsStaging staging = rows->staging;
    staging.tall = key;
    staging.tall_kind = kind;
    rows_set_staging(rows, staging);
}

FittedText rows_title(const Rows *rows, const Row *row)
{
    if (!row->is_family)
        return text_shorten(ROWS_GROUP_NAMES[row->group], TITLE_WIDTH);
    Buffer stem = {0};
    buffer_add(&stem,
               (Span){trace_entity_name(rows->built_for.trace, rows->kin.items[row->first_member]),
                      row->stem_length});
    const FittedText title = text_shorten(buffer_text(&stem), TITLE_WIDTH);
    buffer_free(&stem);
    return title;
}
