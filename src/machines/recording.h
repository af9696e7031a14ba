/*
 * Changes that do not go straight to a track: the first of each, those outside the window, and
 * those that pass through the journal.
 */
#ifndef BTFTOP_MACHINES_RECORDING_H
#define BTFTOP_MACHINES_RECORDING_H

#include "machines/machine.h"

/* Writes a change that has its time, as far as the window has room for it. */
void recording_write(Builder *builder, Actor *actor, TrackRole role, const Change *change);

/* Gives the entity a new and empty track, which readers see only once it is published. */
Track *recording_new_track(Builder *builder, const Actor *actor, TrackRole role);

/* The entity's track, which is made and published if it has none. */
Track *recording_track(Builder *builder, Actor *actor, TrackRole role);
/* Tells a change's instance from all others of the trace. */
MapKey recording_key(const Actor *actor, TrackRole role, const Change *change);

#endif
