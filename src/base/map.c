#include "base/map.h"

#include <string.h>

#include "base/hash.h"
#include "base/invariant.h"
#include "base/memory.h"

enum { FIRST_CAPACITY = 16, SMALL_MAP_BYTES = 1 << 20 };

static size_t home_of(const Map *map, MapKey key)
{
    return hash_add(key.first * UINT64_C(0xc2b2ae3d27d4eb4f), key.second) & (map->capacity - 1);
}

static MapSlot *find_slot(const Map *map, MapKey key)
{
    for (size_t i = home_of(map, key);; i = (i + 1) & (map->capacity - 1)) {
        MapSlot *slot = &map->slots[i];
        if (slot->value == 0 || map_keys_equal(slot->key, key))
            return slot;
    }
}

static bool grow(Map *map)
{
    Map grown = {.capacity = map->capacity > 0 ? map->capacity * 2 : FIRST_CAPACITY,
                 .count = map->count};
    const size_t size = grown.capacity * sizeof *grown.slots;
    grown.slots = (size <= SMALL_MAP_BYTES ? memory_resize : memory_try_resize)(NULL, size);
    if (grown.slots == NULL)
        return false;
    memset(grown.slots, 0, size);
    for (size_t i = 0; i < map->capacity; i++)
        if (map->slots[i].value != 0)
            *find_slot(&grown, map->slots[i].key) = map->slots[i];
    memory_free(map->slots);
    *map = grown;
    return true;
}

uint64_t map_get(const Map *map, MapKey key)
{
    return map->count > 0 ? find_slot(map, key)->value : 0;
}

void map_put(Map *map, MapKey key, uint64_t value)
{
    ASSERT_HOT(value != 0);
    if (map->count * 2 >= map->capacity && !grow(map) && map->count * 8 >= map->capacity * 7)
        return;
    MapSlot *slot = find_slot(map, key);
    map->count += slot->value == 0;
    *slot = (MapSlot){key, value};
}

void map_remove(Map *map, MapKey key)
{
    if (map->count == 0)
        return;
    const size_t mask = map->capacity - 1;
    size_t hole = find_slot(map, key) - map->slots;
    if (map->slots[hole].value == 0)
        return;
    /* Later keys move back into the hole, so that no tombstones pile up. */
    for (size_t i = (hole + 1) & mask; map->slots[i].value != 0; i = (i + 1) & mask) {
        if (((i - home_of(map, map->slots[i].key)) & mask) >= ((i - hole) & mask)) {
            map->slots[hole] = map->slots[i];
            hole = i;
        }
    }
    map->slots[hole].value = 0;
    map->count--;
}

void map_free(Map *map)
{
    memory_free(map->slots);
    *map = (Map){0};
}
