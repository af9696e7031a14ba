#include "view/actions/bookmarking.h"

#include "view/saved_state.h"

/* NULL, and a warning, unless the argument begins with a letter of its own. */
static Bookmark *named_bookmark(Shell *shell, const char *argument, bool must_exist)
{
    const uint8_t letter = argument[0];
    if (!bookmarks_is_letter(letter) || (argument[1] != '\0' && argument[1] != ' ')) {
        shell_warn(shell, "Bad bookmark '%s': expected one letter or digit", argument);
        return NULL;
    }
    if (must_exist && !shell->bookmarks->by_letter[letter].is_set) {
        shell_warn(shell, "No bookmark %c", letter);
        return NULL;
    }
    return &shell->bookmarks->by_letter[letter];
}

void bookmarking_set(Shell *shell, Invocation call)
{
    if (call.argument[0] == '\0') {
        shell->awaiting_letter = action_find(shell->settings->actions, span_of("bookmark"));
        shell_say(shell, "Set a bookmark: press a letter");
        return;
    }
    Bookmark *bookmark = named_bookmark(shell, call.argument, false);
    if (bookmark == NULL)
        return;
    bookmark->is_set = true;
    bookmark->is_foreign = false;
    bookmark->place = navigation_here(shell->navigation);
    bookmark->place.view = VIEW_TIMELINE;
    buffer_set(&bookmark->note, span_trim(span_of(call.argument + 1)).start);
    shell_say(shell, "Bookmark %c is at %s", call.argument[0],
              scene_moment(&shell->scene, scene_cursor(&shell->scene)).text);
    if (bookmark->note.length == 0)
        shell_say_more(shell, "; ':bookmark %c TEXT' adds a note", call.argument[0]);
    saved_state_touch(shell);
}

void bookmarking_go(Shell *shell, Invocation call)
{
    if (call.argument[0] == '\0') {
        shell->awaiting_letter = action_find(shell->settings->actions, span_of("go-to-bookmark"));
        shell_say(shell, "Go to a bookmark: press its letter");
        for (int letter = 0; letter < BOOKMARK_SLOTS; letter++)
            if (shell->bookmarks->by_letter[letter].is_set)
                shell_say_more(shell, "  %c", letter);
        return;
    }
    const Bookmark *bookmark = named_bookmark(shell, call.argument, true);
    if (bookmark == NULL)
        return;
    const Scene *scene = &shell->scene;
    const TimeRange span = trace_span(scene->trace);
    if (!bookmarks_lies_in(bookmark, span)) {
        shell_warn(shell, "Bookmark %c is at %s, outside what is loaded: %s to %s%s",
                   call.argument[0], scene_moment(scene, bookmark->place.viewport.cursor).text,
                   scene_moment(scene, span.from).text, scene_moment(scene, span.to).text,
                   document_so_far(scene->document));
        return;
    }
    navigation_remember(shell->navigation);
    navigation_go(shell->navigation, &bookmark->place);
    (bookmark->is_foreign ? shell_warn : shell_say)(
        shell, "Bookmark %c%s%s%s", call.argument[0],
        bookmark->is_foreign ? " (from another trace that had this path)" : "",
        bookmark->note.length > 0 ? ": " : "", buffer_text(&bookmark->note));
}

void bookmarking_delete(Shell *shell, Invocation call)
{
    Bookmark *bookmark = named_bookmark(shell, call.argument, true);
    if (bookmark == NULL)
        return;
    bookmark->is_set = false;
    shell_say(shell, "Deleted bookmark %c", call.argument[0]);
    saved_state_touch(shell);
}

void bookmarking_set_zero(Shell *shell, Invocation call)
{
    const bool named = call.argument[0] != '\0';
    const Bookmark *bookmark = named ? named_bookmark(shell, call.argument, true) : NULL;
    if (named && bookmark == NULL)
        return;
    const bool clears = !named && shell->scene.here->zero != 0;
    navigation_set_zero(shell->navigation, clears  ? 0
                                           : named ? bookmark->place.viewport.cursor
                                                   : scene_cursor(&shell->scene));
    if (clears)
        shell_say(shell, "Times are absolute again");
    else
        shell_say(shell, "Times count from %s; %s undoes that",
                  times_format_exact(shell->scene.here->zero, trace_unit(shell->scene.trace)).text,
                  scene_key_for(&shell->scene, "relative").text);
}
