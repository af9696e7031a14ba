#include "view/pairing.h"

#include "query/catalog.h"

bool pairing_update(Pairing *pairing, const Trace *old, const Trace *new, MapKey versions)
{
    const bool is_stale =
        !map_keys_equal(versions, pairing->made_from) || old != pairing->old || new != pairing->new;
    if (!pairing->is_aligned) {
        pairing->old_anchor = old->from;
        pairing->new_anchor = new->from;
    }
    if (!is_stale)
        return false;
    Map by_name = {0};
    pairing_free(pairing);
    pairing->old = old;
    pairing->new = new;
    pairing->made_from = versions;
    pairing->version++;
    for (EntityId id = trace_entity_count(new); id > 0; id--)
        map_put(&by_name, catalog_entity_key(new, trace_entity(new, id)), id);
    for (EntityId id = 1; id <= trace_entity_count(old); id++) {
        const Entity *entity = trace_entity(old, id);
        const uint64_t counterpart = map_get(&by_name, catalog_entity_key(old, entity));
        if (counterpart != 0) {
            map_put(&pairing->to_new, (MapKey){id, 0}, counterpart);
            map_put(&pairing->to_old, (MapKey){counterpart, 0}, id);
        } else if (entity->kind <= KIND_TASK) {
            VECTOR_PUSH(&pairing->gone, entity);
        }
    }
    map_free(&by_name);
    return true;
}

void pairing_free(Pairing *pairing)
{
    map_free(&pairing->to_old);
    map_free(&pairing->to_new);
    VECTOR_FREE(&pairing->gone);
}

const Entity *pairing_old_entity(const Pairing *pairing, const Entity *new)
{
    return new != NULL ? trace_entity(pairing->old, map_get(&pairing->to_old, (MapKey){new->id, 0}))
                       : NULL;
}

const Entity *pairing_new_entity(const Pairing *pairing, const Entity *old)
{
    return old != NULL ? trace_entity(pairing->new, map_get(&pairing->to_new, (MapKey){old->id, 0}))
                       : NULL;
}

Time pairing_old_time(const Pairing *pairing, Time new)
{
    return times_add(pairing->old_anchor, times_between(pairing->new_anchor, new));
}

Time pairing_new_time(const Pairing *pairing, Time old)
{
    return times_add(pairing->new_anchor, times_between(pairing->old_anchor, old));
}
