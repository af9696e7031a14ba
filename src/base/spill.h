/*
 * Moves pages out of memory into a file, which is then mapped at the same addresses. So every
 * pointer stays valid, for reading and for writing. Any thread may call these.
 */
#ifndef BTFTOP_BASE_SPILL_H
#define BTFTOP_BASE_SPILL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct Spill Spill;

/* Writes from `offset` on. It does not own the descriptor, which must be open for reading too. */
Spill *spill_new(int descriptor, uint64_t offset);
/* After all that it has moved was dropped. Takes NULL. */
void spill_free(Spill *spill);

/*
 * Takes over pages from memory_map() that no other thread is writing, and returns their offset.
 * On failure it returns 0, they stay as they are, and memory counts as exhausted.
 */
uint64_t spill_move(Spill *spill, uint8_t *pages, size_t size);
/* Unmaps what was moved. The file keeps it. */
void spill_drop(Spill *spill, uint8_t *pages, size_t size);
/* Pages that are touched come back into memory: this sends them out again. Takes NULL. */
void spill_trim(Spill *spill);

/* For work that jumps about, after each jump: now and then, it does the same. */
void spill_count_jump(Spill *spill);

typedef struct {
    int descriptor;
    uint64_t end;   /* of the file */
    uint64_t waste; /* how much of it was dropped */
    int failure;    /* the errno of a move that failed; else 0 */
} SpillState;

SpillState spill_state(Spill *spill);

#endif
