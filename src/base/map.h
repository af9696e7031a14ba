/* A hash map from a pair of integers to a non-zero integer. One thread at a time. */
#ifndef BTFTOP_BASE_MAP_H
#define BTFTOP_BASE_MAP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint64_t first, second;
} MapKey;

typedef struct {
    MapKey key;
    uint64_t value; /* 0 in a free slot */
} MapSlot;

/* All zeros is an empty map. */
typedef struct {
    MapSlot *slots;
    size_t capacity, count;
} Map;

/* 0 if the key is absent. */
uint64_t map_get(const Map *map, MapKey key);
/* A map that can neither grow nor hold more drops the key; memory_exhausted() is then true. */
void map_put(Map *map, MapKey key, uint64_t value);
void map_remove(Map *map, MapKey key);
void map_free(Map *map);

static inline bool map_keys_equal(MapKey a, MapKey b)
{
    return a.first == b.first && a.second == b.second;
}

/* Two 32-bit ids as one half of a key. */
static inline uint64_t map_pack(uint64_t high, uint32_t low)
{
    return high << 32 | low;
}

#endif
