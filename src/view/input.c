#include "view/input.h"

#include "base/matcher.h"
#include "view/actions/command_line.h"
#include "view/actions/searching.h"

static void toggle_regex(Prompt *prompt)
{
    const char *text = buffer_text(&prompt->text);
    const size_t length = strlen(MATCHER_REGEX_PREFIX);
    Buffer toggled = {0};
    if (strncmp(text, MATCHER_REGEX_PREFIX, length) == 0)
        buffer_set(&toggled, text + length);
    else
        buffer_printf(&toggled, MATCHER_REGEX_PREFIX "%s", text);
    prompt_set(prompt, buffer_text(&toggled));
    buffer_free(&toggled);
}

static void close_prompt(Shell *shell, bool accepted)
{
    const PromptKind kind = shell->prompt.kind;
    prompt_close(&shell->prompt, accepted);
    if (kind != PROMPT_COMMAND) {
        searching_finish(shell, kind, accepted);
    } else if (accepted) {
        /* The command may open the prompt again. */
        char *line = memory_copy_string(buffer_text(&shell->prompt.text));
        command_line_run(shell, line);
        memory_free(line);
    }
}

static void edit_prompt(Shell *shell, Key key)
{
    Prompt *prompt = &shell->prompt;
    const bool is_command = prompt->kind == PROMPT_COMMAND;
    if (key != NAMED_TAB)
        command_line_end_completion(shell);
    if (key == NAMED_ENTER) {
        close_prompt(shell, true);
    } else if (key == NAMED_ESCAPE || key == (WITH_CONTROL | 'c') || key == (WITH_CONTROL | 'g') ||
               (key == NAMED_BACKSPACE && prompt->text.length == 0 &&
                (is_command || prompt->kind == PROMPT_SEARCH))) {
        close_prompt(shell, false);
    } else if (key == (WITH_CONTROL | 'z')) {
        shell->requests |= REQUEST_SUSPEND;
    } else if (key == NAMED_TAB && is_command) {
        command_line_complete(shell);
    } else if (key == (WITH_CONTROL | 'r') && !is_command) {
        toggle_regex(prompt);
        searching_preview(shell);
    } else if (prompt_edit(prompt, key) && !is_command) {
        searching_preview(shell);
    }
}

static void take_letter(Shell *shell, Key key)
{
    const Action *action = shell->awaiting_letter;
    shell->awaiting_letter = NULL;
    if (key != NAMED_ESCAPE && key != (WITH_CONTROL | 'c'))
        action->run(shell, (Invocation){action->variant, keys_name(key).text});
}

bool input_has_use_for(const Shell *shell, Key key)
{
    return shell->prompt.kind == PROMPT_CLOSED && settings_action_of(shell->settings, key) != NULL;
}

void input_key(Shell *shell, Key key)
{
    const Action *action = settings_action_of(shell->settings, key);
    if (action != action_find(shell->settings->actions, span_of("redraw")))
        buffer_truncate(&shell->message.text, 0);
    if (shell->prompt.kind != PROMPT_CLOSED)
        edit_prompt(shell, key);
    else if (shell->awaiting_letter != NULL)
        take_letter(shell, key);
    else if (action != NULL)
        action->run(shell, (Invocation){action->variant, ""});
    else
        shell_warn(shell, "%s does nothing; %s lists the keys", keys_label(key).text,
                   scene_key_for(&shell->scene, "help").text);
}

void input_paste(Shell *shell, Key key)
{
    if (shell->prompt.kind == PROMPT_CLOSED)
        shell_warn(shell, "Pasted text was ignored; open %s or %s first",
                   scene_key_for(&shell->scene, "search").text,
                   scene_key_for(&shell->scene, "command").text);
    else if (text_is_printable(key))
        input_key(shell, key);
}

/* False if there is none at the mouse. */
static bool click_hotspot(Shell *shell, const Frame *frame, Mouse mouse)
{
    const View *view = shell_view(shell);
    for (size_t i = frame->hotspots.count; i-- > 0;) {
        const Hotspot spot = frame->hotspots.items[i];
        if (!rect_contains(spot.rect, mouse.x, mouse.y))
            continue;
        if (spot.run != NULL)
            spot.run(shell, (Invocation){spot.variant, ""});
        else if (spot.variant != 0)
            view->move(shell, spot.variant);
        else if (view->open != NULL) /* a second click on a line */
            view->open(shell);
        return true;
    }
    return false;
}

void input_mouse(Shell *shell, const Frame *frame, Mouse mouse)
{
    static const SlotKind IS_DRAGGING = {sizeof(bool), NULL};
    bool *is_dragging = slots_get(&shell->states, &IS_DRAGGING);
    const View *view = shell_view(shell);
    const bool is_wheel = mouse.kind == MOUSE_WHEEL_UP || mouse.kind == MOUSE_WHEEL_DOWN;
    if (mouse.kind == MOUSE_PRESS) {
        buffer_truncate(&shell->message.text, 0);
        *is_dragging = !click_hotspot(shell, frame, mouse) && view->mouse != NULL;
    }
    if (view->mouse != NULL && (is_wheel || *is_dragging)) {
        view->mouse(shell, mouse);
        *is_dragging &= mouse.kind != MOUSE_RELEASE;
    } else if (is_wheel) {
        view->move(shell, mouse.kind == MOUSE_WHEEL_UP ? -MOUSE_WHEEL_LINES : MOUSE_WHEEL_LINES);
    }
}
