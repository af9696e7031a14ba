#include "btf/mapping.h"

static const struct {
    const char *key;
    MappingTable table;
    bool one_line;
} KEYS[] = {
    {"typeTable", TABLE_TYPES, false},
    {"entityType", TABLE_TYPES, false},
    {"entityTable", TABLE_ENTITIES, false},
    {"entityTypeTable", TABLE_ENTITY_TYPES, false},
    {"typeMapping", TABLE_TYPES, true},
    {"entityMapping", TABLE_ENTITIES, true},
    {"entityTypeMapping", TABLE_ENTITY_TYPES, true},
};

static bool parse_id(Span text, int64_t *id)
{
    return span_count_digits(text) == text.length && span_to_integer(text, id);
}

/* What the table gives for the text; `otherwise` if it is no id, or an unknown one. */
static uint32_t look_up(const Mapping *mapping, MappingTable table, Span text, uint32_t otherwise,
                        NameId *unknown)
{
    int64_t id = 0;
    if (!parse_id(text, &id))
        return otherwise;
    const uint64_t found = map_get(&mapping->entries, (MapKey){table, id});
    /* Without an entity table, a name may well be a number. */
    if (found == 0 && (table == TABLE_TYPES || mapping->has_entity_ids))
        *unknown = interner_add(&mapping->symbols->names, text);
    return found != 0 ? found : otherwise;
}

static bool add_entry(Mapping *mapping, MappingTable table, Span key, Span value)
{
    Symbols *symbols = mapping->symbols;
    int64_t id = 0;
    if (value.length == 0 || table == TABLE_NONE)
        return false;
    if (table == TABLE_ENTITY_TYPES) {
        NameId unknown = NAME_NONE;
        const TypeId type =
            look_up(mapping, TABLE_TYPES, key, symbols_add_type(symbols, key), &unknown);
        id =
            look_up(mapping, TABLE_ENTITIES, value, interner_add(&symbols->names, value), &unknown);
        if (type != TYPE_NONE)
            map_put(&mapping->entries, (MapKey){table, id}, type);
    } else if (parse_id(key, &id)) {
        map_put(&mapping->entries, (MapKey){table, id},
                table == TABLE_TYPES ? symbols_add_type(symbols, value)
                                     : interner_add(&symbols->names, value));
        mapping->has_entity_ids |= table == TABLE_ENTITIES;
    } else {
        return false;
    }
    mapping->generation++;
    return true;
}

MappingResult mapping_take(Mapping *mapping, Span key, Span value)
{
    MappingTable table = mapping->open_table;
    if (span_starts_with(key, "-")) {
        key = key.length > 1 ? span_skip(key, 1) : span_take_word(&value);
        if (table == TABLE_NONE || span_starts_with(key, "-")) /* a rule of dashes */
            return key.length > 0 && !span_starts_with(key, "-") && value.length > 0
                       ? MAPPING_MALFORMED
                       : MAPPING_TAKEN;
    } else {
        size_t i = 0;
        while (i < COUNT_OF(KEYS) && !span_is(key, KEYS[i].key))
            i++;
        if (i == COUNT_OF(KEYS))
            return MAPPING_OTHER;
        table = KEYS[i].table;
        if (!KEYS[i].one_line) {
            mapping->open_table = table;
            return MAPPING_TAKEN;
        }
        key = span_take_word(&value);
    }
    return add_entry(mapping, table, key, value) ? MAPPING_TAKEN : MAPPING_MALFORMED;
}

static NameId resolve_name(const Mapping *mapping, NameId name, NameId *unknown)
{
    const Span text = interner_get(&mapping->symbols->names, name);
    return look_up(mapping, TABLE_ENTITIES, text, name, unknown);
}

static SubjectId resolve_subject(const Mapping *mapping, SubjectId id, NameId *unknown)
{
    Subject subject = symbols_subject(mapping->symbols, id);
    NameId unknown_type = NAME_NONE;
    subject.name = resolve_name(mapping, subject.name, unknown);
    subject.type =
        look_up(mapping, TABLE_TYPES, interner_get(&mapping->symbols->types, subject.type),
                subject.type, &unknown_type);
    const TypeId declared = map_get(&mapping->entries, (MapKey){TABLE_ENTITY_TYPES, subject.name});
    if (declared != TYPE_NONE && (subject.type == TYPE_NONE || unknown_type != NAME_NONE))
        subject.type = declared;
    if (unknown_type != NAME_NONE)
        *unknown = unknown_type;
    return symbols_add_subject(mapping->symbols, subject);
}

static inline const MappedId *resolve(const Mapping *mapping, MappedIds *answers, uint32_t id,
                                      uint32_t (*compute)(const Mapping *, uint32_t, NameId *))
{
    while (UNLIKELY(answers->count <= id))
        VECTOR_PUSH(answers, (MappedId){.generation = UINT64_MAX});
    MappedId *answer = &answers->items[id];
    if (UNLIKELY(answer->generation != mapping->generation)) {
        *answer = (MappedId){.generation = mapping->generation};
        answer->id = compute(mapping, id, &answer->unknown);
    }
    return answer;
}

NameId mapping_resolve(Mapping *mapping, Event *event)
{
    const MappedId *source = resolve(mapping, &mapping->sources, event->source, resolve_name);
    const MappedId *subject = resolve(mapping, &mapping->subjects, event->subject, resolve_subject);
    event->source = source->id;
    event->subject = subject->id;
    if (event->verb == VERB_SET_EVENT && note_kind(event->note) == NOTE_INTEGER) {
        ShortText scratch;
        NameId unknown = NAME_NONE;
        const Span id = span_of(symbols_note(mapping->symbols, event->note, &scratch));
        const NameId task = look_up(mapping, TABLE_ENTITIES, id, NAME_NONE, &unknown);
        if (task != NAME_NONE && unknown == NAME_NONE)
            event->note = note_from_text(&mapping->symbols->notes,
                                         interner_get(&mapping->symbols->names, task));
    }
    return subject->unknown != NAME_NONE ? subject->unknown : source->unknown;
}

void mapping_free(Mapping *mapping)
{
    map_free(&mapping->entries);
    VECTOR_FREE(&mapping->sources);
    VECTOR_FREE(&mapping->subjects);
}
