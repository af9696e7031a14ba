/* Signals. */
#include "machines/machine.h"

void signal_append(Builder *builder, Actor *signal, Note value)
{
    ValueRanges *ranges = signal->entity->value_ranges;
    if (ranges == NULL)
        signal->entity->value_ranges = ranges = arena_alloc(builder->arena, sizeof *ranges);
    value_ranges_append(ranges, builder->arena, note_value(&builder->symbols->notes, value));
}

void signal_write(Builder *builder, Actor *signal, Note value, NameId writer)
{
    /* The ranges come first: a reader that sees the change counts on them. */
    if (!builder->before_window)
        signal_append(builder, signal, value);
    machine_set_state(builder, signal,
                      (Change){.instance = value, .peer = writer, .to = STATE_VALUE});
}

void signal_handle(Builder *builder, Binding *binding, Event *event, Name *source)
{
    if (event->verb == VERB_WRITE)
        signal_write(builder, binding->actor, event->note, source->id);
    else
        instants_add(builder, binding->actor);
}
