#include "machines/recording.h"

#include "index/unknown_time.h"
#include "machines/kernel.h"
#include "machines/window.h"

Track *recording_new_track(Builder *builder, const Actor *actor, TrackRole role)
{
    Track *track = arena_alloc(builder->records, sizeof *track);
    track->number = entity_track_number(actor->id, role);
    track->keying = entity_keying(actor->entity, role);
    return track;
}

Track *recording_track(Builder *builder, Actor *actor, TrackRole role)
{
    if (actor->entity->tracks[role] == NULL) {
        actor->entity->tracks[role] = recording_new_track(builder, actor, role);
        unknown_time_link(actor->entity);
    }
    return actor->entity->tracks[role];
}

MapKey recording_key(const Actor *actor, TrackRole role, const Change *change)
{
    const MapKey within = track_key_by(entity_keying(actor->entity, role), change);
    return (MapKey){within.first, map_pack(entity_track_number(actor->id, role), within.second)};
}

void recording_write(Builder *builder, Actor *actor, TrackRole role, const Change *change)
{
    /* Even if it stays empty, since the tracks that an entity has decide its figures. */
    Track *track = recording_track(builder, actor, role);
    if (window_divert(builder, actor, role, change))
        return;
    if (!builder->is_skipping)
        *(role == actor->journaled_role ? &actor->journal_track : &actor->tracks[role]) = track;
    track_append(track, builder->arena, *change);
}

void recording_divert(Builder *builder, Actor *actor, TrackRole role, const Change *change)
{
    if (role != actor->journaled_role) {
        recording_write(builder, actor, role, change);
        return;
    }
    if (actor->kernel_task == NULL) {
        journal_add(builder->journal, (JournalEntry){.change = *change, .actor = actor});
        return;
    }
    /* An ISR moves a task without knowing which of its jobs is under way. */
    Change of_job = *change;
    of_job.instance = kernel_instance(actor->kernel_task->queued);
    kernel_record(builder, actor, of_job);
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
