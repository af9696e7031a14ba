#include "query/flow/handovers.h"

#include "index/track_cursor.h"

enum { LEAST_EMPTIES = 5 };
static const double LEAST_TAKEN_SHARE = 0.8;

/* An item in the channel. */
typedef struct {
    Time sent;
    bool is_senders;
} Item;

typedef struct {
    uint64_t puts, gets, empties;
} Traffic;

static int64_t level_at(const Entity *channel, const TrackCursor *cursor)
{
    return channel->kind == KIND_QUEUE ? note_integer(cursor->last.instance)
                                       : cursor->sums.live[STATE_USED];
}

static bool is_put(const Entity *channel, const Change *change)
{
    return channel->kind == KIND_QUEUE ? change->marks & MARK_SENT : change->to == STATE_USED;
}

static bool follow(Passage passage, TimeRange range, Handovers *handovers, Traffic *traffic,
                   Progress *progress)
{
    const Entity *channel = passage.channel;
    VECTOR(Item) items = {0};
    TrackCursor cursor;
    track_open_range(&cursor, entity_track(channel, TRACK_STATES), range.from);
    /* Items from before the range have the numbers below 0. */
    int64_t next = -level_at(channel, &cursor);
    bool has_room = true;
    while (track_step(&cursor) && cursor.last.time <= range.to && progress_step(progress, 1) &&
           (has_room = VECTOR_TRY_ROOM(&items) && VECTOR_TRY_ROOM(handovers))) {
        const Change *change = &cursor.last;
        if (is_put(channel, change)) {
            VECTOR_PUSH(&items, (Item){change->time, change->peer == passage.sender->name});
            traffic->puts++;
            continue;
        }
        /* If the level falls by more than one, the older items had been overwritten. */
        const int64_t count = items.count;
        const int64_t taken = count - level_at(channel, &cursor) - 1;
        if (taken >= MAX(next, 0) && taken < count && items.items[taken].is_senders &&
            change->peer == passage.receiver->name)
            VECTOR_PUSH(handovers, (TimeRange){items.items[taken].sent, change->time});
        next = MAX(next, taken + 1);
        traffic->gets++;
        traffic->empties += next == count;
    }
    for (size_t i = MAX(next, 0);
         i < items.count && (has_room = has_room && VECTOR_TRY_ROOM(handovers)); i++)
        if (items.items[i].is_senders)
            VECTOR_PUSH(handovers, (TimeRange){items.items[i].sent, TIME_MAX});
    VECTOR_FREE(&items);
    return has_room && !progress_cancelled(progress);
}

bool handovers_list(Passage passage, TimeRange range, Handovers *handovers, Progress *progress)
{
    return follow(passage, range, handovers, &(Traffic){0}, progress);
}

static bool may_be_among(const _Atomic EntityId *users, const Entity *task)
{
    for (size_t i = 0; i < ENTITY_MOST_USERS; i++)
        if (users[i] == task->id)
            return true;
    return users[ENTITY_MOST_USERS - 1] != ENTITY_NONE;
}

const Entity *handovers_find_channel(const Trace *trace, const Entity *sender,
                                     const Entity *receiver, Progress *progress)
{
    const Entity *found = NULL;
    Handovers handovers = {0};
    size_t most = 0;
    for (EntityId id = trace_entity_count(trace); id > 0 && progress_step(progress, 1); id--) {
        const Entity *channel = trace_entity(trace, id);
        Traffic traffic = {0};
        handovers.count = 0;
        if ((channel->kind != KIND_QUEUE && !channel->is_signalling) ||
            !may_be_among(channel->givers, sender) || !may_be_among(channel->takers, receiver) ||
            !follow((Passage){channel, sender, receiver}, TIMES_ALL, &handovers, &traffic,
                    progress))
            continue;
        const bool adds_up =
            traffic.empties >= LEAST_EMPTIES || traffic.gets >= LEAST_TAKEN_SHARE * traffic.puts;
        if (adds_up && handovers.count > most && handovers.items[0].to != TIME_MAX) {
            most = handovers.count;
            found = channel;
        }
    }
    VECTOR_FREE(&handovers);
    return found;
}
