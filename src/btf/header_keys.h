/* The header keys that are both read and written. */
#ifndef BTFTOP_BTF_HEADER_KEYS_H
#define BTFTOP_BTF_HEADER_KEYS_H

/* A cut's own: see TraceFile. */
#define HEADER_CARRIED_EVENTS "carriedEvents"
#define HEADER_GOES_ON "continues"

/* With the value true, a tracer owns up to having lost events. */
typedef struct {
    const char *key, *meaning;
} HeaderLoss;

enum { HEADER_LOSS_COUNT = 3 };
extern const HeaderLoss HEADER_LOSSES[HEADER_LOSS_COUNT];

#endif
