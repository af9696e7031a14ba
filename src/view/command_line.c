/* The `:` prompt: a time, or any action by name, with completion. */
#include "view/commands.h"

enum { MOST_LISTED = 40 };

typedef struct {
    Span stem;
    VECTOR(const char *) words;
    ThemeNames themes;
} Candidates;

void command_line_open(Viewer *viewer, UNUSED Invocation call)
{
    prompt_open(&viewer->prompt, PROMPT_COMMAND, "");
}

static const Action *find_by_prefix(Span prefix)
{
    const Action *found = NULL;
    for (size_t i = 0; i < ACTION_COUNT; i++) {
        if (ACTIONS[i].name == NULL || strncmp(ACTIONS[i].name, prefix.start, prefix.length) != 0)
            continue;
        if (found != NULL)
            return NULL;
        found = &ACTIONS[i];
    }
    return found;
}

void command_line_run(Viewer *viewer, const char *line)
{
    Span rest = span_of(line);
    const Span name = span_take_word(&rest);
    if (name.length == 0)
        return;
    if (strchr("0123456789+-=.", name.start[0]) != NULL) {
        navigate_goto(viewer, (Invocation){0, name.start});
        return;
    }
    const Action *action = actions_find(name) != NULL ? actions_find(name) : find_by_prefix(name);
    Buffer argument = {0};
    buffer_add(&argument, rest);
    if (action == NULL)
        viewer_warn(
            viewer,
            "No command '%s': expected a time such as 12.5ms, or an action (Tab lists them)",
            text_excerpt(name).text);
    else if (action->argument == NULL && rest.length > 0)
        viewer_warn(viewer, "'%s' takes no argument", action->name);
    else
        action->run(viewer, (Invocation){action->variant, buffer_text(&argument)});
    buffer_free(&argument);
}

static void offer(Candidates *candidates, const char *word)
{
    const bool repeats = candidates->words.count > 0 &&
                         strcmp(candidates->words.items[candidates->words.count - 1], word) == 0;
    if (!repeats && strncasecmp(word, candidates->stem.start, candidates->stem.length) == 0)
        VECTOR_PUSH(&candidates->words, word);
}

static void offer_values(Candidates *candidates, Span option)
{
    if (span_is(option, "theme"))
        theme_list(&candidates->themes);
    for (size_t i = 0; i < candidates->themes.count; i++)
        offer(candidates, candidates->themes.items[i]);
    for (OptionId id = 0; id < OPTION_COUNT; id++)
        for (size_t i = 0;
             span_is(option, SETTINGS_OPTIONS[id].name) && i < SETTINGS_OPTIONS[id].choice_count;
             i++)
            offer(candidates, SETTINGS_OPTIONS[id].choices[i]);
}

/* `before` is the line up to the word that is being completed. */
static void collect(const Viewer *viewer, Span before, Candidates *candidates)
{
    const Span command = span_take_word(&before);
    for (size_t i = 0; command.length == 0 && i < ACTION_COUNT; i++)
        if (ACTIONS[i].name != NULL)
            offer(candidates, ACTIONS[i].name);
    for (size_t i = 0; span_is(command, "row") && i < viewer->rows.catalog.count; i++)
        if (viewer->rows.catalog.items[i].entity->kind != KIND_CALL)
            offer(candidates, viewer->rows.catalog.items[i].name);
    if (span_is(command, "set") && before.length == 0) {
        offer(candidates, "theme");
        for (OptionId id = 0; id < OPTION_COUNT; id++)
            offer(candidates, SETTINGS_OPTIONS[id].name);
    }
    offer_values(candidates, span_is(command, "set") ? before : command);
}

void command_line_complete(Viewer *viewer)
{
    /* Tab again takes the next candidate for what was typed before the first. */
    if (viewer->completion_turn == 0)
        buffer_set(&viewer->completion_stem, buffer_text(&viewer->prompt.text));
    const char *typed = buffer_text(&viewer->completion_stem);
    const char *space = strrchr(typed, ' ');
    const Span before = {typed, space != NULL ? space + 1 - typed : 0};
    Candidates candidates = {.stem = span_of(typed + before.length)};
    collect(viewer, before, &candidates);
    const size_t count = candidates.words.count;
    if (count == 0) {
        viewer_warn(viewer, "No completion");
    } else {
        const size_t chosen = viewer->completion_turn++ % count;
        Buffer line = {0};
        buffer_add(&line, before);
        buffer_add_string(&line, candidates.words.items[chosen]);
        prompt_set(&viewer->prompt, buffer_text(&line));
        buffer_free(&line);
        viewer_say(viewer, "%s", candidates.words.items[chosen]);
        for (size_t i = 1; i < MIN(count, MOST_LISTED); i++)
            buffer_printf(&viewer->message, "  %s", candidates.words.items[(chosen + i) % count]);
    }
    VECTOR_FREE(&candidates.words);
    theme_free_list(&candidates.themes);
}
