#include "view/timeline/row_actions.h"

#include "base/spelling.h"
#include "view/saved_state.h"
#include "view/timeline/tall_rows.h"

static Rows *shown_rows(Shell *shell)
{
    navigation_show(shell->navigation, VIEW_TIMELINE);
    return shell->rows;
}

void row_actions_step_group(Shell *shell, Invocation call)
{
    Rows *rows = shown_rows(shell);
    size_t index = rows->selected + call.variant;
    while (index < rows->list.count && !row_list_is_heading(&rows->list.items[index]))
        index += call.variant;
    if (index >= rows->list.count) {
        shell_warn(shell, "No group %s", call.variant == FORWARD ? "below" : "above");
        return;
    }
    navigation_leave_focus_behind(shell->navigation);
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

void row_actions_select(Shell *shell, Invocation call)
{
    const Entity *entity =
        call.argument[0] != '\0' ? find_by_name(shell->rows, call.argument) : NULL;
    if (entity == NULL) {
        Spelling spelling = {.typed = span_of(call.argument)};
        for (size_t i = 0; i < shell->rows->catalog.count; i++)
            spelling_offer(&spelling, shell->rows->catalog.items[i].name);
        shell_warn(shell, "No row '%s'%s", call.argument,
                   document_names(shell->scene.document)->proviso);
        spelling_add_hint(&spelling, "", &shell->message.text);
        shell_say_more(shell, ": expected a name, a part of one, or a glob");
        return;
    }
    navigation_remember(shell->navigation);
    navigation_set_focus(shell->navigation, FOCUS_NOTHING);
    rows_select_entity(shown_rows(shell), entity);
}

static const Row *selected_entity_row(Shell *shell)
{
    const Row *row = rows_selected(shown_rows(shell));
    if (row != NULL && row->entity != NULL)
        return row;
    shell_warn(shell, "Select an entity's row first");
    return NULL;
}

void row_actions_pin(Shell *shell, UNUSED Invocation call)
{
    const Row *row = selected_entity_row(shell);
    if (row == NULL)
        return;
    const bool pins = !row_marks_has(&shell->rows->marks, row->key, ROW_PINNED);
    rows_set_flag(shell->rows, row->key, ROW_PINNED, pins);
    shell_say(shell, "%s %s", pins ? "Pinned" : "Unpinned",
              scene_name(&shell->scene, row->entity->name).text);
    saved_state_touch(shell);
}

void row_actions_hide(Shell *shell, UNUSED Invocation call)
{
    const Row *row = selected_entity_row(shell);
    if (row == NULL)
        return;
    rows_set_flag(shell->rows, row->key, ROW_HIDDEN, true);
    rows_set_flag(shell->rows, row->key, ROW_PINNED, false);
    shell_say(shell, "Hid the row; %s shows all again",
              scene_key_for(&shell->scene, "show-all").text);
    saved_state_touch(shell);
}

void row_actions_show_all(Shell *shell, UNUSED Invocation call)
{
    rows_show_all(shown_rows(shell));
    shell_say(shell, "Showing all rows");
    saved_state_touch(shell);
}

void row_actions_only_active(Shell *shell, UNUSED Invocation call)
{
    Rows *rows = shown_rows(shell);
    rows_set_only_active(rows, !rows->only_active);
    shell_say(shell, rows->only_active ? "Showing only rows that are active in the window"
                                       : "Showing idle rows too");
}

void row_actions_tall(Shell *shell, UNUSED Invocation call)
{
    const Row *row = selected_entity_row(shell);
    if (row == NULL)
        return;
    const RowsStaging *staging = &shell->rows->staging;
    const Entity *entity = row->entity;
    const size_t kind = staging->tall == row->key ? staging->tall_kind + 1 : 0;
    const ShortText key = scene_key_for(&shell->scene, "tall");
    if (tall_rows_title(entity, 0) == NULL) {
        shell_warn(shell, "%s has nothing to plot", scene_name(&shell->scene, entity->name).text);
        return;
    }
    rows_set_tall(shell->rows, tall_rows_title(entity, kind) != NULL ? row->key : 0, kind);
    rows_reveal(shell->rows, shell->rows->selected);
    if (staging->tall != 0 && rows_selected(shell->rows)->height == 1)
        shell_warn(shell, "The window is too low for a plot");
    else if (staging->tall != 0 && tall_rows_title(entity, kind + 1) != NULL)
        shell_say(shell, "%s again plots %s", key.text, tall_rows_title(entity, kind + 1));
    else if (staging->tall != 0)
        shell_say(shell, "%s again closes the plot", key.text);
}
