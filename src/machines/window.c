#include "machines/window.h"

#include <string.h>

#include "index/life.h"
#include "machines/recording.h"
#include "machines/switches.h"

typedef struct {
    Actor *actor;
    TrackRole role;
    uint64_t serial; /* of its latest change, among all */
    InstancePast past;
} Carried;

typedef struct {
    Time time;
    EntityId target;
} Request;

struct Window {
    /* Of the latest event that was skipped. */
    NameId source;
    int64_t source_instance;

    TimeRange range;
    uint64_t setup_events; /* a cut's first events, which only set up states, that are to come */
    bool is_in_setup, is_closed;

    VECTOR(Carried) carried;
    Map numbers; /* of those, from 1 */
    uint64_t serial;
    VECTOR(Rhythm) rhythms;   /* by the track's number */
    VECTOR(Request) requests; /* the latest, by the source's name */
    Map succeeded;            /* the cores that have had an occupant since the window closed */
};

Window *window_new(void)
{
    Window *window = memory_alloc(sizeof *window);
    window->range = TIMES_ALL;
    return window;
}

static void forget_past(Window *window)
{
    VECTOR_FREE(&window->carried);
    VECTOR_FREE(&window->rhythms);
    VECTOR_FREE(&window->requests);
    map_free(&window->numbers);
}

void window_free(Window *window)
{
    forget_past(window);
    map_free(&window->succeeded);
    memory_free(window);
}

void window_begin(Builder *builder, Time first)
{
    Window *window = builder->window;
    const IndexOptions *options = builder->options;
    const TimeUnit unit = trace_unit(builder->trace);
    window->range = (TimeRange){options->from.given ? times_resolve(options->from, unit) : TIME_MIN,
                                options->to.given ? times_resolve(options->to, unit) : TIME_MAX};
    window->setup_events = builder->trace->file->carried_events;
    if (window->setup_events > 0)
        window->range.from = MAX(window->range.from, first);
    builder->is_skipping = builder->before_window =
        first < window->range.from || window->setup_events > 0;
    builder->trace->from = MAX(first, window->range.from);
    builder->trace->to = builder->trace->from;
}

TimeRange window_range(const Window *window)
{
    return window->range;
}

void window_note_event(Builder *builder, const Event *event, const Name *source,
                       const Actor *target)
{
    Window *window = builder->window;
    window->source = event->source;
    window->source_instance = event->source_instance;
    if (!builder->before_window || target == NULL ||
        !entity_is_requested_by(target->entity, event->verb))
        return;
    while (window->requests.count <= source->id && VECTOR_TRY_ROOM(&window->requests))
        VECTOR_PUSH(&window->requests, (Request){TIME_MIN, ENTITY_NONE});
    if (source->id < window->requests.count)
        window->requests.items[source->id] = (Request){event->time, target->id};
}

static MapKey key_of(const Carried *carried)
{
    return recording_key(carried->actor, carried->role, &carried->past.life.latest);
}

static void note_rhythm(Window *window, uint32_t track_number, const Change *change)
{
    while (window->rhythms.count <= track_number && VECTOR_TRY_ROOM(&window->rhythms))
        VECTOR_PUSH(&window->rhythms, RHYTHM_UNKNOWN);
    if (track_number < window->rhythms.count)
        life_note_rhythm(&window->rhythms.items[track_number], change);
}

static void drop(Window *window, MapKey key, uint64_t number)
{
    const Carried *moved = &window->carried.items[--window->carried.count];
    map_put(&window->numbers, key_of(moved), number);
    map_remove(&window->numbers, key);
    window->carried.items[number - 1] = *moved;
}

static void sum_up(Builder *builder, Actor *actor, TrackRole role, Change change)
{
    Window *window = builder->window;
    const MapKey key = recording_key(actor, role, &change);
    uint64_t number = map_get(&window->numbers, key);
    /* A cut's set-up only pretends that jobs are activated and start. */
    if (window->is_in_setup && actor->entity->kind != KIND_SIGNAL)
        change.marks = 0;
    if (!window->is_in_setup)
        note_rhythm(window, entity_track_number(actor->id, role), &change);
    if (change.to == STATE_NONE) {
        if (number != 0)
            drop(window, key, number);
        return;
    }
    if (number == 0) {
        if (!VECTOR_TRY_ROOM(&window->carried))
            return;
        VECTOR_PUSH(&window->carried,
                    (Carried){.actor = actor, .role = role, .past.life = life_from(&change)});
        number = window->carried.count;
        map_put(&window->numbers, key, number);
        for (State state = STATE_NONE; state < STATE_COUNT; state++)
            window->carried.items[number - 1].past.left[state] = TIME_MIN;
    }
    Carried *carried = &window->carried.items[number - 1];
    carried->serial = ++window->serial;
    carried->past.left[change.from] = change.time;
    if (life_begins(&change)) {
        carried->past.line = builder->line;
        carried->past.source = window->source;
        carried->past.source_instance = window->source_instance;
    }
    life_apply(&carried->past.life, &change);
}

static bool leads_to_next_occupant(Window *window, const Actor *actor, const Change *change)
{
    const MapKey key = {actor->id, 0};
    if (actor->entity->kind != KIND_CORE || map_get(&window->succeeded, key) != 0)
        return false;
    if (change->to != STATE_NONE)
        map_put(&window->succeeded, key, 1);
    return true;
}

bool window_divert(Builder *builder, Actor *actor, TrackRole role, const Change *change)
{
    if (builder->before_window) {
        sum_up(builder, actor, role, *change);
        return true;
    }
    return change->time > builder->window->range.to &&
           !(role == TRACK_STATES && leads_to_next_occupant(builder->window, actor, change));
}

static int compare_carried(const void *a, const void *b)
{
    const Carried *left = a;
    const Carried *right = b;
    const uint32_t left_track = entity_track_number(left->actor->id, left->role);
    const uint32_t right_track = entity_track_number(right->actor->id, right->role);
    return left_track != right_track ? COMPARE(left_track, right_track)
                                     : COMPARE(left->serial, right->serial);
}

static EntityId last_request(const Window *window, const Carried *job)
{
    const NameId name = job->actor->name->id;
    const Request *request = name < window->requests.count ? &window->requests.items[name] : NULL;
    return request != NULL && request->time >= job->past.life.born ? request->target : ENTITY_NONE;
}

static void restate(Builder *builder, Actor *actor, TrackRole role, const Change *latest)
{
    Change change = {.instance = latest->instance, .peer = latest->peer, .to = latest->to};
    if (actor->entity->kind == KIND_SIGNAL) {
        change.instance = signal_carry(builder, actor, change.instance);
        change.marks = latest->marks | MARK_UNDATED;
    }
    machine_record(builder, actor, role, change);
}

/* Readers may come at any moment, so a track gets its past before its first change. */
static void open_track(Builder *builder, Actor *actor, TrackRole role, const Carried *carried,
                       size_t count)
{
    const Window *window = builder->window;
    Track *track = actor->entity->tracks[role];
    TrackPast *past = arena_alloc(builder->records, sizeof *past);
    InstancePast *instances = arena_alloc(builder->records, count * sizeof *instances);
    past->rhythm = track->number < window->rhythms.count ? window->rhythms.items[track->number]
                                                         : RHYTHM_UNKNOWN;
    past->instances = instances;
    for (size_t i = 0; i < count; i++) {
        instances[i] = carried[i].past;
        instances[i].awaited = last_request(window, &carried[i]);
    }
    /* An index file stores no past, and a cut must be the same with one. */
    if (builder->now > builder->trace->file->earliest)
        track->past = past;
    track->carried = count;
    for (size_t i = 0; i < count; i++)
        restate(builder, actor, role, &carried[i].past.life.latest);
}

static void open_window(Builder *builder)
{
    Window *window = builder->window;
    switches_give_up(builder);
    /* Without every state, a later change would leave one that was never entered. */
    if (memory_exhausted())
        return;
    builder->before_window = builder->is_skipping = false;
    builder->trace->has_carried_states = true;
    builder->now = window->range.from;
    VECTOR_SORT(&window->carried, compare_carried);
    const Carried *carried = window->carried.items;
    size_t end = 0;
    for (size_t i = 0; i < builder->actors.count; i++) {
        Actor *actor = builder->actors.items[i];
        actor->entity->earlier_core = actor->last_core != NULL ? actor->last_core->id : ENTITY_NONE;
        for (TrackRole role = 0; role < TRACK_UNKNOWN; role++) {
            const size_t first = end;
            while (end < window->carried.count && carried[end].actor == actor &&
                   carried[end].role == role)
                end++;
            if (actor->entity->tracks[role] != NULL)
                open_track(builder, actor, role, end > first ? &carried[first] : NULL, end - first);
        }
    }
    forget_past(window);
}

static void close_window(Builder *builder)
{
    builder->window->is_closed = builder->is_skipping = true;
    /* Without its track at hand, an actor sends each change through window_divert(). */
    for (size_t i = 0; i < builder->actors.count; i++)
        memset(builder->actors.items[i]->tracks, 0, sizeof builder->actors.items[i]->tracks);
}

Time window_attend(Builder *builder, Time time)
{
    Window *window = builder->window;
    window->is_in_setup = window->setup_events > 0 && time == builder->now;
    window->setup_events = window->is_in_setup ? window->setup_events - 1 : 0;
    if (window->is_in_setup)
        return TIME_MIN;
    if (builder->before_window && time >= window->range.from)
        open_window(builder);
    if (builder->before_window)
        return window->range.from;
    if (!window->is_closed && time > window->range.to)
        close_window(builder);
    return window->is_closed ? TIME_MAX : times_add(window->range.to, 1);
}
