#include "index/builder.h"

#include "index/machine.h"

/* Small enough that the events are still in the first-level cache when they are packed. */
enum { BATCH_EVENTS = 256 };

Builder *builder_new(Trace *trace, Symbols *symbols, const IndexOptions *options)
{
    Builder *builder = memory_alloc(sizeof *builder);
    builder->trace = trace;
    builder->arena = &trace->arena;
    builder->symbols = symbols;
    builder->options = options;
    return builder;
}

void builder_free(Builder *builder)
{
    arena_free(&builder->scratch);
    VECTOR_FREE(&builder->names);
    VECTOR_FREE(&builder->bindings);
    VECTOR_FREE(&builder->actors);
    VECTOR_FREE(&builder->overlaps);
    VECTOR_FREE(&builder->deadlines);
    VECTOR_FREE(&builder->carried);
    VECTOR_FREE(&builder->note_meanings);
    map_free(&builder->actor_numbers);
    map_free(&builder->live_numbers);
    map_free(&builder->runs_by_instance);
    map_free(&builder->carried_numbers);
    map_free(&builder->freertos_tasks);
    map_free(&builder->interval_depths);
    memory_free(builder);
}

void builder_fail(Builder *builder, const char *failure)
{
    if (builder->failure == NULL) {
        builder->failure = failure;
        builder->failure_line = builder->line;
    }
}

const char *builder_failure(const Builder *builder, uint64_t *line)
{
    *line = builder->failure_line;
    return builder->failure;
}

bool builder_has_skipped(const Builder *builder)
{
    return builder->has_skipped;
}

Finding builder_finding(const Builder *builder, FindingCode code, const Actor *actor)
{
    return (Finding){.code = code,
                     .time = builder->now,
                     .line = builder->line,
                     .ordinal = builder->ordinal,
                     .entity = actor != NULL ? actor->entity->id : ENTITY_NONE};
}

void builder_report(Builder *builder, Finding finding, const char *format, ...)
{
    if (finding.time < builder->window.from)
        return;
    va_list arguments;
    va_start(arguments, format);
    findings_add(builder->trace->findings, builder->arena, finding, format, arguments);
    va_end(arguments);
}

static void start(Builder *builder, Time first)
{
    const IndexOptions *options = builder->options;
    const TimeUnit unit = trace_unit(builder->trace);
    builder->started = true;
    builder->now = first;
    builder->window.from = options->from.given ? times_resolve(options->from, unit) : TIME_MIN;
    builder->window.to = options->to.given ? times_resolve(options->to, unit) : TIME_MAX;
    builder->before_window = first < builder->window.from;
    builder->trace->from = MAX(first, builder->window.from);
    builder->trace->to = builder->trace->from;
}

/* Settles what needed to know that time has moved on. */
COLD static void catch_up(Builder *builder, Time time)
{
    occupancy_report_overlaps(builder);
    deadline_report_misses(builder, time);
    if (builder->before_window && time >= builder->window.from)
        window_open(builder);
}

static ALWAYS_INLINE void advance(Builder *builder, Time time)
{
    if (UNLIKELY(builder->overlaps.count + builder->deadlines.count + builder->before_window > 0) &&
        time > builder->now)
        catch_up(builder, time);
    builder->now = time;
}

static ALWAYS_INLINE void handle(Builder *builder, Event *event)
{
    builder->line = event->line;
    advance(builder, event->time);
    event->related = ENTITY_NONE;
    Name *source = actors_name(builder, event->source)->canonical;
    if (UNLIKELY(event->subject >= builder->bindings.count ||
                 builder->bindings.items[event->subject].machine == NULL))
        actors_bind(builder, event->subject);
    Binding *binding = &builder->bindings.items[event->subject];
    actors_mention(builder, source);
    actors_mention(builder, binding->name);
    if (binding->actor != NULL)
        actors_count_event(binding->actor);
    binding->machine(builder, binding, event, source);
}

/* Returns how many of the events it got through. */
static size_t add_batch(Builder *builder, Event *events, size_t count)
{
    const uint64_t first_ordinal = builder->ordinal;
    size_t done = 0;
    for (; done < count && builder->failure == NULL; done++) {
        if (UNLIKELY(events[done].time > builder->window.to)) {
            advance(builder, builder->window.to);
            break;
        }
        handle(builder, &events[done]);
        builder->ordinal += !builder->before_window;
    }
    const size_t kept = builder->ordinal - first_ordinal;
    builder->has_skipped |= kept < done;
    if (!builder->before_window)
        builder->trace->to = builder->now;
    event_store_append(&builder->trace->events, builder->arena, events + done - kept, kept);
    return done;
}

bool builder_add(Builder *builder, Event *events, size_t count)
{
    if (!builder->started && count > 0)
        start(builder, events[0].time);
    for (size_t done = 0; done < count && !memory_exhausted(); done += BATCH_EVENTS) {
        const size_t size = MIN(count - done, BATCH_EVENTS);
        if (add_batch(builder, events + done, size) < size)
            break;
    }
    return builder->failure == NULL && !memory_exhausted();
}
