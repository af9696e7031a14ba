#include "query/diagnosis/stored_diagnoses.h"

enum { HAS_JOB = 1, IS_OPEN = 2, IS_ABANDONED = 4, IS_DOUBTFUL = 8, IS_GROWING = 16 };

static void put_occurrence(Buffer *out, const Occurrence *occurrence)
{
    const int64_t numbers[] = {occurrence->range.from,  occurrence->range.to,
                               occurrence->value,       occurrence->instance,
                               occurrence->change_time, occurrence->change_index,
                               occurrence->culprit_time};
    const Entity *const entities[] = {occurrence->lock, occurrence->holder, occurrence->core,
                                      occurrence->culprit};
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        wire_put_signed(out, numbers[i]);
    for (size_t i = 0; i < COUNT_OF(entities); i++)
        trace_image_put_entity(out, entities[i]);
    wire_put(out, (occurrence->has_job ? HAS_JOB : 0) | (occurrence->is_open ? IS_OPEN : 0) |
                      (occurrence->is_abandoned ? IS_ABANDONED : 0) |
                      (occurrence->is_doubtful ? IS_DOUBTFUL : 0) |
                      (occurrence->is_growing ? IS_GROWING : 0));
}

static void get_occurrence(const Trace *trace, WireReader *in, Occurrence *occurrence)
{
    occurrence->range.from = wire_get_signed(in);
    occurrence->range.to = wire_get_signed(in);
    occurrence->value = wire_get_signed(in);
    occurrence->instance = wire_get_signed(in);
    occurrence->change_time = wire_get_signed(in);
    occurrence->change_index = wire_get_signed(in);
    occurrence->culprit_time = wire_get_signed(in);
    occurrence->lock = trace_image_get_entity(trace, in);
    occurrence->holder = trace_image_get_entity(trace, in);
    occurrence->core = trace_image_get_entity(trace, in);
    occurrence->culprit = trace_image_get_entity(trace, in);
    const uint64_t flags = wire_get(in);
    occurrence->has_job = flags & HAS_JOB;
    occurrence->is_open = flags & IS_OPEN;
    occurrence->is_abandoned = flags & IS_ABANDONED;
    occurrence->is_doubtful = flags & IS_DOUBTFUL;
    occurrence->is_growing = flags & IS_GROWING;
}

static void put_cause(Buffer *out, const BlamePart *cause)
{
    wire_put(out, cause->cause);
    trace_image_put_entity(out, cause->entity);
    wire_put(out, cause->by);
    wire_put_signed(out, cause->time);
    wire_put_signed(out, cause->longest);
    wire_put_signed(out, cause->at);
}

static void get_cause(const Trace *trace, WireReader *in, BlamePart *cause)
{
    cause->cause = wire_get_below(in, CAUSE_COUNT);
    cause->entity = trace_image_get_entity(trace, in);
    cause->by = wire_get_below(in, interner_count(&trace_symbols(trace)->names));
    cause->time = wire_get_signed(in);
    cause->longest = wire_get_signed(in);
    cause->at = wire_get_signed(in);
}

static void put_diagnosis(Buffer *out, const Diagnosis *diagnosis)
{
    wire_put(out, diagnosis->code);
    trace_image_put_entity(out, diagnosis->entity);
    wire_put(out, diagnosis->count);
    wire_put(out, diagnosis->occurrences.count);
    for (size_t i = 0; i < diagnosis->occurrences.count; i++)
        put_occurrence(out, &diagnosis->occurrences.items[i]);
    wire_put(out, diagnosis->worst);
    wire_put(out, diagnosis->line);
    wire_put_signed(out, diagnosis->usual);
    wire_put(out, diagnosis->jobs);
    wire_put_signed(out, diagnosis->own_time);
    put_cause(out, &diagnosis->cause);
    wire_put(out, diagnosis->others.count);
    for (size_t i = 0; i < diagnosis->others.count; i++)
        trace_image_put_entity(out, diagnosis->others.items[i]);
    wire_put_double(out, diagnosis->weight);
    wire_put(out, diagnosis->first_folded);
    wire_put(out, diagnosis->folded_count);
}

static Diagnosis get_diagnosis(const Trace *trace, WireReader *in, size_t all)
{
    Diagnosis diagnosis = {.code = wire_get_below(in, DIAGNOSIS_CODE_COUNT)};
    diagnosis.entity = trace_image_get_entity(trace, in);
    diagnosis.count = wire_get(in);
    const size_t count = wire_get_count(in);
    VECTOR_RESERVE(&diagnosis.occurrences, count);
    while (diagnosis.occurrences.count < count)
        get_occurrence(trace, in, &diagnosis.occurrences.items[diagnosis.occurrences.count++]);
    diagnosis.worst = wire_get_below(in, count);
    diagnosis.line = wire_get(in);
    diagnosis.usual = wire_get_signed(in);
    diagnosis.jobs = wire_get(in);
    diagnosis.own_time = wire_get_signed(in);
    get_cause(trace, in, &diagnosis.cause);
    for (size_t left = wire_get_count(in); left > 0; left--)
        VECTOR_PUSH(&diagnosis.others, trace_image_get_entity(trace, in));
    diagnosis.weight = wire_get_double(in);
    diagnosis.first_folded = wire_get_below(in, all + 1);
    diagnosis.folded_count = wire_get_below(in, all + 1 - diagnosis.first_folded);
    return diagnosis;
}

void stored_diagnoses_attach(const Diagnoses *diagnoses, ImageWriter *writer)
{
    Buffer out = {0};
    wire_put(&out, diagnoses->list.count);
    for (size_t i = 0; i < diagnoses->list.count; i++)
        put_diagnosis(&out, &diagnoses->list.items[i]);
    wire_put(&out, diagnoses->count);
    size_t periods = diagnoses->periods.count;
    while (periods > 0 && diagnoses->periods.items[periods - 1] == TIME_UNKNOWN)
        periods--;
    wire_put(&out, periods);
    for (size_t i = 0; i < periods; i++)
        wire_put_signed(&out, diagnoses->periods.items[i]);
    trace_image_put_entity(&out, diagnoses->busiest_core);
    trace_image_put_entity(&out, diagnoses->most_at_risk);
    trace_image_put_entity(&out, diagnoses->background_task);
    wire_put_double(&out, diagnoses->load);
    wire_put_double(&out, diagnoses->risk);
    image_writer_attach(writer, trace_image_key(ATTACHED_DIAGNOSES, 0, 0), buffer_span(&out));
    buffer_free(&out);
}

bool stored_diagnoses_recall(const Trace *trace, Diagnoses *diagnoses)
{
    WireReader in;
    if (!trace_image_recall(trace, trace_image_key(ATTACHED_DIAGNOSES, 0, 0), &in))
        return false;
    const size_t all = wire_get_count(&in);
    while (diagnoses->list.count < all)
        VECTOR_PUSH(&diagnoses->list, get_diagnosis(trace, &in, all));
    diagnoses->count = wire_get_below(&in, all + 1);
    for (size_t left = wire_get_count(&in); left > 0; left--)
        VECTOR_PUSH(&diagnoses->periods, wire_get_signed(&in));
    diagnoses->busiest_core = trace_image_get_entity(trace, &in);
    diagnoses->most_at_risk = trace_image_get_entity(trace, &in);
    diagnoses->background_task = trace_image_get_entity(trace, &in);
    diagnoses->load = wire_get_double(&in);
    diagnoses->risk = wire_get_double(&in);
    trace_image_end_recall(&in);
    return true;
}
