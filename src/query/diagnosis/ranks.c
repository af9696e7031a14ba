#include "query/diagnosis/ranks.h"

enum { ANSWER_NO = 1, ANSWER_YES };

static EntityId next_on_core(const Trace *trace, const Entity *victim, const Change *preemption)
{
    const Entity *core = trace_entity(trace, preemption->peer);
    TrackCursor cursor;
    track_open_at(&cursor, core != NULL ? entity_track(core, TRACK_STATES) : NULL,
                  preemption->time);
    for (bool has_left = false;
         track_step(&cursor) && (has_left || cursor.last.time == preemption->time);) {
        if (has_left && cursor.last.to != STATE_NONE)
            return cursor.last.to != STATE_IDLE ? cursor.last.peer : ENTITY_NONE;
        has_left |= cursor.last.peer == victim->id && (cursor.last.marks & MARK_PREEMPTED);
    }
    return ENTITY_NONE;
}

/* Returns how many preemptors it has. */
static uint64_t learn(Ranks *ranks, const Examination *examination, const Entity *victim)
{
    const uint64_t known = map_get(&ranks->preemptors, (MapKey){victim->id, 0});
    if (known != 0)
        return known - 1;
    uint64_t count = 0;
    TrackCursor cursor;
    for (track_open(&cursor, entity_track(victim, TRACK_STATES));
         track_step(&cursor) && progress_step(examination->progress, 1);) {
        const Change *change = &cursor.last;
        /* One that parks, or has just asked for a lock, may give way to anyone. */
        if (!(change->marks & MARK_PREEMPTED) || change->from != STATE_RUNNING)
            continue;
        const EntityId next = next_on_core(examination->trace, victim, change);
        if (next == ENTITY_NONE || next == victim->id ||
            map_get(&ranks->pairs, (MapKey){victim->id, next}) != 0 ||
            blame_awaited(examination->trace, victim, (TimeRange){change->time, change->time},
                          examination->progress) != NULL)
            continue;
        map_put(&ranks->pairs, (MapKey){victim->id, next}, 1);
        map_put(&ranks->preemptors, (MapKey){victim->id, ++count}, next);
    }
    map_put(&ranks->preemptors, (MapKey){victim->id, 0}, count + 1);
    return count;
}

static bool preempts(Ranks *ranks, const Examination *examination, const Entity *preemptor,
                     const Entity *victim)
{
    return learn(ranks, examination, victim) > 0 &&
           map_get(&ranks->pairs, (MapKey){victim->id, preemptor->id}) != 0;
}

static bool preempts_through_others(Ranks *ranks, const Examination *examination,
                                    const Entity *higher, const Entity *lower)
{
    VECTOR(EntityId) reached = {0};
    Map seen = {0};
    VECTOR_PUSH(&reached, lower->id);
    for (size_t i = 0; i < reached.count && progress_step(examination->progress, 1); i++) {
        const Entity *victim = trace_entity(examination->trace, reached.items[i]);
        for (uint64_t position = learn(ranks, examination, victim); position > 0; position--) {
            const EntityId preemptor = map_get(&ranks->preemptors, (MapKey){victim->id, position});
            if (preemptor != ENTITY_NONE && map_get(&seen, (MapKey){preemptor, 0}) == 0) {
                map_put(&seen, (MapKey){preemptor, 0}, 1);
                VECTOR_PUSH(&reached, preemptor);
            }
        }
    }
    const bool found = map_get(&seen, (MapKey){higher->id, 0}) != 0;
    VECTOR_FREE(&reached);
    map_free(&seen);
    return found;
}

/* An equal has as much right to the core, so it counts as above. */
static bool is_above_unseen(Ranks *ranks, const Examination *examination, const Entity *higher,
                            const Entity *lower)
{
    int64_t high = 0;
    int64_t low = 0;
    if (rules_priority(examination->rules, trace_entity_name(examination->trace, higher), &high) &&
        rules_priority(examination->rules, trace_entity_name(examination->trace, lower), &low))
        return high >= low;
    return preempts_through_others(ranks, examination, higher, lower);
}

bool ranks_is_above(Ranks *ranks, const Examination *examination, const Entity *higher,
                    const Entity *lower)
{
    if (higher->kind != lower->kind)
        return higher->kind == KIND_ISR;
    const MapKey key = {higher->id, lower->id};
    if (map_get(&ranks->answers, key) == 0) {
        /* A borrowed priority can close a circle, so what was seen directly counts for more. */
        const bool is_above = preempts(ranks, examination, higher, lower) ||
                              (!preempts(ranks, examination, lower, higher) &&
                               is_above_unseen(ranks, examination, higher, lower));
        map_put(&ranks->answers, key, is_above ? ANSWER_YES : ANSWER_NO);
    }
    return map_get(&ranks->answers, key) == ANSWER_YES;
}

void ranks_free(Ranks *ranks)
{
    map_free(&ranks->preemptors);
    map_free(&ranks->pairs);
    map_free(&ranks->answers);
}
