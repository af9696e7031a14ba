/* A range of a trace as a trace of its own. */
#include <inttypes.h>

#include "btf/header_keys.h"
#include "export/btf_prelude.h"
#include "query/events/steps.h"

static int compare_sleepers(const void *a, const void *b)
{
    const Sleeper *left = a;
    const Sleeper *right = b;
    if (left->next.time != right->next.time)
        return COMPARE(left->next.time, right->next.time);
    /* Of nested victims the outermost goes first, so that the next one preempts it again. */
    if (left->entity->kind != right->entity->kind)
        return COMPARE(right->entity->kind, left->entity->kind);
    return COMPARE(left->state.change.time, right->state.change.time);
}

/* Whether a line of the trace itself puts the sleeper back. */
static bool is_woken_in_writing(const Trace *trace, const Sleeper *sleeper)
{
    RowEvents events;
    steps_open_row(&events, trace, sleeper->entity, NULL);
    uint64_t ordinal = event_store_count_before(&trace->events, sleeper->next.time);
    for (; steps_next_event(&events, ordinal, &ordinal); ordinal++) {
        const Event *event = event_store_read(&events.reader, ordinal);
        if (event->time > sleeper->next.time)
            break;
        const bool same_instance =
            event->target_instance == entity_written_instance(sleeper->next.instance) ||
            sleeper->entity->has_inferred_jobs;
        if (trace_event_target(trace, event) != sleeper->entity || !same_instance ||
            event->verb > VERB_TERMINATE)
            continue;
        if (sleeper->entity->kind != KIND_RUNNABLE)
            return event->verb == VERB_RESUME || event->verb == VERB_POLL_PARKING ||
                   event->verb == VERB_START;
        if (event->verb == VERB_RESUME && event->source == sleeper->next.peer)
            return true;
    }
    return false;
}

/*
 * The prelude says outright that a job is ready or a runnable suspended. Where the original only
 * implied that, it also only implies the return, so that has to be written out too.
 */
static void keep_unwritten_returns(BtfWriter *writer)
{
    size_t kept = 0;
    for (size_t i = 0; i < writer->sleepers.count; i++)
        if (!is_woken_in_writing(writer->export->trace, &writer->sleepers.items[i]))
            writer->sleepers.items[kept++] = writer->sleepers.items[i];
    writer->sleepers.count = kept;
    VECTOR_SORT(&writer->sleepers, compare_sleepers);
}

/* Before the instant's own lines, whose ISRs then preempt and release the sleepers as before. */
static void wake_sleepers(BtfWriter *writer, size_t *woken, Time time)
{
    for (; *woken < writer->sleepers.count && writer->sleepers.items[*woken].next.time <= time;
         ++*woken)
        btf_prelude_wake(writer, &writer->sleepers.items[*woken]);
}

static void copy_losses(const Trace *trace, FILE *stream)
{
    for (size_t i = 0; i < paged_count(&trace->file->header); i++) {
        const HeaderEntry *entry = paged_at(&trace->file->header, i, sizeof *entry);
        for (size_t loss = 0; loss < HEADER_LOSS_COUNT; loss++)
            if (span_is(span_of(entry->key), HEADER_LOSSES[loss].key))
                text_print_line(stream, "#%s %s", HEADER_LOSSES[loss].key, entry->value);
    }
}

/* The header tells how long it is, so a first pass only counts. */
static void write_prelude(BtfWriter *writer)
{
    BtfWriter counter = {.export = writer->export, .out = writer->out, .only_counts = true};
    btf_prelude_write(&counter);
    VECTOR_FREE(&counter.sleepers);
    fprintf(writer->out, "#" HEADER_CARRIED_EVENTS " %" PRIu64 "\n", counter.line_count);
    btf_prelude_write(writer);
}

void btf_range_write(const Export *export, FILE *stream)
{
    const Trace *trace = export->trace;
    const TimeRange range = export->range;
    BtfWriter writer = {.export = export, .out = stream};
    fprintf(stream, "#version 2.1.5\n#creator btftop " PACKAGE_VERSION "\n#timeScale %s\n",
            times_unit_name(trace_unit(trace)));
    copy_losses(trace, stream);
    if (range.to < trace->file->latest || trace->file->goes_on)
        fputs("#" HEADER_GOES_ON " true\n", stream);
    if (range.from > trace->from || trace->has_carried_states)
        write_prelude(&writer);
    keep_unwritten_returns(&writer);
    EventReader reader;
    size_t woken = 0;
    event_store_open(&reader, &trace->events);
    const uint64_t end = event_store_count_through(&trace->events, range.to);
    for (uint64_t ordinal = event_store_count_before(&trace->events, range.from);
         ordinal < end && export_goes_on(export, stream); ordinal++) {
        const Event *event = event_store_read(&reader, ordinal);
        ShortText scratch;
        wake_sleepers(&writer, &woken, event->time);
        btf_prelude_write_line(&writer, btf_line_of_event(trace, event, &scratch));
    }
    /* The loads depend on where the trace ends. */
    btf_prelude_write_line(&writer, (BtfLine){range.to, "SIM", -1, "SYS", "SYSTEM", 0, "stop", ""});
    buffer_free(&writer.text);
    VECTOR_FREE(&writer.sleepers);
}
