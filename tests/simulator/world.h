/* The simulator's running state, shared by its scheduler and its writer. */
#ifndef BTFTOP_TESTS_WORLD_H
#define BTFTOP_TESTS_WORLD_H

#include "base/compiler.h"
#include "simulator/simulator.h"

enum { WORLD_MOST_JOBS = 128 };

typedef struct {
    const char *name;
    int64_t instance, since;
} Call;

typedef struct Job {
    int task, core, step, depth;
    SimState state; /* SIM_NONE in a free slot */
    int64_t instance, since, activated, started, net, work_left;
    unsigned holds;    /* a bit for each semaphore */
    int wants;         /* a semaphore's number plus one */
    int lent_priority; /* 0 if none */
    bool is_twisted;
    const char *awaits;
    struct Job *interrupted; /* of an ISR: whom it displaced without a line */
    bool is_silent;          /* displaced so */
    Call calls[SIM_MOST_DEPTH];
} Job;

typedef struct {
    const SimModel *model;
    FILE *stream;
    Truth *truth;
    uint64_t random, bytes, lines;
    int64_t now, call_count, ticks;
    Job jobs[WORLD_MOST_JOBS];
    int job_slots; /* that have ever been used */
    Job *on_core[SIM_MOST_CORES];
    Job *holders[SIM_SEMAPHORES];
    int64_t next_activation[SIM_MOST_TASKS], instances[SIM_MOST_TASKS], levels[SIM_MOST_TASKS];
    int last_core[SIM_MOST_TASKS];
    /* FreeRTOS: who was last switched in on each core, as a task id. */
    int switched_in[SIM_MOST_CORES];
} World;

static inline const SimTask *world_task(const World *world, const Job *job)
{
    return &world->model->tasks[job->task];
}

/* writer.c: each writes the lines for something that happens, in the model's style. */
void writer_header(World *world);
void writer_activation(World *world, int task, int64_t instance, const Job *by);
void writer_process(World *world, const Job *job, const char *event);
void writer_switch(World *world, int core, const Job *job);
void writer_call(World *world, const Job *job, const Call *call, const char *event);
void writer_semaphore(World *world, const Job *job, int number, const char *event,
                      const char *state);
void writer_action(World *world, const Job *job, const char *type, const char *target,
                   const char *event, const char *note);
void writer_priority(World *world, const Job *by, const Job *holder);
void writer_tick(World *world);
void writer_footer(World *world);

#endif
