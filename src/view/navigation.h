/* The user's location, and the history of jumps. These functions are all that changes them. */
#ifndef BTFTOP_VIEW_NAVIGATION_H
#define BTFTOP_VIEW_NAVIGATION_H

#include "view/document.h"
#include "view/location.h"
#include "view/rows.h"

typedef struct Navigation Navigation;

/* Both must outlive it. */
Navigation *navigation_new(const DocumentState *document, Rows *rows);
void navigation_free(Navigation *navigation);
/* The address stays the same. */
const Location *navigation_location(const Navigation *navigation);

/* Keeping up with the trace. */

/* Takes in a new edition, a grown trace, and the chart's width. */
void navigation_adapt(Navigation *navigation, int columns);
/* For two runs: see Viewport. The second is for the old one, which shows what it is told to. */
void navigation_set_surplus(Navigation *navigation, Time surplus);
void navigation_mirror(Navigation *navigation, Axis axis, Time cursor);
/* Goes to the awaited place once it has been read, and stays at a live trace's end. */
void navigation_keep_up(Navigation *navigation);
/* Goes there when the indexer has got that far, unless the user moves first. */
void navigation_await(Navigation *navigation, Place place);
/* The awaited place, or else the present one. */
Place navigation_destination(const Navigation *navigation);
/* Leaves a live trace's end for its start. */
void navigation_rewind(Navigation *navigation);

/* Views. */

void navigation_show(Navigation *navigation, ViewId view);
/* The same; but from the help, the help leads back to the view before it. */
void navigation_switch(Navigation *navigation, ViewId view);

/* The cursor and the focus. */

/* The user moves the cursor: it leaves what it stood on, and a live trace's end. */
void navigation_move_cursor(Navigation *navigation, Time time);
/* Sticks to the end, if the trace is still being read. */
void navigation_move_to_end(Navigation *navigation);
/* Within its cell: it keeps its focus. */
void navigation_snap_cursor(Navigation *navigation, Time time);
/* Without moving. */
void navigation_set_focus(Navigation *navigation, Focus focus);
void navigation_leave_focus_behind(Navigation *navigation);
/* Records the jump, and goes to a focus. A `length` of 0 takes the events nearby as the measure. */
void navigation_jump(Navigation *navigation, Focus focus, Time time, Time length);
void navigation_jump_to_event(Navigation *navigation, uint64_t ordinal);

/* The window. All but the first three show the timeline. */

/* After a jump: fits what it led to. */
void navigation_frame(Navigation *navigation, TimeRange range);
/* After a jump: takes its change of the window back. The cursor must lie in that one. */
void navigation_keep_window(Navigation *navigation, const Viewport *before);
void navigation_center_cursor(Navigation *navigation);
void navigation_fit_trace(Navigation *navigation);
/* Records a jump. */
void navigation_fit(Navigation *navigation, TimeRange range);
/* False if it can zoom no further. These two drop the focus if they drag the cursor along. */
bool navigation_zoom(Navigation *navigation, bool in, Time anchor);
void navigation_pan(Navigation *navigation, int cells);

/* Places. */

Place navigation_here(const Navigation *navigation);
void navigation_go(Navigation *navigation, const Place *place);
/* Puts the present place into the history, before a jump. */
void navigation_remember(Navigation *navigation);
/* False at that end of the history. */
bool navigation_retrace(Navigation *navigation, bool back);
/* While a search is typed or a report is drawn, jumps stay out of the history, to be undone. */
void navigation_begin_preview(Navigation *navigation);
void navigation_undo_preview(Navigation *navigation, bool ends_it);

/* The rest of the location. */

void navigation_measure(Navigation *navigation, Measure measure);
void navigation_set_zero(Navigation *navigation, Time zero);
void navigation_set_scope(Navigation *navigation, Scope scope);
void navigation_select_link(Navigation *navigation, size_t link);

#endif
