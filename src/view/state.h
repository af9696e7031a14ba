/* The viewer's state. Private to this folder. */
#ifndef BTFTOP_VIEW_STATE_H
#define BTFTOP_VIEW_STATE_H

#include "query/blame.h"
#include "query/labels.h"
#include "query/preemption.h"
#include "query/ruler.h"
#include "query/search.h"
#include "query/steps.h"
#include "report/tables.h"
#include "ui/pen.h"
#include "ui/prompt.h"
#include "view/rows.h"
#include "view/viewer.h"
#include "view/viewport.h"

typedef enum {
    VIEW_TIMELINE,
    VIEW_EVENTS,
    VIEW_STATISTICS,
    VIEW_FINDINGS,
    VIEW_INFO,
    VIEW_HELP,
    VIEW_COUNT
} ViewId;

/* A view is a table of functions. Any but `draw` may be NULL. */
typedef struct {
    const char *title;
    /* Pairs of action names and a word, for the hint bar: "zoom-in/zoom-out zoom". */
    const char *const *hints;
    /* Brings its data up to date, before a key and before drawing. */
    void (*prepare)(Viewer *viewer);
    void (*draw)(Viewer *viewer);
    void (*move)(Viewer *viewer, int64_t lines);
    void (*move_sideways)(Viewer *viewer, int direction);
    void (*open)(Viewer *viewer);
    void (*next_pane)(Viewer *viewer, int direction);
} View;

extern const View TIMELINE_VIEW, EVENTS_VIEW, STATISTICS_VIEW, FINDINGS_VIEW, INFO_VIEW, HELP_VIEW;
extern const View *const VIEWS[VIEW_COUNT];

/* What the cursor stands on, which is more exact than its time. */
typedef enum { FOCUS_NONE, FOCUS_EVENT, FOCUS_PREEMPTION, FOCUS_FINDING, FOCUS_SAMPLE } FocusKind;

typedef struct {
    FocusKind kind;
    uint64_t ordinal; /* ORDINAL_NONE where no event stands for it */
    int part;         /* of a preemption */
    FindingPlace finding;
    EntityId entity; /* of a sample */
    RankedSample sample;
} Focus;

#define FOCUS_NOTHING ((Focus){.kind = FOCUS_NONE, .ordinal = ORDINAL_NONE})

/* Somewhere to come back to. */
typedef struct {
    Viewport viewport;
    Focus focus;
    RowKey row;
    ViewId view;
} Place;

typedef struct {
    bool is_set;
    Place place;
    Buffer note;
} Bookmark;

enum { BOOKMARK_SLOTS = 128 };

typedef struct {
    VECTOR(Place) history;
    size_t position;                    /* how many lie behind */
    Bookmark bookmarks[BOOKMARK_SLOTS]; /* by their letter */
} Places;

typedef enum { MEASURE_NONE, MEASURE_OPEN, MEASURE_DONE } MeasureState;

typedef struct {
    MeasureState state;
    Time anchor, end;
} Measure;

/* Something in the inspector that can be followed: a cause, the activator, a holder. */
typedef struct {
    FittedText label;
    const Entity *entity; /* the row to go to; may be NULL */
    Time at;
    uint64_t ordinal;
    Time share; /* of the job's time; TIME_UNKNOWN if this is no part of it */
    Cause cause;
} Link;

enum { INSPECTION_MOST_EVENTS = 16 };

/* What the inspector says. The texts are markup. */
typedef struct {
    Buffer headline, details, remark, job_line;
    Job job;
    VECTOR(Link) links;
    size_t main_link; /* SIZE_MAX if there is none */
    TimeRange extent; /* of the job or interval */
    bool has_extent;
    const Entity *victim, *preemptor, *core;
    uint64_t events[INSPECTION_MOST_EVENTS];
    size_t event_count;
    uint64_t current_event;
} Inspection;

typedef enum { SPOT_ACTION, SPOT_LINE, SPOT_COLUMN, SPOT_TABLE, SPOT_LINK, SPOT_EVENT } SpotKind;

/* Where a click does something. */
typedef struct {
    Rect rect;
    SpotKind kind;
    int64_t value;
} Hotspot;

typedef struct {
    Rect body; /* between the title and the status line */
    /* Of the timeline. */
    Rect overview, ruler, labels, chart, inspector;
} Layout;

/* A preemption's core, victim and preemptor, and the selected row if they would cover it. */
enum { MOST_DOCKED_ROWS = 4 };

typedef struct {
    size_t docked[MOST_DOCKED_ROWS];
    int docked_count;
    /* Room for one row's cells. */
    VECTOR(Cell) cells;
    VECTOR(Cell) instants;
    VECTOR(CellOccupants) occupants;
    VECTOR(ValueCell) values;
    VECTOR(float) overview;
    uint64_t overview_events; /* the trace's count when that was worked out */
    uint32_t legend;          /* a bit for each look that has been drawn */
    bool inspector_has_keys;
    size_t selected_link;
} TimelineState;

typedef enum {
    EVENT_COLUMN_LINE,
    EVENT_COLUMN_TIME,
    EVENT_COLUMN_SOURCE,
    EVENT_COLUMN_TYPE,
    EVENT_COLUMN_TARGET,
    EVENT_COLUMN_EVENT,
    EVENT_COLUMN_NOTE,
    EVENT_COLUMNS
} EventColumn;

typedef struct {
    int widest[EVENT_COLUMNS];
    Buffer filter_text;
    Search *filter;
    /* All matches from `scanned_from` up to `scanned_to`. */
    VECTOR(uint64_t) matches;
    uint64_t scanned_from, scanned_to;
    size_t selected; /* among the matches; their count if there is none */
    int screen_line;
    bool gave_up;
} EventsState;

typedef enum { SCOPE_TRACE, SCOPE_WINDOW, SCOPE_RANGE, SCOPE_COUNT } Scope;

typedef struct {
    Ranking of;
    int width;
    bool is_valid;
    VECTOR(uint64_t) histogram;
    VECTOR(Time) peaks; /* over time; TIME_UNKNOWN where there is no sample */
} Plots;

typedef struct {
    Statistics statistics;
    bool is_current, has_failed;
    uint64_t trace_events;
    int64_t next_refresh_ms;
    Scope scope;
    Table table;
    size_t metric;
    Column column;
    bool inverted;
    size_t selected, top;
    Plots plots;
} StatisticsState;

typedef struct {
    bool toggled[FINDING_CODE_COUNT]; /* against how the group starts */
    size_t selected, top;
} FindingsState;

typedef struct {
    Buffer path;
    bool is_usable, is_dirty;
    bool has_position; /* read, and waiting for the indexer to get there */
    Place position;
} SavedState;

struct Viewer {
    ViewerSetup setup;
    Settings *settings;
    ViewerHost host;
    unsigned requests;
    Buffer clipboard, failure;

    Indexer *indexer;
    IndexStatus status;
    const Trace *trace;
    bool has_finished, has_reloaded;
    Labels labels;
    uint32_t kind_counts[KIND_COUNT];

    Grid grid;
    Theme theme; /* as the terminal can show it */
    Layout layout;
    VECTOR(Hotspot) hotspots;
    Buffer message;
    Role message_role;

    ViewId view, view_before_help;
    Viewport viewport;
    Focus focus;
    /* Another row was selected since: steps go on from the focus, but the inspector shows the row.
     */
    bool focus_is_behind;
    bool sticks_to_end;
    Time zero; /* that times are counted from */
    Rows rows;
    Measure measure;
    Places places;
    Inspection inspection;
    Ranking ranking; /* that worst-job steps through */
    RankedSample ranked;

    Prompt prompt;
    Place before_prompt;
    Buffer text_before_prompt, search_text;
    Buffer completion_stem;
    size_t completion_turn; /* how often Tab was pressed in a row */
    const Action *awaiting_letter;

    struct {
        bool is_down, has_moved;
        Mouse pressed;
        int last_x;
    } drag;

    Progress progress;
    const char *work_title;
    int64_t work_shown_ms;
    bool any_key_cancels;

    TimelineState timeline;
    EventsState events;
    StatisticsState statistics;
    FindingsState findings;
    int page_top[VIEW_COUNT];
    SavedState saved;
};

/* viewer.c */
/* Brings the layout and the current view up to date. */
void viewer_prepare(Viewer *viewer);
void viewer_apply_settings(Viewer *viewer);

/* viewer_text.c */
void viewer_say(Viewer *viewer, const char *format, ...) PRINTF_LIKE(2, 3);
void viewer_warn(Viewer *viewer, const char *format, ...) PRINTF_LIKE(2, 3);
/* For one piece of long work at a time. */
Progress *viewer_begin_work(Viewer *viewer, const char *title, uint64_t total);
/* Says so if the work was cancelled. */
bool viewer_was_cancelled(Viewer *viewer);

TimeDisplay viewer_time_display(const Viewer *viewer);
ShortText viewer_moment(const Viewer *viewer, Time time);
/* Every digit in the trace's unit, unless the user has fixed a unit or a zero. */
ShortText viewer_exact(const Viewer *viewer, Time time);
ShortText viewer_length(const Viewer *viewer, Time length);
/* Safe for markup. */
FittedText viewer_name(const Viewer *viewer, NameId name);
ShortText viewer_key_for(const Viewer *viewer, const char *action);

static inline size_t viewer_option(const Viewer *viewer, OptionId option)
{
    return viewer->settings->values[option];
}

static inline Pen viewer_pen(Viewer *viewer, Rect rect, int line)
{
    return (Pen){&viewer->grid, &viewer->theme, rect.x, line < rect.height ? rect.y + line : -1,
                 rect.x + rect.width};
}

static inline void viewer_add_hotspot(Viewer *viewer, Rect rect, SpotKind kind, int64_t value)
{
    VECTOR_PUSH(&viewer->hotspots, (Hotspot){rect, kind, value});
}

#endif
