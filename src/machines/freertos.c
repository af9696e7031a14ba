#include "machines/freertos.h"

#include <inttypes.h>

enum { CACHED_NOTES = 1 << 15 };

FreeRtos *freertos_new(Arena *scratch, Reading reading)
{
    FreeRtos *freertos = arena_alloc(scratch, sizeof *freertos);
    freertos->note_meanings = arena_alloc(scratch, CACHED_NOTES * sizeof(NoteMeaning));
    freertos->reading = reading;

    return freertos;
}

void freertos_free(FreeRtos *freertos)
{
    if (freertos == NULL)
        return;
    VECTOR_FREE(&freertos->kernel.journal.entries);
    for (size_t i = 0; i < freertos->kernel.tasks.count; i++)
        VECTOR_FREE(&freertos->kernel.tasks.items[i]->kernel_task->journal.entries);
    VECTOR_FREE(&freertos->kernel.tasks);
    VECTOR_FREE(&freertos->kernel.held_back);
    VECTOR_FREE(&freertos->kernel.cores);
    VECTOR_FREE(&freertos->kernel.held_locks);
    map_free(&freertos->kernel.votes);
    map_free(&freertos->task_names);
    map_free(&freertos->interval_numbers);
}

static Actor *numbered_core(Builder *builder, int64_t number)
{
    return actors_core(
        builder, actors_name_of_text(builder, span_of(text_short("Core_%" PRId64, number).text)));
}

/* Older versions call it Core_1, while its tasks say [0/…]. */
static Actor *only_core(Builder *builder)
{
    const NameId name = builder->freertos->reading.only_core;
    return name != NAME_NONE ? actors_core(builder, actors_name(builder, name))
                             : numbered_core(builder, 0);
}

void freertos_interpret_name(Builder *builder, Name *name)
{
    const Span written = interner_get(&builder->symbols->names, name->id);
    DialectTask task;
    if (!dialect_parse_task(written, &task))
        return;
    if (task.core >= 0)
        name->prefix_core = task.core == 0 && builder->freertos->reading.has_one_core
                                ? only_core(builder)
                                : numbered_core(builder, task.core);
    name->is_task = true;
    name->is_nobody = task.id == 0 && task.name.length == 0;
    Buffer text = {0};
    DialectTask again;
    dialect_add_task_name(&text, &task);
    /* A name that is left with another prefix would be taken apart again and again. */
    if (!name->is_nobody && dialect_parse_task(buffer_span(&text), &again) &&
        again.name.start == text.bytes) {
        if (!span_equal(buffer_span(&text), written)) {
            name->canonical = actors_name_of_text(builder, buffer_span(&text));
            name->record->canonical = name->canonical->id;
        }
        map_put(&builder->freertos->task_names, (MapKey){task.id, 0}, name->canonical->id);
    }
    buffer_free(&text);
}

Actor *freertos_source_core(Builder *builder, NameId source)
{
    Name *name = actors_name(builder, source);
    if (name->prefix_core != NULL || name->as_core != NULL)
        return name->prefix_core != NULL ? name->prefix_core : name->as_core;
    const Span text = interner_get(&builder->symbols->names, source);
    if (builder->freertos->reading.has_one_core && !span_starts_with(text, "Core_"))
        return only_core(builder);
    const Actor *meaning = name->canonical->meaning;
    if (meaning != NULL && entity_is_process(meaning->entity))
        return meaning->last_core;
    return name->is_task || dialect_is_idle(text) ? NULL : actors_core(builder, name);
}

NameId freertos_acting_task(Builder *builder, const Event *event)
{
    const Name *source = actors_name(builder, event->source)->canonical;
    if (source->meaning != NULL && entity_is_process(source->meaning->entity))
        return source->id;
    const Actor *core = freertos_source_core(builder, event->source);
    if (core == NULL || core->members.newest == NULL)
        return event->source;
    return core->members.newest->actor->name->id;
}

void freertos_note_creation(Builder *builder, Actor *made, const Event *event)
{
    const Actor *creator = freertos_task_named(builder, freertos_acting_task(builder, event));
    made->entity->deleted_at = TIME_MAX;
    if (creator == NULL || creator == made || builder->before_window)
        return;
    made->entity->creator = creator->id;
    made->entity->created_at = builder->now;
}

COLD static void parse_note(Builder *builder, const Name *target, Note note, NoteMeaning *meaning)
{
    ShortText scratch;
    const DialectNote parsed =
        dialect_parse_note(span_of(symbols_note(builder->symbols, note, &scratch)));
    *meaning = (NoteMeaning){.known = true,
                             .target = target,
                             .note = note,
                             .operation = parsed.operation,
                             .value = parsed.operation == OPERATION_SET_AFFINITY ? parsed.mask
                                                                                 : parsed.priority};
    if (target != NULL)
        freertos_objects_resolve(builder, &parsed, meaning);
}

const NoteMeaning *freertos_read_note(Builder *builder, const Name *target, Note note)
{
    /* What a note means may depend on when it first came, so each text has to have one Note. */
    if (UNLIKELY(note_kind(note) == NOTE_LOOSE)) {
        ShortText scratch;
        note = note_from_text(&builder->symbols->notes,
                              span_of(symbols_note(builder->symbols, note, &scratch)));
    }
    /* Note ids are dense, so those of one target never collide until there are very many. */
    const uint64_t offset = target != NULL ? target->id * UINT64_C(0x9e3779b1) >> 16 : 0;
    NoteMeaning *meaning =
        &builder->freertos->note_meanings[(note_text_id(note) + offset) % CACHED_NOTES];
    if (UNLIKELY(!meaning->known || meaning->target != target || meaning->note != note))
        parse_note(builder, target, note, meaning);
    return meaning;
}

static void handle_tag(Builder *builder, Binding *binding, Event *event, UNUSED Name *source)
{
    signal_write(builder, binding->actor, event->note, freertos_acting_task(builder, event));
    simulation_add_tag(builder);
}

static void handle_tick(Builder *builder, Binding *binding, Event *event, UNUSED Name *source)
{
    const bool is_counted = note_kind(event->note) == NOTE_INTEGER;
    instants_add_stimulus(
        builder, binding->actor,
        switches_note_tick(builder, binding->actor, is_counted ? note_integer(event->note) : -1));
}

/* Older versions write the tick as a task that is switched in and out. */
static void handle_tick_task(Builder *builder, Binding *binding, Event *event, Name *source)
{
    (event->verb == VERB_PREEMPT ? instants_handle_stimulus : handle_tick)(builder, binding, event,
                                                                           source);
}

bool freertos_bind(Builder *builder, Subject subject, Binding *binding)
{
    const Name *written = actors_name(builder, subject.name);
    const Span text = interner_get(&builder->symbols->names, binding->name->id);
    /* Older versions write a deletion with type R. */
    const bool names_task = written->is_task || (binding->name->meaning != NULL &&
                                                 binding->name->meaning->entity->has_inferred_jobs);
    const bool is_tick =
        (subject.type == TYPE_TASK || subject.type == TYPE_STIMULUS) && dialect_is_tick(text);
    if (is_tick || (subject.type == TYPE_TASK && written->is_nobody)) {
        binding->actor = actors_get(builder, TYPE_STIMULUS, KIND_STIMULUS, binding->name);
        binding->machine = is_tick && subject.type == TYPE_STIMULUS ? handle_tick
                           : is_tick                                ? handle_tick_task
                                                                    : instants_handle_stimulus;
    } else if (subject.type == TYPE_ISR) {
        binding->actor = actors_get(builder, TYPE_ISR, KIND_ISR, binding->name);
        binding->machine = switches_handle_isr;
    } else if (subject.type == TYPE_TASK || (subject.type == TYPE_RUNNABLE && names_task)) {
        binding->actor = actors_get(builder, TYPE_TASK, KIND_TASK, binding->name);
        binding->core = written->prefix_core;
        binding->machine = freertos_tasks_handle;
    } else if (subject.type == TYPE_STIMULUS && dialect_is_tag(text)) {
        binding->actor = actors_get(builder, TYPE_STIMULUS, KIND_SIGNAL, binding->name);
        binding->machine = handle_tag;
    } else if (subject.type == TYPE_STIMULUS) {
        freertos_objects_bind(builder, text, binding);
    }
    return binding->machine != NULL;
}
