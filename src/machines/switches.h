/*
 * FreeRTOS task switches. Why a task was switched out is known only at its core's next switch-in,
 * so until then the changes of both are held back. Mostly that is the very next event, and nothing
 * is.
 */
#ifndef BTFTOP_MACHINES_SWITCHES_H
#define BTFTOP_MACHINES_SWITCHES_H

#include "machines/machine.h"

/* A switch-out whose reason is open, or a preemption that waits for an earlier such one. */
typedef struct {
    Actor *task, *core;
    uint64_t task_change, core_change; /* among those that are held */
    uint64_t ordinal;
    bool is_open, is_preemption, is_implied;
} SwitchOut;

/* All zeros is empty. */
typedef struct {
    VECTOR(SwitchOut) list; /* in the order of their events */
    size_t first;           /* those before it are done with */
    uint64_t dropped;       /* how many have left the list */
} SwitchOuts;

void switches_in(Builder *builder, Actor *task, Actor *core);
/* `next` is the task that the following event switches in on that core; NULL if unknown. */
void switches_out(Builder *builder, Actor *task, Actor *core, const Actor *next);
/* For a task that is off its core, a deletion, a suspension or its end takes effect at once. */
void switches_follow_flags(Builder *builder, Actor *task);

/* Lists a preemption that the event in hand causes. For either dialect. */
void switches_list_preemption(Builder *builder, Actor *victim, bool is_implied);
/* Leaves the open switch-outs without a reason. For either dialect. */
void switches_give_up(Builder *builder);

#endif
