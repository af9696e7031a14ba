/* One line of a trace, with its text replaced by symbol ids. */
#ifndef BTFTOP_BTF_EVENT_H
#define BTFTOP_BTF_EVENT_H

#include <stdint.h>

#include "base/times.h"

typedef uint32_t NameId;
typedef uint32_t TypeId;
typedef uint32_t VerbId;
/* A line's type and target together, which is what identifies an entity. */
typedef uint32_t SubjectId;
/* A number, or the id of a text: see note.h. */
typedef uint64_t Note;
typedef uint32_t EntityId;

enum { NAME_NONE = 0, ENTITY_NONE = 0, NOTE_NONE = 0 };
/* An empty instance field reads as -1. */
enum { INSTANCE_NONE = -1 };

typedef struct {
    Time time;
    uint64_t line;
    int64_t source_instance, target_instance;
    Note note;
    NameId source;
    SubjectId subject;
    VerbId verb;
    /* Set only by the index: an entity that the event concerns and that its fields don't name. */
    EntityId related;
} Event;

#endif
