#include "query/figures/distribution.h"

typedef struct {
    const DistributionRequest *request;
    Distribution *distribution;
} Gathering;

static size_t bucket_of(Time value, TimeRange range, size_t buckets)
{
    const double share =
        range.to > range.from ? 1.0 * times_between(range.from, value) / times_length(range) : 0;
    return CLAMP(share * buckets, 0, buckets - 1);
}

static void gather(void *context, const Sample *sample)
{
    const Gathering *gathering = context;
    const DistributionRequest *request = gathering->request;
    if (sample->metric != request->of.metric || sample->is_unfinished)
        return;
    gathering->distribution->histogram
        .items[bucket_of(sample->value, request->values, request->buckets)]++;
    Time *peak = &gathering->distribution->peaks
                      .items[bucket_of(sample->range.from, request->of.range, request->buckets)];
    *peak = MAX(*peak, sample->value);
}

bool distribution_gather(const Trace *trace, const DistributionRequest *request,
                         Distribution *distribution, Progress *progress)
{
    Gathering gathering = {request, distribution};
    for (int i = 0; i < request->buckets; i++) {
        VECTOR_PUSH(&distribution->histogram, 0);
        VECTOR_PUSH(&distribution->peaks, TIME_UNKNOWN);
    }
    samples_walk(trace, request->of.entity, request->of.range, gather, &gathering, progress);
    return !progress_cancelled(progress);
}

void distribution_free(Distribution *distribution)
{
    VECTOR_FREE(&distribution->histogram);
    VECTOR_FREE(&distribution->peaks);
}
