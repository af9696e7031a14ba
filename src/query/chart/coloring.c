#include "query/chart/coloring.h"

#include "base/vector.h"
#include "index/trace_image.h"
#include "index/track_cursor.h"

/* It looks at this many changes in all, in runs spread over each core's time. */
enum { MOST_CHANGES = 32768, RUN_LENGTH = 32 };

/* Each pair of neighbours is there in both orders: the process in the high half. */
typedef VECTOR(uint64_t) Pairs;

static void add_neighbours(const Trace *trace, const Entity *core, uint64_t runs, Pairs *pairs)
{
    const TimeRange span = trace_span(trace);
    const Time step = times_length(span) / runs;
    TrackCursor cursor;
    track_open(&cursor, entity_track(core, TRACK_STATES));
    for (Time run = 0, count = runs; run < count; run++) {
        EntityId before = ENTITY_NONE;
        track_advance(&cursor, span.from + run * step);
        for (int i = 0; i < RUN_LENGTH && track_step(&cursor); i++) {
            const EntityId next = cursor.last.peer;
            if (cursor.last.to != STATE_BUSY || next == before)
                continue;
            if (before != ENTITY_NONE) {
                VECTOR_PUSH(pairs, map_pack(before, next));
                VECTOR_PUSH(pairs, map_pack(next, before));
            }
            before = next;
        }
    }
}

static int compare_pairs(const void *a, const void *b)
{
    const uint64_t *left = a;
    const uint64_t *right = b;
    return COMPARE(*left, *right);
}

uint8_t *coloring_choose(const Trace *trace, EntityId count)
{
    uint8_t *colors = memory_alloc(count + 1);
    WireReader stored;
    if (trace_image_recall(trace, trace_image_key(ATTACHED_COLORS, 0, count), &stored)) {
        span_move(&stored.rest, colors, count + 1);
        return colors;
    }
    uint64_t uses[COLORING_COLORS] = {0};
    uint64_t cores = 0;
    Pairs pairs = {0};
    for (EntityId id = 1; id <= count; id++)
        cores += trace_entity(trace, id)->kind == KIND_CORE;
    for (EntityId id = 1; id <= count && pairs.count < MOST_CHANGES; id++)
        if (trace_entity(trace, id)->kind == KIND_CORE)
            add_neighbours(trace, trace_entity(trace, id),
                           MAX(MOST_CHANGES / RUN_LENGTH / MAX(cores, 1), 1), &pairs);
    VECTOR_SORT(&pairs, compare_pairs);
    size_t next = 0;
    for (EntityId id = 1; id <= count; id++) {
        uint64_t clashes[COLORING_COLORS] = {0};
        for (; next < pairs.count && pairs.items[next] >> 32 == id; next++)
            if ((pairs.items[next] & UINT32_MAX) < id)
                clashes[colors[pairs.items[next] & UINT32_MAX]]++;
        for (int color = 1; color < COLORING_COLORS; color++)
            if (clashes[color] != clashes[colors[id]] ? clashes[color] < clashes[colors[id]]
                                                      : uses[color] < uses[colors[id]])
                colors[id] = color;
        uses[colors[id]] += entity_is_process(trace_entity(trace, id));
    }
    VECTOR_FREE(&pairs);
    return colors;
}

void coloring_attach(const Trace *trace, ImageWriter *writer)
{
    const EntityId count = trace_entity_count(trace);
    void *colors = coloring_choose(trace, count);
    image_writer_attach(writer, trace_image_key(ATTACHED_COLORS, 0, count),
                        (Span){colors, count + 1});
    memory_free(colors);
}
