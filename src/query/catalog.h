/* Finding and listing entities. */
#ifndef BTFTOP_QUERY_CATALOG_H
#define BTFTOP_QUERY_CATALOG_H

#include "base/vector.h"
#include "index/trace.h"

typedef struct {
    const Entity *entity;
    const char *name;
    uint32_t stem_length; /* as families_stem() has it */
} CatalogEntry;

typedef VECTOR(CatalogEntry) Catalog;

/* Every entity, by kind and then by name. The catalog must be empty, or of this trace as it was. */
void catalog_list(const Trace *trace, Catalog *catalog);

/* Keeps that order in an index file. */
void catalog_attach(const Trace *trace, ImageWriter *writer);

/* What identifies an entity from one reading of a trace to the next: "T:Task_1ms". */
void catalog_key(const Trace *trace, const Entity *entity, Buffer *key);

/* For maps that find an entity by its name, also in another run. */
MapKey catalog_name_key(const char *name, EntityKind kind);
MapKey catalog_span_key(Span name, EntityKind kind);
/* The same; a call's also has its caller. */
MapKey catalog_entity_key(const Trace *trace, const Entity *entity);

typedef struct {
    const char *type;
    uint64_t entities, events;
} TypeCount;

typedef VECTOR(TypeCount) TypeCounts;

/* For each BTF type in use. Replaces the contents. */
void catalog_count_types(const Trace *trace, TypeCounts *counts);

/* Counts the entities of each kind. */
void catalog_count_kinds(const Trace *trace, uint32_t counts[KIND_COUNT]);

#endif
