/* The FreeRTOS dialect: its part of a builder, its names, and what its notes mean. */
#ifndef BTFTOP_MACHINES_FREERTOS_H
#define BTFTOP_MACHINES_FREERTOS_H

#include "machines/switches.h"

/* What a note means with one target. */
typedef struct {
    bool known;
    DialectOperation operation;
    const Name *target; /* NULL for a task's own event */
    Note note;
    int64_t value; /* a priority or a mask; -1 if it has none */
    Actor *actor;  /* for an object, the first that had its address */
    NameId task;
    bool is_anonymous;        /* the note does not tell which object */
    uint64_t *open_intervals; /* of that id and task */
} NoteMeaning;

/* Its blocks are in the builder's scratch arena. */
struct FreeRtos {
    Reading reading;
    Kernel kernel;
    NoteMeaning *note_meanings; /* a cache, by the hash of note and target */
    Map task_names, interval_numbers;
    PagedArray open_intervals;
};

FreeRtos *freertos_new(Arena *scratch, Reading reading);
/* Takes NULL. */
void freertos_free(FreeRtos *freertos);

void freertos_interpret_name(Builder *builder, Name *name);
/* False if the subject means the same as in the standard dialect. */
bool freertos_bind(Builder *builder, Subject subject, Binding *binding);
/* The core that a source stands for; NULL if it tells none. */
Actor *freertos_source_core(Builder *builder, NameId source);
/* The task that made the event in hand: the source, or the occupant of that core. */
NameId freertos_acting_task(Builder *builder, const Event *event);
/* The task with that name; NULL if it is none. */
static inline Actor *freertos_task_named(const Builder *builder, NameId name)
{
    Actor *meaning = builder->names.items[name]->meaning;
    return meaning != NULL && meaning->entity->kind == KIND_TASK ? meaning : NULL;
}

/* Notes who made a task or an object, unless that happened before the scheduler started. */
void freertos_note_creation(Builder *builder, Actor *made, const Event *event);
const NoteMeaning *freertos_read_note(Builder *builder, const Name *target, Note note);

/* freertos_tasks.c: a task's own lines, and the notes of the stimulus `task`. */
Machine freertos_tasks_handle, freertos_tasks_handle_note;

/* freertos_objects.c. Binding leaves an ordinary stimulus alone. */
void freertos_objects_bind(Builder *builder, Span target, Binding *binding);
/* Finds the entity and the task that a note is about. */
void freertos_objects_resolve(Builder *builder, const DialectNote *note, NoteMeaning *meaning);

/* freertos_locks.c: what one operation does to a mutex or a `sem`. */
void freertos_locks_apply(Builder *builder, Actor *object, DialectOperation operation, NameId task,
                          bool had_waited);

#endif
