/* Numeric mode: the tables that give ids their names, in both spellings. */
#ifndef BTFTOP_BTF_MAPPING_H
#define BTFTOP_BTF_MAPPING_H

#include "base/map.h"
#include "base/vector.h"
#include "btf/symbols.h"

typedef enum { TABLE_NONE, TABLE_TYPES, TABLE_ENTITIES, TABLE_ENTITY_TYPES } MappingTable;

typedef struct {
    uint64_t generation;
    uint32_t id;
    NameId unknown;
} MappedId;

typedef VECTOR(MappedId) MappedIds;

/* Set `symbols`; the rest starts as zeros. */
typedef struct {
    Symbols *symbols;
    Map entries;
    MappingTable open_table;
    bool has_entity_ids;
    /* Answers are kept until a table changes. */
    uint64_t generation;
    MappedIds sources, subjects;
} Mapping;

typedef enum { MAPPING_OTHER, MAPPING_TAKEN, MAPPING_MALFORMED } MappingResult;

/* Takes a header line if it belongs to a table. `key` is its first word, without the '#'. */
MappingResult mapping_take(Mapping *mapping, Span key, Span value);

/* Replaces the event's ids by names. Returns an id that no table has, as a name, or NAME_NONE. */
NameId mapping_resolve(Mapping *mapping, Event *event);

void mapping_free(Mapping *mapping);

#endif
