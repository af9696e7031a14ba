#include "query/chart/sheet_plan.h"

#include "base/memory.h"
#include "query/catalog.h"
#include "query/chart/families.h"
#include "query/chart/sheets.h"

enum {
    /* With more, the first screen has a heat map in place of the cores' rows. */
    MOST_CORES_WITH_ROWS = 64,
    /* Who had a core takes a count for each of its processes, in each cell. */
    MOST_PROCESSES = 8192,
    /*
     * A family's sheets cost time for each member, however little it does. A trace with fewer
     * events than this for each member is small enough for the viewer to sum the family up itself.
     */
    EVENTS_FOR_A_MEMBER = 64,
};

static uint64_t bytes_for_a_cell(Attached kind)
{
    return kind == ATTACHED_OCCUPANCY ? 48
           : kind == ATTACHED_VALUES  ? 24
           : kind == ATTACHED_FAMILY  ? 8
                                      : 16;
}

static void add_order(SheetPlan *plan, Attached kind, const Entity *entity, const Track *track)
{
    if (track_count(track) >= SHEETS_LEAST_CHANGES)
        VECTOR_PUSH(&plan->orders,
                    (SheetOrder){.kind = kind,
                                 .entity = entity,
                                 .track = track,
                                 .changes = track_count(track),
                                 .is_of_core = entity != NULL && entity->kind == KIND_CORE &&
                                               track == entity_track(entity, TRACK_STATES)});
}

/* The first screen has all cores, in the overview. It never has a call, and seldom a runnable. */
static int urgency_of(const SheetOrder *order)
{
    const bool is_minor = order->entity != NULL && (order->entity->kind == KIND_CALL ||
                                                    order->entity->kind == KIND_RUNNABLE);
    return order->is_of_core ? 2 : !is_minor;
}

static int compare_orders(const void *a, const void *b)
{
    const SheetOrder *left = a;
    const SheetOrder *right = b;
    if (urgency_of(left) != urgency_of(right))
        return COMPARE(urgency_of(right), urgency_of(left));
    return COMPARE(right->changes, left->changes);
}

/* As the rows have them by default. Their members then need no sheets of their own. */
static void order_families(SheetPlan *plan, const uint32_t kinds[KIND_COUNT], Map *members)
{
    Catalog catalog = {0};
    Interner stems;
    Map numbers = {0};
    interner_init(&stems);
    catalog_list(plan->trace, &catalog);
    for (size_t i = 0; i < catalog.count && !memory_exhausted(); i++) {
        const Entity *entity = catalog.items[i].entity;
        if (entity->kind == KIND_CORE || entity->kind == KIND_CALL ||
            kinds[entity->kind] <= FAMILIES_FROM_ENTITIES)
            continue;
        const MapKey key = {
            interner_add(&stems, (Span){catalog.items[i].name, catalog.items[i].stem_length}),
            entity->kind};
        uint64_t number = map_get(&numbers, key);
        if (number == 0) {
            VECTOR_PUSH(&plan->orders, (SheetOrder){.kind = ATTACHED_FAMILY});
            map_put(&numbers, key, number = plan->orders.count);
        }
        VECTOR_PUSH(&plan->orders.items[number - 1].members, entity);
        plan->orders.items[number - 1].changes += entity->event_count;
    }
    size_t kept = 0;
    uint64_t affordable = trace_event_count(plan->trace) / EVENTS_FOR_A_MEMBER;
    for (size_t i = 0; i < plan->orders.count; i++) {
        SheetOrder order = plan->orders.items[i];
        const bool is_family = order.members.count >= FAMILIES_LEAST_MEMBERS;
        for (size_t member = 0; is_family && member < order.members.count; member++)
            map_put(members, (MapKey){order.members.items[member]->id, 0}, 1);
        if (is_family && order.changes >= SHEETS_LEAST_CHANGES &&
            order.members.count <= affordable) {
            plan->orders.items[kept++] = order;
            affordable -= order.members.count;
        } else {
            VECTOR_FREE(&order.members);
        }
    }
    plan->orders.count = kept;
    map_free(&numbers);
    interner_free(&stems);
    VECTOR_FREE(&catalog);
}

static void list_orders(SheetPlan *plan)
{
    Map members = {0};
    const Trace *trace = plan->trace;
    uint32_t kinds[KIND_COUNT];
    catalog_count_kinds(trace, kinds);
    order_families(plan, kinds, &members);
    add_order(plan, ATTACHED_CELLS, NULL, &trace->tag_instants);
    add_order(plan, ATTACHED_CELLS, NULL, &trace->stimulus_instants);
    for (EntityId id = 1; id <= trace_entity_count(trace); id++) {
        const Entity *entity = trace_entity(trace, id);
        const Track *states = entity_track(entity, TRACK_STATES);
        if (map_get(&members, (MapKey){id, 0}) != 0)
            continue;
        for (TrackRole role = 0; role < TRACK_AFFINITY; role++)
            add_order(plan, ATTACHED_CELLS, entity, entity_track(entity, role));
        if (entity->kind == KIND_SIGNAL)
            add_order(plan, ATTACHED_VALUES, entity, states);
        if (entity->kind == KIND_CORE && kinds[KIND_CORE] <= MOST_CORES_WITH_ROWS &&
            kinds[KIND_TASK] + kinds[KIND_ISR] <= MOST_PROCESSES)
            add_order(plan, ATTACHED_OCCUPANCY, entity, states);
    }
    map_free(&members);
    VECTOR_SORT(&plan->orders, compare_orders);
}

static void drop_orders_from(SheetPlan *plan, size_t first)
{
    for (; plan->orders.count > first; plan->orders.count--)
        VECTOR_FREE(&plan->orders.items[plan->orders.count - 1].members);
}

void sheet_plan_make(SheetPlan *plan, const Trace *trace, uint64_t most_bytes)
{
    *plan = (SheetPlan){.trace = trace};
    labels_update(&plan->labels, trace, true);
    uint64_t cells = 0;
    for (int columns = SHEET_LEAST_COLUMNS; columns <= SHEET_MOST_COLUMNS; columns++) {
        const Time scale = axis_scale_to_fit(times_length(trace_span(trace)), columns);
        if (plan->scales.count > 0 && scale == plan->scales.items[plan->scales.count - 1])
            continue;
        VECTOR_PUSH(&plan->scales, scale);
        cells += sheets_axis(trace, scale).columns;
    }
    list_orders(plan);
    size_t count = 0;
    for (uint64_t bytes = 0; count < plan->orders.count; count++) {
        const SheetOrder *order = &plan->orders.items[count];
        if ((bytes += cells * bytes_for_a_cell(order->kind)) > most_bytes)
            break;
        plan->steps +=
            order->kind == ATTACHED_OCCUPANCY ? order->changes : cells * SHEET_STEPS_FOR_A_CELL;
    }
    drop_orders_from(plan, count);
}

void sheet_plan_free(SheetPlan *plan)
{
    labels_free(&plan->labels);
    drop_orders_from(plan, 0);
    VECTOR_FREE(&plan->scales);
    VECTOR_FREE(&plan->orders);
}
