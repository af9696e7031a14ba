#include "report/diagnosis_text.h"

#include <inttypes.h>

#include "query/figures/peak_load.h"
#include "query/flow/object_users.h"

enum { NAME_WIDTH = 48, MOST_NAMED_IN_CYCLE = 4, TELLING_ONE_IN = 5 };

typedef struct {
    Wording wording;
    const Diagnosis *diagnosis;
    const Occurrence *at;
    Buffer *text;
    bool is_whole; /* about all occurrences */
} Sentence;

Wording diagnosis_text_plain(const Trace *trace)
{
    return (Wording){.trace = trace,
                     .display = {.trace_unit = trace_unit(trace), .fixed_unit = UNIT_COUNT}};
}

static void add_users(const Trace *trace, const Entity *object, Buffer *text)
{
    Buffer users = {0};
    object_users_add(trace, object, NAME_WIDTH, &users);
    if (users.length > 0)
        buffer_printf(text, " (%s)", text_shorten(buffer_text(&users), NAME_WIDTH).text);
    buffer_free(&users);
}

/*
 * As printf, but %N takes an entity, %O one that is named with its users, %L a length of time, %M a
 * moment, %P a share, and %s a text.
 */
static void say(const Sentence *sentence, const char *pattern, ...)
{
    const Wording *wording = &sentence->wording;
    Buffer *text = sentence->text;
    va_list arguments;
    va_start(arguments, pattern);
    for (const char *at = pattern; *at != '\0'; at++) {
        if (*at != '%') {
            buffer_add_byte(text, *at);
        } else if (*++at == 'N' || *at == 'O') {
            const Entity *entity = va_arg(arguments, const Entity *);
            const char *name = trace_entity_name(wording->trace, entity);
            if (wording->before_name != NULL)
                buffer_printf(text, "%s%s%s", wording->before_name,
                              text_shorten(name, NAME_WIDTH).text, wording->after_name);
            else
                buffer_add_string(text, name);
            if (*at == 'O')
                add_users(wording->trace, entity, text);
        } else if (*at == 'L' || *at == 'M') {
            buffer_add_string(text, (*at == 'L' ? ruler_format_length : ruler_format_moment)(
                                        wording->display, va_arg(arguments, Time))
                                        .text);
        } else if (*at == 'P') {
            const double percent = 100 * va_arg(arguments, double);
            /* Only all of it is 100%. */
            if (percent > 99 && percent < 100)
                buffer_printf(text, "%.1f%%", MIN(percent, 99.9));
            else if (percent > 0 && percent < 1)
                buffer_add_string(text, "<1%");
            else
                buffer_printf(text, "%.0f%%", percent);
        } else {
            buffer_add_string(text, va_arg(arguments, const char *));
        }
    }
    va_end(arguments);
}

static void say_count(const Sentence *sentence)
{
    if (sentence->is_whole && sentence->diagnosis->count > 1)
        say(sentence, " (%s times)", text_count(sentence->diagnosis->count).text);
}

static void say_deadlock(const Sentence *sentence)
{
    const Diagnosis *diagnosis = sentence->diagnosis;
    const Entity *const *cycle = diagnosis->others.items;
    size_t members = 1;
    while (2 * members < diagnosis->others.count && cycle[2 * members]->kind == KIND_SEMAPHORE)
        members++;
    say(sentence, "From %M on, %N waits for %N", sentence->at->range.from, diagnosis->entity,
        cycle[0]);
    for (size_t i = 1; i < MIN(members, MOST_NAMED_IN_CYCLE); i++)
        say(sentence, ", held by %N, which waits for %N", cycle[2 * i - 1], cycle[2 * i]);
    if (members > MOST_NAMED_IN_CYCLE)
        say(sentence, ", and so on round %s jobs", text_count(members).text);
    else
        say(sentence, members > 1 ? ", held by %N" : ", which it holds itself", diagnosis->entity);
}

static void say_stuck(const Sentence *sentence)
{
    const Occurrence *at = sentence->at;
    const Entity *process = sentence->diagnosis->entity;
    if (at->lock != NULL) {
        say(sentence, "%N has waited the last %L for %N", process, at->value, at->lock);
        if (at->holder != NULL)
            say(sentence,
                at->is_abandoned ? ", which a job of %N left held when it ended" : ", held by %N",
                at->holder);
        return;
    }
    if (at->culprit == process) {
        say(sentence, "%N has a job, but has only polled for the last %L", process, at->value);
        if (at->core != NULL)
            say(sentence, "; it polls on %N", at->core);
        return;
    }
    say(sentence, "%N has %s, but has not run for the last %L", process,
        process->has_inferred_jobs ? "been ready" : "a job", at->value);
    if (at->culprit != NULL)
        say(sentence, "; %N had %N for %P of that", at->culprit, at->core,
            1.0 * at->culprit_time / MAX(at->value, 1));
    else if (at->core != NULL)
        say(sentence, ", though %N was free", at->core);
}

static void say_inversion(const Sentence *sentence)
{
    const Occurrence *at = sentence->at;
    say(sentence, at->is_open ? "%N has waited %L for " : "%N waited %L for ",
        sentence->diagnosis->entity, at->value);
    say(sentence, at->lock != NULL ? "%O" : "a mutex", at->lock);
    say(sentence, ", held by %N", at->holder);
    if (at->culprit != NULL)
        say(sentence, ", which %N kept off %N for %L", at->culprit, at->core, at->culprit_time);
    say_count(sentence);
}

static void say_overrun_cause(const Sentence *sentence)
{
    const Diagnosis *diagnosis = sentence->diagnosis;
    const BlamePart *cause = &diagnosis->cause;
    const Entity *by =
        cause->by != NAME_NONE ? trace_named_entity(sentence->wording.trace, cause->by) : NULL;
    if (diagnosis->own_time >= sentence->at->value - sentence->at->value / 1000)
        say(sentence, ", all of it its own work");
    else if (diagnosis->own_time > diagnosis->usual)
        say(sentence, ", and its own work alone %L", diagnosis->own_time);
    else if (cause->entity == NULL || cause->entity->kind == KIND_CORE)
        say(sentence, ", %L of it its own work", diagnosis->own_time);
    else if (cause->entity == diagnosis->entity)
        say(sentence, ", %L of it behind its other jobs", cause->time);
    else if (cause->cause == CAUSE_PROCESS)
        say(sentence, ", %L of it lost to %N", cause->time, cause->entity);
    else
        say(sentence, ", %L of it %s for %N", cause->time, CAUSE_KEYS[cause->cause], cause->entity);
    if (by != NULL && diagnosis->own_time <= diagnosis->usual && cause->entity != NULL)
        say(sentence, cause->entity->kind == KIND_SEMAPHORE ? ", held by %N" : ", set by %N", by);
}

static void say_overrun(const Sentence *sentence)
{
    const Diagnosis *diagnosis = sentence->diagnosis;
    const Occurrence *at = sentence->at;
    const char *took = at->is_open ? "is unfinished after" : "took";
    if (!sentence->is_whole) {
        say(sentence, "%N%s %s %L, against a period of %L", diagnosis->entity,
            entity_instance_suffix(at->instance).text, took, at->value, diagnosis->usual);
    } else if (diagnosis->count > 1) {
        say(sentence, "%N overran its period of %L %s times; the worst job %s %L",
            diagnosis->entity, diagnosis->usual, text_count(diagnosis->count).text, took,
            at->value);
    } else {
        say(sentence, "%N overran its period of %L once; that job %s %L", diagnosis->entity,
            diagnosis->usual, took, at->value);
    }
    if (at == diagnosis_worst(diagnosis))
        say_overrun_cause(sentence);
}

static void say_overload(const Sentence *sentence)
{
    const Occurrence *at = sentence->at;
    say(sentence, "%N was %P busy for %L from %M", at->core,
        peak_load_over(at->core, at->range).load, at->value, at->range.from);
    if (at->culprit != NULL && at->culprit_time >= at->value / TELLING_ONE_IN)
        say(sentence, ", %P with %N", 1.0 * at->culprit_time / MAX(at->value, 1), at->culprit);
    say_count(sentence);
    if (sentence->is_whole && sentence->diagnosis->folded_count > 0)
        say(sentence, "; %s more cores were overloaded too",
            text_count(sentence->diagnosis->folded_count).text);
}

static const char *jobs_noun(const Diagnosis *diagnosis)
{
    return diagnosis->entity->kind == KIND_RUNNABLE ? "calls" : "jobs";
}

static void say_outlier(const Sentence *sentence)
{
    const Diagnosis *diagnosis = sentence->diagnosis;
    const Occurrence *at = sentence->at;
    say(sentence, "%N%s", diagnosis->entity, entity_instance_suffix(at->instance).text);
    if (at->culprit != NULL)
        say(sentence, " in %N", at->culprit);
    say(sentence, " ran for %L, %s times its median of %L", at->value,
        text_short("%.1f", 1.0 * at->value / diagnosis->usual).text, diagnosis->usual);
    if (at == diagnosis_worst(diagnosis) && diagnosis->cause.entity != NULL)
        say(sentence, ", %L of it polling for %N", diagnosis->cause.time, diagnosis->cause.entity);
    if (sentence->is_whole)
        say(sentence, " (%s of %s %s)", text_count(diagnosis->count).text,
            text_count(diagnosis->jobs).text, jobs_noun(diagnosis));
}

static void say_drift(const Sentence *sentence)
{
    const Diagnosis *diagnosis = sentence->diagnosis;
    say(sentence,
        "%N keeps getting slower: its median net time rose from %L to %L, by %P, over %s %s",
        diagnosis->entity, diagnosis->usual, sentence->at->value,
        1.0 * sentence->at->value / diagnosis->usual - 1, text_count(diagnosis->jobs).text,
        jobs_noun(diagnosis));
}

static void say_misuse(const Sentence *sentence)
{
    const Occurrence *at = sentence->at;
    say(sentence, "%N was %s", sentence->diagnosis->entity, at->is_abandoned ? "deleted" : "given");
    if (at->culprit != NULL)
        say(sentence, " by %N", at->culprit);
    say(sentence, at->holder != NULL ? " while %N held it" : " while another held it", at->holder);
    say_count(sentence);
    if (at->is_doubtful)
        say(sentence, "; also taken while held, so the trace may err");
}

static void say_affinity(const Sentence *sentence)
{
    const Occurrence *at = sentence->at;
    say(sentence, "%N ran on %N for %L, outside its affinity mask %s", sentence->diagnosis->entity,
        at->core, at->value, text_short("0x%" PRIx64, at->instance).text);
    say_count(sentence);
}

static void say_tick_gap(const Sentence *sentence)
{
    const Occurrence *at = sentence->at;
    say(sentence, "No tick came for %L, against a period of %L, while ", at->value,
        sentence->diagnosis->usual);
    say(sentence, at->culprit != NULL ? "%N ran, as if with interrupts off" : "tasks ran",
        at->culprit);
    say_count(sentence);
}

static void say_scheduler_lock(const Sentence *sentence)
{
    const Occurrence *at = sentence->at;
    say(sentence,
        at->culprit != NULL ? "%N kept the scheduler suspended" : "The scheduler was suspended",
        at->culprit);
    say(sentence, " for at least %L, against a tick of %L", at->value, sentence->diagnosis->usual);
    say_count(sentence);
}

static void say_runaway(const Sentence *sentence)
{
    const Diagnosis *diagnosis = sentence->diagnosis;
    const size_t starved = diagnosis->others.count;
    say(sentence, "%N runs away from %M: its job has run for %L, and none before took over %L",
        diagnosis->entity, sentence->at->range.from, sentence->at->culprit_time, diagnosis->usual);
    for (size_t i = 0; i < MIN(starved, MOST_NAMED_IN_CYCLE); i++)
        say(sentence,
            i == 0             ? "; it starves %N"
            : i + 1 == starved ? " and %N"
                               : ", %N",
            diagnosis->others.items[i]);
    if (starved > MOST_NAMED_IN_CYCLE)
        say(sentence, " and %s more", text_count(starved - MOST_NAMED_IN_CYCLE).text);
}

static void say_left_held(const Sentence *sentence)
{
    const Diagnosis *diagnosis = sentence->diagnosis;
    const Occurrence *at = sentence->at;
    say(sentence, "%N took %O at %M, and has not given it back in %L", at->holder, at->lock,
        at->range.from, at->value);
    if (at->culprit != NULL && diagnosis->jobs > 0)
        say(sentence, "; %s for it timed out, %N's among them",
            text_plural(diagnosis->jobs, "wait").text, at->culprit);
    else if (at->culprit != NULL)
        say(sentence, "; %N has waited %L for it", at->culprit, at->culprit_time);
    else
        say(sentence, "; no hold before took over %L", diagnosis->usual);
}

static void say_stopped(const Sentence *sentence)
{
    const Diagnosis *diagnosis = sentence->diagnosis;
    say(sentence, "%N had a job every %L up to %M, and none in the %L since", diagnosis->entity,
        diagnosis->usual, sentence->at->range.from, sentence->at->value);
}

static void say_backlog(const Sentence *sentence)
{
    const Occurrence *at = sentence->at;
    say(sentence, at->is_abandoned ? "%N no longer reads %O" : "%N does not keep up with %O",
        at->culprit, sentence->diagnosis->entity);
    say(sentence,
        at->is_growing ? ", which has grown to %s since %M"
                       : ", which has filled up to %s since %M, and holds back or drops sends",
        text_plural(at->instance, "item").text, at->range.from);
}

static void say_leak(const Sentence *sentence)
{
    const Diagnosis *diagnosis = sentence->diagnosis;
    const uint64_t objects = sentence->at->value - diagnosis->jobs;
    say(sentence, "%N keeps creating what is never deleted: %s%s%s since %M, the last being %N",
        diagnosis->entity, diagnosis->jobs > 0 ? text_plural(diagnosis->jobs, "task").text : "",
        diagnosis->jobs > 0 && objects > 0 ? " and " : "",
        objects > 0 ? text_plural(objects, "object").text : "", sentence->at->range.from,
        sentence->at->culprit);
}

static void (*const SAYERS[DIAGNOSIS_CODE_COUNT])(const Sentence *) = {
    [DIAGNOSIS_DEADLOCK] = say_deadlock,   [DIAGNOSIS_RUNAWAY] = say_runaway,
    [DIAGNOSIS_LEFT_HELD] = say_left_held, [DIAGNOSIS_BACKLOG] = say_backlog,
    [DIAGNOSIS_STUCK] = say_stuck,         [DIAGNOSIS_STOPPED] = say_stopped,
    [DIAGNOSIS_INVERSION] = say_inversion, [DIAGNOSIS_SCHEDULER_LOCK] = say_scheduler_lock,
    [DIAGNOSIS_TICK_GAP] = say_tick_gap,   [DIAGNOSIS_LEAK] = say_leak,
    [DIAGNOSIS_OVERRUN] = say_overrun,     [DIAGNOSIS_OVERLOAD] = say_overload,
    [DIAGNOSIS_OUTLIER] = say_outlier,     [DIAGNOSIS_DRIFT] = say_drift,
    [DIAGNOSIS_LOCK_MISUSE] = say_misuse,  [DIAGNOSIS_AFFINITY] = say_affinity,
};

void diagnosis_text_add(Wording wording, const Diagnosis *diagnosis, Buffer *text)
{
    SAYERS[diagnosis->code](
        &(Sentence){wording, diagnosis, diagnosis_worst(diagnosis), text, true});
}

void diagnosis_text_add_occurrence(Wording wording, const Diagnosis *diagnosis,
                                   const Occurrence *occurrence, Buffer *text)
{
    SAYERS[diagnosis->code](&(Sentence){wording, diagnosis, occurrence, text, false});
}

void diagnosis_text_add_calm(Wording wording, const Diagnoses *diagnoses, Buffer *text)
{
    const Sentence sentence = {.wording = wording, .text = text};
    if (diagnoses->busiest_core != NULL)
        say(&sentence, "The busiest core is %N, at %P. ", diagnoses->busiest_core, diagnoses->load);
    if (diagnoses->busiest_core != NULL && diagnoses->background_task != NULL)
        say(&sentence, "%N is always ready, and is taken for a background task. ",
            diagnoses->background_task);
    if (diagnoses->most_at_risk != NULL)
        say(&sentence, "Most at risk is %N, whose worst %sjob takes %P of its limit. ",
            diagnoses->most_at_risk, diagnoses->most_at_risk->has_inferred_jobs ? "inferred " : "",
            diagnoses->risk);
    if (diagnoses->busiest_core != NULL || diagnoses->most_at_risk != NULL)
        buffer_truncate(text, text->length - 1);
}
