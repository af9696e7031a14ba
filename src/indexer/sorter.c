#include "indexer/sorter.h"

#include "indexer/late_events.h"

enum {
    HELD_EVENTS = 256,
    MERGE_BATCH_EVENTS = 1024,
    /* A live trace spends at most one part in this many on merging. */
    MERGE_REST_FACTOR = 5,
};

struct Sorter {
    SorterSetup setup;
    Trace *trace;
    Builder *builder;
    Recognition recognition;
    Reading reading;
    VECTOR(Event) held;
    Arena held_notes, spare_notes; /* held events outlive the chunks that lent them their notes */
    Time released;                 /* the time of the last event that the builder got */
    bool has_released;
    LateEvents late;
    int64_t next_merge_ms;
    /* Of a merge that was given up. */
    uint64_t abandoned, failure_line;
    const char *failure;
};

static Trace *new_trace(const Sorter *sorter)
{
    return trace_new(sorter->setup.file, sorter->reading);
}

static Builder *new_builder(const Sorter *sorter, Trace *trace)
{
    return builder_new(trace, &sorter->setup.file->symbols, sorter->setup.packer,
                       sorter->setup.options);
}

static void publish(Sorter *sorter, Trace *trace, Builder *builder)
{
    if (sorter->builder != NULL)
        builder_free(sorter->builder);
    sorter->trace = trace;
    sorter->builder = builder;
    packer_drain(sorter->setup.packer);
    Trace *older = atomic_load(sorter->setup.current);
    /* Once published, the link to the older one is the watcher's to clear. */
    const bool is_unwatched = sorter->setup.options->is_unwatched;
    trace->older = is_unwatched ? NULL : older;
    *sorter->setup.current = trace;
    if (is_unwatched)
        trace_free(older);
}

Sorter *sorter_new(SorterSetup setup)
{
    Sorter *sorter = memory_alloc(sizeof *sorter);
    sorter->setup = setup;
    sorter->reading = recognition_conclude(&sorter->recognition, setup.options->dialect);
    sorter->released = TIME_MIN;
    sorter->late.symbols = &setup.file->symbols;
    sorter->late.spill = setup.file->spill;
    Trace *trace = new_trace(sorter);
    publish(sorter, trace, new_builder(sorter, trace));
    return sorter;
}

void sorter_free(Sorter *sorter)
{
    builder_free(sorter->builder);
    recognition_free(&sorter->recognition);
    VECTOR_FREE(&sorter->held);
    arena_free(&sorter->held_notes);
    arena_free(&sorter->spare_notes);
    late_events_free(&sorter->late);
    memory_free(sorter);
}

/* Builds a new trace from the present one's events and the late ones. If that fails, the one that
 * has more events stays. */
static bool rebuild(Sorter *sorter)
{
    packer_drain(sorter->setup.packer);
    sorter->has_released = true;
    Trace *trace = new_trace(sorter);
    Builder *builder = new_builder(sorter, trace);
    LateMerge *merge = late_events_merge(&sorter->late, &sorter->trace->events);
    Event *batch = memory_alloc(MERGE_BATCH_EVENTS * sizeof *batch);
    bool complete = true;
    for (size_t count = 1; count > 0 && complete;) {
        count = late_events_take(merge, batch, MERGE_BATCH_EVENTS);
        complete =
            builder_add(builder, batch, count, true) && !source_cancelled(sorter->setup.source);
        packer_drain(sorter->setup.packer);
        if (count > 0)
            sorter->released = MAX(sorter->released, batch[count - 1].time);
    }
    memory_free(batch);
    late_events_end_merge(merge);
    if (complete || trace_event_count(trace) >= trace_event_count(sorter->trace)) {
        publish(sorter, trace, builder);
    } else {
        sorter->abandoned = sorter->late.count;
        sorter->failure = builder_failure(builder, &sorter->failure_line);
        builder_free(builder);
        trace_free(trace);
    }
    late_events_free(&sorter->late);
    return complete;
}

/* Reads the trace again if the events so far call for another reading. */
static bool settle_reading(Sorter *sorter)
{
    const Reading before = sorter->reading;
    const Reading now = sorter->reading =
        recognition_conclude(&sorter->recognition, sorter->setup.options->dialect);
    if (now.dialect == before.dialect && now.has_one_core == before.has_one_core &&
        now.only_core == before.only_core)
        return true;
    if (!sorter->has_released) {
        Trace *trace = new_trace(sorter);
        publish(sorter, trace, new_builder(sorter, trace));
        return true;
    }
    /* The late events may lie beyond those that are held. */
    for (; sorter->held.count > 0; sorter->held.count--)
        late_events_add(&sorter->late, &sorter->held.items[sorter->held.count - 1]);
    return rebuild(sorter);
}

static bool is_decided(const Sorter *sorter)
{
    return sorter->recognition.events == RECOGNITION_EVENTS ||
           sorter->setup.options->dialect == DIALECT_STANDARD;
}

static bool recognise(Sorter *sorter, const Event *events, size_t count)
{
    for (size_t i = 0; i < count && !is_decided(sorter); i++)
        recognition_add(&sorter->recognition, &sorter->setup.file->symbols, &events[i]);
    return !is_decided(sorter) || settle_reading(sorter);
}

static bool release(Sorter *sorter, Event *events, size_t count, bool lent)
{
    sorter->has_released |= count > 0;
    if (count > 0)
        sorter->released = events[count - 1].time;
    return builder_add(sorter->builder, events, count, lent);
}

static void hold_note(Sorter *sorter, Event *event)
{
    if (UNLIKELY(note_is_lent(event->note)))
        event->note =
            note_lend(arena_copy(&sorter->held_notes, span_of(note_lent_text(event->note))));
}

static void drop_released_notes(Sorter *sorter)
{
    const Arena outgrown = sorter->held_notes;
    sorter->held_notes = sorter->spare_notes;
    sorter->spare_notes = outgrown;
    for (size_t i = 0; outgrown.slabs.count > 0 && i < sorter->held.count; i++)
        hold_note(sorter, &sorter->held.items[i]);
    arena_clear(&sorter->spare_notes);
}

static bool release_held(Sorter *sorter, size_t keep)
{
    if (sorter->held.count <= keep)
        return true;
    const size_t count = sorter->held.count - keep;
    const bool added = release(sorter, sorter->held.items, count, false);
    memmove(sorter->held.items, sorter->held.items + count, keep * sizeof(Event));
    sorter->held.count = keep;
    drop_released_notes(sorter);
    return added;
}

static void insert(Sorter *sorter, const Event *event)
{
    Event *held = sorter->held.items;
    size_t place = sorter->held.count;
    if (sorter->setup.keep_everything || event->time < sorter->released ||
        (place > HELD_EVENTS && held[place - HELD_EVENTS - 1].time > event->time)) {
        late_events_add(&sorter->late, event);
        return;
    }
    for (; place > 0 && held[place - 1].time > event->time; place--)
        held[place] = held[place - 1];
    held[place] = *event;
    hold_note(sorter, &held[place]);
    sorter->held.count++;
}

bool sorter_add(Sorter *sorter, Event *events, size_t count, bool in_order)
{
    if (!is_decided(sorter) && !recognise(sorter, events, count))
        return false;
    const bool decided = is_decided(sorter);
    /* The usual case: all but the last go to the builder straight from the chunk. */
    if (in_order && decided && count > HELD_EVENTS && !sorter->setup.keep_everything) {
        if (!release_held(sorter, 0) || !release(sorter, events, count - HELD_EVENTS, true))
            return false;
        events += count - HELD_EVENTS;
        count = HELD_EVENTS;
    }
    VECTOR_RESERVE(&sorter->held, sorter->held.count + count);
    for (size_t i = 0; i < count; i++)
        insert(sorter, &events[i]);
    /* Twice as many, or a run of small batches would move the held ones for each. */
    if (decided && sorter->held.count > UINT64_C(2) * HELD_EVENTS)
        return release_held(sorter, HELD_EVENTS);
    return !memory_exhausted();
}

static bool flush(Sorter *sorter, bool final)
{
    const bool added = settle_reading(sorter) && release_held(sorter, 0);
    packer_drain(sorter->setup.packer);
    if (!added)
        return false;
    const int64_t start = times_clock_ms();
    if (sorter->late.count == 0 || builder_has_skipped(sorter->builder) ||
        (!final && (start < sorter->next_merge_ms || sorter->setup.options->is_unwatched)))
        return true;
    const bool complete = rebuild(sorter);
    sorter->next_merge_ms = start + (times_clock_ms() - start) * MERGE_REST_FACTOR;
    return complete;
}

bool sorter_flush(Sorter *sorter, bool final)
{
    const bool is_whole = flush(sorter, final);
    if (final)
        builder_finish(sorter->builder);
    return is_whole;
}

const char *sorter_failure(const Sorter *sorter, uint64_t *line)
{
    *line = sorter->failure_line;
    return sorter->failure != NULL ? sorter->failure : builder_failure(sorter->builder, line);
}

uint64_t sorter_abandoned(const Sorter *sorter)
{
    return sorter->abandoned;
}

uint64_t sorter_unmerged(const Sorter *sorter)
{
    return builder_has_skipped(sorter->builder) ? sorter->late.count : 0;
}
