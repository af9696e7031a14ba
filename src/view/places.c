/* Places to come back to: the history of jumps, and bookmarks. */
#include "view/commands.h"

enum { MOST_HISTORY = 1000 };

Place places_here(const Viewer *viewer)
{
    const Row *row = rows_selected(&viewer->rows);
    return (Place){viewer->viewport, viewer->focus, row != NULL ? row->key : 0, viewer->view};
}

void places_go(Viewer *viewer, const Place *place)
{
    const Axis present = viewer->viewport.axis;
    const Row *row = rows_selected(&viewer->rows);
    viewer->viewport = place->viewport;
    viewport_adapt(&viewer->viewport, present.columns, present.trace);
    viewport_move_cursor(&viewer->viewport, viewer->viewport.cursor);
    viewer->focus = place->focus;
    viewer->focus_is_behind = false;
    viewer->view = place->view;
    viewer->sticks_to_end = false;
    if (place->row != 0 && (row == NULL || row->key != place->row)) {
        viewer->rows.wanted = place->row;
        viewer->rows.stale = true;
        rows_update(&viewer->rows, viewer->rows.built_for);
    }
}

void places_remember(Viewer *viewer, Place place)
{
    Places *places = &viewer->places;
    places->history.count = places->position;
    if (places->history.count == MOST_HISTORY)
        memmove(places->history.items, places->history.items + 1,
                --places->history.count * sizeof place);
    VECTOR_PUSH(&places->history, place);
    places->position = places->history.count;
}

void places_retrace(Viewer *viewer, Invocation call)
{
    Places *places = &viewer->places;
    const bool back = call.variant == BACKWARD;
    if (places->position == (back ? 0 : places->history.count)) {
        viewer_warn(viewer, "No %s jump", back ? "earlier" : "later");
        return;
    }
    /* The place that is left takes the slot, so the other direction finds it there. */
    Place *slot = &places->history.items[back ? --places->position : places->position++];
    const Place there = *slot;
    *slot = places_here(viewer);
    places_go(viewer, &there);
}

void places_forget_trace(Places *places)
{
    for (size_t i = 0; i < places->history.count; i++)
        places->history.items[i].focus = FOCUS_NOTHING;
    for (size_t i = 0; i < BOOKMARK_SLOTS; i++)
        places->bookmarks[i].place.focus = FOCUS_NOTHING;
}

void places_free(Places *places)
{
    VECTOR_FREE(&places->history);
    for (size_t i = 0; i < BOOKMARK_SLOTS; i++)
        buffer_free(&places->bookmarks[i].note);
}

bool places_is_bookmark_letter(uint32_t character)
{
    return (character >= 'a' && character <= 'z') || (character >= 'A' && character <= 'Z') ||
           (character >= '0' && character <= '9');
}

/* NULL, and a warning, unless the argument begins with a letter of its own. */
static Bookmark *named_bookmark(Viewer *viewer, const char *argument, bool must_exist)
{
    const uint8_t letter = argument[0];
    if (!places_is_bookmark_letter(letter) || (argument[1] != '\0' && argument[1] != ' ')) {
        viewer_warn(viewer, "Bad bookmark '%s': expected one letter or digit", argument);
        return NULL;
    }
    if (must_exist && !viewer->places.bookmarks[letter].is_set) {
        viewer_warn(viewer, "No bookmark %c", letter);
        return NULL;
    }
    return &viewer->places.bookmarks[letter];
}

void places_set_bookmark(Viewer *viewer, Invocation call)
{
    if (call.argument[0] == '\0') {
        viewer->awaiting_letter = actions_find(span_of("bookmark"));
        viewer_say(viewer, "Set a bookmark: press a letter");
        return;
    }
    Bookmark *bookmark = named_bookmark(viewer, call.argument, false);
    if (bookmark == NULL)
        return;
    bookmark->is_set = true;
    bookmark->place = places_here(viewer);
    bookmark->place.view = VIEW_TIMELINE;
    buffer_set(&bookmark->note, span_trim(span_of(call.argument + 1)).start);
    viewer_say(viewer, "Bookmark %c is at %s", call.argument[0],
               viewer_moment(viewer, viewer->viewport.cursor).text);
    if (bookmark->note.length == 0)
        buffer_printf(&viewer->message, "; ':bookmark %c TEXT' adds a note", call.argument[0]);
    saved_state_touch(viewer);
}

void places_go_to_bookmark(Viewer *viewer, Invocation call)
{
    if (call.argument[0] == '\0') {
        viewer->awaiting_letter = actions_find(span_of("go-to-bookmark"));
        viewer_say(viewer, "Go to a bookmark: press its letter");
        for (int letter = 0; letter < BOOKMARK_SLOTS; letter++)
            if (viewer->places.bookmarks[letter].is_set)
                buffer_printf(&viewer->message, "  %c", letter);
        return;
    }
    const Bookmark *bookmark = named_bookmark(viewer, call.argument, true);
    if (bookmark == NULL)
        return;
    places_remember(viewer, places_here(viewer));
    viewer->saved.has_position = false;
    places_go(viewer, &bookmark->place);
    viewer_say(viewer, "Bookmark %c%s%s", call.argument[0], bookmark->note.length > 0 ? ": " : "",
               buffer_text(&bookmark->note));
}

void places_delete_bookmark(Viewer *viewer, Invocation call)
{
    Bookmark *bookmark = named_bookmark(viewer, call.argument, true);
    if (bookmark == NULL)
        return;
    bookmark->is_set = false;
    viewer_say(viewer, "Deleted bookmark %c", call.argument[0]);
    saved_state_touch(viewer);
}

void places_set_zero(Viewer *viewer, Invocation call)
{
    const bool named = call.argument[0] != '\0';
    const Bookmark *bookmark = named ? named_bookmark(viewer, call.argument, true) : NULL;
    if (named && bookmark == NULL)
        return;
    const bool clears = !named && viewer->zero != 0;
    viewer->zero = clears ? 0 : named ? bookmark->place.viewport.cursor : viewer->viewport.cursor;
    if (clears)
        viewer_say(viewer, "Times are absolute again");
    else
        viewer_say(viewer, "Times count from %s; %s undoes that",
                   times_format_exact(viewer->zero, trace_unit(viewer->trace)).text,
                   viewer_key_for(viewer, "relative").text);
}
