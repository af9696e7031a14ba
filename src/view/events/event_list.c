#include "view/events/event_list.h"

enum { MOST_KEPT_MATCHES = 4096, EVENTS_PER_FRAME = 1 << 18 };

static void clear_list(void *content)
{
    EventList *list = content;
    search_free(list->filter);
    VECTOR_FREE(&list->matches);
}

static void clear_text(void *content)
{
    buffer_free(content);
}

static const SlotKind LIST = {sizeof(EventList), clear_list};
static const SlotKind FILTER_TEXT = {sizeof(Buffer), clear_text};

int event_list_height(const Scene *scene)
{
    return MAX(scene->body.height - 2, 1);
}

const char *event_list_filter(const Scene *scene)
{
    return buffer_text(slots_read(scene->states, &FILTER_TEXT));
}

const EventList *event_list_read(const Scene *scene)
{
    return slots_read(&scene->document->caches, &LIST);
}

static void restart_at(EventList *list, uint64_t ordinal)
{
    list->matches.count = list->selected = 0;
    list->scanned_from = list->scanned_to = ordinal;
}

static bool compile_filter(Shell *shell, const char *text)
{
    EventList *list = document_cache(shell->document, &LIST);
    Buffer error = {0};
    Search *filter = search_new_filter(shell->scene.trace, text, &error);
    if (filter != NULL) {
        search_free(list->filter);
        list->filter = filter;
        restart_at(list, 0);
    } else {
        shell_warn(shell, "%s", buffer_text(&error));
    }
    buffer_free(&error);
    return filter != NULL;
}

bool event_list_set_filter(Shell *shell, const char *text)
{
    const bool is_valid = compile_filter(shell, text);
    if (is_valid)
        buffer_set(slots_get(&shell->states, &FILTER_TEXT), text);
    return is_valid;
}

/* Finds one more match before or after those that are known, among at most `*allowed` events. */
static bool extend(EventList *list, const Trace *trace, bool forward, uint64_t *allowed)
{
    uint64_t *edge = forward ? &list->scanned_to : &list->scanned_from;
    const uint64_t left = forward ? trace_event_count(trace) - *edge : *edge;
    const uint64_t reach = MIN(left, *allowed);
    const uint64_t limit = forward ? *edge + reach : *edge - reach;
    uint64_t found = 0;
    EventReader reader;
    event_store_open(&reader, &trace->events);
    if (!search_step(list->filter, &reader, *edge, limit, &found, NULL)) {
        *edge = limit;
        *allowed -= reach;
        list->is_scanning |= reach < left;
        return false;
    }
    *allowed -= forward ? found + 1 - *edge : *edge - found;
    *edge = found + forward;
    VECTOR_PUSH(&list->matches, found);
    if (!forward) {
        memmove(list->matches.items + 1, list->matches.items,
                (list->matches.count - 1) * sizeof found);
        list->matches.items[0] = found;
        list->selected++;
    }
    return true;
}

void event_list_update(Shell *shell)
{
    const Scene *scene = &shell->scene;
    const Buffer *text = slots_get(&shell->states, &FILTER_TEXT);
    EventList *list = document_cache(shell->document, &LIST);
    const int lines = event_list_height(scene);
    const size_t height = lines;
    if (list->filter == NULL && text->length > 0)
        compile_filter(shell, buffer_text(text));
    uint64_t wanted = scene->here->focus.ordinal;
    if (wanted == ORDINAL_NONE)
        wanted = scene->here->sticks_to_end
                     ? trace_event_count(scene->trace)
                     : event_store_count_before(&scene->trace->events, scene_cursor(scene));
    if (wanted < list->scanned_from || wanted > list->scanned_to ||
        list->matches.count > MOST_KEPT_MATCHES) {
        restart_at(list, wanted);
        list->screen_line = height / 3;
    }
    for (list->selected = 0;
         list->selected < list->matches.count && list->matches.items[list->selected] < wanted;)
        list->selected++;
    uint64_t allowed = shell->work.host.present != NULL ? EVENTS_PER_FRAME : UINT64_MAX;
    list->is_scanning = false;
    while (list->matches.count - list->selected <= height &&
           extend(list, scene->trace, true, &allowed))
        continue;
    while (list->selected <= height && extend(list, scene->trace, false, &allowed))
        continue;
    shell->wants_frame |= list->is_scanning;
    list->selected = MIN(list->selected, MAX(list->matches.count, 1) - 1);
    const int before = list->selected;
    const int after = list->matches.count - list->selected;
    list->screen_line = CLAMP(MAX(list->screen_line, lines - after), 0, MIN(before, lines - 1));
}

uint64_t event_list_move(Shell *shell, int64_t lines)
{
    EventList *list = document_cache(shell->document, &LIST);
    const uint64_t count = trace_event_count(shell->scene.trace);
    /* A key that was typed ahead means the match that is still to be found. */
    Progress *progress = shell_begin_work(shell, "Filtering", count);
    while (list->is_scanning &&
           (list->matches.count == 0 ||
            (lines > 0 && list->selected + 1 == list->matches.count && list->scanned_to < count)) &&
           progress_step(progress, EVENTS_PER_FRAME))
        event_list_update(shell);
    if (shell_was_cancelled(shell) || list->matches.count == 0)
        return ORDINAL_NONE;
    const int before = list->selected;
    size_t unused_top = 0;
    widgets_move_in_list(&list->selected, &unused_top, list->matches.count, 1, lines);
    const int after = list->selected;
    list->screen_line += after - before;
    return list->matches.items[list->selected];
}
