/* The FreeRTOS dialect's tasks, which are only ever switched in and out. */
#ifndef BTFTOP_MACHINES_FREERTOS_H
#define BTFTOP_MACHINES_FREERTOS_H

#include "machines/machine.h"

/* What a note means with one target. */
typedef struct {
    bool known;
    const Name *target; /* NULL for a task's own event */
    Note note;
    DialectOperation operation;
    int64_t priority;
    Actor *actor;
    NameId task;
    uint64_t *open_intervals; /* of that id and task */
} NoteMeaning;

/* The dialect's part of a builder. Its blocks are in the builder's scratch arena. */
struct FreeRtos {
    NoteMeaning *note_meanings; /* a cache, by the hash of note and target */
    Map task_names, interval_numbers;
    PagedArray open_intervals;
};

FreeRtos *freertos_new(Arena *scratch);
/* Takes NULL. */
void freertos_free(FreeRtos *freertos);

void freertos_interpret_name(Builder *builder, Name *name);
/* False if the subject means the same as in the standard dialect. */
bool freertos_bind(Builder *builder, Subject subject, Binding *binding);
/* The core that a source stands for; NULL if it tells none. */
Actor *freertos_source_core(Builder *builder, NameId source);
const NoteMeaning *freertos_read_note(Builder *builder, const Name *target, Note note);

/* Leaves the binding alone if the target is an ordinary stimulus. */
void freertos_objects_bind(Builder *builder, Span target, Binding *binding);
/* Finds the entity and the task that a note is about. */
void freertos_objects_resolve(Builder *builder, const DialectNote *note, NoteMeaning *meaning);

#endif
