#include "machines/freertos.h"

#include <inttypes.h>

#include "machines/job_transition.h"

enum { CACHED_NOTES = 1 << 15 };

FreeRtos *freertos_new(Arena *scratch)
{
    FreeRtos *freertos = arena_alloc(scratch, sizeof *freertos);
    freertos->note_meanings = arena_alloc(scratch, CACHED_NOTES * sizeof(NoteMeaning));
    return freertos;
}

void freertos_free(FreeRtos *freertos)
{
    if (freertos == NULL)
        return;
    map_free(&freertos->task_names);
    map_free(&freertos->interval_numbers);
}

void freertos_interpret_name(Builder *builder, Name *name)
{
    DialectTask task;
    if (!dialect_parse_task(interner_get(&builder->symbols->names, name->id), &task))
        return;
    Buffer text = {0};
    buffer_printf(&text, "Core_%" PRId64, task.core);
    name->prefix_core = actors_core(builder, actors_name_of_text(builder, buffer_span(&text)));
    name->is_nobody = task.id == 0 && task.name.length == 0;
    buffer_truncate(&text, 0);
    buffer_add(&text, task.name);
    buffer_printf(&text, "[%" PRId64 "]", task.id);
    /* A name that is left with another prefix would be taken apart again and again. */
    if (!name->is_nobody && !dialect_parse_task(buffer_span(&text), &(DialectTask){0})) {
        name->canonical = actors_name_of_text(builder, buffer_span(&text));
        name->record->canonical = name->canonical->id;
        map_put(&builder->freertos->task_names, (MapKey){task.id, 0}, name->canonical->id);
    }
    buffer_free(&text);
}

Actor *freertos_source_core(Builder *builder, NameId source)
{
    Name *name = actors_name(builder, source);
    if (name->prefix_core != NULL)
        return name->prefix_core;
    if (name->as_core == NULL && name->meaning != NULL && entity_is_process(name->meaning->entity))
        return name->meaning->last_core;
    if (name->as_core == NULL && dialect_is_idle(interner_get(&builder->symbols->names, source)))
        return NULL;
    return actors_core(builder, name);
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
                             .priority = parsed.priority};
    if (target != NULL)
        freertos_objects_resolve(builder, &parsed, meaning);
}

const NoteMeaning *freertos_read_note(Builder *builder, const Name *target, Note note)
{

    /* Note ids are dense, so those of one target never collide until there are very many. */
    const uint64_t offset = target != NULL ? target->id * UINT64_C(0x9e3779b1) >> 16 : 0;
    NoteMeaning *meaning =
        &builder->freertos->note_meanings[(note_text_id(note) + offset) % CACHED_NOTES];
    if (UNLIKELY(!meaning->known || meaning->target != target || meaning->note != note))
        parse_note(builder, target, note, meaning);
    return meaning;
}

static Live *job_of(Builder *builder, Actor *task)
{
    return task->resident != NULL ? task->resident : instance_pool_add(builder, task, 0, NAME_NONE);
}

static void switch_in(Builder *builder, Live *job, Actor *core)
{
    if (job->state == STATE_OFF && core != NULL && core->members.newest == NULL) {
        job_transition_apply(builder, job, STATE_OFF, STATE_RUNNING, core, 0);
        return;
    }
    if (job->state == STATE_RUNNING && job->job.core == core)
        return;
    Live *holder = core != NULL ? core->members.newest : NULL;
    if (holder != NULL && holder->actor->entity->kind == KIND_TASK)
        process_displace(builder, holder, STATE_OFF);
    if (job->state == STATE_RUNNING)
        process_displace(builder, job, STATE_OFF);
    process_move(builder, job, STATE_RUNNING, core, 0);
}

static void switch_out(Builder *builder, Live *job)
{
    if (job->state == STATE_RUNNING)
        job_transition_apply(builder, job, STATE_RUNNING, STATE_OFF, NULL, MARK_PREEMPTED);
    else if (job->state == STATE_OFF)
        instance_pool_unlink(job); /* an ISR's end must not bring it back */
    else
        process_move(builder, job, STATE_OFF, NULL, 0);
}

static bool is_creation(Builder *builder, Actor *task, const Event *event)
{
    if (event->note == NOTE_NONE)
        return false;
    const NoteMeaning *meaning = freertos_read_note(builder, NULL, event->note);
    if (meaning->operation == OPERATION_CREATE && meaning->priority >= 0)
        task->entity->priority = meaning->priority;
    return meaning->operation == OPERATION_CREATE;
}

static void handle_task(Builder *builder, Binding *binding, Event *event, UNUSED Name *source)
{
    Actor *task = binding->actor;
    Actor *core = binding->core;
    if (UNLIKELY(core == NULL) && (core = freertos_source_core(builder, event->source)) != NULL)
        actors_relate(builder, event, core);
    if (event->verb == VERB_RESUME)
        switch_in(builder, job_of(builder, task), core);
    else if (event->verb == VERB_PREEMPT && !is_creation(builder, task, event))
        switch_out(builder, job_of(builder, task));
    else
        instants_add(builder, task);
}

static void handle_tag(Builder *builder, Binding *binding, Event *event, UNUSED Name *source)
{
    const Actor *core = freertos_source_core(builder, event->source);
    const Live *writer = core != NULL ? core->members.newest : NULL;
    signal_write(builder, binding->actor, event->note,
                 writer ? writer->actor->name->id : event->source);
    simulation_add_tag(builder);
}

bool freertos_bind(Builder *builder, Subject subject, Binding *binding)
{
    const Name *written = actors_name(builder, subject.name);
    const Span text = interner_get(&builder->symbols->names, binding->name->id);
    if (subject.type == TYPE_TASK && (span_equal(text, span_of("TICK")) || written->is_nobody)) {
        binding->actor = actors_get(builder, TYPE_STIMULUS, KIND_STIMULUS, binding->name);
        binding->machine = instants_handle_stimulus;
    } else if (subject.type == TYPE_TASK) {
        binding->actor = actors_get(builder, TYPE_TASK, KIND_TASK, binding->name);
        binding->core = written->prefix_core;
        binding->machine = handle_task;
    } else if (subject.type == TYPE_STIMULUS && dialect_is_tag(text)) {
        binding->actor = actors_get(builder, TYPE_STIMULUS, KIND_SIGNAL, binding->name);
        binding->machine = handle_tag;
    } else if (subject.type == TYPE_STIMULUS) {
        freertos_objects_bind(builder, text, binding);
    }
    return binding->machine != NULL;
}
