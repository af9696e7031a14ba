#include "query/events/tags.h"

#include "base/search.h"
#include "query/events/steps.h"

enum { MOST_APART = 100 };

typedef struct {
    uint64_t count;
    TimeRange range, gaps; /* the second from the least to the greatest */
    bool has_values, is_listed;
} Series;

static bool is_sampling(const Series *series)
{
    const Time mean = times_length(series->range) / MAX(series->count - 1, 1);
    return series->count > MOST_APART &&
           (series->has_values || (series->gaps.from >= mean / 2 && series->gaps.to / 2 <= mean));
}

static int compare_stops(const void *a, const void *b)
{
    const TagStop *left = a;
    const TagStop *right = b;
    return COMPARE(left->ordinal, right->ordinal);
}

static uint64_t count_values(const Entity *entity)
{
    return entity->kind == KIND_SIGNAL && entity->type == TYPE_STIMULUS
               ? track_count(entity_track(entity, TRACK_STATES))
               : 0;
}

/* Spares reading long series, if all tags are values on rows of their own. False otherwise. */
static bool find_by_rows(const Trace *trace, TagStops *stops, Progress *progress)
{
    const uint64_t tags = ordinals_count(&trace->tags);
    const EntityId count = trace_entity_count(trace);
    uint64_t values = 0;
    for (EntityId id = 1; id <= count; id++)
        values += count_values(trace_entity(trace, id));
    for (EntityId id = 1; id <= count && values >= tags; id++) {
        const uint64_t samples = count_values(trace_entity(trace, id));
        RowEvents events;
        uint64_t ordinal = 0;
        if (samples == 0)
            continue;
        steps_open_row(&events, trace, trace_entity(trace, id), progress);
        for (uint64_t left = samples > MOST_APART ? 1 : samples;
             left > 0 && steps_next_event(&events, ordinal, &ordinal); left--)
            VECTOR_PUSH(stops, (TagStop){ordinal++, samples > MOST_APART ? samples : 1});
    }
    VECTOR_SORT(stops, compare_stops);
    return values >= tags;
}

bool tags_find_stops(const Trace *trace, TagStops *stops, Progress *progress)
{
    if (find_by_rows(trace, stops, progress))
        return !progress_cancelled(progress);
    VECTOR(Series) all = {0};
    Map numbers = {0};
    EventReader reader;
    event_store_open(&reader, &trace->events);
    /* For now, `samples` holds the index of each tag's series. */
    for (uint64_t ordinal = 0;
         ordinals_next(&trace->tags, ordinal, &ordinal) && ordinal < trace_event_count(trace) &&
         progress_step(progress, EVENT_BLOCK_SIZE / 4) && VECTOR_TRY_ROOM(stops) &&
         VECTOR_TRY_ROOM(&all);
         ordinal++) {
        const Event *event = event_store_read(&reader, ordinal);
        const Entity *target = trace_event_target(trace, event);
        const bool has_values = target->kind == KIND_SIGNAL;
        const MapKey key = {map_pack(target->id, has_values ? NAME_NONE : event->source),
                            has_values ? NOTE_NONE : event->note};
        uint64_t number = map_get(&numbers, key);
        if (number == 0) {
            VECTOR_PUSH(&all, (Series){.range = {event->time, event->time},
                                       .gaps = {TIME_MAX, 0},
                                       .has_values = has_values});
            map_put(&numbers, key, number = all.count);
        }
        Series *series = &all.items[number - 1];
        const Time gap = times_between(series->range.to, event->time);
        if (series->count++ > 0)
            series->gaps = (TimeRange){MIN(series->gaps.from, gap), MAX(series->gaps.to, gap)};
        series->range.to = event->time;
        VECTOR_PUSH(stops, (TagStop){ordinal, number - 1});
    }
    size_t kept = 0;
    for (size_t i = 0; i < stops->count && all.items != NULL; i++) {
        Series *series = &all.items[stops->items[i].samples];
        if (!series->is_listed)
            stops->items[kept++] =
                (TagStop){stops->items[i].ordinal, is_sampling(series) ? series->count : 1};
        series->is_listed = is_sampling(series);
    }
    stops->count = kept;
    VECTOR_FREE(&all);
    map_free(&numbers);
    return !progress_cancelled(progress) && !memory_exhausted();
}

size_t tags_from(const TagStops *stops, uint64_t ordinal)
{
    size_t low = 0;
    SEARCH_FIRST(low, stops->count, middle, stops->items[middle].ordinal < ordinal);
    return low;
}
