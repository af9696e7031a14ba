/* What the user does to rows. */
#include "view/commands.h"

static Rows *shown_rows(Viewer *viewer)
{
    viewer->view = VIEW_TIMELINE;
    return &viewer->rows;
}

bool row_actions_toggle_fold(Viewer *viewer)
{
    const Row *row = rows_selected(&viewer->rows);
    if (row == NULL || row->members == 0)
        return false;
    rows_fold(&viewer->rows, row->key, row->unfolded);
    rows_update(&viewer->rows, viewer->rows.built_for);
    row = rows_selected(&viewer->rows);
    if (row != NULL && row->unfolded) {
        rows_reveal(&viewer->rows,
                    MIN(viewer->rows.selected + row->members, viewer->rows.list.count - 1));
        rows_reveal(&viewer->rows, viewer->rows.selected);
    }
    return true;
}

void row_actions_reveal(Viewer *viewer, const Entity *const *entities, size_t count)
{
    const size_t height = MAX(viewer->layout.chart.height - 1, 1);
    size_t low = SIZE_MAX;
    size_t high = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t index = rows_find(&viewer->rows, entities[i]);
        if (index != SIZE_MAX && MAX(high, index) - MIN(low, index) < height) {
            low = MIN(low, index);
            high = MAX(high, index);
        }
    }
    if (low != SIZE_MAX) {
        rows_reveal(&viewer->rows, high);
        rows_reveal(&viewer->rows, low);
    }
}

void row_actions_step_group(Viewer *viewer, Invocation call)
{
    Rows *rows = shown_rows(viewer);
    size_t index = rows->selected + call.variant;
    while (index < rows->list.count && rows->list.items[index].entity != NULL)
        index += call.variant;
    if (index >= rows->list.count) {
        viewer_warn(viewer, "No group %s", call.variant == FORWARD ? "below" : "above");
        return;
    }
    viewer->focus_is_behind = true;
    if (rows->list.items[index].unfolded)
        rows_reveal(rows, MIN(index + rows->list.items[index].members, rows->list.count - 1));
    rows_select(rows, index);
}

/* The very name, else one that the glob matches, else one that has the text in it. */
static const Entity *find_by_name(const Rows *rows, const char *name)
{
    for (int pass = 0; pass < 3; pass++) {
        for (size_t i = 0; i < rows->catalog.count; i++) {
            const CatalogEntry *entry = &rows->catalog.items[i];
            if (pass == 0   ? strcmp(entry->name, name) == 0
                : pass == 1 ? text_matches_glob(name, entry->name)
                            : strcasestr(entry->name, name) != NULL)
                return entry->entity;
        }
    }
    return NULL;
}

void row_actions_select(Viewer *viewer, Invocation call)
{
    const Entity *entity =
        call.argument[0] != '\0' ? find_by_name(&viewer->rows, call.argument) : NULL;
    if (entity == NULL) {
        viewer_warn(viewer, "No row '%s': expected a name, a part of one, or a glob",
                    call.argument);
        return;
    }
    places_remember(viewer, places_here(viewer));
    viewer->focus = FOCUS_NOTHING;
    rows_select_entity(shown_rows(viewer), entity);
}

static const Row *selected_entity_row(Viewer *viewer)
{
    const Row *row = rows_selected(shown_rows(viewer));
    if (row != NULL && row->entity != NULL)
        return row;
    viewer_warn(viewer, "Select an entity's row first");
    return NULL;
}

void row_actions_pin(Viewer *viewer, UNUSED Invocation call)
{
    const Row *row = selected_entity_row(viewer);
    if (row == NULL)
        return;
    const bool pins = !rows_has_flag(&viewer->rows, row->key, ROW_PINNED);
    rows_set_flag(&viewer->rows, row->key, ROW_PINNED, pins);
    viewer_say(viewer, "%s %s", pins ? "Pinned" : "Unpinned",
               viewer_name(viewer, row->entity->name).text);
    saved_state_touch(viewer);
}

void row_actions_hide(Viewer *viewer, UNUSED Invocation call)
{
    const Row *row = selected_entity_row(viewer);
    if (row == NULL)
        return;
    rows_set_flag(&viewer->rows, row->key, ROW_HIDDEN, true);
    rows_set_flag(&viewer->rows, row->key, ROW_PINNED, false);
    viewer_say(viewer, "Hid the row; %s shows all again", viewer_key_for(viewer, "show-all").text);
    saved_state_touch(viewer);
}

void row_actions_show_all(Viewer *viewer, UNUSED Invocation call)
{
    Rows *rows = shown_rows(viewer);
    for (RowKey key = 0; key < rows->flags.count; key++)
        rows_set_flag(rows, key, ROW_HIDDEN, false);
    buffer_truncate(&rows->filter, 0);
    rows->only_active = false;
    viewer_say(viewer, "Showing all rows");
    saved_state_touch(viewer);
}

void row_actions_only_active(Viewer *viewer, UNUSED Invocation call)
{
    Rows *rows = shown_rows(viewer);
    rows->only_active = !rows->only_active;
    rows->stale = true;
    viewer_say(viewer, rows->only_active ? "Showing only rows that are active in the window"
                                         : "Showing idle rows too");
}
