/* --from and --to. Before the window opens, only each instance's latest state is kept. */
#ifndef BTFTOP_MACHINES_WINDOW_H
#define BTFTOP_MACHINES_WINDOW_H

#include "machines/machine.h"

Window *window_new(void);
void window_free(Window *window);

/* Resolves the options' times, once the trace's unit is settled. */
TimeRange window_resolve(const IndexOptions *options, TimeUnit unit);
void window_settle(Window *window, TimeRange range);
/* For a cut, whose first lines lie before its window, although they have its time. */
void window_begin_no_earlier(Window *window, Time time);
/* All of time until it is settled, and where no option limits it. */
TimeRange window_range(const Window *window);

/* Takes the place of recording a change, before the window opens. */
void window_carry(Builder *builder, Actor *actor, TrackRole role, const Change *happened);
/* Records the kept states as changes at the window's start. */
void window_open(Builder *builder);

#endif
