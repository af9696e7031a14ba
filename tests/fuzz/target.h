/* The entry point that libFuzzer calls, under the name that it expects. */
#ifndef BTFTOP_TESTS_FUZZ_TARGET_H
#define BTFTOP_TESTS_FUZZ_TARGET_H

#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
