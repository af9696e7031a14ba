/*
 * Changes that do not go straight to a track: the first of each, those before the window, and those
 * that are held back because an earlier one of the same entity is not complete yet.
 */
#ifndef BTFTOP_MACHINES_RECORDING_H
#define BTFTOP_MACHINES_RECORDING_H

#include "machines/machine.h"

/* From now on the entity's changes of state are held. Returns the number of the next one. */
uint64_t recording_hold(Builder *builder, Actor *actor);
/* A held change, to be completed; NULL if there is none with that number yet. */
Change *recording_held(const Actor *actor, uint64_t number);
/* Writes the held changes, and stops holding. */
void recording_release(Builder *builder, Actor *actor);
size_t recording_held_count(const Actor *actor);
void recording_free(Actor *actor);

/* Gives the entity a new and empty track, which readers see only once it is published. */
Track *recording_new_track(Builder *builder, const Actor *actor, TrackRole role);

/* The entity's track, which is made and published if it has none. */
Track *recording_track(Builder *builder, Actor *actor, TrackRole role);
/* Tells a change's instance from all others of the trace. */
MapKey recording_key(const Actor *actor, TrackRole role, const Change *change);

#endif
