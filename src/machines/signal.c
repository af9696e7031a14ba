/* Signals. */
#include "machines/machine.h"

void signal_note_value(Builder *builder, Actor *signal, Note value)
{
    ValueRanges *ranges = signal->entity->value_ranges;
    if (ranges == NULL)
        signal->entity->value_ranges = ranges = arena_alloc(builder->records, sizeof *ranges);
    value_ranges_append(ranges, builder->arena, note_value(&builder->symbols->notes, value));
}

Note signal_carry(Builder *builder, Actor *signal, Note value)
{
    if (note_is_lent(value))
        signal->level = value = note_keep(&builder->symbols->notes, value);
    signal_note_value(builder, signal, value);
    return value;
}

static void set_value(Builder *builder, Actor *signal, Note value, NameId by, unsigned marks)
{
    /* The ranges come first: a reader that sees the change counts on them. */
    if (!builder->is_skipping) {
        signal_note_value(builder, signal, value);
    } else if (note_is_lent(value)) {
        buffer_set(&signal->early_value, note_lent_text(value));
        value = note_lend(buffer_text(&signal->early_value));
    }
    signal->level = value;
    machine_set_state(builder, signal,
                      (Change){.instance = value, .peer = by, .to = STATE_VALUE, .marks = marks});
}

void signal_write(Builder *builder, Actor *signal, Note value, NameId writer)
{
    set_value(builder, signal, value, writer, 0);
    signal->last_write = track_count(entity_track(signal->entity, TRACK_STATES));
}

void signal_initialise(Builder *builder, Actor *signal, Note value)
{
    set_value(builder, signal, value, NAME_NONE, MARK_UNDATED);
    signal->last_write = 0;
}

/* Where a task is the source, the runnable that it is running reads or writes. */
static NameId accessor(Builder *builder, Event *event, const Name *source)
{
    const Live *run = source->runs.newest;
    while (run != NULL && run->state != STATE_RUNNING)
        run = run->older;
    if (run == NULL)
        return source->id;
    actors_relate(builder, event, run->run.call);
    return run->actor->name->id;
}

void signal_handle(Builder *builder, Binding *binding, Event *event, Name *source)
{
    Actor *signal = binding->actor;
    const NameId by = accessor(builder, event, source);
    const Note known = signal->level;
    if (event->verb == VERB_WRITE) {
        signal_write(builder, signal, event->note, by);
        return;
    }
    if (event->verb != VERB_READ) {
        instants_add(builder, signal);
        return;
    }
    if (event->note != NOTE_NONE && !note_equal(&builder->symbols->notes, event->note, known)) {
        /* Another value than was written comes from a write that the trace lacks. */
        if (known != NOTE_NONE)
            signal->last_write = 0;
        set_value(builder, signal, event->note, by, MARK_BEGUN);
    }
    machine_record(builder, signal, TRACK_INSTANTS,
                   (Change){.instance = signal->last_write, .peer = by});
}
