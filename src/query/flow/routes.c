#include "query/flow/routes.h"

#include "base/search.h"

/* A dense graph has more ways than could ever be tried. */
enum { MOST_STEPS = 1000000 };

static void add_edge(FlowGraph *graph, Map *seen, const Entity *from, const Entity *to)
{
    if (from == NULL || to == NULL || from == to ||
        map_get(seen, (MapKey){from->id, to->id}) != 0 || !VECTOR_TRY_ROOM(&graph->edges))
        return;
    map_put(seen, (MapKey){from->id, to->id}, 1);
    VECTOR_PUSH(&graph->edges, (FlowEdge){from->id, to->id});
}

static const Entity *accessor(const Trace *trace, NameId name)
{
    const Entity *entity = name != NAME_NONE ? trace_named_entity(trace, name) : NULL;
    return entity != NULL && chain_member_runs(entity) ? entity : NULL;
}

static void add_signal(const Trace *trace, const Entity *signal, FlowGraph *graph, Map *seen,
                       Progress *progress)
{
    FlowCursor flow;
    SignalUse use = {0};
    MapKey last = {0, 0};
    flow_count(signal, TIMES_ALL, &use, progress);
    for (size_t i = 0; i < use.writers.count; i++)
        add_edge(graph, seen, accessor(trace, use.writers.items[i].first.by), signal);
    for (size_t i = 0; i < use.readers.count; i++)
        add_edge(graph, seen, signal, accessor(trace, use.readers.items[i].first.by));
    flow_free(&use);
    flow_open(&flow, signal, TIMES_ALL);
    for (SignalRead read; progress_step(progress, 1) && flow_next_read(&flow, &read);) {
        const MapKey pair = {read.write.by, read.access.by};
        if (!read.has_write || map_keys_equal(pair, last))
            continue;
        add_edge(graph, seen, accessor(trace, read.write.by), accessor(trace, read.access.by));
        last = pair;
    }
}

static int compare_edges(const void *a, const void *b)
{
    const FlowEdge *left = a;
    const FlowEdge *right = b;
    return COMPARE(map_pack(left->from, left->to), map_pack(right->from, right->to));
}

bool routes_make_graph(const Trace *trace, FlowGraph *graph, Progress *progress)
{
    Map seen = {0};
    graph->edges.count = 0;
    for (EntityId id = trace_entity_count(trace); id > 0 && progress_step(progress, 1); id--)
        if (trace_entity(trace, id)->kind == KIND_SIGNAL)
            add_signal(trace, trace_entity(trace, id), graph, &seen, progress);
    map_free(&seen);
    VECTOR_SORT(&graph->edges, compare_edges);
    graph->is_made = !progress_cancelled(progress);
    return graph->is_made;
}

void routes_free_graph(FlowGraph *graph)
{
    VECTOR_FREE(&graph->edges);
    graph->is_made = false;
}

typedef struct {
    const Trace *trace;
    const FlowGraph *graph;
    Map sources;
    Map distances; /* in edges to the far end, plus one */
    Chain between;
    size_t length; /* of the routes that are being listed */
    uint64_t steps;
    Routes *routes;
} Search;

static void add_end(const Trace *trace, const Entity *end, Map *set)
{
    map_put(set, (MapKey){end->id, 0}, 1);
    for (EntityId id = entity_is_process(end) ? trace_entity_count(trace) : 0; id > 0; id--) {
        const Entity *call = trace_entity(trace, id);
        if (call->kind == KIND_CALL && call->caller == end->name)
            map_put(set, (MapKey){call->runnable, 0}, 1);
    }
}

static bool may_be_between(const Search *search, EntityId id)
{
    return trace_entity(search->trace, id)->kind != KIND_SIGNAL &&
           map_get(&search->sources, (MapKey){id, 0}) == 0;
}

static void measure_distances(Search *search)
{
    bool has_grown = true;
    for (uint64_t distance = 1; has_grown && distance < CHAIN_MOST_MEMBERS - 1; distance++) {
        has_grown = false;
        for (size_t i = 0; i < search->graph->edges.count; i++) {
            const FlowEdge edge = search->graph->edges.items[i];
            if (map_get(&search->distances, (MapKey){edge.to, 0}) != distance ||
                map_get(&search->distances, (MapKey){edge.from, 0}) != 0 ||
                !may_be_between(search, edge.from))
                continue;
            map_put(&search->distances, (MapKey){edge.from, 0}, distance + 1);
            has_grown = true;
        }
    }
}

static size_t first_edge_from(const FlowGraph *graph, EntityId from)
{
    size_t low = 0;
    SEARCH_FIRST(low, graph->edges.count, middle, graph->edges.items[middle].from < from);
    return low;
}

static void add_route(Search *search)
{
    Routes *routes = search->routes;
    for (size_t i = 0; i < routes->count; i++)
        if (chain_equal(&routes->between[i], &search->between))
            return;
    if (routes->count < ROUTES_MOST)
        routes->between[routes->count++] = search->between;
    else
        routes->has_more = true;
}

static void take_edge(Search *search, EntityId id)
{
    const FlowGraph *graph = search->graph;
    Chain *between = &search->between;
    const Entity *entity = trace_entity(search->trace, id);
    const uint64_t distance = map_get(&search->distances, (MapKey){id, 0});
    if (distance == 1 && between->count == search->length)
        add_route(search);
    if (distance <= 1 || between->count + distance - 1 > search->length ||
        chain_has(between, entity))
        return;
    between->members[between->count++] = entity;
    for (size_t i = first_edge_from(graph, id);
         i < graph->edges.count && graph->edges.items[i].from == id && !search->routes->has_more &&
         search->steps++ < MOST_STEPS;
         i++)
        take_edge(search, graph->edges.items[i].to);
    between->count--;
}

void routes_find(const Trace *trace, const FlowGraph *graph, const Entity *from, const Entity *to,
                 Routes *routes)
{
    Search search = {.trace = trace, .graph = graph, .routes = routes};
    routes->count = 0;
    routes->has_more = false;
    add_end(trace, from, &search.sources);
    add_end(trace, to, &search.distances);
    measure_distances(&search);
    for (; search.length <= CHAIN_MOST_MEMBERS - 2 && !routes->has_more; search.length++)
        for (size_t i = 0; i < graph->edges.count; i++)
            if (map_get(&search.sources, (MapKey){graph->edges.items[i].from, 0}) != 0)
                take_edge(&search, graph->edges.items[i].to);
    routes->has_more |= search.steps >= MOST_STEPS;
    map_free(&search.sources);
    map_free(&search.distances);
}
