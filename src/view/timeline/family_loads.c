#include "view/timeline/family_loads.h"

#include "view/timeline/layout.h"

typedef struct {
    uint64_t members; /* a hash of them */
    Axis axis;
    uint64_t events;
    FamilyCell *cells;
    /* The columns from `first` to before `end` have the sums of so many members. */
    int first, end;
    size_t added;
} FamilyLoads;

typedef VECTOR(FamilyLoads) AllLoads;

static void clear(void *content)
{
    AllLoads *all = content;
    for (size_t i = 0; i < all->count; i++)
        memory_free(all->items[i].cells);
    VECTOR_FREE(all);
}

static const SlotKind LOADS = {sizeof(AllLoads), clear};

/* Objects that come and go make large families, of which few members are in any window. */
typedef struct {
    TimeRange range;
    bool is_known;
} Life;

typedef VECTOR(Life) Lives; /* by entity */

static void clear_lives(void *content)
{
    Lives *lives = content;
    VECTOR_FREE(lives);
}

static const SlotKind LIVES = {sizeof(Lives), clear_lives};

static bool may_show(Lives *lives, const Entity *entity, const Axis *axis, Progress *budget)
{
    Life *life = &lives->items[entity->id - 1];
    if (!life->is_known) {
        *life = (Life){family_cells_life(entity), true};
        progress_step(budget, FAMILY_SEEK_STEPS);
    }
    return life->range.from <= axis_start(axis, axis->columns) && life->range.to >= axis->origin;
}

static FamilyLoads *find(const AllLoads *all, uint64_t members)
{
    for (size_t i = 0; i < all->count; i++)
        if (all->items[i].members == members)
            return &all->items[i];
    return NULL;
}

const FamilyCell *family_loads_of(const Scene *scene, const Row *family)
{
    return find(slots_read(&scene->document->caches, &LOADS), family->identity)->cells;
}

/* After a pan, the cells that stay in view are kept. */
static void carry_over(const FamilyLoads *old, FamilyLoads *loads)
{
    const int columns = loads->axis.columns;
    const int shift = axis_column(&loads->axis, old->axis.origin);
    if (old->axis.scale != loads->axis.scale || old->axis.columns != columns ||
        axis_start(&loads->axis, shift) != old->axis.origin || old->events != loads->events)
        return;
    if (shift == 0) {
        memcpy(loads->cells, old->cells, columns * sizeof *loads->cells);
        *loads = (FamilyLoads){loads->members, loads->axis, loads->events, loads->cells,
                               old->first,     old->end,    old->added};
    } else if (old->first == old->end && MAX(shift, -shift) < columns) {
        memcpy(loads->cells + MAX(shift, 0), old->cells + MAX(-shift, 0),
               (columns - MAX(shift, -shift)) * sizeof *loads->cells);
        loads->first = shift > 0 ? 0 : columns + shift;
        loads->end = shift > 0 ? shift : columns;
    }
}

static void add_member(const Scene *scene, const Entity *entity, Lives *lives, FamilyLoads *loads,
                       Cell *cells, Progress *budget)
{
    const Axis axis = {axis_start(&loads->axis, loads->first), loads->axis.scale,
                       loads->end - loads->first, loads->axis.trace};
    if (lives->count > 0 && !may_show(lives, entity, &axis, budget))
        return;
    FamilyMember member = family_cells_member(entity, &axis);
    progress_step(
        budget, family_cells_add(scene->trace, &member, &axis, loads->cells + loads->first, cells));
}

static void work_on(const Scene *scene, const Row *family, Lives *lives, FamilyLoads *loads,
                    Progress *budget)
{
    Cell *cells = memory_alloc(loads->axis.columns * sizeof *cells);
    if (loads->added == 0 && loads->end - loads->first == loads->axis.columns &&
        family_cells_recall(scene->trace, loads->members, &loads->axis, loads->cells))
        loads->added = family->members;
    /* While the trace grows, any life may go on. */
    while (loads->added < family->members && scene->document->has_finished &&
           lives->count < trace_entity_count(scene->trace))
        VECTOR_PUSH(lives, (Life){.is_known = false});
    for (; loads->first < loads->end && loads->added < family->members && !budget->cancelled;
         loads->added++)
        add_member(scene, scene->rows->kin.items[family->first_member + loads->added], lives, loads,
                   cells, budget);
    for (; loads->first < loads->end && loads->added == family->members; loads->first++)
        loads->cells[loads->first].is_known = true;
    memory_free(cells);
}

void family_loads_update(Shell *shell, Progress *budget)
{
    const Scene *scene = &shell->scene;
    const TimelineLayout *layout = layout_read(scene);
    const Axis axis = scene->here->viewport.axis;
    AllLoads *kept = document_cache(shell->document, &LOADS);
    AllLoads all = {0};
    Lives *lives = document_cache(shell->document, &LIVES);
    for (size_t i = 0; i < layout->rows.count; i++) {
        const Row *row = &layout->rows.items[i].row;
        if (!row->is_family || row->unfolded)
            continue;
        FamilyLoads loads = {.members = row->identity,
                             .axis = axis,
                             .events = trace_event_count(scene->trace),
                             .cells = memory_alloc(axis.columns * sizeof(FamilyCell)),
                             .end = axis.columns};
        const FamilyLoads *old = find(kept, loads.members);
        if (old != NULL)
            carry_over(old, &loads);
        work_on(scene, row, lives, &loads, budget);
        VECTOR_PUSH(&all, loads);
    }
    clear(kept);
    *kept = all;
}
