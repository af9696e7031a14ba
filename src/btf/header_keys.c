#include "btf/header_keys.h"

const HeaderLoss HEADER_LOSSES[HEADER_LOSS_COUNT] = {
    {"ringOverflow", "the tracer's ring buffer overflowed, so the oldest events are missing"},
    {"taskTableOverflow",
     "the tracer's task table overflowed, so some tasks are missing or nameless"},
    {"truncated", "the tracer cut the trace short, so the last events are missing"},
};
