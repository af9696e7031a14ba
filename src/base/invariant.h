/*
 * Invariants. assert() is on in every build. ASSERT_HOT() is for code that runs for each event or
 * change: it is on where BTFTOP_CHECKED is defined, as it is for the tests.
 */
#ifndef BTFTOP_BASE_INVARIANT_H
#define BTFTOP_BASE_INVARIANT_H

#include <assert.h>

#ifdef BTFTOP_CHECKED
#define ASSERT_HOT(condition) assert(condition)
#else
#define ASSERT_HOT(condition) ((void)sizeof(condition))
#endif

#endif
