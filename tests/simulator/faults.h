/* Healthy systems, some of which only look ill, and each one's twin with a fault planted in it. */
#ifndef BTFTOP_TESTS_FAULTS_H
#define BTFTOP_TESTS_FAULTS_H

#include "simulator/simulator.h"

typedef enum {
    FAULT_DEADLOCK,
    FAULT_LEFT_LOCK,
    FAULT_STARVATION,
    FAULT_INVERSION,
    FAULT_OVERRUN,
    FAULT_OVERLOAD,
    FAULT_OUTLIER,
    FAULT_DRIFT,
    /* In FreeRTOS. */

    FAULT_FOREIGN_GIVE,
    FAULT_STRAY,
    FAULT_MISSED_TICKS,
    FAULT_COUNT
} Fault;

typedef struct {
    SimModel healthy, faulty;
    int64_t until;
    /* What should be diagnosed: the code, and a glob for the entity. */
    const char *code, *entity;
} Twins;

void faults_plant(Fault fault, uint64_t seed, Twins *twins);

#endif
