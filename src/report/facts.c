#include "report/facts.h"

#include "index/unknown_time.h"
#include "query/catalog.h"
#include "query/findings/finding_text.h"

static void list_header(const Trace *trace, FactSink *sink, void *context)
{
    const PagedArray *header = &trace->file->header;
    const size_t count = paged_count(header);
    if (count > 0)
        sink(context, "Header", NULL);
    for (size_t i = 0; i < count; i++) {
        const HeaderEntry *entry = paged_at(header, i, sizeof *entry);
        sink(context, entry->key, entry->value);
    }
}

static void list_types(const Trace *trace, FactSink *sink, void *context)
{
    TypeCounts counts = {0};
    catalog_count_types(trace, &counts);
    if (counts.count > 0)
        sink(context, "Entity types", NULL);
    for (size_t i = 0; i < counts.count; i++) {
        const TypeCount *type = &counts.items[i];
        sink(context, type->type[0] != '\0' ? type->type : "(none)",
             text_short("%7s %-8s %15s %s", text_count(type->entities).text,
                        type->entities == 1 ? "entity" : "entities", text_count(type->events).text,
                        type->events == 1 ? "event" : "events")
                 .text);
    }
    VECTOR_FREE(&counts);
}

static ShortText count_findings(FindingSet findings)
{
    return text_short("%s, %s, %s",
                      text_plural(finding_set_count(findings, SEVERITY_ERROR), "error").text,
                      text_plural(finding_set_count(findings, SEVERITY_WARNING), "warning").text,
                      text_plural(finding_set_count(findings, SEVERITY_NOTE), "note").text);
}

Time facts_unknown_core_time(const Trace *trace)
{
    Time unknown = 0;
    for (EntityId id = 1; id <= trace_entity_count(trace); id++) {
        const Entity *entity = trace_entity(trace, id);
        if (entity->kind == KIND_CORE)
            unknown = times_add(unknown, unknown_time_total(entity, trace_span(trace)));
    }
    return unknown;
}

static void list_distrust(const Trace *trace, FactSink *sink, void *context)
{
    const Finding *distrust = finding_set_distrust(trace);
    if (distrust == NULL)
        return;
    Buffer text = {0};
    finding_text(trace, distrust, &text);
    sink(context, "Not to be trusted", NULL);
    sink(context, text_short("line %s", text_count(distrust->line).text).text, buffer_text(&text));
    buffer_free(&text);
}

void facts_list(FindingSet findings, const char *name, FactSink *sink, void *context)
{
    const Trace *trace = findings.trace;
    const TimeRange span = trace_span(trace);
    const TimeUnit unit = trace_unit(trace);
    uint32_t kinds[KIND_COUNT];
    catalog_count_kinds(trace, kinds);
    list_distrust(trace, sink, context);
    sink(context, "Trace", NULL);
    sink(context, "file", name);
    sink(context, "dialect", DIALECT_NAMES[trace->dialect]);
    sink(context, "encoding", trace->file->encoding);
    sink(context, "compression", trace->file->compression);
    sink(context, "time unit", times_unit_name(unit));
    sink(context, "from", times_format_exact(span.from, unit).text);
    sink(context, "to", times_format_exact(span.to, unit).text);
    sink(context, "span", times_format(times_length(span), unit).text);
    const Time unknown = facts_unknown_core_time(trace);
    if (unknown > 0)
        sink(context, "unknown",
             text_short("%s of the cores' time, since events were lost",
                        times_format(unknown, unit).text)
                 .text);
    sink(context, "lines", text_count(trace->file->line_count).text);
    sink(context, "events", text_count(trace_event_count(trace)).text);
    sink(context, "cores", text_count(kinds[KIND_CORE]).text);
    sink(context, "tasks", text_count(kinds[KIND_TASK]).text);
    sink(context, "ISRs", text_count(kinds[KIND_ISR]).text);
    sink(context, "preemptions", text_count(ordinals_count(&trace->preemptions)).text);
    sink(context, "tags", text_count(ordinals_count(&trace->tags)).text);
    sink(context, "findings", count_findings(findings).text);
    list_header(trace, sink, context);
    list_types(trace, sink, context);
}
