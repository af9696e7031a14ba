#include "machines/window.h"

#include <string.h>

#include "index/life.h"
#include "machines/recording.h"
#include "machines/switches.h"

/* An instance that is alive before the window. Its track lists them by their latest changes. */
typedef struct {
    InstancePast past;
    uint64_t older, newer; /* numbers, from 1 */
} Carried;

typedef struct {
    LastEvents last_events;
    uint64_t oldest, newest, count;
    bool is_open;
} TrackSummary;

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
    bool is_in_setup, is_closed, has_past;

    VECTOR(Carried) carried;
    Map numbers;                 /* of those, from 1 */
    uint64_t unused;             /* the first of those that are free; `newer` has the next */
    VECTOR(TrackSummary) tracks; /* by their numbers */
    VECTOR(Request) requests;    /* the latest, by the source's name */
    Map succeeded;               /* the cores that have had an occupant since the window closed */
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
    VECTOR_FREE(&window->tracks);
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
    window->has_past = builder->before_window;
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

/* NULL when memory is gone. */
static TrackSummary *summary_of(Window *window, const Actor *actor, TrackRole role)
{
    const uint32_t number = entity_track_number(actor->id, role);
    while (window->tracks.count <= number && VECTOR_TRY_ROOM(&window->tracks))
        VECTOR_PUSH(&window->tracks, (TrackSummary){.last_events = LAST_EVENTS_UNKNOWN});
    return number < window->tracks.count ? &window->tracks.items[number] : NULL;
}

static Carried *carried_at(const Window *window, uint64_t number)
{
    return &window->carried.items[number - 1];
}

static void unlink_carried(const Window *window, TrackSummary *track, uint64_t number)
{
    const Carried *carried = carried_at(window, number);
    *(carried->older != 0 ? &carried_at(window, carried->older)->newer : &track->oldest) =
        carried->newer;
    *(carried->newer != 0 ? &carried_at(window, carried->newer)->older : &track->newest) =
        carried->older;
    track->count--;
}

static void link_carried(const Window *window, TrackSummary *track, uint64_t number)
{
    carried_at(window, number)->older = track->newest;
    carried_at(window, number)->newer = 0;
    *(track->newest != 0 ? &carried_at(window, track->newest)->newer : &track->oldest) = number;
    track->newest = number;
    track->count++;
}

/* Returns its number; 0 when memory is gone. */
static uint64_t add_carried(Window *window, MapKey key, const Change *first)
{
    uint64_t number = window->unused;
    if (number == 0 && !VECTOR_TRY_ROOM(&window->carried))
        return 0;
    if (number != 0)
        window->unused = carried_at(window, number)->newer;
    else
        number = ++window->carried.count;
    InstancePast *past = &carried_at(window, number)->past;
    *past = (InstancePast){.life = life_from(first)};
    for (State state = STATE_NONE; state < STATE_COUNT; state++)
        past->left[state] = TIME_MIN;
    map_put(&window->numbers, key, number);
    return number;
}

static void sum_up(Builder *builder, Actor *actor, TrackRole role, Change change)
{
    Window *window = builder->window;
    TrackSummary *track = summary_of(window, actor, role);
    const MapKey key = recording_key(actor, role, &change);
    uint64_t number = map_get(&window->numbers, key);
    if (track == NULL)
        return;
    /* A cut's set-up only pretends that jobs are activated and start. */
    if (window->is_in_setup && actor->entity->kind != KIND_SIGNAL)
        change.marks = 0;
    if (!window->is_in_setup)
        life_note_last_events(&track->last_events, &change);
    if (number != 0)
        unlink_carried(window, track, number);
    if (change.to == STATE_NONE) {
        if (number != 0) {
            map_remove(&window->numbers, key);
            carried_at(window, number)->newer = window->unused;
            window->unused = number;
        }
        return;
    }
    if (number == 0 && (number = add_carried(window, key, &change)) == 0)
        return;
    link_carried(window, track, number);
    InstancePast *past = &carried_at(window, number)->past;
    past->left[change.from] = change.time;
    if (life_begins(&change) && role != actor->journaled_role) {
        past->line = builder->line;
        past->source = window->source;
        past->source_instance = window->source_instance;
    }
    life_apply(&past->life, &change);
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

static EntityId last_request(const Window *window, const Actor *process, const Life *job)
{
    const NameId name = process->name->id;
    const Request *request = name < window->requests.count ? &window->requests.items[name] : NULL;
    return request != NULL && request->time >= job->born ? request->target : ENTITY_NONE;
}

static Change restated(Builder *builder, Actor *actor, const Change *latest)
{
    Change change = {.time = builder->window->range.from,
                     .instance = latest->instance,
                     .peer = latest->peer,
                     .to = latest->to};
    if (actor->entity->kind == KIND_SIGNAL) {
        change.instance = signal_carry(builder, actor, change.instance);
        change.marks = latest->marks | MARK_UNDATED;
    } else if (actor->entity->kind == KIND_QUEUE) {
        signal_note_value(builder, actor, change.instance);
    }
    return change;
}

/* Readers may come at any moment, so a track gets its past before its first change. */
static void open_track(Builder *builder, Actor *actor, TrackRole role)
{
    Window *window = builder->window;
    Track *track = actor->entity->tracks[role];
    TrackSummary *summary = track != NULL ? summary_of(window, actor, role) : NULL;
    if (summary == NULL || summary->is_open)
        return;
    summary->is_open = true;
    TrackPast *past = arena_alloc(builder->records, sizeof *past);
    InstancePast *instances = arena_alloc(builder->records, summary->count * sizeof *instances);
    *past = (TrackPast){summary->last_events, instances};
    for (uint64_t number = summary->oldest, i = 0; number != 0;
         number = carried_at(window, number)->newer, i++) {
        instances[i] = carried_at(window, number)->past;
        instances[i].awaited = last_request(window, actor, &instances[i].life);
    }
    /* An index file stores no past, and a cut must be the same with one. */
    if (window->range.from > builder->trace->file->earliest)
        track->past = past;
    track->carried = summary->count;
    for (uint64_t i = 0; i < summary->count; i++)
        track_append(track, builder->arena, restated(builder, actor, &instances[i].life.latest));
}

bool window_divert(Builder *builder, Actor *actor, TrackRole role, const Change *change)
{
    Window *window = builder->window;
    const bool is_journaled = window->has_past && role == actor->journaled_role;
    if (builder->before_window || (is_journaled && change->time < window->range.from)) {
        sum_up(builder, actor, role, *change);
        return true;
    }
    if (is_journaled)
        open_track(builder, actor, role);
    return change->time > window->range.to &&
           !(role == TRACK_STATES && leads_to_next_occupant(window, actor, change));
}

static void open_window(Builder *builder)
{
    /* Without every state, a later change would leave one that was never entered. */
    if (memory_exhausted())
        return;
    builder->before_window = builder->is_skipping = false;
    builder->trace->has_carried_states = true;
    builder->now = builder->window->range.from;
    for (size_t i = 0; i < builder->actors.count; i++) {
        Actor *actor = builder->actors.items[i];
        actor->entity->earlier_core = actor->last_core != NULL ? actor->last_core->id : ENTITY_NONE;
        /* The journal may yet bring changes from before the window, so its tracks open later. */
        for (TrackRole role = 0; role < TRACK_UNKNOWN; role++)
            if (role != actor->journaled_role)
                open_track(builder, actor, role);
    }
    if (builder->journal == NULL)
        forget_past(builder->window);
}

void window_open_track(Builder *builder, Actor *actor, TrackRole role)
{
    if (builder->window->has_past && !builder->before_window)
        open_track(builder, actor, role);
}

void window_finish(Builder *builder)
{

    for (size_t i = 0; i < builder->actors.count; i++)
        if (builder->actors.items[i]->journaled_role != TRACK_ROLE_COUNT)
            window_open_track(builder, builder->actors.items[i],
                              builder->actors.items[i]->journaled_role);
}

static void close_window(Builder *builder)
{
    builder->window->is_closed = builder->is_skipping = true;
    /* Without its track at hand, an actor sends each change through window_divert(). */
    for (size_t i = 0; i < builder->actors.count; i++) {
        Actor *actor = builder->actors.items[i];
        memset(actor->tracks, 0, sizeof actor->tracks);
        actor->journal_track = NULL;
    }
}

Time window_attend(Builder *builder, Time time)
{
    Window *window = builder->window;
    const bool is_in_setup = window->setup_events > 0 && time == builder->now;
    if (window->is_in_setup && !is_in_setup)
        switches_give_up(builder);
    window->is_in_setup = is_in_setup;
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
