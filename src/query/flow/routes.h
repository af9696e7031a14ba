/* The ways that data takes from one entity to another, through the signals. */
#ifndef BTFTOP_QUERY_FLOW_ROUTES_H
#define BTFTOP_QUERY_FLOW_ROUTES_H

#include "query/chains/chain.h"
#include "query/flow/flow.h"

enum { ROUTES_MOST = 9 };

typedef struct {
    EntityId from, to;
} FlowEdge;

/* Who read what whom had written, anywhere in the trace. All zeros is empty. */
typedef struct {
    VECTOR(FlowEdge) edges; /* sorted */
    bool is_made;
} FlowGraph;

/* False if it was cancelled. */
bool routes_make_graph(const Trace *trace, FlowGraph *graph, Progress *progress);
void routes_free_graph(FlowGraph *graph);

/* Each has only the members between the ends, which may be none. The shortest come first. */
typedef struct {
    Chain between[ROUTES_MOST];
    size_t count;
    bool has_more;
} Routes;

/* A process at an end stands for its runnables too. */
void routes_find(const Trace *trace, const FlowGraph *graph, const Entity *from, const Entity *to,
                 Routes *routes);

#endif
