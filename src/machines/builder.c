#include "machines/builder.h"

#include "base/invariant.h"
#include "machines/freertos.h"
#include "machines/machine.h"
#include "machines/recording.h"
#include "machines/switches.h"
#include "machines/window.h"

/* How often the memory ceiling is looked at. */
enum { BATCH_EVENTS = 256 };

Builder *builder_new(Trace *trace, Symbols *symbols, Packer *packer, const IndexOptions *options)
{
    Builder *builder = memory_alloc(sizeof *builder);
    builder->trace = trace;
    builder->arena = &trace->lists;
    builder->records = &trace->records;
    builder->symbols = symbols;
    builder->packer = packer;
    builder->options = options;
    builder->window = window_new();
    if (trace->dialect == DIALECT_FREERTOS) {
        builder->freertos = freertos_new(&builder->scratch, trace->reading);
        builder->kernel = &builder->freertos->kernel;
        builder->journal = &builder->kernel->journal;
    }
    return builder;
}

static void free_actor(Actor *actor)
{

    buffer_free(&actor->early_value);
    VECTOR_FREE(&actor->early_gives);
}

void builder_free(Builder *builder)
{
    for (size_t i = 0; i < builder->actors.count; i++)
        free_actor(builder->actors.items[i]);
    window_free(builder->window);

    freertos_free(builder->freertos);
    arena_free(&builder->scratch);
    VECTOR_FREE(&builder->names);
    VECTOR_FREE(&builder->sources);
    VECTOR_FREE(&builder->bindings);
    VECTOR_FREE(&builder->actors);
    VECTOR_FREE(&builder->overlaps);

    map_free(&builder->actor_numbers);
    map_free(&builder->live_numbers);
    map_free(&builder->runs_by_instance);
    map_free(&builder->alike_runs);
    map_free(&builder->older_jobs);
    map_free(&builder->namesakes);

    memory_free(builder);
}

void builder_fail(Builder *builder, const char *failure)
{
    if (builder->failure == NULL) {
        builder->attention = TIME_MIN;
        builder->failure = failure;
        builder->failure_line = builder->line;
    }
}

/* Readers are shown only as much as the journal has let through. */
static void publish_end(Builder *builder)
{
    const uint64_t open = builder->journal != NULL ? journal_drain(builder, builder->journal) : 0;
    const Time decided = open != 0 ? journal_at(builder->journal, open)->change.time : builder->now;
    if (builder->started && !builder->before_window)
        builder->trace->to =
            MIN(MAX(decided, builder->trace->from), window_range(builder->window).to);
}

void builder_finish(Builder *builder)
{
    losses_finish(builder);
    switches_finish(builder);
    window_finish(builder);
    publish_end(builder);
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
    const bool is_note = FINDING_INFO[code].severity == SEVERITY_NOTE;
    return (Finding){.code = code,
                     .time = is_note ? TIME_UNKNOWN : builder->now,
                     .line = builder->line,
                     .ordinal = is_note || builder->is_skipping ? ORDINAL_NONE : builder->ordinal,
                     .entity = actor != NULL ? actor->id : ENTITY_NONE};
}

void builder_report(Builder *builder, Finding finding, const char *format, ...)
{
    /* What is said of the whole trace holds in a window too. */
    if (finding.time != TIME_UNKNOWN && !findings_is_distrust(finding.code) &&
        !times_contain(window_range(builder->window), finding.time))
        return;
    va_list arguments;
    va_start(arguments, format);
    findings_add(builder->trace->findings, builder->arena, finding, format, arguments);
    va_end(arguments);
}

static void start(Builder *builder, Time first)
{
    builder->started = true;
    builder->attention = TIME_MIN;
    builder->now = first;
    window_begin(builder, first);
}

/* Settles what had to wait for time to move on. Returns false if the event is not to be handled. */
COLD static bool attend(Builder *builder, Time time)
{
    if (builder->failure != NULL)
        return false;
    if (time > builder->now)
        occupancy_report_overlaps(builder);
    const Time next = window_attend(builder, time);
    builder->attention = builder->overlaps.count > 0 ? TIME_MIN : next;
    return true;
}

/* At a source's or a subject's first event in each section, and so at its first of all. */
__attribute__((noinline)) static void meet(Builder *builder, const Event *event)
{
    SourceBinding *source = &builder->sources.items[event->source];
    if (source->name == NULL)
        source->name = actors_name(builder, event->source)->canonical;
    Binding *binding = &builder->bindings.items[event->subject];
    if (binding->machine == NULL)
        actors_bind(builder, event->subject);
    actors_mention(builder, source->name);
    actors_mention(builder, binding->name);
    if (binding->core != NULL)
        actors_mention(builder, binding->core->name);
    source->listed_until = binding->listed_until = binding->name->listed_until;
}

/* Passes on the events before this one that are to be stored. */
static void submit_up_to(Builder *builder, const Event *end)
{
    packer_submit(builder->packer, builder->trace, builder->unsubmitted, end - builder->unsubmitted,
                  builder->batch_is_lent);
}

__attribute__((noinline)) static void skip(Builder *builder, const Event *event)
{
    submit_up_to(builder, event);
    builder->unsubmitted = event + 1;
    builder->has_skipped = true;
    window_note_event(builder, event, builder->sources.items[event->source].name,
                      builder->bindings.items[event->subject].actor);
}

/* Returns how many of the events it got through. */
static size_t add_batch(Builder *builder, Event *events, size_t count)
{
    const SourceBinding *const sources = builder->sources.items;
    Binding *const bindings = builder->bindings.items;
    Event *event = events;
    for (; event < events + count; event++) {
        if (UNLIKELY(event->time >= builder->attention) && !attend(builder, event->time))
            break;
        ASSERT_HOT(event->time >= builder->now);
        builder->now = event->time;
        builder->line = event->line;
        event->related = ENTITY_NONE;

        const SourceBinding *source = &sources[event->source];
        Binding *binding = &bindings[event->subject];
        if (UNLIKELY(source->listed_until <= builder->ordinal ||
                     binding->listed_until <= builder->ordinal))
            meet(builder, event);
        if (UNLIKELY(builder->is_skipping))
            skip(builder, event);
        else if (UNLIKELY(note_is_lent(event->note)))
            event->note = note_keep(&builder->symbols->notes, event->note);
        if (binding->actor != NULL)
            actors_count_event(builder, binding->actor);
        binding->machine(builder, binding, event, source->name);
        builder->ordinal += !builder->is_skipping;
    }
    return event - events;
}

bool builder_add(Builder *builder, Event *events, size_t count, bool lent)
{
    if (count == 0)
        return builder->failure == NULL && !memory_exhausted();
    if (!builder->started)
        start(builder, events[0].time);
    while (builder->sources.count < interner_count(&builder->symbols->names) &&
           VECTOR_TRY_ROOM(&builder->sources))
        VECTOR_PUSH(&builder->sources, (SourceBinding){0});
    while (builder->bindings.count < interner_count(&builder->symbols->subjects) &&
           VECTOR_TRY_ROOM(&builder->bindings))
        VECTOR_PUSH(&builder->bindings, (Binding){0});
    builder->unsubmitted = events;

    builder->batch_is_lent = lent;
    size_t done = 0;
    for (size_t added = BATCH_EVENTS; added == BATCH_EVENTS && !memory_exhausted(); done += added)
        added = add_batch(builder, events + done, MIN(count - done, BATCH_EVENTS));

    publish_end(builder);
    submit_up_to(builder, events + done);
    return builder->failure == NULL && !memory_exhausted();
}
