#include "view/timeline/core_shares.h"

#include "view/timeline/layout.h"

typedef struct {
    Occupancies occupancies;
    bool knows_families;
} CoreShares;

static void clear(void *content)
{
    CoreShares *shares = content;
    occupancy_free(&shares->occupancies);
}

static const SlotKind SHARES = {sizeof(CoreShares), clear};

void core_shares_begin_frame(Shell *shell)
{
    const Scene *scene = &shell->scene;
    CoreShares *shares = document_cache(shell->document, &SHARES);
    if (shares->knows_families != scene->document->labels.is_final)
        occupancy_free(&shares->occupancies);
    shares->knows_families = scene->document->labels.is_final;
    shares->occupancies.trace = scene->trace;
    shares->occupancies.labels = &scene->document->labels;
    occupancy_trim(&shares->occupancies);
}

void core_shares_fill(Shell *shell, const Entity *core, bool is_tall, Progress *budget)
{
    CoreShares *shares = document_cache(shell->document, &SHARES);
    occupancy_fill(&shares->occupancies, core, &shell->scene.here->viewport.axis,
                   is_tall ? 0 : CORE_SHARES_DENSE_CHANGES + 1, budget);
}

void core_shares_update(Shell *shell, Progress *budget)
{
    const TimelineLayout *layout = layout_read(&shell->scene);
    core_shares_begin_frame(shell);
    for (size_t i = 0; i < layout->rows.count && !budget->cancelled; i++) {
        const Row *row = &layout->rows.items[i].row;
        if (row->entity != NULL && row->entity->kind == KIND_CORE)
            core_shares_fill(shell, row->entity, row->height > 1, budget);
    }
}

const Occupancy *core_shares_at(const Scene *scene, const Entity *core, int column)
{
    const CoreShares *shares = slots_read(&scene->document->caches, &SHARES);
    return occupancy_at(&shares->occupancies, core, &scene->here->viewport.axis, column);
}
