/* Errors, tags and descriptions, and the set-up that tags carry. */
#include "machines/machine.h"

void simulation_add_tag(Builder *builder)
{
    builder->in_setup = false;
    if (builder->is_skipping)
        return;
    track_append(&builder->trace->tag_instants, builder->arena, (Change){.time = builder->now});
    ordinals_append(&builder->trace->tags, builder->arena, builder->ordinal);
}

static Actor *add_hardware(Builder *builder, TypeId type, Name *name, const Actor *parent)
{
    Actor *actor = actors_get(builder, type, entity_kind_of_type(type), name);
    if (parent != NULL)
        actor->entity->parent = parent->entity->id;
    return actor;
}

/* False if the tag is no set-up tag. */
static bool apply_setup(Builder *builder, Span note, Name *source)
{
    const Span tag = span_trim((Span){note.start, strcspn(note.start, ",")});
    if (source->id == NAME_NONE)
        return false;
    if (span_is(tag, "ECU_INIT")) {
        builder->ecu = add_hardware(builder, TYPE_ECU, source, NULL);
        builder->processor = NULL;
    } else if (span_is(tag, "PROCESSOR_INIT")) {
        builder->processor = add_hardware(builder, TYPE_PROCESSOR, source, builder->ecu);
    } else if (span_is(tag, "CORE_INIT")) {
        add_hardware(builder, TYPE_CORE, source,
                     builder->processor ? builder->processor : builder->ecu);
    } else if (span_is(tag, "SIG_INIT_VALUE")) {
        const size_t before_value = strcspn(note.start, ",") + 1;
        const Span value = span_trim(span_skip(note, MIN(before_value, note.length)));
        signal_initialise(builder, actors_get(builder, TYPE_SIGNAL, KIND_SIGNAL, source),
                          note_from_text(&builder->symbols->notes, value));
    } else if (builder->before_window &&
               (span_is(tag, "TASK_LAST_CORE") || span_is(tag, "ISR_LAST_CORE"))) {
        const TypeId type = span_is(tag, "TASK_LAST_CORE") ? TYPE_TASK : TYPE_ISR;
        const Span core =
            span_trim(span_skip(note, MIN(strcspn(note.start, ",") + 1, note.length)));
        if (core.length > 0)
            actors_get(builder, type, entity_kind_of_type(type), source)->last_core =
                actors_core(builder, actors_name_of_text(builder, core));
    } else if (span_is(tag, "OSOVERHEAD_RUNNABLE") || span_is(tag, "OSOVERHEAD_PROCESS")) {
        source->record->os_overhead = true;
    } else {
        return false;
    }
    return true;
}

static void handle_tag(Builder *builder, const char *note, Name *source)
{
    const bool setup = apply_setup(builder, span_of(note), source);
    const bool continues_run =
        setup && builder->in_setup &&
        (builder->setup_time == builder->now || builder->setup_ordinal + 1 == builder->ordinal);
    if (!continues_run)
        simulation_add_tag(builder);
    builder->in_setup = setup && !builder->is_skipping;
    builder->setup_time = builder->now;
    builder->setup_ordinal = builder->ordinal;
}

void simulation_handle(Builder *builder, Binding *binding, Event *event, Name *source)
{
    ShortText scratch;
    const char *note = symbols_note(builder->symbols, event->note, &scratch);
    instants_add(builder, binding->actor);
    if (event->verb == VERB_TAG) {
        handle_tag(builder, note, source);
    } else if (event->verb == VERB_DESCRIPTION) {
        source->record->description = note_is_lent(event->note)
                                          ? note_keep(&builder->symbols->notes, event->note)
                                          : event->note;
    } else if (event->verb == VERB_ERROR) {
        const Actor *culprit = source->meaning != NULL ? source->meaning : binding->actor;
        builder_report(builder, builder_finding(builder, FINDING_SIM_ERROR, culprit),
                       "%s reports an error%s%s", symbols_name(builder->symbols, source->id),
                       note[0] != '\0' ? ": " : "", note);
    }
}
