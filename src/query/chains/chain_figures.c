#include "query/chains/chain_figures.h"

#include "base/search.h"

enum { BLOCK = 256 };

const Metric CHAIN_METRICS[CHAIN_METRIC_COUNT] = {METRIC_REACTION, METRIC_AGE, METRIC_END_TO_END};

static size_t place_of(Metric metric)
{
    size_t place = 0;
    while (place + 1 < CHAIN_METRIC_COUNT && CHAIN_METRICS[place] != metric)
        place++;
    return place;
}

void chain_figures_begin(ChainLookup *lookup, const ChainRule *rule, ChainFigures *figures)
{
    *figures = (ChainFigures){.rule = rule};
    if (!chain_lookup_find(lookup, rule, &figures->chain, &figures->remark)) {
        rules_add_members_text(rule, &figures->members);
        return;
    }
    (rule->origin == ORIGIN_MODEL ? chain_add_brief_text : chain_add_text)(
        lookup->trace, &figures->chain, &figures->members);
    lookup->steps.trace = lookup->trace;
    lookup->steps.progress = lookup->progress;
    if (!chain_steps_find(&lookup->steps, &figures->chain, &figures->remark))
        figures->chain.count = 0;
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
    Sample *oldest = &figures->oldest_open[place_of(sample->metric)];
    if (!sample->is_unfinished)
        VECTOR_PUSH(&collection->values[sample->metric], sample->value);
    else if (!oldest->is_unfinished || sample->value > oldest->value)
        *oldest = *sample;
    if (sample->metric != METRIC_REACTION)
        return;
    if (!sample->is_unfinished &&
        (collection->values[METRIC_REACTION].count == 1 || sample->value > figures->worst.value))
        figures->worst = *sample;
    if (figures->reactions.count % BLOCK == 0)
        VECTOR_PUSH(&figures->longest, 0);
    Time *longest = &figures->longest.items[figures->reactions.count / BLOCK];
    *longest = MAX(*longest, sample->value);
    VECTOR_PUSH(&figures->reactions, sample->range);
}

bool chain_figures_measure(const Trace *trace, const RunStore *store, ChainFigures *figures,
                           Progress *progress)
{
    Collection collection = {.figures = figures, .is_whole = true};
    if (figures->chain.count == 0)
        return true;
    const uint64_t doubtful =
        paths_walk_stored(store, &figures->chain, collect, &collection, progress);
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        figures->metrics[metric] =
            summary_of(collection.values[metric].items, collection.values[metric].count);
        VECTOR_FREE(&collection.values[metric]);
    }
    const Sample *open = &figures->oldest_open[place_of(METRIC_REACTION)];
    if (open->is_unfinished && open->value > figures->worst.value)
        buffer_printf(&figures->remark, "a path is still open after %s, longer than any that ended",
                      times_format(open->value, trace_unit(trace)).text);
    if (doubtful > 0)
        buffer_printf(
            &figures->remark,
            "%s%s left out, since an event was lost or two processes ran one runnable at once",
            figures->remark.length > 0 ? "; " : "", text_plural(doubtful, "path").text);
    return !progress_cancelled(progress) && collection.is_whole;
}

void chain_figures_free(ChainFigures *figures)
{
    buffer_free(&figures->members);
    buffer_free(&figures->remark);
    VECTOR_FREE(&figures->reactions);
    VECTOR_FREE(&figures->longest);
}

Time chain_figures_worst(const ChainFigures *figures, Metric metric)
{
    const Summary *summary = &figures->metrics[metric];
    const Sample *open = &figures->oldest_open[place_of(metric)];
    return MAX(summary->count > 0 ? summary->figures[FIGURE_MAX] : TIME_UNKNOWN,
               open->is_unfinished ? open->value : TIME_UNKNOWN);
}

const Sample *chain_figures_worst_path(const ChainFigures *figures)
{
    const Sample *open = &figures->oldest_open[place_of(METRIC_REACTION)];
    if (figures->metrics[METRIC_REACTION].count == 0)
        return open->is_unfinished ? open : NULL;
    return open->is_unfinished && open->value > figures->worst.value ? open : &figures->worst;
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
