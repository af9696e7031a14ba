/* An application for the kernel model: a label printer, healthy or with one fault planted in it. */
#ifndef BTFTOP_TESTS_PRINTER_H
#define BTFTOP_TESTS_PRINTER_H

#include "simulator/kernel.h"

/* The name of a scenario, counted from 0, or NULL after the last. */
const char *printer_scenario(size_t number);

/*
 * False if no scenario has that name. The seed sets the tasks' phases and work, the interrupts and
 * the fault's onset. Its lowest bit chooses a tick of 500 Hz in place of 1 kHz, and the next bit
 * turns time slicing off.
 */
bool printer_build(const char *scenario, uint64_t seed, Application *application);

#endif
