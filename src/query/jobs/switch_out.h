/* Why a FreeRTOS task left its core, and its priority and affinity at a moment. */
#ifndef BTFTOP_QUERY_JOBS_SWITCH_OUT_H
#define BTFTOP_QUERY_JOBS_SWITCH_OUT_H

#include "index/trace.h"

typedef enum {
    REASON_DELETED,
    REASON_SUSPENDED,
    REASON_SAME_TASK,
    REASON_BLOCKED,
    REASON_PREEMPTED,
    REASON_COUNT
} SwitchReason;

extern const char *const SWITCH_REASON_KEYS[REASON_COUNT];

/* REASON_COUNT if the change is no switch-out, or one without a reason. */
SwitchReason switch_out_reason(const Change *change);

typedef struct {
    int64_t priority, own_priority; /* -1 if unknown; they differ while it is boosted */
    bool is_boosted;
    NameId lender;
    int64_t affinity; /* a bit for each core; -1 if none was set */
} TaskSettings;

TaskSettings switch_out_settings_at(const Entity *task, Time time);

#endif
