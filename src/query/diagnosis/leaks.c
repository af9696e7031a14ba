#include "query/diagnosis/leaks.h"

enum { LEAST_LEFT = 6, MANY_LEFT = 30, PARTS = 4, LEAST_PARTS = 3, SPREAD_ONE_IN = 10 };

/* What one task has created. */
typedef struct {
    Time longest_life; /* of those that were deleted */
    uint64_t left, left_tasks;
    TimeRange made; /* when those that are left were created */
    const Entity *last;
    unsigned parts; /* a bit for each part of that range with one of them */
} Creations;

static bool is_left(const Examination *examination, const Entity *entity,
                    const Creations *creations)
{
    return entity->deleted_at > examination->span.to &&
           times_between(entity->created_at, examination->span.to) > creations->longest_life;
}

static void note_life(UNUSED const Examination *examination, const Entity *entity,
                      Creations *creations)
{
    if (entity->deleted_at != TIME_MAX)
        creations->longest_life =
            MAX(creations->longest_life, times_between(entity->created_at, entity->deleted_at));
}

static void count_left(const Examination *examination, const Entity *entity, Creations *creations)
{
    if (!is_left(examination, entity, creations))
        return;
    const Time made = entity->created_at;
    creations->made = creations->left++ == 0 ? (TimeRange){made, made}
                                             : (TimeRange){MIN(creations->made.from, made),
                                                           MAX(creations->made.to, made)};
    creations->left_tasks += entity->kind == KIND_TASK;
    creations->last = entity;
}

static void note_part(const Examination *examination, const Entity *entity, Creations *creations)
{
    const Time part = times_between(creations->made.from, entity->created_at) /
                      (times_length(creations->made) / PARTS + 1);
    if (is_left(examination, entity, creations) && part >= 0 && part < PARTS)
        creations->parts |= 1U << part;
}

/* Setting up also creates much that stays, but early and in a few bursts. */
static bool keeps_creating(const Examination *examination, const Creations *creations)
{
    const Time span = times_length(examination->span);
    return creations->left >= LEAST_LEFT && __builtin_popcount(creations->parts) >= LEAST_PARTS &&
           times_length(creations->made) >= span / SPREAD_ONE_IN &&
           (creations->left >= MANY_LEFT ||
            times_between(examination->span.from, creations->made.to) > span / 2);
}

void leaks_examine(Examination *examination)
{
    static void (*const PASSES[])(const Examination *, const Entity *,
                                  Creations *) = {note_life, count_left, note_part};
    Creations *by_creator = NULL;
    for (size_t pass = 0; pass < COUNT_OF(PASSES); pass++) {
        for (const Entity *entity = NULL;
             (entity = examination_next(examination, entity)) != NULL;) {
            const EntityId creator = entity->creator;
            if (creator == ENTITY_NONE || creator > examination->entity_count ||
                entity->created_at > examination->span.to)
                continue;
            if (by_creator == NULL)
                by_creator = memory_alloc((examination->entity_count + 1) * sizeof *by_creator);
            PASSES[pass](examination, entity, &by_creator[creator]);
        }
    }
    for (const Entity *task = NULL;
         by_creator != NULL && (task = examination_next(examination, task)) != NULL;) {
        const Creations *creations = &by_creator[task->id];
        if (!keeps_creating(examination, creations))
            continue;
        Diagnosis *diagnosis = examination_add(examination, DIAGNOSIS_LEAK, task,
                                               (Occurrence){.range = creations->made,
                                                            .value = creations->left,
                                                            .instance = INSTANCE_NONE,
                                                            .culprit = creations->last});
        diagnosis->jobs = creations->left_tasks;
        diagnosis->weight = creations->left;
    }
    memory_free(by_creator);
}
