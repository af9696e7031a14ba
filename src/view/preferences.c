/* Changing options and the theme while the viewer runs. Nothing here touches the user's files. */
#include "view/commands.h"

void preferences_report_mistakes(Viewer *viewer, size_t from)
{
    const char *mistakes = buffer_text(&viewer->settings->mistakes) + from;
    if (mistakes[0] == '\0')
        return;
    const int length = strcspn(mistakes, "\n");
    /* The folder would push the cause off the line. The Info view has it all. */
    const char *slash = memrchr(mistakes, '/', strcspn(mistakes, ":"));
    const char *start = slash != NULL ? slash + 1 : mistakes;
    const int shown = length - (start - mistakes);
    viewer_warn(viewer, "%.*s%s", shown, start,
                mistakes[length + 1] != '\0' ? " (more under Info)" : "");
}

static void set(Viewer *viewer, const char *name, const char *value)
{
    Buffer error = {0};
    const size_t known_mistakes = viewer->settings->mistakes.length;
    if (settings_set(viewer->settings, name, value, &error))
        viewer_say(viewer, "%s: %s", name, value);
    else
        viewer_warn(viewer, "%s", buffer_text(&error));
    preferences_report_mistakes(viewer, known_mistakes);
    viewer_apply_settings(viewer);
    buffer_free(&error);
}

void preferences_cycle(Viewer *viewer, Invocation call)
{
    const char *value =
        call.argument[0] != '\0' ? call.argument : settings_cycle(viewer->settings, call.variant);
    set(viewer, SETTINGS_OPTIONS[call.variant].name, value);
}

void preferences_theme(Viewer *viewer, Invocation call)
{
    ThemeNames names = {0};
    size_t next = 0;
    theme_list(&names);
    for (size_t i = 0; i < names.count; i++)
        if (strcmp(names.items[i], buffer_text(&viewer->settings->theme_name)) == 0)
            next = (i + 1) % names.count;
    set(viewer, "theme", call.argument[0] != '\0' ? call.argument : names.items[next]);
    theme_free_list(&names);
}

void preferences_set(Viewer *viewer, Invocation call)
{
    const size_t length = strcspn(call.argument, " =");
    const char *value = call.argument + length;
    set(viewer, text_excerpt((Span){call.argument, length}).text, value + strspn(value, " ="));
}
