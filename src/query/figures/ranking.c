#include "query/figures/ranking.h"

#include "query/chains/paths.h"

typedef struct {
    const Ranking *ranking;
    const Sample *from;
    int direction;
    uint64_t before_from;
    bool found;
    RankedSample result;
} RankSearch;

/* Negative if `a` comes first. Equal values keep their order in time. */
static int compare_ranks(const Ranking *ranking, const Sample *a, const Sample *b)
{
    if (a->value == b->value)
        return COMPARE(a->first_index, b->first_index);
    return (a->value < b->value) == ranking->smallest_first ? -1 : 1;
}

static void consider(void *context, const Sample *sample)
{
    RankSearch *search = context;
    const Ranking *ranking = search->ranking;
    if (ranking->is_narrowed && (!times_contain(ranking->values, sample->value) ||
                                 !times_contain(ranking->begins, sample->range.from)))
        return;
    if (sample->metric != search->ranking->metric || sample->is_asleep ||
        (sample->is_partial && search->ranking->smallest_first))
        return;
    search->result.count++;
    const int side =
        search->from != NULL ? compare_ranks(search->ranking, sample, search->from) : 1;
    search->before_from += side < 0 || (side == 0 && search->direction > 0);
    if (side == search->direction &&
        (!search->found ||
         compare_ranks(search->ranking, sample, &search->result.sample) == -side)) {
        search->found = true;
        search->result.sample = *sample;
    }
}

RankedSample ranking_step(const Trace *trace, const Ranking *ranking, const Sample *from,
                          bool forward, Progress *progress)
{
    RankSearch search = {
        .ranking = ranking, .from = from, .direction = forward || from == NULL ? 1 : -1};
    if (ranking->chain.count > 0)
        paths_walk(trace, &ranking->chain, ranking->range, consider, &search, progress);
    else
        samples_walk(trace, ranking->entity, ranking->range, samples_only(ranking->metric),
                     consider, &search, progress);
    if (search.found && !progress_cancelled(progress))
        search.result.rank = search.before_from + (search.direction > 0);
    return search.result;
}

RankedSample ranking_first(const Trace *trace, const Ranking *ranking, const RunStore *store,
                           Progress *progress)
{
    RankSearch search = {.ranking = ranking, .direction = 1};
    if (ranking->chain.count == 0)
        return ranking_step(trace, ranking, NULL, true, progress);
    paths_walk_stored(store, &ranking->chain, consider, &search, progress);
    search.result.rank = search.found;
    return search.result;
}
