#include "export/btf_prelude.h"

#include <inttypes.h>

#include "index/life.h"
#include "query/catalog.h"
#include "query/jobs/activation.h"
#include "query/jobs/current_job.h"
#include "query/jobs/switch_out.h"

enum { MOST_QUEUE_ITEMS = 1000, MOST_CHAIN_EVENTS = 3 };

static const char CARRIED[] = "carried over";

/*
 * An entity's first event may find it mid-life, and so counts as no job and no preemption. Any
 * further instance has to get to its state by legal steps.
 */
static const VerbId MID_LIFE[STATE_COUNT] = {
    [STATE_ACTIVE] = VERB_ACTIVATE, [STATE_RUNNING] = VERB_RESUME, [STATE_READY] = VERB_RELEASE,
    [STATE_WAITING] = VERB_WAIT,    [STATE_POLLING] = VERB_POLL,   [STATE_PARKING] = VERB_PARK,
};
static const VerbId FROM_BIRTH[STATE_COUNT][MOST_CHAIN_EVENTS] = {
    [STATE_ACTIVE] = {VERB_ACTIVATE},
    [STATE_RUNNING] = {VERB_START},
    [STATE_READY] = {VERB_START, VERB_WAIT, VERB_RELEASE},
    [STATE_WAITING] = {VERB_START, VERB_WAIT},
    [STATE_POLLING] = {VERB_START, VERB_POLL},
    [STATE_PARKING] = {VERB_START, VERB_POLL, VERB_PARK},
};

void btf_prelude_write_line(BtfWriter *writer, BtfLine line)
{
    writer->line_count++;
    if (writer->only_counts)
        return;
    btf_line_format(&line, &writer->text);
    fputs(buffer_text(&writer->text), writer->out);
}

static const char *name_of(const BtfWriter *writer, NameId name)
{
    return trace_name(writer->export->trace, name);
}

static BtfLine line_for(const BtfWriter *writer, const Entity *entity, VerbId verb)
{
    return (BtfLine){.time = writer->export->range.from,
                     .source = name_of(writer, entity->name),
                     .type = symbols_type(trace_symbols(writer->export->trace), entity->type),
                     .target = name_of(writer, entity->name),
                     .event = VOCABULARY_VERBS[verb],
                     .note = CARRIED};
}

static void write_about(BtfWriter *writer, const Entity *entity, VerbId verb, const char *note)
{
    btf_prelude_write_line(writer,
                           (BtfLine){writer->export->range.from, name_of(writer, entity->name), -1,
                                     "SIM", "SIM", -1, VOCABULARY_VERBS[verb], note});
}

/* The number in "CS[7]", and how long the name before it is; -1 if there is none. */
static int64_t freertos_id(const char *name, int *length)
{
    const char *bracket = strrchr(name, '[');
    int64_t id = -1;
    if (bracket != NULL && strlen(bracket) > 2 && name[strlen(name) - 1] == ']')
        span_to_integer((Span){bracket + 1, strlen(bracket) - 2}, &id);
    *length = bracket != NULL ? bracket - name : 0;
    return id;
}

static void name_activator(const BtfWriter *writer, const Entity *process, const Change *change,
                           BtfLine *line)
{
    const Track *track = entity_track(process, TRACK_STATES);
    for (uint64_t i = 0; life_past(track, i) != NULL; i++) {
        const InstancePast *past = life_past(track, i);
        if (past->life.latest.instance == change->instance && past->source != NAME_NONE) {
            line->source = name_of(writer, past->source);
            line->source_instance = past->source_instance;
            return;
        }
    }
    const Job job = {.entity = process, .instance = change->instance, .activated = change->time};
    Activation activation;
    const bool is_known =
        activation_of_job(writer->export->trace, &job, &activation, writer->export->progress) &&
        activation.event.source != NAME_NONE;
    line->source = is_known ? name_of(writer, activation.event.source) : "SIM";
    line->source_instance = is_known ? activation.event.source_instance : -1;
}

static void write_process_event(BtfWriter *writer, const Entity *process, const Change *change,
                                VerbId verb, Time time)
{
    const Trace *trace = writer->export->trace;
    const Entity *core = trace_entity(trace, change->peer);
    BtfLine line = line_for(writer, process, verb);
    line.time = time;
    line.source = core != NULL && core->kind == KIND_CORE && verb != VERB_ACTIVATE
                      ? name_of(writer, core->name)
                      : "";
    line.target_instance = entity_written_instance(change->instance);
    if (verb == VERB_ACTIVATE)
        name_activator(writer, process, change, &line);
    if (process->has_inferred_jobs)
        line.target_instance = 0;
    if (process->has_inferred_jobs && verb == VERB_PREEMPT)
        line.note =
            change->to == STATE_READY || change->to == STATE_ACTIVE ? "was_ready" : "was_blocked";
    Buffer spelled = {0};
    int length = 0;
    const int64_t id = !process->has_inferred_jobs ? -1 : freertos_id(line.target, &length);
    if (id >= 0 && span_starts_with(span_of(line.source), "Core_") && writer->has_several_cores) {
        int64_t number = 0;
        span_to_integer(span_of(line.source + strlen("Core_")), &number);
        buffer_printf(&spelled, "[%" PRId64 "/%04" PRId64 "]%.*s", number, id, length, line.target);
        line.target = buffer_text(&spelled);
    }
    btf_prelude_write_line(writer, line);
    buffer_free(&spelled);
}

/* One line says whether the task runs, is ready or is blocked. */
static void write_switched_task(BtfWriter *writer, const Entity *task, const AliveList *alive)
{
    const Time time = writer->export->range.from;
    const Alive *job = current_job_among(alive);
    TrackCursor presence;
    track_open_range(&presence, entity_track(task, TRACK_PRESENCE), time);
    if (presence.last.to == STATE_NONE || presence.last.to == STATE_NEW)
        return;
    const Change change = job != NULL ? job->change : (Change){0};
    write_process_event(writer, task, &change,
                        change.to == STATE_RUNNING ? VERB_RESUME : VERB_PREEMPT, time);
}

static void write_process(BtfWriter *writer, const Entity *process, const AliveList *alive)
{
    if (process->has_inferred_jobs) {
        write_switched_task(writer, process, alive);
        return;
    }
    const Time time = writer->export->range.from;
    for (size_t i = alive->count; i-- > 0;) {
        const Change *change = &alive->items[i].change;
        const VerbId *chain = FROM_BIRTH[change->to];
        /* An ISR's resume would preempt whoever else is on its core. */
        const bool isr_runs = process->kind == KIND_ISR && change->to == STATE_RUNNING;
        if (i + 1 == alive->count)
            write_process_event(writer, process, change, isr_runs ? VERB_RUN : MID_LIFE[change->to],
                                time);
        for (size_t step = 0;
             i + 1 < alive->count && step < MOST_CHAIN_EVENTS && chain[step] != VERB_NONE; step++)
            write_process_event(writer, process, change, chain[step], time);
    }
}

/* The job that a caller's runnables belong to: its current one, if that has started. */
static int64_t calling_job(const BtfWriter *writer, NameId caller, Time time)
{
    const Entity *process = trace_named_entity(writer->export->trace, caller);
    if (process == NULL || !entity_is_process(process))
        return INSTANCE_NONE;
    AliveList jobs = {0};
    TrackCursor cursor;
    track_open_range(&cursor, entity_track(process, TRACK_STATES), time);
    intervals_alive(&cursor, SIZE_MAX, &jobs, NULL);
    const Alive *job = current_job_among(&jobs);
    const int64_t instance =
        job != NULL && job->change.to != STATE_ACTIVE ? job->change.instance : INSTANCE_NONE;
    VECTOR_FREE(&jobs);
    return entity_written_instance(instance);
}

static void write_run_event(BtfWriter *writer, const Entity *runnable, const Change *run,
                            VerbId verb, Time time)
{
    BtfLine line = line_for(writer, runnable, verb);
    line.time = time;
    line.source = name_of(writer, run->peer);
    line.source_instance = calling_job(writer, run->peer, time);
    line.target_instance = entity_written_instance(run->instance);
    btf_prelude_write_line(writer, line);
}

static void write_runnable(BtfWriter *writer, const Entity *runnable, const AliveList *alive)
{
    const Time time = writer->export->range.from;
    for (size_t i = alive->count; i-- > 0;) {
        const Change *run = &alive->items[i].change;
        const bool first = i + 1 == alive->count;
        if (!first || run->to == STATE_RUNNING)
            write_run_event(writer, runnable, run, first ? VERB_RESUME : VERB_START, time);
        if (run->to == STATE_SUSPENDED)
            write_run_event(writer, runnable, run, VERB_SUSPEND, time);
    }
}

void btf_prelude_wake(BtfWriter *writer, const Sleeper *sleeper)
{
    const Change *next = &sleeper->next;
    if (sleeper->entity->kind == KIND_RUNNABLE)
        write_run_event(writer, sleeper->entity, next, VERB_RESUME, next->time);
    else
        write_process_event(writer, sleeper->entity, next,
                            next->to == STATE_POLLING ? VERB_POLL_PARKING : VERB_RESUME,
                            next->time);
}

/* "mutex 0x1234" is written as the stimulus "mutex" with the note "take 0x1234". */
static void write_freertos_object(BtfWriter *writer, const Entity *object, const char *source,
                                  const char *operation)
{
    Span rest = span_of(name_of(writer, object->name));
    const ShortText target = text_excerpt(span_take_word(&rest));
    Buffer note = {0};
    buffer_printf(&note, "%s %s", operation, text_excerpt(span_take_word(&rest)).text);
    btf_prelude_write_line(writer, (BtfLine){writer->export->range.from, source, 0, "STI",
                                             target.text, 0, "trigger", buffer_text(&note)});
    buffer_free(&note);
}

static void write_user(BtfWriter *writer, const Entity *resource, const Change *user)
{
    const bool holds = user->to == STATE_HOLDING;
    if (resource->type == TYPE_STIMULUS) {
        if (holds)
            write_freertos_object(writer, resource, name_of(writer, user->peer), "take");
        return;
    }
    const bool is_event = resource->kind == KIND_OS_EVENT;
    BtfLine line = line_for(writer, resource,
                            is_event ? (holds ? VERB_SET_EVENT : VERB_WAIT_EVENT)
                                     : (holds ? VERB_ASSIGNED : VERB_WAITING));
    line.source = is_event && holds ? "SIM" : name_of(writer, user->peer);
    line.source_instance = user->instance;
    line.note = is_event && holds ? name_of(writer, user->peer) : "";
    btf_prelude_write_line(writer, line);
}

static void write_interval(BtfWriter *writer, const Entity *interval, const Change *open)
{
    Span id = span_of(name_of(writer, interval->name));
    span_take_word(&id);
    int length = 0;
    const char *task = name_of(writer, open->peer);
    const int64_t task_id = freertos_id(task, &length);
    Buffer note = {0};
    buffer_printf(&note, "%s %s", id.start,
                  task_id >= 0 ? text_short("tid:%" PRId64, task_id).text : task);
    btf_prelude_write_line(writer, (BtfLine){writer->export->range.from, "", 0, "STI",
                                             "interval_start", 0, "trigger", buffer_text(&note)});
    buffer_free(&note);
}

static void write_signal(BtfWriter *writer, const Entity *signal, Note value)
{
    ShortText scratch;
    BtfLine line = line_for(writer, signal, VERB_TRIGGER);
    line.source = "";
    line.note = symbols_note(trace_symbols(writer->export->trace), value, &scratch);
    Buffer note = {0};
    buffer_printf(&note, "SIG_INIT_VALUE,%s", line.note);
    if (signal->type == TYPE_STIMULUS)
        btf_prelude_write_line(writer, line);
    else
        write_about(writer, signal, VERB_TAG, buffer_text(&note));
    buffer_free(&note);
}

static void write_state(BtfWriter *writer, const Entity *entity, const Change *change)
{
    static const VerbId SEMAPHORE_VERBS[STATE_COUNT] = {[STATE_FREE] = VERB_FREE,
                                                        [STATE_USED] = VERB_USED,
                                                        [STATE_FULL] = VERB_FULL,
                                                        [STATE_OVERFULL] = VERB_OVERFULL};
    if (entity->kind == KIND_SIGNAL) {
        write_signal(writer, entity, change->instance);
    } else if (entity->kind == KIND_INTERVAL) {
        write_interval(writer, entity, change);
    } else if (entity->is_signalling) {
        write_freertos_object(writer, entity, name_of(writer, change->peer), "give");
    } else if (entity->type == TYPE_STIMULUS) {
        write_freertos_object(writer, entity, "", "create");
        for (int64_t item = 0; entity->kind == KIND_QUEUE &&
                               item < MIN(note_integer(change->instance), MOST_QUEUE_ITEMS);
             item++)
            write_freertos_object(writer, entity, "", "send");
    } else if (entity->kind == KIND_SEMAPHORE) {
        btf_prelude_write_line(writer, line_for(writer, entity, SEMAPHORE_VERBS[change->to]));
    }
}

/* One walk for all, since each may have to wait for many others. */
static void list_sleepers(BtfWriter *writer, const Entity *entity, const AliveList *alive,
                          TrackCursor *cursor)
{
    Map asleep = {0};
    for (size_t i = 0; i < alive->count; i++) {
        const Change *change = &alive->items[i].change;
        if (change->to == STATE_READY || change->to == STATE_PARKING)
            map_put(&asleep, track_key(cursor->track, change), i + 1);
    }
    while (asleep.count > 0 && progress_step(writer->export->progress, 1) && track_step(cursor) &&
           cursor->last.time <= writer->export->range.to) {
        const MapKey key = track_key(cursor->track, &cursor->last);
        const uint64_t number = map_get(&asleep, key);
        map_remove(&asleep, key);
        if (number != 0 && state_is_on_core(cursor->last.to))
            VECTOR_PUSH(&writer->sleepers,
                        (Sleeper){entity, alive->items[number - 1], cursor->last});
    }
    map_free(&asleep);
}

static void write_entity(BtfWriter *writer, const Entity *entity, AliveList *alive)
{
    const Export *export = writer->export;
    TrackCursor cursor;
    track_open_range(&cursor, entity_track(entity, TRACK_STATES), export->range.from);
    intervals_alive(&cursor, SIZE_MAX, alive, export->progress);
    if (entity_is_process(entity) || entity->kind == KIND_RUNNABLE) {
        (entity->kind == KIND_RUNNABLE ? write_runnable : write_process)(writer, entity, alive);
        list_sleepers(writer, entity, alive, &cursor);
        return;
    }
    for (size_t i = alive->count; i-- > 0;)
        write_state(writer, entity, &alive->items[i].change);
    track_open_range(&cursor, entity_track(entity, TRACK_USERS), export->range.from);
    intervals_alive(&cursor, SIZE_MAX, alive, export->progress);
    for (size_t i = alive->count; i-- > 0;)
        write_user(writer, entity, &alive->items[i].change);
}

/* A tag hangs its entity under the one tagged before, so the order is that of the tree. */
static void write_hardware(BtfWriter *writer, const Catalog *catalog)
{
    const Trace *trace = writer->export->trace;
    const Entity *ecu = NULL;
    const Entity *processor = NULL;
    for (int has_parent = 0; has_parent < 2; has_parent++) {
        for (size_t i = 0; i < catalog->count && catalog->items[i].entity->kind == KIND_CORE; i++) {
            const Entity *core = catalog->items[i].entity;
            const Entity *parent = trace_entity(trace, core->parent);
            if ((parent != NULL) != has_parent)
                continue;
            const Entity *own_processor =
                parent != NULL && parent->kind == KIND_PROCESSOR ? parent : NULL;
            const Entity *own_ecu =
                own_processor != NULL ? trace_entity(trace, parent->parent) : parent;
            const bool new_ecu =
                own_ecu != NULL && (own_ecu != ecu || (own_processor == NULL && processor != NULL));
            if (new_ecu)
                write_about(writer, own_ecu, VERB_TAG, "ECU_INIT");
            if (own_processor != NULL && (new_ecu || own_processor != processor))
                write_about(writer, own_processor, VERB_TAG, "PROCESSOR_INIT");
            write_about(writer, core, VERB_TAG, "CORE_INIT");
            ecu = own_ecu;
            processor = own_processor;
        }
    }
}

/* Why a task is switched out depends on these. */
static void write_task_settings(BtfWriter *writer, const Entity *task)
{
    const Time time = writer->export->range.from;
    const bool is_at_carried =
        writer->export->trace->has_carried_states && time == writer->export->trace->from;
    const TaskSettings settings =
        switch_out_settings_at(task, times_add(time, is_at_carried ? 0 : -1));
    TrackCursor state;
    track_open_range(&state, entity_track(task, TRACK_PRESENCE), time);
    const struct {
        bool applies;
        const char *operation;
        ShortText value;
    } notes[] = {
        {settings.own_priority >= 0, "set_priority",
         text_short(" pri:%" PRId64, settings.own_priority)},
        {settings.is_boosted, "priority_inherit", text_short(" pri:%" PRId64, settings.priority)},
        {settings.affinity >= 0, "affinity_set", text_short(" 0x%" PRIx64, settings.affinity)},
        {state.last.to == STATE_TASK_SUSPENDED, "suspend", {""}},
    };
    Buffer note = {0};
    for (size_t i = 0; i < COUNT_OF(notes) && (state.index == 0 || state.last.to != STATE_NONE);
         i++) {
        buffer_truncate(&note, 0);
        buffer_printf(&note, "%s %s%s", notes[i].operation, name_of(writer, task->name),
                      notes[i].value.text);
        if (notes[i].applies)
            btf_prelude_write_line(
                writer, (BtfLine){time, "", 0, "STI", "task", 0, "trigger", buffer_text(&note)});
    }
    buffer_free(&note);
}

static void write_attributes(BtfWriter *writer, const Entity *entity)
{
    const NameRecord *record = trace_name_record(writer->export->trace, entity->name);
    ShortText scratch;
    if (record->entity != entity->id)
        return;
    if (record->os_overhead)
        write_about(writer, entity, VERB_TAG,
                    entity_is_process(entity) ? "OSOVERHEAD_PROCESS" : "OSOVERHEAD_RUNNABLE");
    if (record->description != NOTE_NONE)
        write_about(
            writer, entity, VERB_DESCRIPTION,
            symbols_note(trace_symbols(writer->export->trace), record->description, &scratch));
}

/* Off a core, no state need name the last one, which only matters if the next is another. */
static void write_last_core(BtfWriter *writer, const Entity *process)
{
    const Export *export = writer->export;
    TrackCursor cursor;
    track_open_range(&cursor, entity_track(process, TRACK_STATES), export->range.from);
    TrackReverse reverse;
    track_reverse(&reverse, &cursor);
    const Change *last = track_step_back(&reverse);
    if (last != NULL && state_is_on_core(last->to))
        return;
    uint64_t index = cursor.index;
    for (;
         last != NULL && !state_is_on_core(last->to) &&
         (last->peer == ENTITY_NONE || (last->to == STATE_WAITING && process->has_inferred_jobs)) &&
         progress_step(export->progress, 1);
         index--)
        last = track_step_back(&reverse);
    const bool is_recorded = last != NULL && index > cursor.track->carried;
    const Entity *core =
        trace_entity(export->trace, is_recorded ? last->peer : process->earlier_core);
    while (track_step(&cursor) && !state_is_on_core(cursor.last.to) &&
           progress_step(export->progress, 1))
        continue;
    if (core == NULL || cursor.last.time > export->range.to || cursor.last.peer == core->id ||
        !track_is_migration(cursor.last.to, cursor.last.marks))
        return;
    Buffer note = {0};
    buffer_printf(&note, "%s,%s", process->kind == KIND_ISR ? "ISR_LAST_CORE" : "TASK_LAST_CORE",
                  name_of(writer, core->name));
    write_about(writer, process, VERB_TAG, buffer_text(&note));
    buffer_free(&note);
}

/* FreeRTOS objects at one address are numbered in turn, so the deleted ones must be counted. */
static void write_deleted_objects(BtfWriter *writer)
{
    const Trace *trace = writer->export->trace;
    for (EntityId id = 1;
         id <= trace_entity_count(trace) && export_goes_on(writer->export, writer->out); id++) {
        const Entity *object = trace_entity(trace, id);
        if (object->type != TYPE_STIMULUS ||
            (object->kind != KIND_SEMAPHORE && object->kind != KIND_QUEUE))
            continue;
        TrackCursor cursor;
        const bool is_deleted = object->deleted_at < writer->export->range.from;
        track_open_range(&cursor, entity_track(object, TRACK_STATES), writer->export->range.from);
        /* A living lock is created with its state, but a signal has only gives. */
        if (is_deleted || (object->is_signalling && cursor.index > 0))
            write_freertos_object(writer, object, "", "create");
        if (is_deleted)
            write_freertos_object(writer, object, "", "delete");
    }
}

static bool is_set_up_by_a_tag(const Entity *entity)
{
    return entity->kind == KIND_SIGNAL && entity->type != TYPE_STIMULUS;
}

void btf_prelude_write(BtfWriter *writer)
{
    Catalog catalog = {0};
    AliveList alive = {0};
    catalog_list(writer->export->trace, &catalog);
    writer->has_several_cores = catalog.count > 1 && catalog.items[1].entity->kind == KIND_CORE;
    write_hardware(writer, &catalog);
    for (size_t i = 0; i < catalog.count && export_goes_on(writer->export, writer->out); i++) {
        const Entity *entity = catalog.items[i].entity;
        write_attributes(writer, entity);
        if (is_set_up_by_a_tag(entity))
            write_entity(writer, entity, &alive);
        if (entity_is_process(entity))
            write_last_core(writer, entity);
    }
    btf_prelude_write_line(
        writer, (BtfLine){writer->export->range.from, "SIM", -1, "SYS", "SYSTEM", 0, "start", ""});
    write_deleted_objects(writer);
    /* The catalog has ISRs before tasks, and those before what they call and hold. */
    for (size_t i = 0; i < catalog.count && export_goes_on(writer->export, writer->out); i++) {
        const Entity *entity = catalog.items[i].entity;
        if (entity->has_inferred_jobs)
            write_task_settings(writer, entity);
        if (entity->kind != KIND_CORE && entity->kind != KIND_CALL && !is_set_up_by_a_tag(entity))
            write_entity(writer, entity, &alive);
    }
    VECTOR_FREE(&alive);
    VECTOR_FREE(&catalog);
}
