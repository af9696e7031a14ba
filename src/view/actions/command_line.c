#include "view/actions/command_line.h"

#include "base/spelling.h"
#include "view/actions/movement.h"
#include "view/actions/rule_completion.h"

enum { MOST_LISTED = 40 };

typedef struct {
    Span stem;
    VECTOR(const char *) words;
    ThemeNames themes;
} Candidates;

typedef struct {
    Buffer stem;
    size_t turn; /* how often Tab was pressed in a row */
} Completion;

static void clear_completion(void *content)
{
    Completion *completion = content;
    buffer_free(&completion->stem);
}

static const SlotKind COMPLETION = {sizeof(Completion), clear_completion};

void command_line_end_completion(Shell *shell)
{
    Completion *completion = slots_get(&shell->states, &COMPLETION);
    completion->turn = 0;
}

void command_line_open(Shell *shell, UNUSED Invocation call)
{
    prompt_open(&shell->prompt, PROMPT_COMMAND, "");
}

/* Add a string at each release, with the actions that it brings: see Abbreviation. */
static const char *const RELEASED_ACTIONS[] = {
    ("left right up down page-up page-down previous-group next-group start end pan-left "
     "pan-right zoom-in zoom-out fit-trace fit-selection open next-pane previous-pane leave "
     "next-preemption previous-preemption next-event previous-event next-error previous-error "
     "next-tag previous-tag search next-match previous-match goto line row back forward "
     "worst-job previous-worst-job follow-cause measure bookmark go-to-bookmark delete-bookmark "
     "unit relative filter sort pin hide show-all only-active metric scope invert-sort timeline "
     "events statistics findings info help command inspector copy export theme set mouse follow "
     "reload redraw suspend quit"),
    ("next-diagnosis previous-diagnosis next-occurrence previous-occurrence tall place chain "
     "pick require deadline forget save-rules half-page-up half-page-down align next-bar "
     "previous-bar index"),
    NULL,
};

static const Action *find_by_prefix(const Action *actions, Span prefix)
{
    Abbreviation abbreviation = {.typed = prefix, .releases = RELEASED_ACTIONS};
    for (const Action *action = actions; action->help != NULL; action++)
        if (action->name != NULL)
            spelling_offer_in_full(&abbreviation, action->name);
    return abbreviation.meant != NULL ? action_find(actions, span_of(abbreviation.meant)) : NULL;
}

static void refuse(Shell *shell, Span name)
{
    Spelling spelling = {.typed = name};
    for (const Action *action = shell->settings->actions; action->help != NULL; action++)
        if (action->name != NULL)
            spelling_offer(&spelling, action->name);
    shell_warn(shell, "No command '%s'", text_excerpt(name).text);
    spelling_add_hint(&spelling, "", &shell->message.text);
    shell_say_more(shell, ": expected a time such as 12.5ms, or an action (Tab lists them)");
}

void command_line_run(Shell *shell, const char *line)
{
    const Action *actions = shell->settings->actions;
    Span rest = span_of(line);
    const Span name = span_take_word(&rest);
    if (name.length == 0)
        return;
    if (strchr("0123456789+-=.", name.start[0]) != NULL) {
        movement_goto(shell, (Invocation){0, name.start});
        return;
    }
    const Action *action = action_find(actions, name) != NULL ? action_find(actions, name)
                                                              : find_by_prefix(actions, name);
    Buffer argument = {0};
    buffer_add(&argument, rest);
    if (action == NULL)
        refuse(shell, name);
    else if (action->argument == NULL && rest.length > 0)
        shell_warn(shell, "'%s' takes no argument", action->name);
    else
        action->run(shell, (Invocation){action->variant, buffer_text(&argument)});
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
static void collect(const Shell *shell, Span before, Candidates *candidates)
{
    const Action *actions = shell->settings->actions;
    const Span command = span_take_word(&before);
    for (size_t i = 0; command.length == 0 && actions[i].help != NULL; i++)
        if (actions[i].name != NULL)
            offer(candidates, actions[i].name);
    for (size_t i = 0; span_is(command, "row") && i < shell->rows->catalog.count; i++)
        if (shell->rows->catalog.items[i].entity->kind != KIND_CALL)
            offer(candidates, shell->rows->catalog.items[i].name);
    for (size_t i = 0; span_is(command, "deadline") && i < shell->rows->catalog.count; i++)
        if (entity_is_process(shell->rows->catalog.items[i].entity))
            offer(candidates, shell->rows->catalog.items[i].name);
    if (span_is(command, "set") && before.length == 0) {
        offer(candidates, "theme");
        for (OptionId id = 0; id < OPTION_COUNT; id++)
            offer(candidates, SETTINGS_OPTIONS[id].name);
    }
    offer_values(candidates, span_is(command, "set") ? before : command);
}

void command_line_complete(Shell *shell)
{
    Completion *completion = slots_get(&shell->states, &COMPLETION);
    if (completion->turn == 0)
        buffer_set(&completion->stem, buffer_text(&shell->prompt.text));
    const char *typed = buffer_text(&completion->stem);
    const char *space = strrchr(typed, ' ');
    RuleCandidates rules = {0};
    const bool is_rule = rule_completion_collect(shell, typed, &rules);
    const bool are_lines = is_rule && rule_completion_are_lines(&rules);
    const size_t word_start = space != NULL ? space + 1 - typed : 0;
    const Span before = {typed, is_rule ? rules.start : word_start};
    Candidates candidates = {.stem = span_of(are_lines ? "" : typed + before.length)};
    for (size_t i = 0; i < rules.words.count; i++)
        offer(&candidates, rules.words.items[i]);
    if (!is_rule)
        collect(shell, before, &candidates);
    const size_t count = candidates.words.count;
    if (count == 0) {
        shell_warn(shell, "No completion");
    } else {
        const size_t chosen = completion->turn++ % count;
        Buffer line = {0};
        buffer_add(&line, before);
        buffer_add_string(&line, candidates.words.items[chosen]);
        prompt_set(&shell->prompt, buffer_text(&line));
        buffer_free(&line);
        shell_say(shell, "%s",
                  are_lines ? text_short("Way %zu of %zu", chosen + 1, count).text
                            : candidates.words.items[chosen]);
        for (size_t i = 1; !are_lines && i < MIN(count, MOST_LISTED); i++)
            shell_say_more(shell, "  %s", candidates.words.items[(chosen + i) % count]);
    }
    rule_completion_free(&rules);
    VECTOR_FREE(&candidates.words);
    theme_free_list(&candidates.themes);
}
