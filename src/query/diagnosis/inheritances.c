#include "query/diagnosis/inheritances.h"

#include "query/events/event_actor.h"

enum { EVENTS_BEFORE_DISINHERIT = 512, MOST_LENDERS = 8, MOST_MUTEXES = 4096 };

typedef struct {
    Examination *examination;
    VECTOR(const Entity *) mutexes;
    const Entity *holder;
    Change loans[MOST_LENDERS];
    size_t loan_count;
} Search;

static bool is_mutex(const Trace *trace, const Entity *entity)
{
    return entity != NULL && entity->kind == KIND_SEMAPHORE &&
           span_starts_with(span_of(trace_entity_name(trace, entity)), "mutex ");
}

/* What the holder last did to a mutex within the range, if that was to give it. */
static const Entity *mutex_given(const Search *search, TimeRange boost)
{
    const Trace *trace = search->examination->trace;
    EventReader reader;
    ShortText scratch;
    event_store_open(&reader, &trace->events);
    uint64_t ordinal = event_store_count_through(&trace->events, boost.to);
    for (int i = 0; i < EVENTS_BEFORE_DISINHERIT && ordinal > 0; i++) {
        const Event *event = event_store_read(&reader, --ordinal);
        const Entity *target = trace_event_target(trace, event);
        if (event->time < boost.from || !progress_step(search->examination->progress, 1))
            break;
        if (is_mutex(trace, target) &&
            span_starts_with(span_of(symbols_note(trace_symbols(trace), event->note, &scratch)),
                             "give") &&
            (trace_named_entity(trace, event->source) == search->holder ||
             event_actor_task(trace, event) == search->holder))
            return target;
    }
    return NULL;
}

/* For a boost that no give ends. NULL unless it held just one. */
static const Entity *mutex_held(const Search *search, Time time)
{
    const Entity *held = NULL;
    for (size_t i = 0; i < search->mutexes.count && progress_step(search->examination->progress, 1);
         i++) {
        TrackCursor cursor;
        track_open_after(&cursor, entity_track(search->mutexes.items[i], TRACK_USERS), time);
        if (cursor.last.to != STATE_HOLDING || cursor.last.peer != search->holder->name)
            continue;
        if (held != NULL)
            return NULL;
        held = search->mutexes.items[i];
    }
    return held;
}

static const Entity *core_at(const Trace *trace, const Entity *task, Time time)
{
    TrackCursor cursor;
    track_open_after(&cursor, entity_track(task, TRACK_STATES), time);
    return trace_entity(trace, cursor.last.peer);
}

static void end_loans(Search *search, Time time, bool is_open)
{
    Examination *examination = search->examination;
    for (const Change *loan = search->loans; loan < search->loans + search->loan_count; loan++) {
        const Entity *waiter = examination_process(examination, loan->peer);
        Occurrence occurrence = {.range = {loan->time, time},
                                 .value = times_between(loan->time, time),
                                 .instance = INSTANCE_NONE,
                                 .holder = search->holder,
                                 .core = core_at(examination->trace, search->holder, time),
                                 .is_open = is_open};
        if (waiter == NULL || waiter == search->holder)
            continue;
        occurrence.lock = is_open ? NULL : mutex_given(search, occurrence.range);
        occurrence.lock =
            occurrence.lock != NULL ? occurrence.lock : mutex_held(search, loan->time);
        Diagnosis *diagnosis =
            examination_add(examination, DIAGNOSIS_INVERSION, waiter, occurrence);
        diagnosis->weight = diagnosis_worst(diagnosis)->value;
    }
    search->loan_count = 0;
}

static void follow_priority(Search *search)
{
    const Examination *examination = search->examination;
    TrackCursor cursor;
    for (track_open(&cursor, entity_track(search->holder, TRACK_PRIORITY));
         track_step(&cursor) && cursor.last.time <= examination->span.to &&
         progress_step(examination->progress, 1);) {
        bool is_new = cursor.last.to == STATE_BOOSTED && search->loan_count < MOST_LENDERS;
        for (size_t i = 0; i < search->loan_count; i++)
            is_new &= search->loans[i].peer != cursor.last.peer;
        if (is_new)
            search->loans[search->loan_count++] = cursor.last;
        else if (cursor.last.to != STATE_BOOSTED)
            end_loans(search, cursor.last.time, false);
    }
    end_loans(search, examination->span.to, true);
}

void inheritances_examine(Examination *examination)
{
    Search search = {.examination = examination};
    for (const Entity *entity = NULL; (entity = examination_next(examination, entity)) != NULL;)
        if (is_mutex(examination->trace, entity) && search.mutexes.count < MOST_MUTEXES)
            VECTOR_PUSH(&search.mutexes, entity);
    while ((search.holder = examination_next(examination, search.holder)) != NULL)
        if (search.holder->is_switched)
            follow_priority(&search);
    VECTOR_FREE(&search.mutexes);
}
