/* Shorthands for writing a task's steps. */
#ifndef BTFTOP_TESTS_STEPS_H
#define BTFTOP_TESTS_STEPS_H

#include "simulator/simulator.h"

#define WORK(low, high)                                                                            \
    {                                                                                              \
        STEP_WORK, NULL, low, high                                                                 \
    }
#define CALL(name)                                                                                 \
    {                                                                                              \
        STEP_CALL, name, 0, 0                                                                      \
    }
#define RETURN                                                                                     \
    {                                                                                              \
        STEP_RETURN, NULL, 0, 0                                                                    \
    }
#define LOCK(number)                                                                               \
    {                                                                                              \
        STEP_LOCK, NULL, number, 0                                                                 \
    }
#define UNLOCK(number)                                                                             \
    {                                                                                              \
        STEP_UNLOCK, NULL, number, 0                                                               \
    }
#define END                                                                                        \
    {                                                                                              \
        STEP_END, NULL, 0, 0                                                                       \
    }

#define RUNNABLE(name, low, high) CALL(name), WORK(low, high), RETURN
#define LOCKED(number, low, high) LOCK(number), WORK(low, high), UNLOCK(number)

#endif
