#include "view/actions/preferences.h"

void preferences_report_mistakes(Shell *shell, size_t from)
{
    const char *mistakes = buffer_text(&shell->settings->mistakes) + from;
    if (mistakes[0] == '\0')
        return;
    const int length = strcspn(mistakes, "\n");
    /* The folder would push the cause off the line. The Info view has it all. */
    const char *slash = memrchr(mistakes, '/', strcspn(mistakes, ":"));
    const char *start = slash != NULL ? slash + 1 : mistakes;
    const int shown = length - (start - mistakes);
    shell_warn(shell, "%.*s%s", shown, start,
               mistakes[length + 1] != '\0' ? " (more under Info)" : "");
}

static void set(Shell *shell, const char *name, const char *value)
{
    Buffer error = {0};
    const size_t known_mistakes = shell->settings->mistakes.length;
    if (settings_set(shell->settings, name, value, &error))
        shell_say(shell, "%s: %s", name, value);
    else
        shell_warn(shell, "%s", buffer_text(&error));
    preferences_report_mistakes(shell, known_mistakes);
    frame_apply_settings(shell->work.frame);
    buffer_free(&error);
}

void preferences_cycle(Shell *shell, Invocation call)
{
    const char *value =
        call.argument[0] != '\0' ? call.argument : settings_cycle(shell->settings, call.variant);
    set(shell, SETTINGS_OPTIONS[call.variant].name, value);
}

void preferences_theme(Shell *shell, Invocation call)
{
    ThemeNames names = {0};
    size_t next = 0;
    theme_list(&names);
    for (size_t i = 0; i < names.count; i++)
        if (strcmp(names.items[i], buffer_text(&shell->settings->theme_name)) == 0)
            next = (i + 1) % names.count;
    set(shell, "theme", call.argument[0] != '\0' ? call.argument : names.items[next]);
    theme_free_list(&names);
}

void preferences_set(Shell *shell, Invocation call)
{
    const size_t length = strcspn(call.argument, " =");
    const char *value = call.argument + length;
    set(shell, text_excerpt((Span){call.argument, length}).text, value + strspn(value, " ="));
}
