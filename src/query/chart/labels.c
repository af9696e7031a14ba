#include "query/chart/labels.h"

#include "base/interner.h"
#include "base/search.h"
#include "query/chart/coloring.h"
#include "query/chart/families.h"

enum { LONGEST_LABEL = 48, MOST_RIVALS = 200, LEAST_CUT_WIDTH = 3 };

/* The length of the first word, with its separator, if every task begins with it. */
static size_t shared_prefix_length(const Trace *trace, EntityId count)
{
    const char *first = NULL;
    size_t length = 0;
    size_t tasks = 0;
    for (EntityId id = 1; id <= count; id++) {
        const Entity *entity = trace_entity(trace, id);
        if (entity->kind != KIND_TASK)
            continue;
        const char *name = trace_entity_name(trace, entity);
        if (tasks++ == 0) {
            first = name;
            length = strlen(name);
        }
        size_t same = 0;
        while (same < length && name[same] == first[same] && name[same + 1] != '\0')
            same++;
        length = same;
    }
    while (length > 0 && strchr("_-. :", first[length - 1]) == NULL)
        length--;
    /* What is left must still be a name: Task_1 is not "1". */
    for (EntityId id = 1; id <= count && length > 0; id++) {
        const Entity *entity = trace_entity(trace, id);
        if (entity->kind == KIND_TASK && strlen(trace_entity_name(trace, entity)) < length + 2)
            length = 0;
    }
    return tasks > 1 ? length : 0;
}

static int compare_names(const void *a, const void *b)
{
    const char *const *left = a;
    const char *const *right = b;
    return strcmp(*left, *right);
}

static void number_families(Labels *labels, const Trace *trace)
{
    Interner stems;
    Map sizes = {0};
    Map numbers = {0};
    interner_init(&stems);
    for (int pass = 0; pass < 2; pass++) {
        for (EntityId id = 1; id <= labels->by_entity.count; id++) {
            const Entity *entity = trace_entity(trace, id);
            if (!entity_is_process(entity) || entity->idle)
                continue;
            const MapKey stem = {
                interner_add(&stems, families_stem(trace_entity_name(trace, entity))),
                entity->kind};
            if (pass == 0)
                map_put(&sizes, stem, map_get(&sizes, stem) + 1);
            else if (map_get(&sizes, stem) >= FAMILIES_LEAST_MEMBERS &&
                     map_get(&numbers, stem) == 0)
                map_put(&numbers, stem, numbers.count + 1);
            labels->by_entity.items[id - 1].family = map_get(&numbers, stem);
        }
    }
    labels->family_count = numbers.count;
    map_free(&sizes);
    map_free(&numbers);
    interner_free(&stems);
}

void labels_update(Labels *labels, const Trace *trace, bool is_complete)
{
    const EntityId count = trace_entity_count(trace);
    if (labels->by_entity.count == count && labels->is_final == is_complete)
        return;
    labels->is_final = is_complete;
    const size_t prefix = shared_prefix_length(trace, count);
    labels->by_entity.count = labels->sorted.count = 0;
    VECTOR_RESERVE(&labels->by_entity, count);
    for (EntityId id = 1; id <= count; id++) {
        const Entity *entity = trace_entity(trace, id);
        const char *name =
            trace_entity_name(trace, entity) + (entity->kind == KIND_TASK ? prefix : 0);
        VECTOR_PUSH(&labels->by_entity, (ProcessLabel){name, labels->sorted.count, 0});
        if (entity_is_process(entity))
            VECTOR_PUSH(&labels->sorted, name);
    }
    VECTOR_SORT(&labels->sorted, compare_names);
    if (!is_complete || labels->sorted.count <= COLORING_COLORS)
        return;
    uint8_t *colors = coloring_choose(trace, count);
    for (EntityId id = 1; id <= count; id++)
        labels->by_entity.items[id - 1].number = colors[id];
    memory_free(colors);
    if (labels->sorted.count > FAMILIES_FROM_ENTITIES)
        number_families(labels, trace);
}

void labels_free(Labels *labels)
{
    VECTOR_FREE(&labels->by_entity);
    VECTOR_FREE(&labels->sorted);
}

ProcessLabel labels_of(const Labels *labels, EntityId process)
{
    return process - 1 < labels->by_entity.count ? labels->by_entity.items[process - 1]
                                                 : (ProcessLabel){"", 0, 0};
}

/* Whether another name has the same first `head` and last `tail` bytes. */
static bool is_ambiguous(const Labels *labels, Span name, size_t head, size_t tail)
{
    size_t low = 0;
    SEARCH_FIRST(low, labels->sorted.count, middle,
                 strncmp(labels->sorted.items[middle], name.start, head) < 0);
    for (size_t i = low; i < labels->sorted.count; i++) {
        const char *other = labels->sorted.items[i];
        if (strncmp(other, name.start, head) != 0)
            break;
        const size_t length = strlen(other);
        if (i - low > MOST_RIVALS ||
            (other != name.start && length > head + tail &&
             memcmp(other + length - tail, name.start + name.length - tail, tail) == 0))
            return true;
    }
    return false;
}

static bool starts_character(Span name, size_t offset)
{
    return offset == name.length || (name.start[offset] & 0xc0) != 0x80;
}

ShortText labels_shorten(const Labels *labels, EntityId process, int width)
{
    const Span name = span_of(labels_of(labels, process).name);
    width = MIN(width, LONGEST_LABEL);
    if (name.length <= LONGEST_LABEL && text_width(name.start) <= width)
        return text_short("%s", name.start);
    const int length = MIN(name.length, INT32_MAX);
    const int kept = MIN(width, length) - 1;
    for (int tail = 0; width >= LEAST_CUT_WIDTH && tail < kept; tail++) {
        const int head = kept - tail;
        if (!starts_character(name, head) || !starts_character(name, length - tail) ||
            is_ambiguous(labels, name, head, tail))
            continue;
        const ShortText label = text_short("%.*s…%s", head, name.start, name.start + length - tail);
        if (text_width(label.text) <= width)
            return label;
    }
    return (ShortText){""};
}
