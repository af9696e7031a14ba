/* FreeRTOS task switches, and the other events that the inference in kernel.h learns from. */
#ifndef BTFTOP_MACHINES_SWITCHES_H
#define BTFTOP_MACHINES_SWITCHES_H

#include "machines/kernel.h"

void switches_in(Builder *builder, Actor *task, Actor *core);
void switches_out(Builder *builder, Actor *task, Actor *core);
/* In a cut: the state that a task had when the cut begins. */
void switches_carry(Builder *builder, Actor *task, Actor *core, bool is_ready);

void switches_note_creation(Builder *builder, Actor *task);
/* For a task that is off its core, a deletion, a suspension or its end takes effect at once. */
void switches_follow_flags(Builder *builder, Actor *task);
/* `lender` is NULL unless the priority is inherited. */
void switches_set_priority(Builder *builder, Actor *task, int64_t level, Actor *lender);
/*
 * Before an operation on a queue or a lock takes effect. `task` may be NULL. Returns whether the
 * task had been blocked in this operation.
 */
bool switches_note_act(Builder *builder, Actor *task, Act act);
/* `written` is its count, or -1. */
InstantKind switches_note_tick(Builder *builder, Actor *tick, int64_t written);
/* An ISR moves the tasks that it interrupts by itself, so their states must be recorded first. */
Machine switches_handle_isr;

/* Decides all that is open, and writes it. These two are for either dialect. */
void switches_give_up(Builder *builder);
void switches_finish(Builder *builder);

#endif
