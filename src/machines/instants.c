/* Events that change no state. */
#include "machines/machine.h"

void instants_add(Builder *builder, Actor *actor)
{
    machine_record(builder, actor, TRACK_INSTANTS, (Change){0});
}

void instants_handle(Builder *builder, Binding *binding, UNUSED Event *event, UNUSED Name *source)
{
    instants_add(builder, binding->actor);
}

void instants_handle_core(Builder *builder, Binding *binding, Event *event, UNUSED Name *source)
{
    /* What only repeats the core's occupancy would bury its row under marks. */
    const bool echo = event->verb == VERB_LOCK || event->verb == VERB_UNLOCK ||
                      (event->verb >= VERB_EXECUTE && event->verb < VERB_KNOWN_COUNT);
    if (!echo)
        instants_add(builder, binding->actor);
}

void instants_add_stimulus(Builder *builder, Actor *stimulus, InstantKind kind)
{
    machine_record(builder, stimulus, TRACK_INSTANTS, (Change){.instance = kind});
    if (!builder->is_skipping)
        track_append(&builder->trace->stimulus_instants, builder->arena,
                     (Change){.time = builder->now});
}

void instants_handle_stimulus(Builder *builder, Binding *binding, UNUSED Event *event,
                              UNUSED Name *source)
{
    instants_add_stimulus(builder, binding->actor, INSTANT_PLAIN);
}
