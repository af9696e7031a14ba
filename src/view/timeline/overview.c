#include "view/timeline/overview.h"

/* With more cores than this, the overview shows the density of events instead of the load. */
enum { MOST_OVERVIEW_CORES = 512 };

typedef struct {
    VECTOR(float) shares;
    uint64_t events; /* the trace's count when they were worked out */
} Overview;

static void clear(void *content)
{
    Overview *overview = content;
    VECTOR_FREE(&overview->shares);
}

static const SlotKind OVERVIEW = {sizeof(Overview), clear};

Axis overview_axis(const Scene *scene)
{
    const Axis *chart = &scene->here->viewport.axis;
    return (Axis){chart->trace.from, axis_scale_to_fit(times_length(chart->trace), chart->columns),
                  chart->columns, chart->trace};
}

static void sum_core_loads(const Scene *scene, const Axis *axis, float *shares)
{
    Cell *cells = memory_alloc(axis->columns * sizeof *cells);
    const Catalog *catalog = &scene->rows->catalog;
    for (size_t i = 0; i < catalog->count && catalog->items[i].entity->kind == KIND_CORE; i++) {
        const Entity *core = catalog->items[i].entity;
        cells_summarize(scene->trace, entity_track(core, TRACK_STATES), axis, cells, NULL);
        for (int column = 0; column < axis->columns; column++)
            if (cells[column].span > 0)
                shares[column] += 1.0 * cells_load(core, &cells[column]) / cells[column].span /
                                  scene->document->kind_counts[KIND_CORE];
    }
    memory_free(cells);
}

static void count_events(const Scene *scene, const Axis *axis, float *shares)
{
    const EventStore *events = &scene->trace->events;
    float most = 1;
    for (int column = 0; column < axis->columns; column++) {
        shares[column] = event_store_count_before(events, axis_start(axis, column + 1)) -
                         event_store_count_before(events, axis_start(axis, column));
        most = MAX(most, shares[column]);
    }
    for (int column = 0; column < axis->columns; column++)
        shares[column] /= most;
}

void overview_update(Shell *shell)
{
    Overview *overview = document_cache(shell->document, &OVERVIEW);
    const Axis axis = overview_axis(&shell->scene);
    const size_t columns = axis.columns;
    const uint64_t events = trace_event_count(shell->scene.trace);
    if (overview->shares.count == columns && overview->events == events)
        return;
    float *shares = memset(VECTOR_RESERVE(&overview->shares, columns), 0, columns * sizeof *shares);
    const uint32_t cores = shell->scene.document->kind_counts[KIND_CORE];
    (cores > 0 && cores <= MOST_OVERVIEW_CORES ? sum_core_loads : count_events)(&shell->scene,
                                                                                &axis, shares);
    overview->shares.count = columns;
    overview->events = events;
}

const float *overview_shares(const Scene *scene)
{
    const Overview *overview = slots_read(&scene->document->caches, &OVERVIEW);
    return overview->shares.items;
}
