#include "query/chains/chain_figures.h"

#include "base/search.h"

enum { BLOCK = 256 };

const Metric CHAIN_METRICS[CHAIN_METRIC_COUNT] = {METRIC_REACTION, METRIC_AGE, METRIC_END_TO_END};

/* A write within a job is never at or after that job's end, so the path has to await the next. */
static void warn_of_own_writes(const Trace *trace, ChainFigures *figures)
{
    const Chain *chain = &figures->chain;
    for (size_t i = 1; i < chain->count && figures->remark.length == 0; i++) {
        TrackCursor cursor;
        track_open_after(&cursor,
                         chain->members[i]->kind == KIND_SIGNAL
                             ? entity_track(chain->members[i], TRACK_STATES)
                             : NULL,
                         TIME_MAX);
        if (cursor.index > 0 && flow_is_write(&cursor.last) &&
            cursor.last.peer == chain->members[i - 1]->name)
            buffer_printf(&figures->remark,
                          "%s writes %s itself; where it does so before its end, a path waits for "
                          "its next job's write, so leave the signal out",
                          trace_entity_name(trace, chain->members[i - 1]),
                          trace_entity_name(trace, chain->members[i]));
    }
}

void chain_figures_begin(ChainLookup *lookup, const ChainRule *rule, ChainFigures *figures)
{
    ChainChoices choices;
    *figures = (ChainFigures){.rule = rule};
    chain_lookup_choices(lookup, rule, &choices, &figures->remark);
    const bool is_clear = choices.count == 1;
    if (choices.count > 1) {
        buffer_add_string(&figures->remark, "data flows along several ways, so name one: ");
        chain_lookup_add_ways(lookup->trace, &choices, &figures->remark);
    }
    if (is_clear)
        figures->chain = choices.ways[0];
    warn_of_own_writes(lookup->trace, figures);
    chain_add_text(lookup->trace, &figures->chain, &figures->members);
    if (!is_clear)
        rules_add_members_text(rule, &figures->members);
}

typedef struct {
    ChainFigures *figures;
    VECTOR(Time) values[METRIC_COUNT];
    bool is_whole;
} Collection;

static void collect(void *context, const Sample *sample)
{
    Collection *collection = context;
    ChainFigures *figures = collection->figures;
    collection->is_whole = collection->is_whole &&
                           VECTOR_TRY_ROOM(&collection->values[sample->metric]) &&
                           VECTOR_TRY_ROOM(&figures->reactions);
    if (!collection->is_whole)
        return;
    VECTOR_PUSH(&collection->values[sample->metric], sample->value);
    if (sample->metric != METRIC_REACTION)
        return;
    if (figures->reactions.count == 0 || sample->value > figures->worst.value)
        figures->worst = *sample;
    if (figures->reactions.count % BLOCK == 0)
        VECTOR_PUSH(&figures->longest, 0);
    Time *longest = &figures->longest.items[figures->reactions.count / BLOCK];
    *longest = MAX(*longest, sample->value);
    VECTOR_PUSH(&figures->reactions, sample->range);
}

bool chain_figures_measure(const Trace *trace, TimeRange range, const RunStore *store,
                           ChainFigures *figures, Progress *progress)
{
    Collection collection = {.figures = figures, .is_whole = true};
    if (figures->chain.count == 0)
        return true;
    const Time open_since =
        paths_walk_stored(store, &figures->chain, collect, &collection, progress);
    const Time open_for = open_since != TIME_UNKNOWN ? times_between(open_since, range.to) : 0;
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        figures->metrics[metric] =
            summary_of(collection.values[metric].items, collection.values[metric].count);
        VECTOR_FREE(&collection.values[metric]);
    }
    /* It is no sample, but a member that has stopped must not pass for a quick one. */
    if (open_for > figures->worst.value)
        buffer_printf(
            &figures->remark, "%sa path is still open after %s, longer than any that ended",
            figures->remark.length > 0 ? "; " : "", times_format(open_for, trace_unit(trace)).text);
    return !progress_cancelled(progress) && collection.is_whole;
}

void chain_figures_free(ChainFigures *figures)
{
    buffer_free(&figures->members);
    buffer_free(&figures->remark);
    VECTOR_FREE(&figures->reactions);
    VECTOR_FREE(&figures->longest);
}

size_t chain_figures_count_before(const ChainFigures *figures, Time time)
{
    size_t low = 0;
    SEARCH_FIRST(low, figures->reactions.count, middle,
                 figures->reactions.items[middle].from < time);
    return low;
}

Time chain_figures_longest(const ChainFigures *figures, size_t first, size_t end)
{
    Time longest = 0;
    while (first < end) {
        const bool is_block = first % BLOCK == 0 && first + BLOCK <= end;
        longest = MAX(longest, is_block ? figures->longest.items[first / BLOCK]
                                        : times_length(figures->reactions.items[first]));
        first += is_block ? BLOCK : 1;
    }
    return longest;
}
