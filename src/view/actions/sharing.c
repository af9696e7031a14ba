#include "view/actions/sharing.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "view/inspector/inspection.h"
#include "view/inspector/inspector.h"
#include "view/state_file.h"

/* A place is these numbers, of which the last few depend on its kind, and then its row. */
typedef enum {
    WORD_CURSOR,
    WORD_FROM,
    WORD_TO,
    WORD_KIND,
    WORD_A,
    WORD_B,
    WORD_C,
    WORD_D,
    WORD_COUNT
} Word;

static void add_quoted(Buffer *text, const char *word)
{
    static const char PLAIN_BYTES[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=./,:@%";
    const bool is_plain = word[0] != '\0' && word[strspn(word, PLAIN_BYTES)] == '\0';
    Buffer safe = {0};
    text_add_safe(&safe, word);
    buffer_add_string(text, is_plain ? " " : " '");
    for (const char *byte = buffer_text(&safe); *byte != '\0'; byte++)
        buffer_printf(text, *byte == '\'' ? "'\\%c'" : "%c", *byte);
    buffer_add_string(text, is_plain ? "" : "'");
    buffer_free(&safe);
}

static void add_path(Buffer *text, const char *path)
{
    char *whole = realpath(path, NULL);
    add_quoted(text, whole != NULL ? whole : path);
    free(whole);
}

static void add_typing(Buffer *keys, const char *line)
{
    buffer_add_byte(keys, ':');
    for (; *line != '\0'; line++)
        buffer_add(keys, *line == '<' ? span_of("<lt>") : (Span){line, 1});
    buffer_add_string(keys, "<Enter>");
}

static void describe_focus(const Focus *focus, int64_t words[WORD_COUNT])
{
    const Sample *sample = &focus->sample.sample;
    words[WORD_KIND] = focus->kind;
    words[WORD_A] = focus->kind == FOCUS_PATH ? focus->chain : focus->entity;
    if (focus->kind == FOCUS_EVENT || focus->kind == FOCUS_PREEMPTION) {
        words[WORD_A] = focus->ordinal;
        words[WORD_B] = focus->part;
    } else if (focus->kind == FOCUS_FINDING) {
        words[WORD_A] = focus->finding.code;
        words[WORD_B] = focus->finding.index;
    } else if (focus->kind == FOCUS_DIAGNOSIS) {
        words[WORD_B] = focus->code;
        words[WORD_C] = focus->occurrence;
    } else if (focus->kind == FOCUS_STRETCH) {
        words[WORD_B] = focus->stretch.from;
        words[WORD_C] = focus->stretch.to;
    } else if (focus->kind == FOCUS_SAMPLE || focus->kind == FOCUS_PATH) {
        words[WORD_B] = sample->metric;
        words[WORD_C] = sample->range.from;
        words[WORD_D] = sample->value;
    }
}

static void add_keys(const Shell *shell, Buffer *keys)
{
    const Location *here = shell->scene.here;
    const RuleBook *book = &shell->scene.document->book;
    const Place place = navigation_here(shell->navigation);
    const Axis *axis = &here->viewport.axis;
    int64_t words[WORD_COUNT] = {here->viewport.cursor, axis->origin,
                                 axis_start(axis, axis->columns)};
    Buffer line = {0};
    for (size_t i = 0; i < book->lines.count; i++) {
        const bool is_requirement = strstr(book->lines.items[i], "<=") != NULL ||
                                    strstr(book->lines.items[i], ">=") != NULL;
        buffer_set(&line, is_requirement ? "require " : "");
        buffer_add_string(&line, book->lines.items[i]);
        add_typing(keys, buffer_text(&line));
    }
    describe_focus(here->focus_is_behind ? &FOCUS_NOTHING : &here->focus, words);
    buffer_set(&line, "place");
    for (Word word = 0; word < WORD_COUNT; word++)
        buffer_printf(&line, " %" PRId64, words[word]);
    state_file_add_word(&line, row_marks_text(&shell->rows->marks, place.row));
    add_typing(keys, buffer_text(&line));
    if (shell->pairing.is_aligned && shell->pairing.new_anchor == here->viewport.cursor)
        add_typing(keys, "align");
    buffer_free(&line);
}

void sharing_add_command(Shell *shell, Buffer *text)
{
    const DocumentState *document = shell->scene.document;
    Buffer keys = {0};
    if (!document_is_file(document))
        return;
    add_keys(shell, &keys);
    buffer_add_string(text, "btftop");
    for (size_t i = 0; i < shell->option_count; i++)
        add_quoted(text, shell->options[i]);
    add_quoted(text, "--keys");
    add_quoted(text, buffer_text(&keys));
    if (shell->old != NULL)
        add_path(text, shell->scene.old->document->path);
    add_path(text, document->path);
    buffer_add_byte(text, '\n');
    buffer_free(&keys);
}

static bool is_below(int64_t number, uint64_t bound)
{
    const uint64_t value = number;
    return value < bound;
}

/* Finds the sample that a shared link names by its metric, start and value, and ranks it. */
static bool find_sample(Shell *shell, Ranking ranking, const int64_t words[WORD_COUNT],
                        RankedSample *found)
{
    const Trace *trace = shell->scene.trace;
    Progress *progress = shell_begin_work(shell, "Ranking", 2 * trace_event_count(trace));
    if (!is_below(words[WORD_B], METRIC_COUNT))
        return false;
    ranking.metric = words[WORD_B];
    ranking.range = TIMES_ALL;
    ranking.is_narrowed = true;
    ranking.begins = (TimeRange){words[WORD_C], words[WORD_C]};
    ranking.values = (TimeRange){words[WORD_D], words[WORD_D]};
    *found = ranking_step(trace, &ranking, NULL, true, progress);
    if (found->rank == 0)
        return false;
    ranking.is_narrowed = false;
    const RankedSample next = ranking_step(trace, &ranking, &found->sample, true, progress);
    found->count = next.count;
    found->rank = next.rank > 0 ? next.rank - 1 : next.count;
    return !progress_cancelled(progress);
}

static bool find_diagnosis(Shell *shell, const int64_t words[WORD_COUNT], Focus *focus)
{
    const Diagnoses *diagnoses = shell_await_diagnoses(shell);
    if (diagnoses == NULL || !is_below(words[WORD_B], DIAGNOSIS_CODE_COUNT) || words[WORD_C] < 0)
        return false;
    focus->code = words[WORD_B];
    focus->occurrence = words[WORD_C];
    return diagnosis_look_up(diagnoses, focus->code, focus->entity) != SIZE_MAX;
}

/* The numbers may be from another trace, so each is checked. */
static bool find_focus(Shell *shell, const int64_t words[WORD_COUNT], Focus *focus)
{
    const Scene *scene = &shell->scene;
    const Entity *entity = is_below(words[WORD_A], trace_entity_count(scene->trace) + UINT64_C(1))
                               ? trace_entity(scene->trace, words[WORD_A])
                               : NULL;
    const Metric *metrics = NULL;
    *focus = (Focus){.kind = words[WORD_KIND],
                     .ordinal = ORDINAL_NONE,
                     .entity = entity != NULL ? entity->id : ENTITY_NONE};
    switch (words[WORD_KIND]) {
    case FOCUS_EVENT:
    case FOCUS_PREEMPTION:
        focus->ordinal = words[WORD_A];
        focus->part = CLAMP(words[WORD_B], 0, INT16_MAX);
        return focus->ordinal < trace_event_count(scene->trace);
    case FOCUS_FINDING:
        if (!is_below(words[WORD_A], FINDING_CODE_COUNT) ||
            !is_below(words[WORD_B],
                      findings_kept(finding_set_list(scene->document->findings, words[WORD_A]))))
            return false;
        *focus = inspection_finding_focus(
            scene, finding_steps_place(scene->document->findings, words[WORD_A], words[WORD_B]));
        return true;
    case FOCUS_DIAGNOSIS:
        return find_diagnosis(shell, words, focus);
    case FOCUS_STRETCH:
        focus->stretch = (TimeRange){words[WORD_B], words[WORD_C]};
        return entity != NULL && entity->kind == KIND_CORE && words[WORD_B] < words[WORD_C] &&
               times_contain(trace_span(scene->trace), words[WORD_B]) &&
               times_contain(trace_span(scene->trace), words[WORD_C]);
    case FOCUS_SAMPLE:
        return entity != NULL && samples_metrics(entity, &metrics) > 0 &&
               find_sample(shell, (Ranking){.entity = entity}, words, &focus->sample);
    case FOCUS_PATH: {
        const ChainFigures *chain = document_chain(scene->document, words[WORD_A]);
        focus->chain = words[WORD_A];
        return chain != NULL && chain->chain.count > 0 &&
               find_sample(shell,
                           (Ranking){.entity = chain->chain.members[0], .chain = chain->chain},
                           words, &focus->sample);
    }
    default:
        return words[WORD_KIND] == FOCUS_NONE || words[WORD_KIND] == FOCUS_SUMMARY ||
               words[WORD_KIND] == FOCUS_CAUSE;
    }
}

static void go(Shell *shell, const int64_t words[WORD_COUNT], const char *row)
{
    const Time length = MAX(times_between(words[WORD_FROM], words[WORD_TO]), 1);
    Focus focus = FOCUS_NOTHING;
    if (!shell_await_verdicts(shell))
        return;
    if (!find_focus(shell, words, &focus)) {
        shell_warn(shell, "What was selected there is not in %s",
                   document_names(shell->scene.document)->phrase);
        focus = FOCUS_NOTHING;
    }
    rows_select_key(shell->rows, rows_key(shell->rows, row));
    if (location_is_place(&focus))
        inspector_land(shell, focus, words[WORD_CURSOR], NULL);
    Place place = navigation_here(shell->navigation);
    place.focus = focus;
    place.view = VIEW_TIMELINE;
    /* The screen may be of another width. */
    place.viewport = (Viewport){.axis = {words[WORD_FROM],
                                         (length - 1) / MAX(place.viewport.axis.columns, 1) + 1,
                                         place.viewport.axis.columns, place.viewport.axis.trace},
                                .cursor = words[WORD_CURSOR]};
    navigation_go(shell->navigation, &place);
}

void sharing_go_to_place(Shell *shell, Invocation call)
{
    int64_t words[WORD_COUNT] = {0};
    Span rest = span_of(call.argument);
    Buffer row = {0};
    bool is_valid = true;
    for (Word word = 0; word < WORD_COUNT && is_valid; word++)
        is_valid =
            span_to_integer(span_take_word(&rest), &words[word]) && words[word] != TIME_UNKNOWN;
    if (is_valid && state_file_take_word(&rest, &row) && rest.length == 0)
        go(shell, words, buffer_text(&row));
    else
        shell_warn(shell, "Bad place: expected the words that %s copies",
                   scene_key_for(&shell->scene, "copy").text);
    buffer_free(&row);
}
