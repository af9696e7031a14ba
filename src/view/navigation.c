#include "view/navigation.h"

#include "base/invariant.h"

enum { MOST_HISTORY = 1000, NEARBY_EVENTS = 40 };

struct Navigation {
    const DocumentState *document;
    Rows *rows;
    Location here;
    uint64_t edition;
    ViewId view_before_help;
    VECTOR(Place) history;
    size_t position; /* how much of the history lies behind */
    bool is_awaiting, is_previewing;
    Place awaited, before_preview;
};

Navigation *navigation_new(const DocumentState *document, Rows *rows)
{
    Navigation *navigation = memory_alloc(sizeof *navigation);
    navigation->document = document;
    navigation->rows = rows;
    navigation->here = (Location){
        .viewport = {.axis = {.scale = 1, .columns = 1}, .cursor = TIME_MIN, .fitted = true},
        .focus = FOCUS_ON_SUMMARY,
        .sticks_to_end = document->status.is_live,
        .link = LINK_NONE};
    return navigation;
}

void navigation_free(Navigation *navigation)
{
    VECTOR_FREE(&navigation->history);
    memory_free(navigation);
}

const Location *navigation_location(const Navigation *navigation)
{
    return &navigation->here;
}

void navigation_adapt(Navigation *navigation, int columns)
{
    if (navigation->edition != navigation->document->edition &&
        location_is_place(&navigation->here.focus))
        navigation->here.focus = FOCUS_NOTHING;
    navigation->edition = navigation->document->edition;
    viewport_adapt(&navigation->here.viewport, columns, trace_span(navigation->document->trace));
}

void navigation_set_surplus(Navigation *navigation, Time surplus)
{
    navigation->here.viewport.surplus = MAX(surplus, 0);
}

void navigation_mirror(Navigation *navigation, Axis axis, Time cursor)
{
    axis.trace = trace_span(navigation->document->trace);
    navigation->here.viewport = (Viewport){.axis = axis, .cursor = cursor};
}

Place navigation_here(const Navigation *navigation)
{
    const Location *here = &navigation->here;
    const Row *row = rows_selected(navigation->rows);
    const bool has_left_summary = here->focus.kind == FOCUS_SUMMARY && here->focus_is_behind;
    return (Place){here->viewport,
                   has_left_summary ? FOCUS_NOTHING : here->focus,
                   navigation->edition,
                   row != NULL ? row->key : 0,
                   navigation->rows->staging,
                   navigation->rows->top,
                   here->view};
}

void navigation_go(Navigation *navigation, const Place *place)
{
    Location *here = &navigation->here;
    const Axis present = here->viewport.axis;
    assert(place->viewport.axis.scale > 0 && place->view < VIEW_COUNT);
    const Time surplus = here->viewport.surplus;
    here->viewport = place->viewport;
    here->viewport.surplus = surplus;
    viewport_adapt(&here->viewport, present.columns, present.trace);
    viewport_move_cursor(&here->viewport, here->viewport.cursor);
    here->focus = place->edition == navigation->edition ? place->focus : FOCUS_NOTHING;
    here->view = place->view;
    here->focus_is_behind = here->sticks_to_end = navigation->is_awaiting = false;
    rows_set_staging(navigation->rows,
                     place->edition == navigation->edition ? place->staging : (RowsStaging){0});
    rows_select_key(navigation->rows, place->row);
    if (place->edition == navigation->edition)
        rows_scroll_to(navigation->rows, place->top);
}

void navigation_keep_up(Navigation *navigation)
{
    const DocumentState *document = navigation->document;
    const TimeRange span = trace_span(document->trace);
    const Time wanted = navigation->awaited.viewport.cursor;
    if (navigation->is_awaiting &&
        (document->has_finished || (trace_event_count(document->trace) > 0 && wanted <= span.to))) {
        navigation->is_awaiting = false;
        navigation->awaited.view = navigation->here.view;
        const bool shows_summary = navigation->here.focus.kind == FOCUS_SUMMARY;
        if (times_contain(span, wanted))
            navigation_go(navigation, &navigation->awaited);
        if (shows_summary)
            navigation->here.focus = FOCUS_ON_SUMMARY;
    }
    if (navigation->here.sticks_to_end)
        viewport_move_cursor(&navigation->here.viewport, span.to);
}

void navigation_await(Navigation *navigation, Place place)
{
    navigation->awaited = place;
    navigation->is_awaiting = !navigation->here.sticks_to_end;
}

Place navigation_destination(const Navigation *navigation)
{
    return navigation->is_awaiting ? navigation->awaited : navigation_here(navigation);
}

void navigation_rewind(Navigation *navigation)
{
    navigation->here.sticks_to_end = false;
    navigation->here.viewport.cursor = TIME_MIN;
}

void navigation_show(Navigation *navigation, ViewId view)
{
    navigation->here.view = view;
}

void navigation_switch(Navigation *navigation, ViewId view)
{
    Location *here = &navigation->here;
    if (view == VIEW_HELP && here->view == VIEW_HELP) {
        here->view = navigation->view_before_help;
        return;
    }
    navigation->view_before_help = here->view;
    here->view = view;
}

static void take_control(Navigation *navigation)
{
    navigation->here.sticks_to_end = navigation->is_awaiting = false;
}

void navigation_move_cursor(Navigation *navigation, Time time)
{
    take_control(navigation);
    navigation->here.focus = FOCUS_NOTHING;
    viewport_move_cursor(&navigation->here.viewport, time);
}

void navigation_move_to_end(Navigation *navigation)
{
    navigation_move_cursor(navigation, TIME_MAX);
    navigation->here.sticks_to_end = !navigation->document->has_finished;
}

void navigation_set_focus(Navigation *navigation, Focus focus)
{
    assert(focus.ordinal == ORDINAL_NONE ||
           focus.ordinal < trace_event_count(navigation->document->trace));
    navigation->here.focus = focus;
    navigation->here.focus_is_behind = false;
}

void navigation_leave_focus_behind(Navigation *navigation)
{
    navigation->here.focus_is_behind = true;
}

void navigation_remember(Navigation *navigation)
{
    if (navigation->is_previewing)
        return;
    navigation->history.count = navigation->position;
    if (navigation->history.count == MOST_HISTORY)
        memmove(navigation->history.items, navigation->history.items + 1,
                --navigation->history.count * sizeof(Place));
    VECTOR_PUSH(&navigation->history, navigation_here(navigation));
    navigation->position = navigation->history.count;
}

bool navigation_retrace(Navigation *navigation, bool back)
{
    if (navigation->position == (back ? 0 : navigation->history.count))
        return false;
    /* The place that is left takes the slot, so the other direction finds it there. */
    Place *slot =
        &navigation->history.items[back ? --navigation->position : navigation->position++];
    const Place there = *slot;
    *slot = navigation_here(navigation);
    navigation_go(navigation, &there);
    return true;
}

/* A moment has no length, so it is legible where the events around it are apart. */
static Time length_around(const DocumentState *document, Time time)
{
    const EventStore *events = &document->trace->events;
    const uint64_t count = event_store_count(events);
    if (count == 0)
        return 0;
    const uint64_t reach = NEARBY_EVENTS * MAX(document->kind_counts[KIND_CORE] / 2, UINT64_C(1));
    const uint64_t before = event_store_count_before(events, time);
    const uint64_t after = event_store_count_through(events, time) + reach;
    return times_between(event_store_get(events, before > reach ? before - reach : 0).time,
                         event_store_get(events, MIN(after, count - 1)).time) /
           8;
}

void navigation_jump(Navigation *navigation, Focus focus, Time time, Time length)
{
    Viewport *viewport = &navigation->here.viewport;
    navigation_remember(navigation);
    take_control(navigation);
    navigation_set_focus(navigation, focus);
    rows_show_evidence(navigation->rows, NULL, 0);
    if (navigation->here.view != VIEW_EVENTS)
        navigation->here.view = VIEW_TIMELINE;
    if (length == 0) {
        length = length_around(navigation->document, time);
        /* A step along a row keeps the zoom, as long as that is legible. */
        if (length / viewport->axis.scale > 0 &&
            (!viewport->auto_zoom || length / viewport->axis.scale < viewport->axis.columns))
            length = 0;
    }
    viewport_jump(viewport, time, length);
}

void navigation_jump_to_event(Navigation *navigation, uint64_t ordinal)
{
    navigation_jump(navigation, (Focus){.kind = FOCUS_EVENT, .ordinal = ordinal},
                    event_store_get(&navigation->document->trace->events, ordinal).time, 0);
}

void navigation_frame(Navigation *navigation, TimeRange range)
{
    viewport_fit(&navigation->here.viewport, range);
}

void navigation_keep_window(Navigation *navigation, const Viewport *before)
{
    const Time cursor = navigation->here.viewport.cursor;
    navigation->here.viewport = *before;
    viewport_move_cursor(&navigation->here.viewport, cursor);
}

void navigation_center_cursor(Navigation *navigation)
{
    viewport_center(&navigation->here.viewport, navigation->here.viewport.cursor);
}

/* A change of the window has to be seen, so it leads to the timeline. */
static Viewport *shown_viewport(Navigation *navigation)
{
    navigation->here.view = VIEW_TIMELINE;
    navigation->is_awaiting = false;
    return &navigation->here.viewport;
}

static void drop_focus_if_moved(Navigation *navigation, Time cursor_before)
{
    if (navigation->here.viewport.cursor != cursor_before)
        navigation_move_cursor(navigation, navigation->here.viewport.cursor);
}

void navigation_fit_trace(Navigation *navigation)
{
    if (!navigation->here.viewport.fitted)
        navigation_remember(navigation);
    viewport_fit_trace(shown_viewport(navigation));
    if (!location_is_place(&navigation->here.focus))
        rows_end_evidence(navigation->rows);
}

void navigation_fit(Navigation *navigation, TimeRange range)
{
    const Time cursor = navigation->here.viewport.cursor;
    navigation_remember(navigation);
    take_control(navigation);
    viewport_fit(shown_viewport(navigation), range);
    drop_focus_if_moved(navigation, cursor);
}

bool navigation_zoom(Navigation *navigation, bool in, Time anchor)
{
    const Time cursor = navigation->here.viewport.cursor;
    const bool zoomed = viewport_zoom(shown_viewport(navigation), in, anchor);
    drop_focus_if_moved(navigation, cursor);
    return zoomed;
}

void navigation_pan(Navigation *navigation, int cells)
{
    const Time cursor = navigation->here.viewport.cursor;
    viewport_pan(shown_viewport(navigation), cells);
    take_control(navigation);
    drop_focus_if_moved(navigation, cursor);
}

void navigation_begin_preview(Navigation *navigation)
{
    navigation->before_preview = navigation_here(navigation);
    navigation->is_previewing = true;
}

void navigation_undo_preview(Navigation *navigation, bool ends_it)
{
    assert(navigation->is_previewing);
    navigation_go(navigation, &navigation->before_preview);
    navigation->is_previewing = !ends_it;
}

void navigation_measure(Navigation *navigation, Measure measure)
{
    navigation->here.measure = measure;
}

void navigation_snap_cursor(Navigation *navigation, Time time)
{
    viewport_move_cursor(&navigation->here.viewport, time);
}

void navigation_set_zero(Navigation *navigation, Time zero)
{
    navigation->here.zero = zero;
}

void navigation_set_scope(Navigation *navigation, Scope scope)
{
    navigation->here.scope = scope;
}

void navigation_select_link(Navigation *navigation, size_t link)
{
    navigation->here.link = link;
}
