#include "index/trace.h"

#include "base/memory.h"

/* Lists are written at their ends, which had better be in memory. */
enum { RESIDENT_ONE_IN = 8, MOST_RESIDENT_BYTES = 64 << 20 };

TraceFile *trace_new_file(Spill *spill)
{
    TraceFile *file = memory_alloc(sizeof *file);
    symbols_init(&file->symbols);
    file->spill = file->arena.spill = file->symbols.notes.arena.spill = spill;
    file->unit = UNIT_NS;
    file->earliest = TIME_MAX;
    file->latest = TIME_MIN;
    file->encoding = "UTF-8";
    file->compression = "none";
    return file;
}

void trace_free_file(TraceFile *file)
{
    symbols_free(&file->symbols);
    arena_free(&file->arena);
    memory_free(file);
}

Trace *trace_new(const TraceFile *file, Reading reading)
{
    Trace *trace = memory_alloc(sizeof *trace);
    trace->file = file;
    trace->dialect = reading.dialect;
    trace->reading = reading;
    trace->lists =
        (Arena){.spill = file->spill,
                .resident_bytes = MIN(memory_ceiling() / RESIDENT_ONE_IN, MOST_RESIDENT_BYTES)};
    trace->tag_instants.number = entity_track_number(ENTITY_NONE, TRACK_STATES);
    trace->stimulus_instants.number = entity_track_number(ENTITY_NONE, TRACK_INSTANTS);
    event_store_use_spill(&trace->events, file->spill);
    return trace;
}

void trace_free(Trace *trace)
{
    while (trace != NULL) {
        Trace *older = trace->older;
        arena_free(&trace->records);
        arena_free(&trace->lists);
        event_store_free(&trace->events);
        memory_free(trace);
        trace = older;
    }
}

const NameRecord *trace_name_record(const Trace *trace, NameId name)
{
    static const NameRecord UNUSED_NAME;
    if (name >= paged_count(&trace->names))
        return &UNUSED_NAME;
    return paged_at(&trace->names, name, sizeof(NameRecord));
}

NameId trace_canonical_name(const Trace *trace, NameId name)
{
    const NameId canonical = trace_name_record(trace, name)->canonical;
    return canonical != NAME_NONE ? canonical : name;
}

const Entity *trace_named_entity(const Trace *trace, NameId name)
{
    return trace_entity(trace, trace_name_record(trace, trace_canonical_name(trace, name))->entity);
}

static const SubjectRecord *subject_record(const Trace *trace, SubjectId subject)
{
    return paged_at(&trace->subjects, subject, sizeof(SubjectRecord));
}

const Entity *trace_event_target(const Trace *trace, const Event *event)
{
    const EntityId named = subject_record(trace, event->subject)->entity;
    return trace_entity(trace, named != ENTITY_NONE ? named : event->related);
}

const Entity *trace_subject_core(const Trace *trace, SubjectId subject)
{
    return trace_entity(trace, subject_record(trace, subject)->core);
}

const FindingList *trace_findings(const Trace *trace, FindingCode code)
{
    return FINDING_INFO[code].is_of_file ? &trace->file->findings[code] : &trace->findings[code];
}

int64_t trace_shown_instance(const Entity *entity, int64_t instance)
{
    const bool counted =
        entity != NULL && !entity->has_inferred_jobs &&
        (entity_is_process(entity) || entity->kind == KIND_RUNNABLE || entity->kind == KIND_CALL);
    return counted ? instance : INSTANCE_NONE;
}
