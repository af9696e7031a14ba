#include "view/actions/ruling.h"

#include <string.h>

#include "query/rules/rule_syntax.h"
#include "view/chain_rows.h"
#include "view/saved_state.h"
#include "view/statistics/statistics_view.h"

static bool make_graph(const Trace *trace, UNUSED const void *question, void *answer,
                       Progress *progress)
{
    progress->total = trace_event_count(trace);
    return routes_make_graph(trace, answer, progress);
}

static bool always_covers(UNUSED const void *earlier, UNUSED const void *answer,
                          UNUSED const void *question)
{
    return true;
}

static void free_graph(void *answer)
{
    routes_free_graph(answer);
}

static const Inquiry FLOW = {sizeof(bool), sizeof(FlowGraph), always_covers,
                             make_graph,   free_graph,        NULL};
static const SlotKind PICKED = {sizeof(Chain), NULL};

bool ruling_find_ways(Shell *shell, const ChainRule *rule, ChainChoices *choices, Buffer *cause)
{
    ChainLookup lookup = {.trace = shell->scene.trace};
    for (size_t i = 0; i < rule->member_count && !lookup.graph.is_made; i++) {
        if (rule->members[i].name.text != NULL)
            continue;
        const FlowGraph *graph =
            shell_await(shell, "Following the data", &FLOW, &(bool){true}).content;
        if (graph == NULL) {
            if (!shell_was_cancelled(shell))
                shell_warn(shell, "Not enough memory to follow the data");
            return false;
        }
        lookup.graph = *graph;
    }
    chain_lookup_choices(&lookup, rule, choices, cause);
    /* The graph is the background's. */
    lookup.graph = (FlowGraph){0};
    chain_lookup_free(&lookup);
    return true;
}

void ruling_write_way(const Trace *trace, const ChainRule *rule, const Chain *way, Buffer *line)
{
    Buffer members = {0};
    rules_add_members_text(rule, &members);
    buffer_add_string(line, "chain ");
    if (strcmp(rule->name, buffer_text(&members)) != 0)
        buffer_printf(line, "%s = ", rule->name);
    chain_add_text(trace, way, line);
    buffer_free(&members);
}

/* With two runs, it holds for both. */
static void add_rule(Shell *shell, const char *line)
{
    document_add_rule(shell->document, line, false);
    if (shell->old != NULL)
        document_add_rule(shell->old->document, line, false);
}

static void catch_up(Shell *shell)
{
    document_update_verdicts(shell->document);
    shell->views[VIEW_TIMELINE]->prepare(shell);
    saved_state_touch(shell);
}

static void add_chain(Shell *shell, const char *line)
{
    Rules parsed = {0};
    Buffer error = {0};
    if (rule_syntax_line(&(RuleReader){.rules = &parsed, .origin = ORIGIN_VIEWER, .error = &error},
                         span_of(line)) &&
        parsed.chains.count > 0) {
        shell_say(shell, "Made the chain; %s goes to its worst path",
                  scene_key_for(&shell->scene, "worst-job").text);
        add_rule(shell, line);
        catch_up(shell);
        rows_end_evidence(shell->rows);
        navigation_set_focus(shell->navigation, FOCUS_NOTHING);
        rows_select_key(shell->rows,
                        chain_rows_key(&shell->rows->marks, parsed.chains.items[0].name));
        rows_reveal(shell->rows, shell->rows->selected);
        navigation_show(shell->navigation, VIEW_TIMELINE);
    } else {
        shell_warn(shell, "These names cannot be written as a chain: %s", line);
    }
    buffer_free(&error);
    rules_free(&parsed);
}

static void take_way(Shell *shell, const ChainRule *rule, const char *typed)
{
    ChainChoices choices;
    Buffer text = {0};
    if (!ruling_find_ways(shell, rule, &choices, &text))
        return;
    if (choices.count == 0) {
        shell_warn(shell, "No chain: %s", buffer_text(&text));
    } else if (choices.count == 1) {
        ruling_write_way(shell->scene.trace, rule, &choices.ways[0], &text);
        add_chain(shell, buffer_text(&text));
    } else {
        buffer_printf(&text, "chain %s", typed);
        prompt_open(&shell->prompt, PROMPT_COMMAND, buffer_text(&text));
        shell_say(shell, "Data flows along %zu%s ways: Tab offers each, and Enter takes it",
                  choices.count, choices.has_more ? " or more" : "");
    }
    buffer_free(&text);
}

static void end_picking(Shell *shell)
{
    Chain *picked = document_cache(shell->document, &PICKED);
    Buffer line = {0};
    buffer_set(&line, "chain ");
    chain_add_text(shell->scene.trace, picked, &line);
    if (picked->count > 1)
        add_chain(shell, buffer_text(&line));
    else
        ruling_cancel_picking(shell);
    buffer_free(&line);
}

bool ruling_cancel_picking(Shell *shell)
{
    Chain *picked = document_cache(shell->document, &PICKED);
    const bool had_any = picked->count > 0;
    picked->count = 0;
    if (had_any)
        shell_say(shell, "Made no chain");
    return had_any;
}

void ruling_pick(Shell *shell, UNUSED Invocation call)
{
    Chain *picked = document_cache(shell->document, &PICKED);
    const TableRow *row =
        shell->scene.here->view == VIEW_STATISTICS ? statistics_view_selected(&shell->scene) : NULL;
    const Entity *entity =
        row != NULL ? tables_entity(shell->scene.trace, *row) : rows_selected_entity(shell->rows);
    if (entity != NULL && entity->kind == KIND_CALL)
        entity = trace_entity(shell->scene.trace, entity->runnable);
    const char *refusal = entity == NULL
                              ? "select the row of a task, an ISR, a runnable or a signal"
                              : chain_member_refusal(entity, picked->count);
    if (picked->count == CHAIN_MOST_MEMBERS ||
        (picked->count > 0 && picked->members[picked->count - 1] == entity)) {
        end_picking(shell);
    } else if (refusal != NULL) {
        shell_warn(shell, "Not picked: %s", refusal);
    } else {
        const ShortText key = scene_key_for(&shell->scene, "pick");
        picked->members[picked->count++] = entity;
        shell_say(shell,
                  picked->count > 1 ? "%s here again ends the chain: "
                                    : "%s picks the next member after ",
                  key.text);
        chain_add_text(shell->scene.trace, picked, &shell->message.text);
    }
}

void ruling_chain(Shell *shell, Invocation call)
{
    const Chain *picked = document_cache(shell->document, &PICKED);
    Rules parsed = {0};
    Buffer error = {0};
    if (call.argument[0] == '\0' && picked->count > 0)
        end_picking(shell);
    else if (call.argument[0] == '\0' && shell->scene.document->chains.count > 0)
        statistics_view_show(shell, (Invocation){TABLE_CHAINS, ""});
    else if (rule_syntax_chain(
                 &(RuleReader){.rules = &parsed, .origin = ORIGIN_VIEWER, .error = &error},
                 span_of(call.argument)))
        take_way(shell, &parsed.chains.items[0], call.argument);
    else
        shell_warn(shell, "%s", buffer_text(&error));
    buffer_free(&error);
    rules_free(&parsed);
}

/* Parses it into `trial`, with the chains that it may be about. False, and a message, if bad. */
static bool try_requirement(Shell *shell, RuleParser *parse, Span text, Rules *trial)
{
    const Rules *rules = &shell->scene.document->book.rules;
    Buffer error = {0};
    for (size_t i = 0; i < rules->chains.count; i++) {
        ChainRule chain = rules->chains.items[i];
        chain.origin = ORIGIN_MODEL;
        rules_add_chain(trial, chain);
    }
    const bool is_sound =
        parse(&(RuleReader){.rules = trial, .origin = ORIGIN_VIEWER, .error = &error}, text) &&
        assessment_check(shell->scene.trace, trial, ORIGIN_VIEWER, false, &error);
    if (!is_sound)
        shell_warn(shell, "%s", buffer_text(&error));
    buffer_free(&error);
    return is_sound && trial->requirements.count > 0;
}

static void add_requirement(Shell *shell, const Requirement *requirement)
{
    Buffer line = {0};
    rule_syntax_write_requirement(requirement, &line);
    add_rule(shell, buffer_text(&line));
    catch_up(shell);
    buffer_free(&line);
}

static void say_verdicts(Shell *shell, const char *text)
{
    const Assessment *assessment = shell->scene.document->assessment;
    size_t counts[VERDICT_STATUS_COUNT] = {0};
    const Verdict *tightest = NULL;
    for (size_t i = 0; assessment != NULL && i < assessment->verdicts.count; i++) {
        const Verdict *verdict = &assessment->verdicts.items[i];
        if (strcmp(verdict->requirement->text, text) != 0)
            continue;
        counts[verdict->status]++;
        if (tightest == NULL ||
            (verdict->status == tightest->status
                 ? verdicts_margin(verdict) < verdicts_margin(tightest)
                 : tightest->status == VERDICT_MET || verdict->status == VERDICT_VIOLATED))
            tightest = verdict;
    }
    if (tightest == NULL) {
        shell_say(shell, "Required; ':require' lists the verdicts");
        return;
    }
    (tightest->status == VERDICT_MET ? shell_say : shell_warn)(shell, "%s", "");
    verdicts_add_text(shell->scene.trace, tightest, &shell->message.text);
    if (counts[VERDICT_VIOLATED] > 0)
        shell_say_more(shell, "; %s goes there", scene_key_for(&shell->scene, "next-error").text);
    if (counts[VERDICT_MET] + counts[VERDICT_VIOLATED] + counts[VERDICT_NO_DATA] > 1)
        shell_say_more(shell, "; ':require' lists the others");
}

void ruling_require(Shell *shell, Invocation call)
{
    Rules trial = {0};
    if (call.argument[0] == '\0' && shell->scene.document->book.rules.requirements.count > 0) {
        statistics_view_show(shell, (Invocation){TABLE_REQUIREMENTS, ""});
    } else if (try_requirement(shell, rule_syntax_requirement, span_of(call.argument), &trial)) {
        add_requirement(shell, trial.requirements.items);
        if (shell->message.text.length == 0 && shell_await_verdicts(shell))
            say_verdicts(shell, trial.requirements.items[0].text);
    }
    rules_free(&trial);
}

void ruling_deadline(Shell *shell, Invocation call)
{
    Rules trial = {0};
    if (try_requirement(shell, rule_syntax_liftable_deadline, span_of(call.argument), &trial)) {
        const Requirement *deadline = trial.requirements.items;
        const DeadlineRules *others = &shell->scene.document->book.rules.deadlines;
        bool has_binding = false;
        for (size_t i = 0; i < others->count; i++)
            has_binding |= others->items[i].is_binding;
        if (deadline->time.given)
            shell_say(shell, "%s has a deadline of %s; %s goes to the misses", deadline->pattern,
                      scene_length(&shell->scene,
                                   times_resolve(deadline->time, trace_unit(shell->scene.trace)))
                          .text,
                      scene_key_for(&shell->scene, "next-error").text);
        else
            shell_say(shell, "%s has no deadline now", deadline->pattern);
        if (has_binding)
            shell_say_more(shell, "; requirements on it still hold");
        add_requirement(shell, deadline);
    }
    rules_free(&trial);
}

static const char *selected_rule(const Scene *scene)
{
    const TableRow *line =
        scene->here->view == VIEW_STATISTICS ? statistics_view_selected(scene) : NULL;
    const Row *row = scene->here->view == VIEW_TIMELINE ? rows_selected(scene->rows) : NULL;
    if (line != NULL)
        return line->verdict != NULL ? line->verdict->requirement->text
               : line->chain != NULL ? line->chain->rule->name
                                     : "";
    return row != NULL && row->is_chain ? scene->document->chains.items[row->chain].name : "";
}

void ruling_forget(Shell *shell, Invocation call)
{
    char *name =
        memory_copy_string(call.argument[0] != '\0' ? call.argument : selected_rule(&shell->scene));
    const size_t count = document_forget_rule(shell->document, name);
    if (shell->old != NULL)
        document_forget_rule(shell->old->document, name);
    if (count > 0) {
        shell_say(shell, "Forgot %s", text_plural(count, "rule").text);
        catch_up(shell);
    } else if (name[0] == '\0') {
        shell_warn(shell, "Select a chain or a requirement, or name one (Tab lists them)");
    } else {
        shell_warn(shell, "No rule '%s' was made in the viewer (Tab lists those)", name);
    }
    memory_free(name);
}
