#include "view/timeline/family_loads.h"

#include "index/track_cursor.h"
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

static uint64_t hash_members(const Rows *rows, const Row *family)
{
    return family_cells_identify(rows->kin.items + family->first_member, family->members);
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
    return find(slots_read(&scene->document->caches, &LOADS), hash_members(scene->rows, family))
        ->cells;
}

/* After a pan, the cells that stay in view are kept. */
static void carry_over(const FamilyLoads *old, FamilyLoads *loads)
{
    const int columns = loads->axis.columns;
    const int shift = cells_column(&loads->axis, old->axis.origin);
    if (old->axis.scale != loads->axis.scale || old->axis.columns != columns ||
        cells_start(&loads->axis, shift) != old->axis.origin || old->events != loads->events)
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

static void add_member(const Scene *scene, const Entity *entity, FamilyLoads *loads, Cell *cells,
                       Progress *budget)
{
    const Axis axis = {cells_start(&loads->axis, loads->first), loads->axis.scale,
                       loads->end - loads->first, loads->axis.trace};
    FamilyMember member = family_cells_member(entity, &axis);
    progress_step(
        budget, family_cells_add(scene->trace, &member, &axis, loads->cells + loads->first, cells));
}

static void work_on(const Scene *scene, const Row *family, FamilyLoads *loads, Progress *budget)
{
    Cell *cells = memory_alloc(loads->axis.columns * sizeof *cells);
    if (loads->added == 0 && loads->end - loads->first == loads->axis.columns &&
        family_cells_recall(scene->trace, loads->members, &loads->axis, loads->cells))
        loads->added = family->members;
    for (; loads->first < loads->end && loads->added < family->members && !budget->cancelled;
         loads->added++)
        add_member(scene, scene->rows->kin.items[family->first_member + loads->added], loads, cells,
                   budget);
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
    for (size_t i = 0; i < layout->rows.count; i++) {
        const Row *row = &layout->rows.items[i].row;
        if (!row->is_family || row->unfolded)
            continue;
        FamilyLoads loads = {.members = hash_members(scene->rows, row),
                             .axis = axis,
                             .events = trace_event_count(scene->trace),
                             .cells = memory_alloc(axis.columns * sizeof(FamilyCell)),
                             .end = axis.columns};
        const FamilyLoads *old = find(kept, loads.members);
        if (old != NULL)
            carry_over(old, &loads);
        work_on(scene, row, &loads, budget);
        VECTOR_PUSH(&all, loads);
    }
    clear(kept);
    *kept = all;
}
