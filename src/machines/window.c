/* Before a window opens nothing is kept but each instance's latest state. */
#include "machines/machine.h"

static MapKey key_of(const CarriedState *state)
{
    const MapKey within =
        track_key_by(entity_keying(state->actor->entity, state->role), &state->change);
    const uint64_t entity = state->actor->id;
    return (MapKey){within.first, map_pack(entity * TRACK_ROLE_COUNT + state->role, within.second)};
}

void window_carry(Builder *builder, Actor *actor, TrackRole role, int64_t instance, uint32_t peer,
                  State to)
{
    const Change change = {.instance = instance, .peer = peer, .to = to};
    const CarriedState state = {actor, role, change};
    const MapKey key = key_of(&state);
    const uint64_t number = map_get(&builder->carried_numbers, key);
    if (change.to != STATE_NONE && number != 0) {
        builder->carried.items[number - 1] = state;
    } else if (change.to != STATE_NONE && VECTOR_TRY_ROOM(&builder->carried)) {
        VECTOR_PUSH(&builder->carried, state);
        map_put(&builder->carried_numbers, key, builder->carried.count);
    } else if (number != 0) {
        const CarriedState moved = builder->carried.items[--builder->carried.count];
        builder->carried.items[number - 1] = moved;
        map_put(&builder->carried_numbers, key_of(&moved), number);
        map_remove(&builder->carried_numbers, key);
    }
}

void window_open(Builder *builder)
{
    /* Without every state, a later change would leave one that was never entered. */
    if (memory_exhausted())
        return;
    builder->before_window = false;
    builder->now = builder->window.from;
    for (size_t i = 0; i < builder->carried.count; i++) {
        const CarriedState *state = &builder->carried.items[i];

        if (state->actor->entity->kind == KIND_SIGNAL)
            signal_append(builder, state->actor, state->change.instance);
        machine_record(builder, state->actor, state->role, state->change);
    }
    for (size_t i = 0; i < builder->actors.count; i++)
        builder->actors.items[i]->entity->event_count = 0;
    VECTOR_FREE(&builder->carried);
    map_free(&builder->carried_numbers);
}
