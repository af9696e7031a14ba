/* Tells the dialect from the first events. */
#ifndef BTFTOP_BTF_RECOGNITION_H
#define BTFTOP_BTF_RECOGNITION_H

#include "base/map.h"
#include "base/vector.h"
#include "btf/dialect.h"
#include "btf/symbols.h"

enum { RECOGNITION_EVENTS = 10000 };

/* How a trace is to be read. */
typedef struct {
    Dialect dialect;
    /* FreeRTOS: whether all tasks share one core, and its name if the trace gives one. */
    bool has_one_core;
    NameId only_core;
} Reading;

/* All zeros to begin with. */
typedef struct {
    uint64_t events;
    bool has_jobs, has_prefixed_jobs, has_prefixed_switches, has_other_signs, has_later_core;
    Map roles; /* of names */
    VECTOR(NameId) sources;
} Recognition;

void recognition_add(Recognition *recognition, const Symbols *symbols, const Event *event);
/* From what has been added so far. A dialect other than DIALECT_AUTO is taken as given. */
Reading recognition_conclude(const Recognition *recognition, Dialect given);
void recognition_free(Recognition *recognition);

#endif
