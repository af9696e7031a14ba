/* The names and notes of the FreeRTOS dialect. */
#ifndef BTFTOP_BTF_DIALECT_H
#define BTFTOP_BTF_DIALECT_H

#include "base/buffer.h"

typedef enum { DIALECT_AUTO, DIALECT_STANDARD, DIALECT_FREERTOS, DIALECT_COUNT } Dialect;

extern const char *const DIALECT_NAMES[DIALECT_COUNT];

typedef struct {
    int64_t core; /* -1 if the name does not tell */
    int64_t id;
    bool id_is_hex;
    Span name;
} DialectTask;

/* [1/0007]CS, (0007)CS or CS[7], with a decimal or a 0x id. */
bool dialect_parse_task(Span text, DialectTask *task);
/* The one spelling of all of those: CS[7]. An id that is an address stays hexadecimal. */
void dialect_add_task_name(Buffer *out, const DialectTask *task);
/* Whether the glob matches the name, or the name without its id. */
bool dialect_task_matches(const char *glob, const char *name);
/* In either dialect: IDLE3 and IdleTask_OsCore0, but not IdleSpeedControl. */
bool dialect_is_idle(Span name);
/* TICK, or tick_event */
bool dialect_is_tick(Span target);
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
    OPERATION_SUSPEND,
    OPERATION_RESUME,
    OPERATION_SET_PRIORITY,
    OPERATION_INHERIT,
    OPERATION_DISINHERIT,
    OPERATION_SET_AFFINITY,
    /* On a task's first switch-out in an exported range: the state that it had there. */
    OPERATION_WAS_READY,
    OPERATION_WAS_BLOCKED,
} DialectOperation;

/* "take 0x80019e40", "create pri:4", "delete CS[7]", or an interval's "3 tid:7". */
typedef struct {
    DialectOperation operation;
    Span first_word;
    Span object;                  /* the second word; for a task, all that follows the first */
    int64_t priority, task, mask; /* -1 if not given */
} DialectNote;

DialectNote dialect_parse_note(Span note);

#endif
