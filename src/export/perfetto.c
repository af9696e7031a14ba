/* Trace Event JSON, as Perfetto and Chrome's tools read it. */
#include <inttypes.h>

#include "base/quoting.h"
#include "base/search.h"
#include "export/export.h"
#include "query/catalog.h"
#include "query/findings/finding_text.h"
#include "query/jobs/job_walk.h"

typedef enum {
    GROUP_CORES = 1,
    GROUP_PROCESSES,
    GROUP_RESOURCES,
    GROUP_SIGNALS,
    GROUP_MARKS,
    GROUP_END
} Group;

static const char *const GROUP_NAMES[GROUP_END] = {
    "", "Cores", "Tasks and ISRs", "Runnables and resources", "Signals", "Errors and tags"};

/* Consumers read microseconds into a double, which holds nanoseconds up to about this many s. */
enum { EXACT_SECONDS = 1000000 };
enum { MOST_JOBS_AT_ONCE = 64 };

/* A job's time on a core, where that is not in its task's first lane. */
typedef struct {
    TimeRange range;
    int64_t instance;
    EntityId process;
    uint32_t lane;
} Aside;

typedef struct {
    const Export *export;
    const Trace *trace;
    FILE *out;
    Time zero;
    uint64_t lane_stride;
    bool has_written;

    /* The entity in hand. Instances that are alive at once get a lane each. */
    const Entity *entity;
    Group group;
    uint32_t lane_count;
    bool first_lane_taken;
    VECTOR(uint32_t) free_lanes;
    VECTOR(Aside) asides; /* by process and end, once the processes are written */
} Writer;

static ShortText microseconds(const Writer *writer, Time time)
{
    return times_format_number(time, trace_unit(writer->trace), UNIT_US);
}

/* Perfetto rounds start and length to nanoseconds separately, so neighbours could overlap. */
static Time rounded(const Writer *writer, Time time)
{
    const Time step = trace_unit(writer->trace) == UNIT_PS ? times_unit_ratio(UNIT_NS, UNIT_PS) : 1;
    return times_floor(times_add(times_between(writer->zero, time), step / 2), step);
}

static void begin_record(Writer *writer, const char *phase, const char *name, Group group,
                         uint64_t track)
{
    fprintf(writer->out, "%s\n{\"ph\":\"%s\",\"pid\":%d,\"tid\":%" PRIu64 ",\"name\":",
            writer->has_written ? "," : "", phase, group, track);
    quoting_write_json(writer->out, name);
    writer->has_written = true;
}

static void write_time(const Writer *writer, const char *category, Time time)
{
    fprintf(writer->out, ",\"cat\":\"%s\",\"ts\":%s", category,
            microseconds(writer, rounded(writer, time)).text);
}

static void write_name(Writer *writer, const char *what, Group group, uint64_t track,
                       const char *name)
{
    begin_record(writer, "M", what, group, track);
    fputs(",\"cat\":\"__metadata\",\"ts\":0,\"args\":{\"name\":", writer->out);
    quoting_write_json(writer->out, name);
    fputs("}}", writer->out);
}

static uint64_t track_of(const Writer *writer, const Entity *entity, uint32_t lane)
{
    return entity->id + lane * writer->lane_stride;
}

static uint32_t take_lane(Writer *writer)
{
    if (!writer->first_lane_taken && writer->lane_count > 0) {
        writer->first_lane_taken = true;
        return 0;
    }
    if (writer->free_lanes.count > 0)
        return writer->free_lanes.items[--writer->free_lanes.count];
    const uint32_t lane = writer->lane_count++;
    Buffer name = {0};
    buffer_set(&name, trace_entity_name(writer->trace, writer->entity));
    if (lane > 0)
        buffer_printf(&name, " (%" PRIu32 ")", lane + 1);
    write_name(writer, "thread_name", writer->group, track_of(writer, writer->entity, lane),
               buffer_text(&name));
    buffer_free(&name);
    writer->first_lane_taken = true;
    return lane;
}

static void return_lane(Writer *writer, uint32_t lane)
{
    if (lane == 0)
        writer->first_lane_taken = false;
    else
        VECTOR_PUSH(&writer->free_lanes, lane);
}

/* A runnable lies inside its caller's slice. */
static const Entity *host_of(const Writer *writer, const Change *change)
{
    const Entity *caller = writer->entity->kind == KIND_RUNNABLE
                               ? trace_named_entity(writer->trace, change->peer)
                               : NULL;
    return caller != NULL && entity_is_process(caller) ? caller : NULL;
}

static int compare_asides(const void *a, const void *b)
{
    const Aside *left = a;
    const Aside *right = b;
    return left->process != right->process ? COMPARE(left->process, right->process)
                                           : COMPARE(left->range.to, right->range.to);
}

/* The job that the run's line at that time names; without one, the job of the run's number. */
static int64_t calling_job(const Writer *writer, const Change *run, Time time)
{
    const EventStore *events = &writer->trace->events;
    EventReader reader;
    event_store_open(&reader, events);
    const uint64_t first = event_store_seek(&reader, time);
    for (uint64_t i = first; i < MIN(event_store_count(events), first + EVENT_BLOCK_SIZE); i++) {
        const Event *event = event_store_read(&reader, i);
        if (event->time == time && trace_event_target(writer->trace, event) == writer->entity &&
            event->target_instance == entity_written_instance(run->instance) &&
            event->source == run->peer)
            return event->source_instance;
    }
    return entity_written_instance(run->instance);
}

static uint32_t lane_in_host(const Writer *writer, const Entity *host, const Change *run,
                             TimeRange range)
{
    const Aside key = {.range = range, .process = host->id};
    size_t low = 0;
    SEARCH_FIRST(low, writer->asides.count, middle,
                 compare_asides(&writer->asides.items[middle], &key) < 0);
    for (size_t i = low; i < MIN(writer->asides.count, low + MOST_JOBS_AT_ONCE) &&
                         writer->asides.items[i].process == host->id;
         i++) {
        const Aside *aside = &writer->asides.items[i];
        TrackCursor jobs;
        if (aside->range.from > range.from)
            continue;
        track_open_after(&jobs, entity_track(host, TRACK_STATES), range.from);
        if (track_on_core(&jobs.sums) <= 1 ||
            entity_written_instance(aside->instance) == calling_job(writer, run, range.from))
            return aside->lane;
    }
    return 0;
}

static void write_slice(Writer *writer, const Change *state, uint32_t lane, const char *name,
                        TimeRange range)
{
    const Entity *host = host_of(writer, state);
    begin_record(writer, "X", name, host != NULL ? GROUP_PROCESSES : writer->group,
                 host != NULL ? track_of(writer, host, lane_in_host(writer, host, state, range))
                              : track_of(writer, writer->entity, lane));
    if (entity_is_process(writer->entity) && state_is_on_core(state->to) && lane != 0 &&
        VECTOR_TRY_ROOM(&writer->asides))
        VECTOR_PUSH(&writer->asides, (Aside){range, state->instance, writer->entity->id, lane});
    write_time(writer, ENTITY_KINDS[writer->entity->kind].noun, range.from);
    fprintf(
        writer->out, ",\"dur\":%s,\"args\":{\"instance\":%" PRId64,
        microseconds(writer, times_between(rounded(writer, range.from), rounded(writer, range.to)))
            .text,
        entity_written_instance(state->instance));
    if (entity_is_process(writer->entity) && state_is_on_core(state->to) &&
        state->peer != ENTITY_NONE) {
        fputs(",\"core\":", writer->out);
        quoting_write_json(
            writer->out,
            trace_entity_name(writer->trace, trace_entity(writer->trace, state->peer)));
    }
    fputs("}}", writer->out);
}

/* NULL for a state that is better left as a gap. */
static const char *slice_name(const Writer *writer, const Change *change)
{
    const Entity *entity = writer->entity;
    if (change->to == STATE_NONE || change->to == STATE_OFF)
        return NULL;
    if (entity->kind == KIND_CORE)
        return trace_entity_name(writer->trace, trace_entity(writer->trace, change->peer));
    if (entity->kind == KIND_RUNNABLE || entity->kind == KIND_INTERVAL)
        return change->to == STATE_RUNNING ? trace_entity_name(writer->trace, entity) : NULL;
    return entity_is_process(entity) && state_is_on_core(change->to)
               ? "running"
               : entity_state_name(entity, change->to);
}

/*
 * A job's noted time and number are the start and the lane of its present slice. `next` is NULL at
 * the range's end. Polling nests in running, so that runnables can span both.
 */
static void apply(Writer *writer, WalkedJob *job, const Change *latest, const Change *next,
                  Time time)
{
    const bool is_process = entity_is_process(writer->entity);
    if (is_process && latest->to == STATE_POLLING)
        write_slice(writer, latest, job->noted_number, "polling",
                    (TimeRange){MAX(latest->time, job->noted_time), time});
    const bool stays = is_process && next != NULL && state_is_on_core(latest->to) &&
                       state_is_on_core(next->to) && next->peer == latest->peer;
    if (!stays && slice_name(writer, latest) != NULL) {
        write_slice(writer, latest, job->noted_number, slice_name(writer, latest),
                    (TimeRange){job->noted_time, time});
        if (host_of(writer, latest) == NULL)
            return_lane(writer, job->noted_number);
    }
    if (next != NULL && !stays && slice_name(writer, next) != NULL) {
        job->noted_time = time;
        job->noted_number = host_of(writer, next) == NULL ? take_lane(writer) : 0;
    }
}

static void write_slices(Writer *writer, const Entity *entity, Group group)
{
    const Export *export = writer->export;
    const TimeRange range = export->range;
    JobWalk walk;
    writer->entity = entity;
    writer->group = group;
    writer->lane_count = writer->free_lanes.count = 0;
    writer->first_lane_taken = false;
    if (group != GROUP_RESOURCES)
        return_lane(writer, take_lane(writer));
    /* The changes at the two ends would only give slices without length. */
    job_walk_open(&walk, writer->trace, entity,
                  (TimeRange){times_add(range.from, 1), times_add(range.to, -1)},
                  JOB_WALK_WITHOUT_PAST, export->progress);
    for (size_t i = 0; i < walk.alive.count; i++)
        apply(writer, &walk.alive.items[i], &(Change){0}, &walk.alive.items[i].life.latest,
              range.from);
    while (export_goes_on(export, writer->out) && job_walk_step(&walk))
        apply(writer, walk.job, &walk.before, &walk.job->life.latest, walk.job->life.latest.time);
    for (size_t i = 0; i < walk.alive.count; i++)
        apply(writer, &walk.alive.items[i], &walk.alive.items[i].life.latest, NULL, range.to);
    job_walk_close(&walk);
}

static void write_count(Writer *writer, const Entity *entity, const Change *change, Time time)
{
    const double value = note_value(&trace_symbols(writer->trace)->notes, change->instance);
    if (isnan(value))
        return;
    begin_record(writer, "C", trace_entity_name(writer->trace, entity), GROUP_SIGNALS, 0);
    write_time(writer, ENTITY_KINDS[entity->kind].noun, time);
    fprintf(writer->out, ",\"args\":{\"value\":%.16g}}", value);
}

static void write_counter(Writer *writer, const Entity *entity)
{
    const TimeRange range = writer->export->range;
    TrackCursor cursor;
    track_open_after(&cursor, entity_track(entity, TRACK_STATES), range.from);
    if (cursor.index > 0)
        write_count(writer, entity, &cursor.last, range.from);
    while (export_goes_on(writer->export, writer->out) && track_step(&cursor) &&
           cursor.last.time <= range.to)
        write_count(writer, entity, &cursor.last, cursor.last.time);
}

static void write_instant(Writer *writer, const char *category, const char *name, Time time,
                          uint64_t line)
{
    begin_record(writer, "i", name, GROUP_MARKS, 0);
    write_time(writer, category, time);
    fprintf(writer->out, ",\"s\":\"t\",\"args\":{\"line\":%" PRIu64 "}}", line);
}

static void write_findings(Writer *writer, FindingCode code)
{
    const FindingList *list = finding_set_list(
        (FindingSet){writer->trace, writer->export->misses, writer->export->ruled}, code);
    Buffer text = {0};
    for (size_t i = findings_from(list, writer->export->range.from); i < findings_kept(list); i++) {
        const Finding *finding = findings_at(list, i);
        if (finding->time > writer->export->range.to ||
            !export_goes_on(writer->export, writer->out))
            break;
        finding_text(writer->trace, finding, &text);
        write_instant(writer, SEVERITY_NAMES[FINDING_INFO[code].severity], buffer_text(&text),
                      finding->time, finding->line);
    }
    buffer_free(&text);
}

static void write_tags(Writer *writer)
{
    const Trace *trace = writer->trace;
    const uint64_t end = event_store_count_through(&trace->events, writer->export->range.to);
    uint64_t ordinal = event_store_count_before(&trace->events, writer->export->range.from);
    EventReader reader;
    Buffer text = {0};
    event_store_open(&reader, &trace->events);
    for (; ordinals_next(&trace->tags, ordinal, &ordinal) && ordinal < end &&
           export_goes_on(writer->export, writer->out);
         ordinal++) {
        const Event *event = event_store_read(&reader, ordinal);
        ShortText scratch;
        buffer_set(&text, event->verb == VERB_TAG
                              ? trace_name(trace, event->source)
                              : trace_entity_name(trace, trace_event_target(trace, event)));
        buffer_printf(&text, ": %s", symbols_note(trace_symbols(trace), event->note, &scratch));
        write_instant(writer, "tag", buffer_text(&text), event->time, event->line);
    }
    buffer_free(&text);
}

static void write_entity(Writer *writer, const Entity *entity)
{
    if (entity->kind == KIND_CORE)
        write_slices(writer, entity, GROUP_CORES);
    else if (entity_is_process(entity))
        write_slices(writer, entity, GROUP_PROCESSES);
    else if (entity->kind == KIND_SEMAPHORE || entity->kind == KIND_INTERVAL)
        write_slices(writer, entity, GROUP_RESOURCES);
    else if (entity->kind == KIND_SIGNAL || entity->kind == KIND_QUEUE)
        write_counter(writer, entity);
}

void perfetto_write(const Export *export, FILE *stream)
{
    const Trace *trace = export->trace;
    Catalog catalog = {0};
    catalog_list(trace, &catalog);
    const EntityId count = catalog.count;
    Writer writer = {.export = export, .trace = trace, .out = stream, .lane_stride = count + 1};
    if (export->range.from < 0 ||
        export->range.from / times_unit_ratio(UNIT_S, trace_unit(trace)) > EXACT_SECONDS)
        writer.zero = export->range.from;
    fprintf(stream,
            "{\"displayTimeUnit\":\"ns\",\"otherData\":{\"time_zero\":\"%" PRId64
            " %s\"},\"traceEvents\":[",
            writer.zero, times_unit_name(trace_unit(trace)));
    for (Group group = GROUP_CORES; group < GROUP_END; group++)
        write_name(&writer, "process_name", group, 0, GROUP_NAMES[group]);
    for (size_t i = 0; i < catalog.count; i++)
        write_entity(&writer, catalog.items[i].entity);
    VECTOR_SORT(&writer.asides, compare_asides);
    /* In order of appearance: of two slices with equal times, the first is taken as the outer. */
    for (EntityId id = 1; id <= count; id++)
        if (trace_entity(trace, id)->kind == KIND_RUNNABLE)
            write_slices(&writer, trace_entity(trace, id), GROUP_RESOURCES);
    for (FindingCode code = 0; FINDING_INFO[code].severity != SEVERITY_NOTE; code++)
        write_findings(&writer, code);
    write_tags(&writer);
    fputs("\n]}\n", stream);
    VECTOR_FREE(&catalog);
    VECTOR_FREE(&writer.free_lanes);
    VECTOR_FREE(&writer.asides);
}
