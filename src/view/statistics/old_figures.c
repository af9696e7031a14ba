#include "view/statistics/old_figures.h"

#include <string.h>

#include "query/comparison/old_verdicts.h"
#include "view/measure.h"

typedef struct {
    Answer answer;
    Map entities, pairs, verdicts; /* to positions from 1 */
} OldFigures;

static void clear(void *content)
{
    OldFigures *figures = content;
    map_free(&figures->entities);
    map_free(&figures->pairs);
    map_free(&figures->verdicts);
}

static const SlotKind FIGURES = {sizeof(OldFigures), clear};

static MapKey key_of_pair(EntityId victim, EntityId preemptor, bool is_schedule_point)
{
    return (MapKey){map_pack(victim, preemptor), is_schedule_point};
}

void old_figures_update(Shell *shell)
{
    const Scene *scene = &shell->scene;
    if (shell->old == NULL)
        return;
    const TimeRange scope = measure_scope(scene);
    const RangeQuestion question = document_question(
        shell->old->document, scene->here->scope == SCOPE_TRACE
                                  ? TIMES_ALL
                                  : (TimeRange){pairing_old_time(scene->pairing, scope.from),
                                                pairing_old_time(scene->pairing, scope.to)});
    const Answer answer =
        background_ask(document_background(shell->old->document), &DOCUMENT_STATISTICS, &question);
    const Assessment *assessment = answer.content;
    OldFigures *figures = document_cache(shell->old->document, &FIGURES);
    const bool is_new = answer.serial != figures->answer.serial;
    figures->answer = answer;
    if (!is_new || assessment == NULL)
        return;
    clear(figures);
    figures->verdicts = old_verdicts_number(&assessment->verdicts);
    for (size_t i = 0; i < assessment->statistics.entities.count; i++)
        map_put(&figures->entities,
                (MapKey){assessment->statistics.entities.items[i].entity->id, 0}, i + 1);
    for (size_t i = 0; i < assessment->statistics.pairs.count; i++) {
        const PreemptionPair *pair = &assessment->statistics.pairs.items[i];
        map_put(&figures->pairs,
                key_of_pair(pair->victim, pair->preemptor, pair->is_schedule_point), i + 1);
    }
}

const Assessment *old_figures_read(const Scene *scene)
{
    const OldFigures *figures =
        scene->old != NULL ? slots_read(&scene->old->document->caches, &FIGURES) : NULL;
    return figures != NULL ? figures->answer.content : NULL;
}

static EntityId old_id(const Scene *scene, EntityId id)
{
    const Entity *old = pairing_old_entity(scene->pairing, trace_entity(scene->trace, id));
    return old != NULL ? old->id : id == ENTITY_NONE ? ENTITY_NONE : UINT32_MAX;
}

bool old_figures_row(const Scene *scene, TableRow row, TableRow *old)
{
    const Assessment *assessment = old_figures_read(scene);
    *old = (TableRow){0};
    if (assessment == NULL)
        return false;
    const OldFigures *figures = slots_read(&scene->old->document->caches, &FIGURES);
    const uint64_t entity =
        row.entity != NULL
            ? map_get(&figures->entities, (MapKey){old_id(scene, row.entity->entity->id), 0})
            : 0;
    const uint64_t pair =
        row.pair != NULL ? map_get(&figures->pairs, key_of_pair(old_id(scene, row.pair->victim),
                                                                old_id(scene, row.pair->preemptor),
                                                                row.pair->is_schedule_point))
                         : 0;
    old->entity = entity != 0 ? &assessment->statistics.entities.items[entity - 1] : NULL;
    old->pair = pair != 0 ? &assessment->statistics.pairs.items[pair - 1] : NULL;
    for (size_t i = 0; row.chain != NULL && i < assessment->chains.count; i++)
        if (strcmp(assessment->chains.items[i].rule->name, row.chain->rule->name) == 0)
            old->chain = &assessment->chains.items[i];
    if (row.verdict != NULL)
        old->verdict = old_verdicts_find(&assessment->verdicts, &figures->verdicts, row.verdict);
    return old->entity != NULL || old->pair != NULL || old->chain != NULL || old->verdict != NULL;
}
