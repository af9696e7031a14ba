#include "machines/recording.h"

#include "machines/window.h"

struct HeldChanges {
    bool is_holding;
    VECTOR(Change) changes;
};

Track *recording_new_track(Builder *builder, const Actor *actor, TrackRole role)
{
    Track *track = arena_alloc(builder->records, sizeof *track);
    track->number = entity_track_number(actor->id, role);
    track->keying = entity_keying(actor->entity, role);
    return track;
}

static void write_change(Builder *builder, Actor *actor, TrackRole role, const Change *change)
{
    if (builder->before_window) {
        window_carry(builder, actor, role, change);
        return;
    }
    if (actor->entity->tracks[role] == NULL)
        actor->entity->tracks[role] = recording_new_track(builder, actor, role);
    actor->tracks[role] = actor->entity->tracks[role];
    track_append(actor->tracks[role], builder->arena, *change);
}

void recording_divert(Builder *builder, Actor *actor, TrackRole role, const Change *change)
{
    if (role == TRACK_STATES && actor->held != NULL && actor->held->is_holding)
        VECTOR_PUSH(&actor->held->changes, *change);
    else
        write_change(builder, actor, role, change);
}

uint64_t recording_hold(Builder *builder, Actor *actor)
{
    if (actor->held == NULL)
        actor->held = arena_alloc(&builder->scratch, sizeof *actor->held);
    actor->held->is_holding = true;
    actor->tracks[TRACK_STATES] = NULL;
    return actor->held->changes.count;
}

size_t recording_held_count(const Actor *actor)
{
    return actor->held != NULL ? actor->held->changes.count : 0;
}

Change *recording_held(const Actor *actor, uint64_t number)
{
    return number < recording_held_count(actor) ? &actor->held->changes.items[number] : NULL;
}

void recording_release(Builder *builder, Actor *actor)
{
    HeldChanges *held = actor->held;
    for (size_t i = 0; i < held->changes.count; i++)
        write_change(builder, actor, TRACK_STATES, &held->changes.items[i]);
    held->changes.count = 0;
    held->is_holding = false;
}

void recording_free(Actor *actor)
{
    if (actor->held != NULL)
        VECTOR_FREE(&actor->held->changes);
}
