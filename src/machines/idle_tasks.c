/*
 * Which tasks are idle tasks. Many kernels give those of all cores one name. The first core keeps
 * that name, and each other core gets a namesake: a task of its own, called "IDLE (Core_1)".
 */
#include "machines/machine.h"

/* A namesake's name without its core. */
static Span without_core(const char *name)
{
    const char *core = strstr(name, " (");
    return core != NULL && name[strlen(name) - 1] == ')' ? (Span){name, core - name}
                                                         : span_of(name);
}

static bool matches_option(const IndexOptions *options, const char *name)
{
    Buffer shared = {0};
    buffer_add(&shared, without_core(name));
    bool matches = false;
    for (size_t i = 0; i < options->idle_glob_count && !matches; i++) {
        const char *glob = options->idle_globs[i];
        matches = strcmp(glob, "none") != 0 && (dialect_task_matches(glob, name) ||
                                                dialect_task_matches(glob, buffer_text(&shared)));
    }
    buffer_free(&shared);
    return matches;
}

bool idle_tasks_recognise(Builder *builder, const Actor *task)
{
    const char *text = actors_text(builder, task);
    if (builder->options->idle_glob_count > 0)
        return matches_option(builder->options, text);
    DialectTask spelled = {0};
    if (task->entity->has_inferred_jobs)
        return dialect_is_idle(dialect_parse_task(span_of(text), &spelled) ? spelled.name
                                                                           : span_of(text));
    const bool is_idle = dialect_is_idle(without_core(text));
    if (is_idle)
        builder_report(
            builder, builder_finding(builder, FINDING_IDLE_TASK, task),
            "%s is taken for an idle task, so its time is no load; --idle overrides that", text);
    return is_idle;
}

/*
 * A name with a number, or one that the user chose, may be a single task that migrates. It is
 * shared only once it is on two cores at once.
 */
COLD static bool is_shared(Builder *builder, const Actor *task, const Event *event)
{
    const Live *job = process_find_job(builder, task, event->target_instance);
    if (builder->options->idle_glob_count == 0 &&
        strpbrk(actors_text(builder, task), "0123456789") == NULL)
        return true;
    return job != NULL && state_is_on_core(job->state);
}

static Actor *find_namesake(Builder *builder, const Actor *task, const Name *core)
{
    const MapKey key = {task->id, core->id};
    if (map_get(&builder->namesakes, key) == 0) {
        Buffer name = {0};
        buffer_printf(&name, "%s (%s)", actors_text(builder, task),
                      symbols_name(builder->symbols, core->id));
        map_put(&builder->namesakes, key,
                actors_get(builder, task->entity->type, KIND_TASK,
                           actors_name_of_text(builder, buffer_span(&name)))
                    ->id);
        buffer_free(&name);
    }
    const uint64_t id = map_get(&builder->namesakes, key);
    return id != 0 ? builder->actors.items[id - 1] : NULL;
}

void idle_tasks_handle(Builder *builder, Binding *binding, Event *event, Name *source)
{
    Actor *task = binding->actor;
    const bool names_core =
        event->verb != VERB_ACTIVATE && event->verb <= VERB_TERMINATE && actors_may_be_core(source);
    if (names_core && source != task->home && !task->has_namesakes) {
        task->has_namesakes = task->home != NULL && is_shared(builder, task, event);
        task->home = task->has_namesakes ? task->home : source;
    }
    Actor *namesake =
        names_core && source != task->home ? find_namesake(builder, task, source) : NULL;
    if (namesake == NULL) {
        process_handle(builder, binding, event, source);
        return;
    }
    /* An activation names no core, so it went to the first of that name. */
    if (event->verb == VERB_START)
        process_withdraw_activation(builder, task, event->target_instance);
    actors_relate(builder, event, namesake);
    process_handle(builder, &(Binding){.actor = namesake}, event, source);
}
