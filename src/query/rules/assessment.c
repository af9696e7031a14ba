#include "query/rules/assessment.h"

#include "base/parallel.h"
#include "query/rules/rule_matching.h"

static void find_chains(const Trace *trace, const Rules *rules, Assessment *assessment,
                        Progress *progress)
{
    ChainLookup lookup = {.trace = trace, .progress = progress};
    for (size_t i = 0; i < rules->chains.count; i++) {
        ChainFigures figures;
        chain_figures_begin(&lookup, &rules->chains.items[i], &figures);
        VECTOR_PUSH(&assessment->chains, figures);
    }
    chain_lookup_free(&lookup);
}

static void open_verdicts(const Trace *trace, const Rules *rules, Assessment *assessment,
                          Progress *progress)
{
    RuleMatching matching = {
        .trace = trace, .rules = rules, .chains = assessment->chains.items, .progress = progress};
    for (size_t i = 0; i < rules->requirements.count && progress_step(progress, 1); i++)
        rule_matching_add(&matching, &rules->requirements.items[i], &assessment->verdicts);
    rule_matching_free(&matching);
}

static void judge(const Trace *trace, Assessment *assessment)
{
    const Statistics *statistics = &assessment->statistics;
    Map positions = {0};
    for (size_t i = 0; assessment->verdicts.count > 0 && i < statistics->entities.count; i++)
        map_put(&positions, (MapKey){statistics->entities.items[i].entity->id, 0}, i + 1);
    for (size_t i = 0; i < assessment->verdicts.count; i++) {
        Verdict *verdict = &assessment->verdicts.items[i];
        const uint64_t position =
            verdict->entity != NULL ? map_get(&positions, (MapKey){verdict->entity->id, 0}) : 0;
        verdict->of = position != 0 ? &statistics->entities.items[position - 1] : NULL;
        verdicts_judge(trace, verdict);
    }
    map_free(&positions);
}

/* A plain deadline is about the jobs that there are, so it lacks data only if nobody has any. */
static void drop_jobless_deadlines(Verdicts *verdicts)
{
    size_t kept = 0;
    for (size_t first = 0, end = 0; first < verdicts->count; first = end) {
        const Requirement *requirement = verdicts->items[first].requirement;
        bool has_data = false;
        for (; end < verdicts->count && verdicts->items[end].requirement == requirement; end++)
            has_data |= verdicts->items[end].status != VERDICT_NO_DATA;
        for (size_t i = first; i < end; i++)
            if (!requirement->is_deadline || !has_data ||
                verdicts->items[i].status != VERDICT_NO_DATA)
                verdicts->items[kept++] = verdicts->items[i];
    }
    verdicts->count = kept;
}

static void add_remarks(const Trace *trace, const Rules *rules, Assessment *assessment)
{
    Buffer text = {0};
    for (size_t i = 0; i < assessment->verdicts.count; i++) {
        if (assessment->verdicts.items[i].status != VERDICT_NO_DATA)
            continue;
        buffer_truncate(&text, 0);
        verdicts_add_text(trace, &assessment->verdicts.items[i], &text);
        violations_remark(&assessment->findings, FINDING_NO_DATA, "%s", buffer_text(&text));
    }
    for (size_t i = 0; i < assessment->chains.count; i++) {
        const ChainFigures *chain = &assessment->chains.items[i];
        if (chain->remark.length > 0)
            violations_remark(
                &assessment->findings, FINDING_RULE_NOTE, "the chain %s%s: %s", chain->rule->name,
                chain->chain.count == 0 ? " cannot be measured" : "", buffer_text(&chain->remark));
    }
    for (size_t i = 0; i < rules->notes.count; i++)
        violations_remark(&assessment->findings, FINDING_RULE_NOTE, "%s", rules->notes.items[i]);
    buffer_free(&text);
}

typedef struct {
    const Trace *trace;
    const RunStore *store;
    Assessment *assessment;
    atomic_bool is_whole;
} ChainWork;

static void measure_chain(void *context, size_t index, Progress *progress)
{
    ChainWork *work = context;
    if (!chain_figures_measure(work->trace, work->store, &work->assessment->chains.items[index],
                               progress))
        work->is_whole = false;
}

static bool measure_chains(const Trace *trace, RunStore *store, Assessment *assessment,
                           Progress *progress)
{
    ChainWork work = {.trace = trace, .store = store, .assessment = assessment, .is_whole = true};
    for (size_t i = 0; i < assessment->chains.count; i++)
        member_runs_want(store, &assessment->chains.items[i].chain);
    return member_runs_gather(trace, assessment->statistics.range, store, progress) &&
           parallel_for_each(assessment->chains.count,
                             statistics_are_large(&assessment->statistics), measure_chain, &work,
                             progress) &&
           work.is_whole;
}

static bool measure_entities(const Trace *trace, const AssessmentRequest *request,
                             Assessment *assessment, Progress *progress)
{
    Map ruled = {0};
    for (size_t i = 0; request->is_for_findings && i < assessment->verdicts.count; i++)
        if (assessment->verdicts.items[i].entity != NULL)
            map_put(&ruled, (MapKey){assessment->verdicts.items[i].entity->id, 0}, 1);
    MetricSet asked = 0;
    for (size_t i = 0; i < request->rules->requirements.count; i++)
        asked |= samples_only(request->rules->requirements.items[i].metric);
    const bool is_whole = statistics_compute(
        trace,
        &(StatisticsRequest){&request->rules->deadlines, request->range, request->with_causes,
                             asked, request->is_for_findings ? &ruled : NULL},
        &assessment->statistics, progress);
    map_free(&ruled);
    return is_whole;
}

bool assessment_make(const Trace *trace, const AssessmentRequest *request, Assessment *assessment,
                     Progress *progress)
{
    RunStore store = {0};
    MemoryWatch watch = {0};
    MemoryWatch *outer_watch = memory_watch(&watch);
    assessment_free(assessment);
    find_chains(trace, request->rules, assessment, progress);
    open_verdicts(trace, request->rules, assessment, progress);
    bool is_whole = !progress_cancelled(progress) &&
                    measure_entities(trace, request, assessment, progress) &&
                    measure_chains(trace, &store, assessment, progress);
    if (is_whole) {
        judge(trace, assessment);

        drop_jobless_deadlines(&assessment->verdicts);
        violations_find(trace, &assessment->statistics, &store, &assessment->verdicts,
                        request->is_for_findings ? &assessment->findings : NULL, progress);
        add_remarks(trace, request->rules, assessment);
    }
    member_runs_free(&store);
    memory_watch(outer_watch);
    is_whole = is_whole && !progress_cancelled(progress) && !watch.exhausted;
    if (!is_whole)
        assessment_free(assessment);
    return is_whole;
}

void assessment_free(Assessment *assessment)
{
    statistics_free(&assessment->statistics);
    for (size_t i = 0; i < assessment->chains.count; i++)
        chain_figures_free(&assessment->chains.items[i]);
    VECTOR_FREE(&assessment->chains);
    VECTOR_FREE(&assessment->verdicts);
    violations_free(&assessment->findings);
}

Time assessment_limit(const Assessment *assessment, const ChainFigures *chain, const Entity *entity,
                      Metric metric)
{
    Time limit = TIME_UNKNOWN;
    for (size_t i = 0; i < assessment->verdicts.count; i++) {
        const Verdict *verdict = &assessment->verdicts.items[i];
        const Column column = verdict->requirement->column;
        if (verdict->chain == chain && verdict->entity == entity && verdict->metric == metric &&
            verdict->requirement->is_upper && verdict->limit.kind == VALUE_TIME &&
            (column == COLUMN_EVERY || column == COLUMN_FIGURES + FIGURE_MAX) &&
            (limit == TIME_UNKNOWN || verdict->limit.integer < limit))
            limit = verdict->limit.integer;
    }
    return limit;
}

static void add_place(const char *place, Buffer *error)
{
    if (place != NULL)
        buffer_printf(error, "%s: ", place);
}

static bool check_chain(ChainLookup *lookup, const ChainRule *rule, bool follows_gaps,
                        Buffer *error)
{
    MemberName named[CHAIN_MOST_EVENTS];
    ChainRule checked = *rule;
    Chain chain;
    Buffer cause = {0};
    checked.members = named;
    checked.member_count = 0;
    for (size_t i = 0; i < rule->member_count; i++)
        if (follows_gaps || rule->members[i].name.text != NULL)
            named[checked.member_count++] = rule->members[i];
    const bool is_found = chain_lookup_find(lookup, &checked, &chain, &cause);
    if (!is_found) {
        add_place(rule->place, error);
        buffer_printf(error, "the chain '%s': %s", rule->name, buffer_text(&cause));
    }
    buffer_free(&cause);
    return is_found;
}

bool assessment_check(const Trace *trace, const Rules *rules, Origin origin, bool follows_gaps,
                      Buffer *error)
{
    ChainLookup lookup = {.trace = trace};
    ChainFigures *unmeasured = memory_alloc((rules->chains.count + 1) * sizeof *unmeasured);
    RuleMatching matching = {.trace = trace, .rules = rules, .chains = unmeasured};
    Verdicts verdicts = {0};
    bool is_sound = true;
    for (size_t i = 0; i < rules->chains.count && is_sound; i++)
        is_sound = rules->chains.items[i].origin != origin ||
                   check_chain(&lookup, &rules->chains.items[i], follows_gaps, error);
    for (size_t i = 0; i < rules->requirements.count && is_sound; i++) {
        const Requirement *requirement = &rules->requirements.items[i];
        verdicts.count = 0;
        is_sound =
            requirement->origin != origin || rule_matching_add(&matching, requirement, &verdicts);
        if (!is_sound) {
            add_place(requirement->place, error);
            rule_matching_explain(&matching, requirement, error);
        }
    }
    VECTOR_FREE(&verdicts);
    rule_matching_free(&matching);
    memory_free(unmeasured);
    chain_lookup_free(&lookup);
    return is_sound;
}
