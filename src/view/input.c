/* Sends each key to the prompt or to its action. */
#include "view/commands.h"

static void toggle_regex(Prompt *prompt)
{
    const char *text = buffer_text(&prompt->text);
    const size_t length = strlen(SEARCH_REGEX_PREFIX);
    Buffer toggled = {0};
    if (strncmp(text, SEARCH_REGEX_PREFIX, length) == 0)
        buffer_set(&toggled, text + length);
    else
        buffer_printf(&toggled, SEARCH_REGEX_PREFIX "%s", text);
    prompt_set(prompt, buffer_text(&toggled));
    buffer_free(&toggled);
}

static void close_prompt(Viewer *viewer, bool accepted)
{
    const PromptKind kind = viewer->prompt.kind;
    prompt_close(&viewer->prompt, accepted);
    if (kind != PROMPT_COMMAND) {
        searching_finish(viewer, kind, accepted);
    } else if (accepted) {
        /* The command may open the prompt again. */
        char *line = memory_copy_string(buffer_text(&viewer->prompt.text));
        command_line_run(viewer, line);
        memory_free(line);
    }
}

static void edit_prompt(Viewer *viewer, Key key)
{
    Prompt *prompt = &viewer->prompt;
    const bool is_command = prompt->kind == PROMPT_COMMAND;
    if (key != NAMED_TAB)
        viewer->completion_turn = 0;
    if (key == NAMED_ENTER) {
        close_prompt(viewer, true);
    } else if (key == NAMED_ESCAPE || key == (WITH_CONTROL | 'c') || key == (WITH_CONTROL | 'g') ||
               (key == NAMED_BACKSPACE && prompt->text.length == 0 &&
                (is_command || prompt->kind == PROMPT_SEARCH))) {
        close_prompt(viewer, false);
    } else if (key == (WITH_CONTROL | 'z')) {
        viewer->requests |= REQUEST_SUSPEND;
    } else if (key == NAMED_TAB && is_command) {
        command_line_complete(viewer);
    } else if (key == (WITH_CONTROL | 'r') && !is_command) {
        toggle_regex(prompt);
        searching_preview(viewer);
    } else if (prompt_edit(prompt, key) && !is_command) {
        searching_preview(viewer);
    }
}

static void take_letter(Viewer *viewer, Key key)
{
    const Action *action = viewer->awaiting_letter;
    viewer->awaiting_letter = NULL;
    if (key != NAMED_ESCAPE && key != (WITH_CONTROL | 'c'))
        action->run(viewer, (Invocation){action->variant, keys_name(key).text});
}

void viewer_key(Viewer *viewer, Key key)
{
    viewer_prepare(viewer);
    const Action *action = settings_action_of(viewer->settings, key);
    if (action == NULL || action != actions_find(span_of("redraw")))
        buffer_truncate(&viewer->message, 0);
    if ((key & WITH_ALT) && (action == NULL || viewer->prompt.kind != PROMPT_CLOSED)) {
        /* Over a slow link, Esc and the next key arrive together and read as Alt. */
        viewer_key(viewer, NAMED_ESCAPE);
        viewer_key(viewer, key & ~WITH_ALT);
    } else if (viewer->prompt.kind != PROMPT_CLOSED) {
        edit_prompt(viewer, key);
    } else if (viewer->awaiting_letter != NULL) {
        take_letter(viewer, key);
    } else if (action != NULL) {
        action->run(viewer, (Invocation){action->variant, ""});
    } else {
        viewer_warn(viewer, "%s does nothing; %s lists the keys", keys_label(key).text,
                    viewer_key_for(viewer, "help").text);
    }
}

void viewer_paste(Viewer *viewer, Key key)
{
    if (viewer->prompt.kind == PROMPT_CLOSED)
        viewer_warn(viewer, "Pasted text was ignored; open %s or %s first",
                    viewer_key_for(viewer, "search").text, viewer_key_for(viewer, "command").text);
    else if (text_is_printable(key))
        viewer_key(viewer, key);
}
