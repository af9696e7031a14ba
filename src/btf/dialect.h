/* The names and notes of the FreeRTOS dialect. */
#ifndef BTFTOP_BTF_DIALECT_H
#define BTFTOP_BTF_DIALECT_H

#include "base/span.h"

typedef enum { DIALECT_AUTO, DIALECT_STANDARD, DIALECT_FREERTOS, DIALECT_COUNT } Dialect;

/* A FreeRTOS task name must show within this many events. */
enum { DIALECT_DECIDING_EVENTS = 10000 };

extern const char *const DIALECT_NAMES[DIALECT_COUNT];

typedef struct {
    int64_t core, id;
    Span name;
} DialectTask;

/* [1/0007]CS */
bool dialect_parse_task(Span text, DialectTask *task);
/* IDLE, IDLE0, … */
bool dialect_is_idle(Span name);
/* tag0_event to tag7_event */
bool dialect_is_tag(Span target);

typedef enum {
    OPERATION_OTHER,
    OPERATION_CREATE,
    OPERATION_DELETE,
    OPERATION_TAKE,
    OPERATION_GIVE,
    OPERATION_SEND,
    OPERATION_RECEIVE,
} DialectOperation;

/* "take 0x80019e40", "create pri:4", "delete CS[7]", or an interval's "3 tid:7". */
typedef struct {
    DialectOperation operation;
    Span first_word;
    Span object;            /* the second word; for a task, all that follows the first */
    int64_t priority, task; /* -1 if not given */
} DialectNote;

DialectNote dialect_parse_note(Span note);

#endif
