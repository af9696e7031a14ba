/* What the actions run, and what those files offer each other. Private to this folder. */
#ifndef BTFTOP_VIEW_COMMANDS_H
#define BTFTOP_VIEW_COMMANDS_H

#include "view/state.h"

/* viewer.c */
ActionRun viewer_reload, viewer_request;

/* navigate.c */
ActionRun navigate_sideways, navigate_line, navigate_page, navigate_to_end, navigate_pan,
    navigate_zoom;
ActionRun navigate_fit_trace, navigate_fit_selection, navigate_open, navigate_pane, navigate_leave;
ActionRun navigate_goto, navigate_view, navigate_stick;
/* The user moves the cursor: it leaves what it stood on, and a live trace's end. */
void navigate_move_cursor(Viewer *viewer, Time time);
/* Records the jump, and goes to a focus. A `length` of 0 takes the events nearby as the measure. */
void navigate_jump(Viewer *viewer, Focus focus, Time time, Time length);
void navigate_jump_to_event(Viewer *viewer, uint64_t ordinal);

/* stepping.c */
ActionRun stepping_event, stepping_preemption, stepping_finding, stepping_tag, stepping_line;
/* Where a step starts: the first ordinal that counts going forward, or the bound going back. */
uint64_t stepping_origin(const Viewer *viewer, bool forward);
void stepping_go_to_finding(Viewer *viewer, FindingPlace place);

/* searching.c */
ActionRun searching_begin, searching_step, searching_filter;
/* As the text of a search or filter prompt changes, and when it is closed. */
void searching_preview(Viewer *viewer);
void searching_finish(Viewer *viewer, PromptKind kind, bool accepted);

/* answers.c */
ActionRun answers_worst, answers_follow_cause;
/* Goes to the first of a ranking, which worst-job then steps through. */
void answers_begin_ranking(Viewer *viewer, Ranking ranking);
void answers_follow_link(Viewer *viewer, size_t index);

/* places.c */
ActionRun places_retrace, places_set_bookmark, places_go_to_bookmark, places_delete_bookmark,
    places_set_zero;
Place places_here(const Viewer *viewer);
void places_go(Viewer *viewer, const Place *place);
void places_remember(Viewer *viewer, Place place);
/* Ordinals and entity ids mean nothing in another trace. */
void places_forget_trace(Places *places);
void places_free(Places *places);
bool places_is_bookmark_letter(uint32_t character);

/* measure.c */
ActionRun measure_toggle;
/* The edge of an event in the cell at `time`, or else `time`. */
Time measure_snap(const Viewer *viewer, Time time);
/* While it is open, up to the cursor. */
TimeRange measure_range(const Viewer *viewer);

/* row_actions.c */
ActionRun row_actions_step_group, row_actions_select, row_actions_pin, row_actions_hide;
ActionRun row_actions_show_all, row_actions_only_active;
/* False if the selected row has nothing to unfold. */
bool row_actions_toggle_fold(Viewer *viewer);
/* Scrolls to rows without selecting them; the earlier ones win if not all fit. */
void row_actions_reveal(Viewer *viewer, const Entity *const *entities, size_t count);

/* preferences.c */
ActionRun preferences_cycle, preferences_theme, preferences_set;
/* Shows the first of the settings' mistakes from this offset on. */
void preferences_report_mistakes(Viewer *viewer, size_t from);

/* sharing.c */
ActionRun sharing_copy, sharing_export;

/* command_line.c */
ActionRun command_line_open;
void command_line_run(Viewer *viewer, const char *line);
void command_line_complete(Viewer *viewer);

/* statistics_view.c */
ActionRun statistics_view_next_metric, statistics_view_next_scope, statistics_view_invert;
/* Computes the statistics if they are out of date. False if there are none to show. */
bool statistics_view_refresh(Viewer *viewer);
void statistics_view_sort_by(Viewer *viewer, Column column);
void statistics_view_show_table(Viewer *viewer, TableId table);
void statistics_view_forget(StatisticsState *state);

/* events_view.c */
/* False, and a warning, if the text is no filter. */
bool events_view_set_filter(Viewer *viewer, const char *text);
void events_view_forget(EventsState *state);

/* saved_state.c */
void saved_state_load(Viewer *viewer);
/* On failure, returns false and a sentence. */
bool saved_state_write(Viewer *viewer, Buffer *error);
/* Writes at once what the user would be sorry to lose, and warns if it cannot. */
void saved_state_touch(Viewer *viewer);

#endif
