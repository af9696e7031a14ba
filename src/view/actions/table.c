#include "view/actions/table.h"

#include "view/actions/bookmarking.h"
#include "view/actions/command_line.h"
#include "view/actions/comparing.h"
#include "view/actions/diagnosing.h"
#include "view/actions/exporting.h"
#include "view/actions/movement.h"
#include "view/actions/preferences.h"
#include "view/actions/program.h"
#include "view/actions/ruling.h"
#include "view/actions/searching.h"
#include "view/actions/sharing.h"
#include "view/actions/stepping.h"
#include "view/actions/worst_job.h"
#include "view/inspector/inspector.h"
#include "view/statistics/statistics_view.h"
#include "view/timeline/row_actions.h"

/* The help has two columns on 80, if no text is longer than 28. */
const Action ACTION_TABLE[] = {
    {.help = "Find out what is wrong"},
    {"next-diagnosis", "next diagnosis", diagnosing_step, FORWARD, NULL},
    {"previous-diagnosis", "previous diagnosis", diagnosing_step, BACKWARD, NULL},
    {"next-occurrence", "next time that it happened", diagnosing_step_occurrence, FORWARD, NULL},
    {"previous-occurrence", "previous time", diagnosing_step_occurrence, BACKWARD, NULL},
    {"worst-job", "job most at risk; peak load", worst_job_step, FORWARD, NULL},
    {"previous-worst-job", "back to the next worse job", worst_job_step, BACKWARD, NULL},
    {"follow-cause", "go to the cause or holder", inspector_follow_cause, 0, NULL},
    {"tall", "plot this row: load, drift", row_actions_tall, 0, NULL},

    {.help = "Step and jump"},
    {"next-preemption", "next preemption of this row", stepping_preemption, FORWARD, NULL},
    {"previous-preemption", "previous preemption", stepping_preemption, BACKWARD, NULL},
    {"next-event", "next event on this row", stepping_event, FORWARD, NULL},
    {"previous-event", "previous event on this row", stepping_event, BACKWARD, NULL},
    {"next-error", "next error or warning", stepping_finding, FORWARD, NULL},
    {"previous-error", "previous error or warning", stepping_finding, BACKWARD, NULL},
    {"next-tag", "next tag", stepping_tag, FORWARD, NULL},
    {"previous-tag", "previous tag", stepping_tag, BACKWARD, NULL},
    {"search", "search; re: for a regex", searching_begin, 0, "[TEXT]"},
    {"next-match", "next match", searching_step, FORWARD, NULL},
    {"previous-match", "previous match", searching_step, BACKWARD, NULL},
    {"goto", "12.5ms, +200us, 12ms..14ms", movement_goto, 0, "TIME"},
    {"line", "go to a line of the file", stepping_line, 0, "NUMBER"},
    {"row", "select a row by name", row_actions_select, 0, "NAME"},
    {"place", "go where y copied from", sharing_go_to_place, 0, "WORDS"},
    {"back", "back to before the jump", movement_retrace, BACKWARD, NULL},
    {"forward", "forward again", movement_retrace, FORWARD, NULL},

    {.help = "Chains and requirements"},
    {"chain", "A > B > C, or A > ... > C", ruling_chain, 0, "[CHAIN]"},
    {"pick", "pick this row for a chain", ruling_pick, 0, NULL},
    {"require", "GLOB METRIC <= LIMIT", ruling_require, 0, "[RULE]"},
    {"deadline", "GLOB=TIME; GLOB= clears", ruling_deadline, 0, "GLOB=TIME"},
    {"forget", "forget a chain or a rule", ruling_forget, 0, "[RULE]"},
    {"save-rules", "write them to a file", exporting_save_rules, 0, "FILE"},

    {.help = "Move"},
    {"left", "cursor left; sort column", movement_sideways, BACKWARD, NULL},
    {"right", "cursor right; sort column", movement_sideways, FORWARD, NULL},
    {"up", "select the row above", movement_line, BACKWARD, NULL},
    {"down", "select the row below", movement_line, FORWARD, NULL},
    {"page-up", "a page up", movement_page, BACKWARD, NULL},
    {"page-down", "a page down", movement_page, FORWARD, NULL},
    {"half-page-up", "half a page up", movement_half_page, BACKWARD, NULL},
    {"half-page-down", "half a page down", movement_half_page, FORWARD, NULL},
    {"previous-group", "previous group of rows", row_actions_step_group, BACKWARD, NULL},
    {"next-group", "next group of rows", row_actions_step_group, FORWARD, NULL},
    {"start", "start of the trace or list", movement_to_end, BACKWARD, NULL},
    {"end", "end of the trace or list", movement_to_end, FORWARD, NULL},
    {"pan-left", "pan left", movement_pan, BACKWARD, NULL},
    {"pan-right", "pan right", movement_pan, FORWARD, NULL},
    {"zoom-in", "zoom in", movement_zoom, FORWARD, NULL},
    {"zoom-out", "zoom out", movement_zoom, BACKWARD, NULL},
    {"fit-trace", "fit the whole trace", movement_fit_trace, 0, NULL},
    {"fit-selection", "fit the measure or the job", movement_fit_selection, 0, NULL},
    {"open", "unfold, or go there", movement_open, 0, NULL},
    {"next-pane", "next pane or table", movement_pane, FORWARD, NULL},
    {"previous-pane", "previous pane or table", movement_pane, BACKWARD, NULL},
    {"leave", "leave, clear or cancel", movement_leave, 0, NULL},

    {.help = "Measure and mark"},
    {"align", "align two runs on this job", comparing_align, 0, NULL},
    {"measure", "start or end a measure", movement_measure, 0, NULL},
    {"bookmark", "set a bookmark, by a letter", bookmarking_set, 0, "[LETTER [NOTE]]"},
    {"go-to-bookmark", "go to a bookmark", bookmarking_go, 0, "[LETTER]"},
    {"delete-bookmark", "delete a bookmark", bookmarking_delete, 0, "LETTER"},
    {"unit", "show times in a fixed unit", preferences_cycle, OPTION_UNIT, "[UNIT]"},
    {"relative", "count time from here", bookmarking_set_zero, 0, "[LETTER]"},

    {.help = "Rows"},
    {"filter", "filter this view: A|B, A B", searching_filter, 0, "[TEXT]"},
    {"sort", "sort rows another way", preferences_cycle, OPTION_SORT, "[ORDER]"},
    {"pin", "pin this row, or unpin it", row_actions_pin, 0, NULL},
    {"hide", "hide this row", row_actions_hide, 0, NULL},
    {"show-all", "show all rows again", row_actions_show_all, 0, NULL},
    {"only-active", "only rows active in view", row_actions_only_active, 0, NULL},

    {.help = "In Statistics"},
    {"metric", "next metric", statistics_view_next_metric, 0, NULL},
    {"scope", "trace, window or measure", statistics_view_next_scope, 0, "[SCOPE]"},
    {"invert-sort", "invert the order", statistics_view_invert, 0, NULL},
    {"next-bar", "next bar of the histogram", statistics_view_step_bar, FORWARD, NULL},
    {"previous-bar", "previous bar; < > a column", statistics_view_step_bar, BACKWARD, NULL},

    {.help = "Program"},
    {"timeline", "Timeline", movement_view, VIEW_TIMELINE, NULL},
    {"events", "Events", movement_view, VIEW_EVENTS, NULL},
    {"statistics", "Statistics: risk, preemptors", movement_view, VIEW_STATISTICS, NULL},
    {"findings", "Findings: diagnoses, tags", movement_view, VIEW_FINDINGS, NULL},
    {"info", "Info, with the bookmarks", movement_view, VIEW_INFO, NULL},
    {"help", "this help", movement_view, VIEW_HELP, NULL},
    {"command", "type a time or an action", command_line_open, 0, NULL},
    {"inspector", "hide or show the inspector", preferences_cycle, OPTION_INSPECTOR, NULL},
    {"copy", "copy this view's text", exporting_copy, 0, "[FILE]"},
    {"export", ".html .svg .json .btf .csv", exporting_write, 0, "[FORMAT] FILE"},
    {"theme", "next theme", preferences_theme, 0, "[NAME]"},
    {"set", "set an option", preferences_set, 0, "OPTION VALUE"},
    {"mouse", "release or take the mouse", preferences_cycle, OPTION_MOUSE, NULL},
    {"follow", "stick to a live trace's end", movement_stick, 0, NULL},
    {"reload", "read the file again", program_reload, 0, NULL},
    {"index", "save an index: opens at once", program_index, 0, NULL},
    {"redraw", "redraw the screen", program_request, REQUEST_REDRAW, NULL},
    {"suspend", "suspend to the shell", program_request, REQUEST_SUSPEND, NULL},
    {"quit", "quit", program_request, REQUEST_QUIT, NULL},
    {.help = NULL},
};
