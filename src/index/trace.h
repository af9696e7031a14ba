/*
 * The index of a trace. The indexer only adds to it, and publishes each part after writing it, so
 * any thread may read at any time. Lists can run a little ahead of trace_event_count().
 */
#ifndef BTFTOP_INDEX_TRACE_H
#define BTFTOP_INDEX_TRACE_H

#include "base/invariant.h"
#include "btf/dialect.h"
#include "btf/recognition.h"
#include "btf/symbols.h"
#include "index/entity.h"
#include "index/event_store.h"
#include "index/findings.h"
#include "index/ordinals.h"

typedef struct {
    const char *key, *value;
} HeaderEntry;

/* What does not depend on the order of the events, and so survives sorting them. */
typedef struct {
    Symbols symbols;
    Arena arena;
    Spill *spill; /* where its arenas, and those of its traces, go; may be NULL */
    PagedArray header;
    FindingList findings[FINDING_CODE_COUNT];
    _Atomic TimeUnit unit;
    _Atomic(const char *) encoding, compression;
    _Atomic Time earliest, latest; /* of all events, also those outside a window */
    atomic_bool has_other_members; /* its archive has more traces, and none was asked for */
    _Atomic uint64_t line_count, lines_out_of_order;
    /* Of a cut: how many first events only set up states, and whether the original went on. */
    _Atomic uint64_t carried_events;
    atomic_bool goes_on;
} TraceFile;

/* Stepping along a row skips the runs of this many events that never mention its name. */
enum { TRACE_SECTION_EVENTS = 4096 };

/* What is known of a name, whichever types it is used with. */
typedef struct {
    _Atomic NameId canonical; /* CS[7] for [1/0007]CS; NAME_NONE if it is itself */
    _Atomic EntityId entity;  /* what it means as a source */
    atomic_bool os_overhead;
    _Atomic Note description;
    Ordinals sections; /* those that mention it */
} NameRecord;

/* A preemption that no line states. */
typedef struct {
    int64_t ordinal; /* of the event that caused it */
    EntityId victim;
} ImpliedPreemption;

typedef struct Trace {
    const TraceFile *file;
    Dialect dialect;
    Reading reading;
    const Image *image; /* that it was loaded from, with its attachments; else NULL */
    /* What keeps changing stays in memory, while the lists may go to the spill. */
    Arena records, lists;
    _Atomic Time from, to;
    atomic_bool has_carried_states;
    PagedArray entities, names, subjects;
    Ordinals preemptions, tags;
    PagedArray implied_preemptions;
    Track tag_instants, stimulus_instants;
    FindingList findings[FINDING_CODE_COUNT];
    /* The index that this one replaced when late events were sorted in. */
    struct Trace *older;
    /* Written by another thread than the rest, so on cache lines of their own. */
    uint8_t gap[64];
    EventStore events;
} Trace;

TraceFile *trace_new_file(Spill *spill);
void trace_free_file(TraceFile *file);
Trace *trace_new(const TraceFile *file, Reading reading);
/* Frees the older ones too. Takes NULL. */
void trace_free(Trace *trace);

static inline const Symbols *trace_symbols(const Trace *trace)
{
    return &trace->file->symbols;
}

static inline TimeUnit trace_unit(const Trace *trace)
{
    return trace->file->unit;
}

static inline TimeRange trace_span(const Trace *trace)
{
    const Time to = trace->to;
    const Time from = trace->from;
    return (TimeRange){from, MAX(from, to)};
}

/* Whether the recording itself ends with the range, and not just a window or a cut of it. */
static inline bool trace_ends_with(const Trace *trace, TimeRange range)
{
    return range.to >= trace->file->latest && !trace->file->goes_on;
}

/* Whether its tasks' jobs are inferred from their switches, rather than recorded. */
static inline bool trace_infers_jobs(const Trace *trace)
{
    return trace->dialect == DIALECT_FREERTOS;
}

static inline uint64_t trace_event_count(const Trace *trace)
{
    return event_store_count(&trace->events);
}

/* Ids run from 1 to this count. */
static inline EntityId trace_entity_count(const Trace *trace)
{
    return paged_count(&trace->entities);
}

/* NULL for ENTITY_NONE. */
static inline const Entity *trace_entity(const Trace *trace, EntityId id)
{
    if (id == ENTITY_NONE)
        return NULL;
    ASSERT_HOT(id <= trace_entity_count(trace));
    const Entity *const *entity = paged_at(&trace->entities, id - 1, sizeof(Entity *));
    return *entity;
}

static inline const char *trace_name(const Trace *trace, NameId name)
{
    return symbols_name(trace_symbols(trace), name);
}

static inline const char *trace_entity_name(const Trace *trace, const Entity *entity)
{
    return trace_name(trace, entity->name);
}

/* Never NULL. */
const NameRecord *trace_name_record(const Trace *trace, NameId name);
NameId trace_canonical_name(const Trace *trace, NameId name);

/* These three return NULL where there is none. */
const Entity *trace_named_entity(const Trace *trace, NameId name);
const Entity *trace_event_target(const Trace *trace, const Event *event);
/* The core that a FreeRTOS target's prefix names. */
const Entity *trace_subject_core(const Trace *trace, SubjectId subject);

/* Missed deadlines are not stored: query/findings/finding_set.h has them with the rest. */
const FindingList *trace_findings(const Trace *trace, FindingCode code);

/* The instance as it should be shown: FreeRTOS tasks have none. */
int64_t trace_shown_instance(const Entity *entity, int64_t instance);

/* One for each subject; the builder's to write. */
typedef struct {
    _Atomic EntityId entity, core;
} SubjectRecord;

#endif
