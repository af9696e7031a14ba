/* The events around the cursor that pass the filter. */
#ifndef BTFTOP_VIEW_EVENTS_EVENT_LIST_H
#define BTFTOP_VIEW_EVENTS_EVENT_LIST_H

#include "query/events/search.h"
#include "view/shell.h"

typedef struct {
    Search *filter; /* NULL: every event */
    /* All matches from `scanned_from` up to `scanned_to`. */
    VECTOR(uint64_t) matches;
    uint64_t scanned_from, scanned_to;
    size_t selected;  /* among the matches; 0 if there is none */
    int screen_line;  /* of the selected one */
    bool is_scanning; /* the page is not full yet, and there is more to look through */
} EventList;

/* How many events a page has. */
int event_list_height(const Scene *scene);
const char *event_list_filter(const Scene *scene);
/* False, and a warning, if the text is no filter. */
bool event_list_set_filter(Shell *shell, const char *text);

/*
 * Selects the first match at or after the cursor, and looks for enough around it to fill the page.
 * Under a host it looks only for a frame's time, and asks for another frame to go on.
 */
void event_list_update(Shell *shell);
/* As of that update. */
const EventList *event_list_read(const Scene *scene);
/* Returns the ordinal of the match that is then selected; ORDINAL_NONE if there is none. */
uint64_t event_list_move(Shell *shell, int64_t lines);

#endif
