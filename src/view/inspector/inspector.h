/* Keeps the inspection up to date, and follows its links. */
#ifndef BTFTOP_VIEW_INSPECTOR_INSPECTOR_H
#define BTFTOP_VIEW_INSPECTOR_INSPECTOR_H

#include "view/inspector/inspection.h"
#include "view/shell.h"

/* 0 if it is hidden, or there is no room for it. */
int inspector_height(const Scene *scene);

/* Works out what there is to say, within a frame. Valid until the next call. */
const Inspection *inspector_update(Shell *shell);
/* The same, and waits for what takes longer. NULL, and a message, if that was cancelled. */
const Inspection *inspector_await(Shell *shell);
/* The result of the latest update. */
const Inspection *inspector_read(const Scene *scene);

/*
 * Jumps to a focus and shows its evidence: fits its span, and has other rows make way. Selects the
 * row, unless that is NULL.
 */
void inspector_land(Shell *shell, Focus focus, Time time, const Entity *row);

/* The selected link, or else the main one. */
ActionRun inspector_follow_cause;
/* For clicks: the variant is the link's index, or the event's ordinal. */
ActionRun inspector_follow_link, inspector_go_to_event;

#endif
