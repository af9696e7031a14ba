/* The pool of live instances. */
#include "base/invariant.h"
#include "btf/limits.h"
#include "machines/machine.h"

static MapKey key_of(const Actor *actor, int64_t instance, NameId peer)
{
    return (MapKey){instance, map_pack(actor->id, peer)};
}

Live *instance_pool_at(const Builder *builder, uint64_t number)
{
    return number != 0 ? paged_at(&builder->live_pool, number - 1, sizeof(Live)) : NULL;
}

Live *instance_pool_find_mapped(Builder *builder, const Actor *actor, int64_t instance, NameId peer)
{
    return instance_pool_at(builder,
                            map_get(&builder->live_numbers, key_of(actor, instance, peer)));
}

Live *instance_pool_add(Builder *builder, Actor *actor, int64_t instance, NameId peer)
{
    if (++builder->live_count > LIMIT_LIVE_INSTANCES)
        builder_fail(builder, "more than 1,000,000 instances are alive at once");
    Live *live = builder->free_lives;
    if (live != NULL) {
        builder->free_lives = live->older;
    } else {
        paged_extend(&builder->live_pool, &builder->scratch, builder->live_count, sizeof *live);
        live = instance_pool_at(builder, builder->live_count);
        live->number = builder->live_count;
    }
    *live = (Live){.actor = actor, .instance = instance, .peer = peer, .number = live->number};
    if (actor->resident == NULL) {
        actor->resident = live;
    } else {
        map_put(&builder->live_numbers, key_of(actor, instance, peer), live->number);
        actor->mapped_count++;
    }
    return live;
}

void instance_pool_remove(Builder *builder, Live *live)
{
    Actor *actor = live->actor;
    ASSERT_HOT(actor != NULL && builder->live_count > 0);
    instance_pool_unlink(live);
    if (actor->resident == live) {
        actor->resident = NULL;
    } else {
        map_remove(&builder->live_numbers, key_of(actor, live->instance, live->peer));
        actor->mapped_count--;
    }
    live->actor = NULL;
    live->older = builder->free_lives;
    builder->free_lives = live;
    builder->live_count--;
}
