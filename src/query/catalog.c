#include "query/catalog.h"

#include "base/fingerprint.h"
#include "base/search.h"
#include "index/trace_image.h"
#include "query/chart/families.h"

static int compare_entries(const void *a, const void *b)
{
    const CatalogEntry *left = a;
    const CatalogEntry *right = b;
    if (left->entity->kind != right->entity->kind)
        return COMPARE(left->entity->kind, right->entity->kind);
    const int by_name = text_compare_natural(left->name, right->name);
    return by_name != 0 ? by_name : COMPARE(left->entity->id, right->entity->id);
}

static bool recall(const Trace *trace, Catalog *catalog)
{
    WireReader in;
    if (catalog->count > 0 ||
        !trace_image_recall(trace, trace_image_key(ATTACHED_CATALOG, 0, 0), &in))
        return false;
    VECTOR_RESERVE(catalog, trace_entity_count(trace));
    while (catalog->count < trace_entity_count(trace)) {
        const Entity *entity = trace_image_get_entity(trace, &in);
        if (entity == NULL)
            image_report_damage();
        const Span name = interner_get(&trace_symbols(trace)->names, entity->name);
        VECTOR_PUSH(catalog,
                    (CatalogEntry){entity, name.start, wire_get_below(&in, name.length + 1)});
    }
    trace_image_end_recall(&in);
    return true;
}

void catalog_list(const Trace *trace, Catalog *catalog)
{
    if (recall(trace, catalog))
        return;
    const EntityId count = trace_entity_count(trace);
    Catalog added = {0};
    for (EntityId id = catalog->count + 1; id <= count; id++) {
        const Entity *entity = trace_entity(trace, id);
        const char *name = trace_entity_name(trace, entity);
        VECTOR_PUSH(&added, (CatalogEntry){entity, name, families_stem(name).length});
    }
    VECTOR_SORT(&added, compare_entries);
    CatalogEntry *entries = VECTOR_RESERVE(catalog, count);
    size_t known = catalog->count;
    catalog->count = count;
    for (; added.count > 0; added.count--) {
        const CatalogEntry *last = &added.items[added.count - 1];
        size_t low = 0;
        SEARCH_FIRST(low, known, middle, compare_entries(&entries[middle], last) < 0);
        memmove(entries + low + added.count, entries + low, (known - low) * sizeof *entries);
        entries[low + added.count - 1] = *last;
        known = low;
    }
    VECTOR_FREE(&added);
}

void catalog_attach(const Trace *trace, ImageWriter *writer)
{
    Catalog catalog = {0};
    Buffer out = {0};
    catalog_list(trace, &catalog);
    for (size_t i = 0; i < catalog.count; i++) {
        trace_image_put_entity(&out, catalog.items[i].entity);
        wire_put(&out, catalog.items[i].stem_length);
    }
    image_writer_attach(writer, trace_image_key(ATTACHED_CATALOG, 0, 0), buffer_span(&out));
    buffer_free(&out);
    VECTOR_FREE(&catalog);
}

void catalog_key(const Trace *trace, const Entity *entity, Buffer *key)
{
    buffer_set(key, symbols_type(trace_symbols(trace), entity->type));
    buffer_add_byte(key, ':');
    if (entity->kind == KIND_CALL)
        buffer_printf(key, "%s>", trace_name(trace, entity->caller));
    buffer_add_string(key, trace_entity_name(trace, entity));
}

MapKey catalog_span_key(Span name, EntityKind kind)
{
    return (MapKey){fingerprint_of_text(name), kind};
}

MapKey catalog_name_key(const char *name, EntityKind kind)
{
    return catalog_span_key(span_of(name), kind);
}

MapKey catalog_entity_key(const Trace *trace, const Entity *entity)
{
    MapKey key = catalog_name_key(trace_entity_name(trace, entity), entity->kind);
    if (entity->kind == KIND_CALL)
        key.second += fingerprint_of_text(span_of(trace_name(trace, entity->caller))) * KIND_COUNT;
    return key;
}

static int compare_types(const void *a, const void *b)
{
    const TypeCount *left = a;
    const TypeCount *right = b;
    return strcmp(left->type, right->type);
}

void catalog_count_types(const Trace *trace, TypeCounts *counts)
{
    const EntityId count = trace_entity_count(trace);
    Map numbers = {0};
    counts->count = 0;
    for (EntityId id = 1; id <= count; id++) {
        const Entity *entity = trace_entity(trace, id);
        if (entity->kind == KIND_CALL)
            continue;
        uint64_t number = map_get(&numbers, (MapKey){entity->type, 0});
        if (number == 0) {
            VECTOR_PUSH(counts,
                        (TypeCount){.type = symbols_type(trace_symbols(trace), entity->type)});
            number = counts->count;
            map_put(&numbers, (MapKey){entity->type, 0}, number);
        }
        counts->items[number - 1].entities++;
        counts->items[number - 1].events += entity->event_count;
    }
    map_free(&numbers);
    VECTOR_SORT(counts, compare_types);
}

void catalog_count_kinds(const Trace *trace, uint32_t counts[KIND_COUNT])
{
    memset(counts, 0, KIND_COUNT * sizeof *counts);
    for (EntityId id = trace_entity_count(trace); id > 0; id--)
        counts[trace_entity(trace, id)->kind]++;
}
