/* Signals. */
#include "index/machine.h"

void values_append(Builder *builder, Actor *signal, Note value)
{
    ValueRanges *ranges = signal->entity->value_ranges;
    if (ranges == NULL)
        signal->entity->value_ranges = ranges = arena_alloc(builder->arena, sizeof *ranges);
    value_ranges_append(ranges, builder->arena, note_value(&builder->symbols->notes, value));
}

void values_write(Builder *builder, Actor *signal, Note value, NameId writer)
{
    /* The ranges come first: a reader that sees the change counts on them. */
    if (!builder->before_window)
        values_append(builder, signal, value);
    machine_set_state(builder, signal,
                      (Change){.instance = value, .peer = writer, .to = STATE_VALUE});
}

void values_handle_signal(Builder *builder, Binding *binding, Event *event, Name *source)
{
    if (event->verb == VERB_WRITE)
        values_write(builder, binding->actor, event->note, source->id);
    else
        instants_add(builder, binding->actor);
}
