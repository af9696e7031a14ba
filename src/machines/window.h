/*
 * --from and --to, and the start of a cut. The machines run over the whole file whatever the window
 * is, so they conclude the same. The window only decides what is recorded:
 *
 *   before it  each living instance is summed up, and is restated when the window opens
 *   after it   nothing but each core's next occupant, who explains a preemption at the very end
 */
#ifndef BTFTOP_MACHINES_WINDOW_H
#define BTFTOP_MACHINES_WINDOW_H

#include "machines/machine.h"

Window *window_new(void);
void window_free(Window *window);

/* At the first event, when the trace's unit is settled. */
void window_begin(Builder *builder, Time first);
/* All of time until it has begun, and where no option limits it. */
TimeRange window_range(const Window *window);
/* Opens or closes the window if an event at that time calls for it. Returns when to ask again. */
Time window_attend(Builder *builder, Time time);

/* For an event that will not be stored, before its machine gets it. */
void window_note_event(Builder *builder, const Event *event, const Name *source,
                       const Actor *target);
/* For a journaled track that will get no more changes from before the window. */
void window_open_track(Builder *builder, Actor *actor, TrackRole role);
/* After the last change. */
void window_finish(Builder *builder);
/* Takes a change that lies outside the window. False if it is to be recorded as usual. */
bool window_divert(Builder *builder, Actor *actor, TrackRole role, const Change *change);

#endif
