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

Track *recording_track(Builder *builder, Actor *actor, TrackRole role)
{
    if (actor->entity->tracks[role] == NULL)
        actor->entity->tracks[role] = recording_new_track(builder, actor, role);
    return actor->entity->tracks[role];
}

MapKey recording_key(const Actor *actor, TrackRole role, const Change *change)
{
    const MapKey within = track_key_by(entity_keying(actor->entity, role), change);
    return (MapKey){within.first, map_pack(entity_track_number(actor->id, role), within.second)};
}

static void write_change(Builder *builder, Actor *actor, TrackRole role, Change change)
{

    /* Even if it stays empty, since the tracks that an entity has decide its figures. */
    Track *track = recording_track(builder, actor, role);
    if (window_divert(builder, actor, role, &change))
        return;
    actor->tracks[role] = builder->is_skipping ? NULL : track;
    track_append(track, builder->arena, change);
}

void recording_divert(Builder *builder, Actor *actor, TrackRole role, const Change *change)
{
    if (role == TRACK_STATES && actor->held != NULL && actor->held->is_holding)
        VECTOR_PUSH(&actor->held->changes, *change);
    else
        write_change(builder, actor, role, *change);
}

/* Losses are rare, so even a window keeps them all. One before it can spoil a job inside. */
void machine_mark_unknown(Builder *builder, Actor *actor, Time since)
{
    const Track *marked = actor->entity->tracks[TRACK_UNKNOWN];
    if (marked != NULL)
        since = MAX(since, marked->last_time);
    if (since >= builder->now)
        return;
    Track *track = recording_track(builder, actor, TRACK_UNKNOWN);
    track_append(track, builder->arena, (Change){.time = since, .to = STATE_UNKNOWN});
    track_append(track, builder->arena, (Change){.time = builder->now, .from = STATE_UNKNOWN});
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
        write_change(builder, actor, TRACK_STATES, held->changes.items[i]);
    held->changes.count = 0;
    held->is_holding = false;
}

void recording_free(Actor *actor)
{
    if (actor->held != NULL)
        VECTOR_FREE(&actor->held->changes);
}
