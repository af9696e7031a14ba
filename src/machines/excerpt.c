#include "machines/excerpt.h"

#include "base/memory.h"
#include "machines/recording.h"

typedef struct {
    Change change;
    uint64_t serial; /* orders all that is kept */
    Event event;
} Step;

/* What is kept of one instance. `count` of the steps are in use, and the last is the latest. */
typedef struct {
    Actor *actor;
    TrackRole role;
    Step birth, steps[2];
    size_t count;
    bool is_give;
    size_t next_free; /* its number, from 1, while this one is unused */
} History;

typedef struct {
    Actor *actor; /* NULL for an event alone */
    TrackRole role;
    Step step;
} Entry;

typedef VECTOR(Entry) Entries;

typedef enum { PHASE_BEFORE, PHASE_INSIDE, PHASE_AFTER } Phase;

struct Excerpt {
    TimeRange range;
    Phase phase;
    Event event; /* in hand */
    uint64_t serial;

    VECTOR(History) histories;
    size_t first_free;
    Map living, ended;     /* their numbers: by instance, and by track */
    VECTOR(Step) requests; /* by source */

    Map open_jobs; /* their states at the window's end */
    Map succeeded; /* the cores that have had an occupant since */
};

Excerpt *excerpt_new(TimeRange range)
{
    Excerpt *excerpt = memory_alloc(sizeof *excerpt);
    excerpt->range = range;
    return excerpt;
}

static void forget_past(Excerpt *excerpt)
{
    VECTOR_FREE(&excerpt->histories);
    VECTOR_FREE(&excerpt->requests);
    map_free(&excerpt->living);
    map_free(&excerpt->ended);
}

void excerpt_free(Excerpt *excerpt)
{
    if (excerpt == NULL)
        return;
    forget_past(excerpt);
    map_free(&excerpt->open_jobs);
    map_free(&excerpt->succeeded);
    memory_free(excerpt);
}

bool excerpt_is_pending(const Excerpt *excerpt)
{
    return excerpt != NULL && excerpt->phase == PHASE_BEFORE;
}

void excerpt_note_event(Builder *builder, const Event *event)
{
    Excerpt *excerpt = builder->excerpt;
    excerpt->event = *event;
    if (excerpt->phase != PHASE_BEFORE || !vocabulary_is_request(event->verb))
        return;
    while (excerpt->requests.count <= event->source && VECTOR_TRY_ROOM(&excerpt->requests))
        VECTOR_PUSH(&excerpt->requests, (Step){.serial = 0});
    if (event->source < excerpt->requests.count)
        excerpt->requests.items[event->source] =
            (Step){.serial = ++excerpt->serial, .event = *event};
}

/* 0 if there is no memory for it. */
static size_t add_history(Excerpt *excerpt)
{
    const size_t number = excerpt->first_free;
    if (number != 0)
        excerpt->first_free = excerpt->histories.items[number - 1].next_free;
    else if (VECTOR_TRY_ROOM(&excerpt->histories))
        return ++excerpt->histories.count;
    return number;
}

static void end_history(Excerpt *excerpt, MapKey key, size_t number)
{
    const History *history = &excerpt->histories.items[number - 1];
    const MapKey track = {entity_track_number(history->actor->id, history->role), 0};
    const size_t older = map_get(&excerpt->ended, track);
    map_remove(&excerpt->living, key);
    map_put(&excerpt->ended, track, number);
    if (older != 0) {
        excerpt->histories.items[older - 1].count = 0;
        excerpt->histories.items[older - 1].next_free = excerpt->first_free;
        excerpt->first_free = older;
    }
}

static void remember(Excerpt *excerpt, Actor *actor, TrackRole role, const Change *change)
{
    MapKey key = recording_key(actor, role, change);
    key.second |= actor->entity->is_signalling && role == TRACK_STATES;
    size_t number = map_get(&excerpt->living, key);
    const bool is_new = number == 0;
    if (is_new && (number = add_history(excerpt)) == 0)
        return;
    History *history = &excerpt->histories.items[number - 1];
    Change kept = *change;
    if (is_new) {
        map_put(&excerpt->living, key, number);
        history->actor = actor;
        history->role = role;
        history->is_give = actor->entity->is_signalling;
        history->count = 1;
    } else if (entity_keying(actor->entity, role) == KEY_SINGLE &&
               change->to == history->steps[history->count - 1].change.to) {
        /* A new value in the same state takes the place of the old one. */
        kept.from = history->steps[history->count - 1].change.from;
    } else if (history->count == COUNT_OF(history->steps)) {
        history->steps[0] = history->steps[1];
    } else {
        history->count++;
    }
    history->steps[history->count - 1] = (Step){kept, ++excerpt->serial, excerpt->event};
    if (is_new)
        history->birth = history->steps[0];
    if (change->to == STATE_NONE && entity_keying(actor->entity, role) != KEY_SINGLE)
        end_history(excerpt, key, number);
}

static void list_history(const History *history, Entries *entries)
{
    /* A semaphore that has turned out to be a signal has no users, and its states are gives. */
    const bool is_outdated =
        history->actor->entity->is_signalling &&
        (history->role == TRACK_USERS || (history->role == TRACK_STATES && !history->is_give));
    if (history->count == 0 || is_outdated)
        return;
    Entry birth = {history->actor, history->role, history->birth};
    birth.step.change.to = history->steps[0].change.from;
    if (birth.step.change.to != STATE_NONE)
        VECTOR_PUSH(entries, birth);
    for (size_t i = 0; i < history->count; i++)
        VECTOR_PUSH(entries, (Entry){history->actor, history->role, history->steps[i]});
}

static int compare_serials(const void *a, const void *b)
{
    const Entry *left = a;
    const Entry *right = b;
    return COMPARE(left->step.serial, right->step.serial);
}

static void store_event(Builder *builder, Event event)
{
    event.note = NOTE_NONE;
    actors_mention(builder, builder->sources.items[event.source].name);
    actors_mention(builder, builder->bindings.items[event.subject].name);
    packer_submit(builder->packer, builder->trace, &event, 1, false);
    builder->ordinal++;
}

static void open_window(Builder *builder)
{
    Excerpt *excerpt = builder->excerpt;
    Entries entries = {0};
    for (size_t i = 0; i < excerpt->histories.count; i++)
        list_history(&excerpt->histories.items[i], &entries);
    for (size_t i = 0; i < excerpt->requests.count; i++)
        if (excerpt->requests.items[i].serial != 0)
            VECTOR_PUSH(&entries, (Entry){.step = excerpt->requests.items[i]});
    VECTOR_SORT(&entries, compare_serials);
    forget_past(excerpt);
    excerpt->phase = PHASE_INSIDE;
    builder->is_skipping = false;

    uint64_t stored_line = 0;
    for (Entry *entry = entries.items; entries.count > 0 && entry < entries.items + entries.count;
         entry++) {
        Change *change = &entry->step.change;
        if (entry->step.event.line != stored_line)
            store_event(builder, entry->step.event);
        stored_line = entry->step.event.line;
        if (entry->actor == NULL)
            continue;
        if (entry->actor->entity->kind == KIND_SIGNAL && entry->role == TRACK_STATES)
            change->instance = signal_carry(builder, entry->actor, change->instance);
        track_append(recording_track(builder, entry->actor, entry->role), builder->arena, *change);
    }
    VECTOR_FREE(&entries);
}

static MapKey job_key(const Actor *process, int64_t instance)
{
    return (MapKey){instance, process->id};
}

static void close_window(Builder *builder)
{
    Excerpt *excerpt = builder->excerpt;
    excerpt->phase = PHASE_AFTER;
    builder->is_skipping = true;
    for (size_t i = 0; i < builder->actors.count; i++)
        memset(builder->actors.items[i]->tracks, 0, sizeof builder->actors.items[i]->tracks);
    for (uint64_t number = 1; number <= paged_count(&builder->live_pool); number++) {
        const Live *job = instance_pool_at(builder, number);
        if (job->actor != NULL && entity_is_process(job->actor->entity) &&
            entity_has_jobs(job->actor->entity))
            map_put(&excerpt->open_jobs, job_key(job->actor, job->instance), job->state + 1);
    }
}

Time excerpt_attend(Builder *builder, Time time)
{
    const Excerpt *excerpt = builder->excerpt;
    /* Without every history, a later change would leave a state that was never entered. */
    if (excerpt->phase == PHASE_BEFORE && time >= excerpt->range.from && !memory_exhausted())
        open_window(builder);
    if (excerpt->phase == PHASE_INSIDE && time > excerpt->range.to)
        close_window(builder);
    return excerpt->phase == PHASE_BEFORE   ? excerpt->range.from
           : excerpt->phase == PHASE_INSIDE ? times_add(excerpt->range.to, 1)
                                            : TIME_MAX;
}

static bool is_aftermath(Excerpt *excerpt, const Actor *actor, Change *change)
{
    if (actor->entity->kind == KIND_CORE) {
        const bool is_wanted = map_get(&excerpt->succeeded, (MapKey){actor->id, 0}) == 0;
        if (is_wanted && change->to != STATE_NONE)
            map_put(&excerpt->succeeded, (MapKey){actor->id, 0}, 1);
        return is_wanted;
    }
    const uint64_t state = change->to == STATE_NONE
                               ? map_get(&excerpt->open_jobs, job_key(actor, change->instance))
                               : 0;
    if (state != 0) {
        map_remove(&excerpt->open_jobs, job_key(actor, change->instance));
        change->from = state - 1;
    }
    return state != 0;
}

bool excerpt_divert(Builder *builder, Actor *actor, TrackRole role, Change *change)
{
    Excerpt *excerpt = builder->excerpt;
    if (excerpt->phase == PHASE_BEFORE)
        remember(excerpt, actor, role, change);
    /* One that was held back may come after the window has closed. */
    return excerpt->phase == PHASE_BEFORE ||
           (change->time > excerpt->range.to &&
            !(role == TRACK_STATES && is_aftermath(excerpt, actor, change)));
}
