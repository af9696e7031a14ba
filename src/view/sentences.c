#include "view/sentences.h"

#include "query/events/event_actor.h"

enum { NOTE_WIDTH = 160 };

/* S is the source, T the target and N the note; a part in braces needs a note. */
typedef struct {
    EntityKind kind;
    KnownVerb verb;
    const char *pattern;
} Phrase;

static const Phrase PHRASES[] = {
    {KIND_TASK, VERB_ACTIVATE, "%T is activated by %S"},
    {KIND_TASK, VERB_START, "%T starts on %S"},
    {KIND_TASK, VERB_PREEMPT, "%T is preempted on %S"},
    {KIND_TASK, VERB_RESUME, "%T resumes on %S"},
    {KIND_TASK, VERB_TERMINATE, "%T terminates on %S"},
    {KIND_TASK, VERB_WAIT, "%T leaves %S to wait"},
    {KIND_TASK, VERB_RELEASE, "%T is released from waiting, and is ready"},
    {KIND_TASK, VERB_POLL, "%T starts polling on %S"},
    {KIND_TASK, VERB_RUN, "%T stops polling and runs on %S"},
    {KIND_TASK, VERB_PARK, "%T is preempted on %S while polling"},
    {KIND_TASK, VERB_POLL_PARKING, "%T polls again on %S"},
    {KIND_TASK, VERB_RELEASE_PARKING, "%T gets what it polled for, and is ready"},
    {KIND_TASK, VERB_MTA_LIMIT_EXCEEDED, "An activation of %T by %S is lost"},
    {KIND_TASK, VERB_INTERRUPT_SUSPENDED, "%T is held off, since interrupts are suspended"},
    {KIND_TASK, VERB_BOUNDED_MIGRATION, "%T migrates between two jobs (%S)"},
    {KIND_TASK, VERB_PHASE_MIGRATION, "%T migrates after a preemption (%S)"},
    {KIND_TASK, VERB_FULL_MIGRATION, "%T migrates at a schedule point (%S)"},
    {KIND_TASK, VERB_ENFORCED_MIGRATION, "%T migrates to another scheduler (%S)"},
    {KIND_RUNNABLE, VERB_START, "%T starts in %S"},
    {KIND_RUNNABLE, VERB_SUSPEND, "%T is suspended with %S"},
    {KIND_RUNNABLE, VERB_RESUME, "%T resumes in %S"},
    {KIND_RUNNABLE, VERB_TERMINATE, "%T ends in %S"},
    {KIND_STIMULUS, VERB_TRIGGER, "%T is triggered by %S{: %N}"},
    {KIND_SEMAPHORE, VERB_REQUEST_SEMAPHORE, "%S requests %T"},
    {KIND_SEMAPHORE, VERB_EXCLUSIVE_SEMAPHORE, "%S requests %T for itself alone"},
    {KIND_SEMAPHORE, VERB_ASSIGNED, "%S gets %T"},
    {KIND_SEMAPHORE, VERB_WAITING, "%S has to wait for %T"},
    {KIND_SEMAPHORE, VERB_RELEASED, "%S releases %T"},
    {KIND_SEMAPHORE, VERB_RELEASE_SEMAPHORE, "%S releases %T"},
    {KIND_SEMAPHORE, VERB_LOCK, "%T is locked"},
    {KIND_SEMAPHORE, VERB_UNLOCK, "%T is unlocked"},
    {KIND_SEMAPHORE, VERB_OVERFULL, "%T is overfull: someone has to wait"},
    {KIND_OS_EVENT, VERB_WAIT_EVENT, "%S waits for %T"},
    {KIND_OS_EVENT, VERB_SET_EVENT, "%S sets %T{ for %N}"},
    {KIND_OS_EVENT, VERB_CLEAR_EVENT, "%S clears %T"},
    {KIND_SIGNAL, VERB_WRITE, "%S writes{ %N to} %T"},
    {KIND_SIGNAL, VERB_READ, "%S reads %T{ as %N}"},
    {KIND_SIGNAL, VERB_TRIGGER, "Tag %T{ = %N} on %S"},
    {KIND_SCHEDULER, VERB_SCHEDULE, "%T schedules"},
    {KIND_SCHEDULER, VERB_SCHEDULE_POINT, "%S reaches a schedule point of %T"},
    {KIND_SCHEDULER, VERB_PROCESS_ACTIVATE, "%T learns that %S was activated"},
    {KIND_SCHEDULER, VERB_PROCESS_POLLING, "%T learns that %S polls"},
    {KIND_SCHEDULER, VERB_PROCESS_TERMINATE, "%T learns that %S has terminated"},
    {KIND_SYSTEM, VERB_TAG, "Tag on %S{: %N}"},
    {KIND_SYSTEM, VERB_ERROR, "%S reports an error{: %N}"},
    {KIND_SYSTEM, VERB_DESCRIPTION, "%S is described{ as %N}"},
    {KIND_SYSTEM, VERB_FINALIZE, "The simulation's set-up is complete"},
    {KIND_SYSTEM, VERB_START, "%T starts tracing"},
    {KIND_SYSTEM, VERB_STOP, "%T stops tracing"},
};

void sentences_add_instance(const Scene *scene, Buffer *out, const Entity *entity, int64_t instance)
{
    buffer_printf(out, STRONG "%s%s" PLAIN, scene_name(scene, entity->name).text,
                  entity_instance_suffix(trace_shown_instance(entity, instance)).text);
}

static FittedText note_of(const Scene *scene, const Event *event)
{
    ShortText scratch;
    return text_shorten(symbols_note(trace_symbols(scene->trace), event->note, &scratch),
                        NOTE_WIDTH);
}

static FittedText verb_of(const Scene *scene, const Event *event)
{
    return text_shorten(symbols_verb(trace_symbols(scene->trace), event->verb), NOTE_WIDTH);
}

static ShortText source_suffix(const Scene *scene, const Event *event)
{
    return entity_instance_suffix(trace_shown_instance(
        trace_named_entity(scene->trace, event->source), event->source_instance));
}

static const char *freertos_pattern(const Entity *target, const Event *event)
{
    if (target->kind == KIND_TASK && event->verb == VERB_RESUME)
        return "%T is switched in on %C";
    if (target->kind == KIND_TASK && event->verb == VERB_PREEMPT)
        return event->note != NOTE_NONE ? "%T on %C: %N" : "%T is switched out on %C";
    if (target->kind == KIND_TASK && (event->verb == VERB_WAIT || event->verb == VERB_RELEASE))
        return event->verb == VERB_WAIT ? "%T is suspended by %S" : "%T is resumed by %S";
    if (target->type == TYPE_STIMULUS && target->kind == KIND_STIMULUS &&
        event->related != ENTITY_NONE)
        return "%N, by %O";
    const bool is_object = target->kind == KIND_SEMAPHORE || target->kind == KIND_QUEUE;
    return target->type != TYPE_STIMULUS   ? NULL
           : is_object                     ? "%T: %N, by %O"
           : target->kind == KIND_INTERVAL ? "%T: %W{ (%N)}, by %O"
                                           : NULL;
}

static const char *pattern_of(const Trace *trace, const Entity *target, const Event *event)
{
    const EntityKind kind = target->kind == KIND_ISR ? KIND_TASK : target->kind;
    if (trace->dialect == DIALECT_FREERTOS && freertos_pattern(target, event) != NULL)
        return freertos_pattern(target, event);
    for (size_t i = 0; i < COUNT_OF(PHRASES); i++)
        if (PHRASES[i].kind == kind && PHRASES[i].verb == event->verb)
            return PHRASES[i].pattern;
    return trace_named_entity(trace, event->source) == target ? "%T: %V{ %N}"
                                                              : "%T: %V{ %N}, from %S";
}

static void add_actor(const Scene *scene, Buffer *out, const Event *event)
{
    const Entity *source = trace_named_entity(scene->trace, event->source);
    const Entity *task = source != NULL && entity_is_process(source)
                             ? source
                             : event_actor_task(scene->trace, event);
    if (task != NULL)
        sentences_add_instance(scene, out, task, INSTANCE_NONE);
    else
        buffer_add_string(out, "no known task");
    if (source != NULL && source->kind == KIND_CORE)
        buffer_printf(out, " on %s", scene_name(scene, source->name).text);
}

/* Beyond the table's: V is the verb, W the target as written, C its core, O who made it. */
static void add_field(const Scene *scene, Buffer *out, const Event *event, char field)
{
    const Trace *trace = scene->trace;
    const Entity *core = trace_subject_core(trace, event->subject);
    core = core != NULL ? core : trace_entity(trace, event->related);
    if (field == 'T')
        sentences_add_instance(scene, out, trace_event_target(trace, event),
                               event->target_instance);
    else if (field == 'O')
        add_actor(scene, out, event);
    else if (field == 'N' || field == 'V')
        buffer_printf(out, STRONG "%s" PLAIN,
                      (field == 'N' ? note_of : verb_of)(scene, event).text);
    else if (field == 'W')
        buffer_add_string(
            out,
            scene_name(scene, symbols_subject(trace_symbols(trace), event->subject).name).text);
    else if (field == 'C' && core != NULL)
        buffer_add_string(out, scene_name(scene, core->name).text);
    else if (event_actor_runnable(trace, event) != NULL)
        buffer_printf(out, "%s in %s%s",
                      scene_name(scene, event_actor_runnable(trace, event)->name).text,
                      scene_name(scene, event->source).text, source_suffix(scene, event).text);
    else if (event->source == NAME_NONE)
        buffer_add_string(out, "(unnamed)");
    else
        buffer_printf(out, "%s%s", scene_name(scene, event->source).text,
                      source_suffix(scene, event).text);
}

void sentences_add_event(const Scene *scene, Buffer *out, const Event *event)
{
    const char *pattern = pattern_of(scene->trace, trace_event_target(scene->trace, event), event);
    for (const char *at = pattern; *at != '\0'; at++) {
        if (*at == '%')
            add_field(scene, out, event, *++at);
        else if (*at == '{' && event->note == NOTE_NONE)
            at = strchr(at, '}');
        else if (*at != '{' && *at != '}')
            buffer_add_byte(out, *at);
    }
    if (event->note != NOTE_NONE && strstr(pattern, "%N") == NULL)
        buffer_printf(out, DIM "  note " PLAIN "%s", note_of(scene, event).text);
}

void sentences_add_event_line(const Scene *scene, Buffer *out, const Event *event)
{
    const Trace *trace = scene->trace;
    const Entity *target = trace_event_target(trace, event);
    const Subject subject = symbols_subject(trace_symbols(trace), event->subject);
    buffer_printf(out, PLAIN "%s%s " STRONG "%s" PLAIN, scene_name(scene, subject.name).text,
                  entity_instance_suffix(trace_shown_instance(target, event->target_instance)).text,
                  verb_of(scene, event).text);
    if (event->note != NOTE_NONE)
        buffer_printf(out, " %s", note_of(scene, event).text);
    const Entity *actor = event->related != ENTITY_NONE ? event_actor_task(trace, event) : NULL;
    if (actor != NULL)
        buffer_printf(out, DIM " ← %s", scene_name(scene, actor->name).text);
    else if (trace_canonical_name(trace, event->source) !=
             trace_canonical_name(trace, subject.name))
        buffer_printf(out, DIM " ← %s%s", scene_name(scene, event->source).text,
                      source_suffix(scene, event).text);
}

void sentences_add_preemption(const Scene *scene, Buffer *out, const Preemption *preemption)
{
    const FittedText core = preemption->core != NULL ? scene_name(scene, preemption->core->name)
                                                     : (FittedText){"its core"};
    const bool by_itself = preemption->preemptor == preemption->victim &&
                           preemption->preemptor_instance == preemption->victim_instance;
    sentences_add_instance(scene, out, preemption->victim, preemption->victim_instance);
    if (preemption->preemptor == NULL) {
        buffer_printf(out, " preempted on %s, which %s", core.text,
                      preemption->leaves_core_idle ? "then went idle" : "nobody took afterwards");
    } else if (by_itself) {
        buffer_printf(out, " preempted on %s and next there itself: a schedule point", core.text);
    } else {
        buffer_add_string(out, " preempted by ");
        sentences_add_instance(scene, out, preemption->preemptor, preemption->preemptor_instance);
        buffer_printf(out, " on %s", core.text);
    }
    if (preemption->implied)
        buffer_add_string(out, DIM " (implied)");
}
