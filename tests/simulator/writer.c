/* The simulator's lines, in the standard or the FreeRTOS dialect. */
#include <inttypes.h>
#include <stdarg.h>
#include <string.h>

#include "simulator/world.h"

typedef struct {
    char text[64];
} Word;

static bool has_style(const World *world, unsigned style)
{
    return (world->model->style & style) != 0;
}

static int64_t clock_reading(const World *world)
{
    const int64_t wrapped = (world->now + SIM_WRAP_OFFSET) % (INT64_C(1) << 32);
    return has_style(world, STYLE_SIGNED_CLOCK)     ? wrapped + INT32_MIN
           : has_style(world, STYLE_WRAPPING_CLOCK) ? wrapped
                                                    : world->now;
}

static int64_t number_of(const World *world, int64_t instance)
{
    return has_style(world, STYLE_UNNUMBERED) ? 0 : instance;
}

/* FreeRTOS only. */
static int core_number(const World *world, int core)
{
    return core + has_style(world, STYLE_CORE_IS_ONE);
}

PRINTF_LIKE(2, 3) static void line(World *world, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    world->bytes += fprintf(world->stream, "%" PRId64 ",", clock_reading(world));
    world->bytes += vfprintf(world->stream, format, arguments) + 1;
    va_end(arguments);
    fputc('\n', world->stream);
    world->lines++;
}

static bool is_freertos(const World *world)
{
    return world->model->style & STYLE_FREERTOS;
}

/* Ids from 1 are the cores' idle tasks, and the model's tasks follow. */
static int freertos_id(const World *world, const Job *job)
{
    return world->model->core_count + 1 + job->task;
}

static Word freertos_name(const World *world, int core, int id)
{
    const int cores = world->model->core_count;
    Word name = {""};
    Word number;
    Word word;
    if (id > cores)
        snprintf(name.text, sizeof name.text, "%s", world->model->tasks[id - cores - 1].name);
    else if (id > 0)
        snprintf(name.text, sizeof name.text, "IDLE%d", id - 1);
    snprintf(number.text, sizeof number.text, has_style(world, STYLE_HEX_IDS) ? "0x%X" : "%04d",
             id);
    if (has_style(world, STYLE_PARENTHESES))
        snprintf(word.text, sizeof word.text, "(%.8s)%.32s", number.text, name.text);
    else if (has_style(world, STYLE_ID_SUFFIXES))
        snprintf(word.text, sizeof word.text, "%.32s[%.8s]", name.text, number.text);
    else
        snprintf(word.text, sizeof word.text, "[%d/%.8s]%.32s", core, number.text, name.text);
    return word;
}

static void write_freertos_setup(World *world)
{
    const SimModel *model = world->model;
    for (int id = 1; id <= model->core_count + model->task_count; id++)
        line(world, "Core_%d,0,T,%s,0,preempt,create pri:%d", core_number(world, 0),
             freertos_name(world, 0, id).text,
             id > model->core_count ? model->tasks[id - model->core_count - 1].priority : 0);
    for (int i = 0; i < SIM_SEMAPHORES; i++)
        line(world, "Core_%d,0,STI,mutex,0,trigger,create %s", core_number(world, 0),
             model->semaphores[i]);
    for (int task = 0; task < model->task_count && model->tick_period != 0; task++)
        line(world, "Core_0,0,STI,task,0,trigger,affinity_set %s[%d] 0x%x", model->tasks[task].name,
             model->core_count + 1 + task, 1U << model->tasks[task].core);
    for (int core = 0; core < model->core_count; core++)
        writer_switch(world, core, NULL);
}

void writer_header(World *world)
{
    const SimModel *model = world->model;
    world->bytes +=
        fprintf(world->stream,
                "#version 2.2.0\n#creator btftop simulator\n#seed %" PRIu64 "\n#timeScale %s\n",
                model->seed, is_freertos(world) ? "us" : "ns");
    if (is_freertos(world)) {
        write_freertos_setup(world);
        return;
    }
    line(world, "ECU,-1,SIM,SIM,-1,tag,ECU_INIT");
    line(world, "MCU,-1,SIM,SIM,-1,tag,PROCESSOR_INIT");
    for (int core = 0; core < model->core_count; core++)
        line(world, "Core_%d,-1,SIM,SIM,-1,tag,CORE_INIT", core);
    for (const SimTask *task = model->tasks; task < model->tasks + model->task_count; task++) {
        if (task->is_overhead)
            line(world, "%s,-1,SIM,SIM,-1,tag,OSOVERHEAD_PROCESS", task->name);
        if (task->description != NULL)
            line(world, "%s,-1,SIM,SIM,-1,description,%s", task->name, task->description);
        for (const Step *step = task->steps; step->kind != STEP_END; step++)
            if (step->kind == STEP_WRITE)
                line(world, "%s,-1,SIM,SIM,-1,tag,SIG_INIT_VALUE,%" PRId64, step->name, step->low);
    }
    for (int core = 0; core < model->core_count && has_style(world, STYLE_IDLE_TASKS); core++)
        line(world, "Core_%d,0,T,IdleTask_OsCore%d,0,start", core, core);
    for (int i = 0; i < SIM_SEMAPHORES && !has_style(world, STYLE_NO_SEMAPHORE_STATES); i++)
        line(world, "%s,0,SEM,%s,0,free,0", model->semaphores[i], model->semaphores[i]);
    line(world, "SIM,-1,SYS,SYSTEM,0,start");
}

/* FreeRTOS only. The holder has just been lent a priority, or has lost it. */
void writer_priority(World *world, const Job *by, const Job *holder)
{
    if (is_freertos(world))
        line(world, "Core_%d,0,STI,task,0,trigger,priority_%sinherit %s[%d] pri:%d",
             core_number(world, by->core), holder->lent_priority != 0 ? "" : "dis",
             world_task(world, holder)->name, freertos_id(world, holder),
             MAX(holder->lent_priority, world_task(world, holder)->priority));
}

void writer_tick(World *world)
{
    /* The kernel does not count the ticks that it misses. */
    const SimModel *model = world->model;
    const int64_t count =
        world->ticks - (world->ticks >= model->first_missed_tick ? model->missed_ticks : 0);
    line(world, "Core_%d,0,STI,TICK,0,trigger,%" PRId64, core_number(world, 0), count);
}

void writer_footer(World *world)
{
    if (is_freertos(world))
        line(world, "Core_%d,0,STI,TICK,0,trigger,0", core_number(world, 0));
    else
        line(world, "SIM,-1,SYS,SYSTEM,0,stop");
    if (has_style(world, STYLE_CONSOLE_OUTPUT))
        fputs("2 buffers dumped, 0 dropped\nshell> ", world->stream);
}

/* With an instance of -1, the activation is lost. */
void writer_activation(World *world, int task, int64_t instance, const Job *by)
{
    const SimTask *target = &world->model->tasks[task];
    const char *kind = by != NULL ? "Call" : target->is_isr ? "Irq" : "Alarm";
    const char *stem =
        strchr(target->name, '_') != NULL ? strchr(target->name, '_') + 1 : target->name;
    if (is_freertos(world))
        return;
    line(world, "%s,%" PRId64 ",STI,%s_%s,%" PRId64 ",trigger",
         by != NULL ? world_task(world, by)->name : "SIM", by != NULL ? by->instance : -1, kind,
         stem, world->instances[task]);
    line(world, "%s_%s,%" PRId64 ",%s,%s,%" PRId64 ",%s", kind, stem, world->instances[task],
         target->is_isr ? "I" : "T", target->name, number_of(world, instance),
         instance >= 0                          ? "activate"
         : has_style(world, STYLE_OLD_SPELLING) ? "mtalimitexceded"
                                                : "mtalimitexceeded");
}

static const char *spelling_of(const World *world, const char *event)
{
    return has_style(world, STYLE_START_FOR_RESUME) && strcmp(event, "resume") == 0 ? "start"
                                                                                    : event;
}

static bool is_one_of(const char *event, const char *a, const char *b, const char *c, const char *d)
{
    return strcmp(event, a) == 0 || strcmp(event, b) == 0 || strcmp(event, c) == 0 ||
           strcmp(event, d) == 0;
}

void writer_process(World *world, const Job *job, const char *event)
{
    const SimTask *task = world_task(world, job);
    const bool has_idle = has_style(world, STYLE_IDLE_TASKS);
    if (is_freertos(world))
        return;
    if (has_idle && is_one_of(event, "start", "resume", "poll_parking", ""))
        line(world, "Core_%d,0,T,IdleTask_OsCore%d,0,preempt", job->core, job->core);
    line(world, "Core_%d,0,%s,%s,%" PRId64 ",%s", job->core, task->is_isr ? "I" : "T", task->name,
         number_of(world, job->instance), spelling_of(world, event));
    if (has_idle && is_one_of(event, "terminate", "preempt", "park", "wait"))
        line(world, "Core_%d,0,T,IdleTask_OsCore%d,0,%s", job->core, job->core,
             spelling_of(world, "resume"));
}

/* FreeRTOS only. Without a job, the core's idle task comes in. */
void writer_switch(World *world, int core, const Job *job)
{
    const int before = world->switched_in[core];
    const int after = job != NULL ? freertos_id(world, job) : core + 1;
    if (!is_freertos(world) || before == after)
        return;
    for (int other = 0; other < world->model->core_count; other++)
        if (world->switched_in[other] == after)
            writer_switch(world, other, NULL);
    if (before > 0)
        line(world, "Core_%d,0,T,%s,0,preempt,", core_number(world, core),
             freertos_name(world, core, before).text);
    if (has_style(world, STYLE_LATE_SWITCH_INS))
        line(world, "Core_%d,0,STI,scheduler,0,trigger", core_number(world, core));
    if (has_style(world, STYLE_ID_SUFFIXES))
        line(world, "Core_%d,0,T,%s,0,resume,", core_number(world, core),
             freertos_name(world, core, after).text);
    else
        line(world, "%s,0,T,%s,0,resume,", freertos_name(world, core, before).text,
             freertos_name(world, core, after).text);
    world->switched_in[core] = after;
}

void writer_call(World *world, const Job *job, const Call *call, const char *event)
{
    const bool brackets = strcmp(event, "start") == 0 || strcmp(event, "terminate") == 0;
    const unsigned style = world->model->style;
    event = spelling_of(world, event);
    if (is_freertos(world) && brackets)
        line(world, "Core_%d,0,STI,interval_%s,0,trigger,%s tid:%d", core_number(world, job->core),
             event[0] == 's' ? "start" : "stop", call->name, freertos_id(world, job));
    else if (is_freertos(world) || (!brackets && (style & STYLE_NO_SUSPEND)))
        return;
    else if (style & STYLE_CORE_CALLS)
        line(world, "Core_%d,0,R,%s,%" PRId64 ",%s", job->core, call->name, call->instance, event);
    else
        line(world, "%s,%" PRId64 ",R,%s,%" PRId64 ",%s", world_task(world, job)->name,
             number_of(world, job->instance), call->name, call->instance, event);
}

void writer_semaphore(World *world, const Job *job, int number, const char *event,
                      const char *state)
{
    const char *name = world->model->semaphores[number];
    if (is_freertos(world)) {
        if (strcmp(event, "waiting") != 0)
            line(world, "%s,0,STI,mutex,0,trigger,%s %s",
                 freertos_name(world, job->core, freertos_id(world, job)).text,
                 event[0] == 'a' ? "take" : "give", name);
        return;
    }
    const bool only_asks = has_style(world, STYLE_SPINLOCKS) && strcmp(event, "waiting") == 0;
    writer_action(world, job, "SEM", name, only_asks ? "requestsemaphore" : event, "");
    if (state != NULL && !only_asks && !has_style(world, STYLE_NO_SEMAPHORE_STATES))
        line(world, "%s,0,SEM,%s,0,%s", name, name, state);
}

void writer_action(World *world, const Job *job, const char *type, const char *target,
                   const char *event, const char *note)
{
    if (!is_freertos(world))
        line(world, "%s,%" PRId64 ",%s,%s,0,%s%s%s", world_task(world, job)->name,
             number_of(world, job->instance), type, target, event, note[0] != '\0' ? "," : "",
             note);
    else if (strcmp(event, "write") == 0)
        line(world, "Core_%d,0,STI,%s,0,trigger,%s", core_number(world, job->core), target, note);
    else if (strcmp(type, "EVENT") == 0 && strcmp(event, "wait_event") != 0)
        line(world, "Core_%d,0,STI,queue,0,trigger,%s %s", core_number(world, job->core),
             event[0] == 's' ? "send" : "recv", target);
}
