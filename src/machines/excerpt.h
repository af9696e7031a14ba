/*
 * A window for figures that must be those of the whole trace. The machines run from end to end,
 * and outside the window only what a question about the inside can reach is kept, at its true time:
 *
 *   before it  of each instance that is still alive, and of the last one that is not: its birth,
 *              its last two changes, and their events; and each source's last request
 *   after it   the ends of the jobs that it left open, and each core's next occupant
 */
#ifndef BTFTOP_MACHINES_EXCERPT_H
#define BTFTOP_MACHINES_EXCERPT_H

#include "machines/machine.h"

Excerpt *excerpt_new(TimeRange range);
/* Takes NULL. */
void excerpt_free(Excerpt *excerpt);

/* Opens or closes the window if an event at that time calls for it. Returns when to ask again. */
Time excerpt_attend(Builder *builder, Time time);
/* Before the machine gets an event that will not be stored. */
void excerpt_note_event(Builder *builder, const Event *event);
/* Takes a change that lies outside the window. False if it is to be recorded as usual. */
bool excerpt_divert(Builder *builder, Actor *actor, TrackRole role, Change *change);
/* Whether the window is yet to open. Takes NULL. */
bool excerpt_is_pending(const Excerpt *excerpt);

#endif
