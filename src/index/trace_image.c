#include "index/trace_image.h"

#include "base/memory.h"
#include "btf/limits.h"
#include "index/unknown_time.h"

/* Each part is saved and loaded by a pair of functions, which must agree on the order. */

typedef struct {
    ImageWriter *writer;
    Spill *spill;
    Buffer bytes;
} Saving;

typedef struct {
    const Image *image;
    WireReader in;
    TraceFile *file;
    Trace *trace;
    EntityId entity_count;
} Loading;

static void put(Saving *saving, uint64_t value)
{
    wire_put(&saving->bytes, value);
}

static void put_time(Saving *saving, Time time)
{
    wire_put_signed(&saving->bytes, time);
}

static void put_text(Saving *saving, const char *text)
{
    wire_put_text(&saving->bytes, span_of(text));
}

static void put_array(Saving *saving, const PagedArray *array)
{
    if (saving->spill != NULL)
        spill_count_jump(saving->spill);
    paged_save(array, saving->writer, &saving->bytes);
}

static void get_array(Loading *loading, PagedArray *array)
{
    paged_load(array, loading->image, &loading->in);
}

static const char *get_text(Loading *loading)
{
    return wire_get_text(&loading->in).start;
}

static uint32_t get_symbol(Loading *loading, const Interner *table)
{
    return wire_get_below(&loading->in, interner_count(table));
}

static NameId get_name(Loading *loading)
{
    return get_symbol(loading, &loading->file->symbols.names);
}

static EntityId get_id(Loading *loading)
{
    return wire_get_below(&loading->in, loading->entity_count + 1);
}

static void save_ordinals(Saving *saving, const Ordinals *list)
{
    put(saving, ordinals_count(list));
    put_array(saving, &list->blocks);
}

static void load_ordinals(Loading *loading, Ordinals *list)
{
    atomic_init(&list->count, wire_get(&loading->in));
    get_array(loading, &list->blocks);
}

static void save_track(Saving *saving, const Track *track)
{
    put(saving, track_count(track));
    put(saving, track->carried);
    put(saving, track->keying);
    put_array(saving, &track->blocks);
}

static void load_track(Loading *loading, Track *track)
{
    atomic_init(&track->count, wire_get(&loading->in));
    atomic_init(&track->carried, wire_get(&loading->in));
    track->keying = wire_get_below(&loading->in, KEY_PEER_AND_INSTANCE + 1);
    get_array(loading, &track->blocks);
    if ((track_count(track) == 0) != (paged_count(&track->blocks) == 0))
        wire_fail(&loading->in);
}

static void save_findings(Saving *saving, const FindingList *lists)
{
    for (FindingCode code = 0; code < FINDING_CODE_COUNT; code++) {
        put(saving, lists[code].count);
        put_array(saving, &lists[code].kept);
    }
}

static void load_findings(Loading *loading, FindingList *lists)
{
    for (FindingCode code = 0; code < FINDING_CODE_COUNT; code++) {
        lists[code].count = wire_get(&loading->in);
        get_array(loading, &lists[code].kept);
    }
}

static void save_symbols(Saving *saving, const Symbols *symbols)
{
    const Interner *const tables[] = {&symbols->names, &symbols->types, &symbols->verbs,
                                      &symbols->subjects, &symbols->notes.interned};
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        interner_save(tables[i], &saving->bytes);
    put_array(saving, &symbols->notes.pages);
}

static void load_symbols(Loading *loading, Symbols *symbols)
{
    Interner *const tables[] = {&symbols->names, &symbols->types, &symbols->verbs,
                                &symbols->subjects, &symbols->notes.interned};
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        interner_load(tables[i], &loading->in);
    get_array(loading, &symbols->notes.pages);
}

static void save_file(Saving *saving, const TraceFile *file)
{
    save_symbols(saving, &file->symbols);
    put(saving, paged_count(&file->header));
    for (size_t i = 0; i < paged_count(&file->header); i++) {
        const HeaderEntry *entry = paged_at(&file->header, i, sizeof *entry);
        put_text(saving, entry->key);
        put_text(saving, entry->value);
    }
    save_findings(saving, file->findings);
    put(saving, file->unit);
    put_text(saving, file->encoding);
    put_text(saving, file->compression);
    put_time(saving, file->earliest);
    put_time(saving, file->latest);
    put(saving, file->has_other_members);
    put(saving, file->line_count);
    put(saving, file->lines_out_of_order);
    put(saving, file->carried_events);
    put(saving, file->goes_on);
}

static void load_file(Loading *loading, TraceFile *file)
{
    WireReader *in = &loading->in;
    load_symbols(loading, &file->symbols);
    for (size_t left = wire_get_below(in, LIMIT_HEADER_ENTRIES + 1); left > 0; left--) {
        HeaderEntry entry = {.key = get_text(loading)};
        entry.value = get_text(loading);
        paged_push(&file->header, &file->arena, &entry, sizeof entry);
    }
    load_findings(loading, file->findings);
    file->unit = wire_get_below(in, UNIT_COUNT);
    file->encoding = get_text(loading);
    file->compression = get_text(loading);
    file->earliest = wire_get_signed(in);
    file->latest = wire_get_signed(in);
    file->has_other_members = wire_get(in);
    file->line_count = wire_get(in);
    file->lines_out_of_order = wire_get(in);
    file->carried_events = wire_get(in);
    file->goes_on = wire_get(in);
}

static void save_entity(Saving *saving, const Entity *entity)
{
    const uint64_t fields[] = {entity->kind,
                               entity->type,
                               entity->name,
                               entity->caller,
                               entity->runnable,
                               entity->idle,
                               entity->has_inferred_jobs,
                               entity->is_tick,
                               entity->parent,
                               entity->has_activations,
                               entity->is_signalling,
                               entity->has_written_states,
                               entity->earlier_core,
                               entity->event_count};
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        put(saving, fields[i]);
    put_time(saving, entity->known_from);
    put_time(saving, entity->created_at);
    put_time(saving, entity->deleted_at);
    put(saving, entity->creator);
    for (size_t i = 0; i < ENTITY_MOST_USERS; i++) {
        put(saving, entity->givers[i]);
        put(saving, entity->takers[i]);
    }
    for (TrackRole role = 0; role < TRACK_ROLE_COUNT; role++) {
        put(saving, entity_track(entity, role) != NULL);
        if (entity_track(entity, role) != NULL)
            save_track(saving, entity_track(entity, role));
    }
    const ValueRanges *ranges = entity->value_ranges;
    put(saving, ranges != NULL);
    for (size_t level = 0; ranges != NULL && level < VALUE_LEVELS; level++)
        put_array(saving, &ranges->levels[level]);
}

static void load_entity(Loading *loading, Entity *entity)
{
    WireReader *in = &loading->in;
    Arena *records = &loading->trace->records;
    entity->kind = wire_get_below(in, KIND_COUNT);
    entity->type = get_symbol(loading, &loading->file->symbols.types);
    entity->name = get_name(loading);
    entity->caller = get_name(loading);
    entity->runnable = get_id(loading);
    entity->idle = wire_get(in);
    entity->has_inferred_jobs = wire_get(in);
    entity->is_tick = wire_get(in);
    entity->parent = get_id(loading);
    entity->has_activations = wire_get(in);
    entity->is_signalling = wire_get(in);
    entity->has_written_states = wire_get(in);
    entity->earlier_core = get_id(loading);
    entity->event_count = wire_get(in);
    entity->known_from = wire_get_signed(in);
    entity->created_at = wire_get_signed(in);
    entity->deleted_at = wire_get_signed(in);
    entity->creator = get_id(loading);
    for (size_t i = 0; i < ENTITY_MOST_USERS; i++) {
        entity->givers[i] = get_id(loading);
        entity->takers[i] = get_id(loading);
    }
    for (TrackRole role = 0; role < TRACK_ROLE_COUNT; role++) {
        if (!wire_get(in))
            continue;
        Track *track = arena_alloc(records, TRACK_READER_BYTES);
        atomic_init(&entity->tracks[role], track);
        track->number = entity_track_number(entity->id, role);
        load_track(loading, track);
    }
    unknown_time_link(entity);
    ValueRanges *ranges = wire_get(in) ? arena_alloc(records, sizeof *ranges) : NULL;
    atomic_init(&entity->value_ranges, ranges);
    for (size_t level = 0; ranges != NULL && level < VALUE_LEVELS; level++)
        get_array(loading, &ranges->levels[level]);
}

static void save_records(Saving *saving, const Trace *trace)
{
    put(saving, trace_entity_count(trace));
    for (EntityId id = 1; id <= trace_entity_count(trace); id++)
        save_entity(saving, trace_entity(trace, id));

    put(saving, paged_count(&trace->names));
    for (NameId name = 0; name < paged_count(&trace->names); name++) {
        const NameRecord *record = trace_name_record(trace, name);
        put(saving, record->canonical);
        put(saving, record->entity);
        put(saving, record->os_overhead);
        put(saving, record->description);
        save_ordinals(saving, &record->sections);
    }

    put(saving, paged_count(&trace->subjects));
    for (SubjectId subject = 0; subject < paged_count(&trace->subjects); subject++) {
        const SubjectRecord *record = paged_at(&trace->subjects, subject, sizeof *record);
        put(saving, record->entity);
        put(saving, record->core);
    }
}

static void load_records(Loading *loading, Trace *trace)
{
    WireReader *in = &loading->in;
    loading->entity_count = wire_get_below(in, 2 * LIMIT_ENTITIES);
    /* Side by side, since the first screen goes through them all several times. */
    Entity *entities = arena_alloc(&trace->records, loading->entity_count * sizeof *entities);
    for (EntityId id = 1; id <= loading->entity_count && !in->has_failed; id++) {
        Entity *entity = &entities[id - 1];
        entity->id = id;
        load_entity(loading, entity);
        paged_push(&trace->entities, &trace->records, &entity, sizeof(Entity *));
    }

    paged_extend(&trace->names, &trace->records, wire_get_count(in), sizeof(NameRecord));
    for (NameId name = 0; name < paged_count(&trace->names); name++) {
        NameRecord *record = paged_at(&trace->names, name, sizeof *record);
        atomic_init(&record->canonical, get_name(loading));
        atomic_init(&record->entity, get_id(loading));
        atomic_init(&record->os_overhead, wire_get(in));
        atomic_init(&record->description, wire_get(in));
        load_ordinals(loading, &record->sections);
    }

    paged_extend(&trace->subjects, &trace->records, wire_get_count(in), sizeof(SubjectRecord));
    for (SubjectId subject = 0; subject < paged_count(&trace->subjects); subject++) {
        SubjectRecord *record = paged_at(&trace->subjects, subject, sizeof *record);
        atomic_init(&record->entity, get_id(loading));
        atomic_init(&record->core, get_id(loading));
    }
}

static void save_lists(Saving *saving, const Trace *trace)
{
    put_time(saving, trace->from);
    put_time(saving, trace->to);
    put(saving, trace->has_carried_states);
    save_ordinals(saving, &trace->preemptions);
    save_ordinals(saving, &trace->tags);
    put_array(saving, &trace->implied_preemptions);

    save_track(saving, &trace->tag_instants);
    save_track(saving, &trace->stimulus_instants);
    save_findings(saving, trace->findings);
    put(saving, trace_event_count(trace));
    put_array(saving, &trace->events.blocks);
    put_array(saving, &trace->events.shapes.list);
}

static void load_lists(Loading *loading, Trace *trace)
{
    trace->from = wire_get_signed(&loading->in);
    trace->to = wire_get_signed(&loading->in);
    trace->has_carried_states = wire_get(&loading->in);
    load_ordinals(loading, &trace->preemptions);
    load_ordinals(loading, &trace->tags);
    get_array(loading, &trace->implied_preemptions);

    load_track(loading, &trace->tag_instants);
    load_track(loading, &trace->stimulus_instants);
    load_findings(loading, trace->findings);
    trace->events.published = wire_get(&loading->in);
    get_array(loading, &trace->events.blocks);
    get_array(loading, &trace->events.shapes.list);
}

void trace_image_save(const Trace *trace, ImageWriter *writer, Progress *progress)
{
    const Arena *const arenas[] = {&trace->lists, &trace->events.pages, &trace->events.directory,
                                   &trace->file->arena, &trace->file->symbols.notes.arena};
    for (size_t i = 0; progress != NULL && i < COUNT_OF(arenas); i++)
        for (size_t slab = 0; slab < arenas[i]->slabs.count; slab++)
            progress->total += arenas[i]->slabs.items[slab].size;
    for (size_t i = 0; i < COUNT_OF(arenas); i++)
        image_writer_add_arena(writer, arenas[i], progress);

    Saving saving = {.writer = writer, .spill = trace->file->spill};
    save_file(&saving, trace->file);
    put(&saving, trace->reading.dialect);
    put(&saving, trace->reading.has_one_core);
    put(&saving, trace->reading.only_core);
    save_records(&saving, trace);
    save_lists(&saving, trace);
    image_writer_attach(writer, trace_image_key(ATTACHED_TRACE, 0, 0), buffer_span(&saving.bytes));
    buffer_free(&saving.bytes);
}

Trace *trace_image_load(const Image *image, TraceFile *file)
{
    Loading loading = {.image = image, .file = file};
    if (!image_try_find(image, trace_image_key(ATTACHED_TRACE, 0, 0), &loading.in.rest))
        return NULL;
    /* The rows, labels and catalog that follow take about as much as the records do here. */
    memory_expect(loading.in.rest.length * 2);
    load_file(&loading, file);
    Reading reading = {.dialect = wire_get_below(&loading.in, DIALECT_COUNT)};
    reading.has_one_core = wire_get(&loading.in);
    reading.only_core = get_name(&loading);
    Trace *trace = loading.trace = trace_new(file, reading);
    trace->image = image;
    load_records(&loading, trace);
    load_lists(&loading, trace);
    if (!loading.in.has_failed && loading.in.rest.length == 0)
        return trace;
    trace_free(trace);
    return NULL;
}

bool trace_image_recall(const Trace *trace, MapKey key, WireReader *in)
{
    *in = (WireReader){.has_failed = false};
    return trace->image != NULL && image_find(trace->image, key, &in->rest);
}

void trace_image_end_recall(const WireReader *in)
{
    if (in->has_failed)
        image_report_damage();
}

void trace_image_put_entity(Buffer *out, const Entity *entity)
{
    wire_put(out, entity != NULL ? entity->id : ENTITY_NONE);
}

const Entity *trace_image_get_entity(const Trace *trace, WireReader *in)
{
    const uint64_t id = wire_get(in);
    if (id <= trace_entity_count(trace))
        return trace_entity(trace, id);
    wire_fail(in);
    return NULL;
}
