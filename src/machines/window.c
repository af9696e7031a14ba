#include "machines/window.h"

#include "machines/recording.h"

typedef struct {
    Actor *actor;
    TrackRole role;
    Change change;
} CarriedState;

struct Window {
    TimeRange range;
    VECTOR(CarriedState) carried;
    Map numbers;
};

Window *window_new(void)
{
    Window *window = memory_alloc(sizeof *window);
    window->range = TIMES_ALL;
    return window;
}

static void drop_carried(Window *window)
{
    VECTOR_FREE(&window->carried);
    map_free(&window->numbers);
}

void window_free(Window *window)
{
    drop_carried(window);
    memory_free(window);
}

TimeRange window_resolve(const IndexOptions *options, TimeUnit unit)
{
    return (TimeRange){options->from.given ? times_resolve(options->from, unit) : TIME_MIN,
                       options->to.given ? times_resolve(options->to, unit) : TIME_MAX};
}

void window_settle(Window *window, TimeRange range)
{
    window->range = range;
}

void window_begin_no_earlier(Window *window, Time time)
{
    window->range.from = MAX(window->range.from, time);
}

TimeRange window_range(const Window *window)
{
    return window->range;
}

static MapKey key_of(const CarriedState *state)
{
    return recording_key(state->actor, state->role, &state->change);
}

void window_carry(Builder *builder, Actor *actor, TrackRole role, const Change *happened)
{
    Window *window = builder->window;
    const Change change = {
        .instance = happened->instance,
        .peer = happened->peer,
        .to = happened->to,
        .marks = actor->entity->kind == KIND_SIGNAL ? happened->marks | MARK_UNDATED : 0};
    const CarriedState state = {actor, role, change};
    const MapKey key = key_of(&state);
    const uint64_t number = map_get(&window->numbers, key);
    if (change.to != STATE_NONE && number != 0) {
        window->carried.items[number - 1] = state;
    } else if (change.to != STATE_NONE && VECTOR_TRY_ROOM(&window->carried)) {
        VECTOR_PUSH(&window->carried, state);
        map_put(&window->numbers, key, window->carried.count);
    } else if (number != 0) {
        const CarriedState moved = window->carried.items[--window->carried.count];
        window->carried.items[number - 1] = moved;
        map_put(&window->numbers, key_of(&moved), number);
        map_remove(&window->numbers, key);
    }
}

static void list_carried_job(Builder *builder, const CarriedState *state)
{
    const Live *job = instance_pool_find(builder, state->actor, state->change.instance, NAME_NONE);
    if (job == NULL)
        return;
    const CarriedJob carried = {state->actor->id, job->instance, job->job.born,
                                job->job.first_line};
    paged_push(&builder->trace->carried_jobs, builder->arena, &carried, sizeof carried);
}

void window_open(Builder *builder)
{
    Window *window = builder->window;
    /* Without every state, a later change would leave one that was never entered. */
    if (memory_exhausted())
        return;
    builder->before_window = builder->is_skipping = false;
    builder->trace->has_carried_states = true;
    builder->now = window->range.from;
    for (size_t i = 0; i < window->carried.count; i++) {
        CarriedState *state = &window->carried.items[i];

        if (state->actor->entity->kind == KIND_SIGNAL)
            state->change.instance = signal_carry(builder, state->actor, state->change.instance);
        else if (entity_is_process(state->actor->entity) && state->role == TRACK_STATES)
            list_carried_job(builder, state);
        machine_record(builder, state->actor, state->role, state->change);
        Track *track = state->actor->entity->tracks[state->role];
        if (track != NULL)
            track->carried = track_count(track);
    }
    for (size_t i = 0; i < builder->actors.count; i++) {
        const Actor *actor = builder->actors.items[i];
        actor->entity->event_count = 0;
        actor->entity->earlier_core = actor->last_core != NULL ? actor->last_core->id : ENTITY_NONE;
    }
    drop_carried(window);
}
