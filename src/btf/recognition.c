#include "btf/recognition.h"

enum { ROLE_SOURCE = 1, ROLE_TASK = 2 };

static void add_role(Recognition *recognition, NameId name, uint64_t role)
{
    const uint64_t roles = map_get(&recognition->roles, (MapKey){name, 0});
    if (role == ROLE_SOURCE && !(roles & ROLE_SOURCE))
        VECTOR_PUSH(&recognition->sources, name);
    map_put(&recognition->roles, (MapKey){name, 0}, roles | role);
}

static bool is_creation(const Symbols *symbols, const Event *event)
{
    ShortText scratch;
    return event->verb == VERB_PREEMPT &&
           dialect_parse_note(span_of(symbols_note(symbols, event->note, &scratch))).operation ==
               OPERATION_CREATE;
}

static void add_source(Recognition *recognition, const Symbols *symbols, NameId source)
{
    const Span text = interner_get(&symbols->names, source);
    DialectTask task;
    if (dialect_parse_task(text, &task))
        recognition->has_later_core |= task.core > 0;
    else if (source != NAME_NONE && !dialect_is_idle(text))
        add_role(recognition, source, ROLE_SOURCE);
}

void recognition_add(Recognition *recognition, const Symbols *symbols, const Event *event)
{
    const Subject subject = symbols_subject(symbols, event->subject);
    const Span name = interner_get(&symbols->names, subject.name);
    recognition->events++;
    if (subject.type == TYPE_CORE)
        add_role(recognition, subject.name, ROLE_SOURCE);
    if (subject.type != TYPE_TASK || dialect_is_tick(name))
        return;
    DialectTask task;
    const bool is_spelled = dialect_parse_task(name, &task);
    const bool is_prefixed = is_spelled && task.core >= 0;
    const bool is_switch = event->verb == VERB_RESUME || event->verb == VERB_PREEMPT;
    const bool is_job =
        event->verb == VERB_ACTIVATE || event->verb == VERB_START || event->verb == VERB_TERMINATE;
    recognition->has_jobs |= is_job;
    recognition->has_prefixed_jobs |= is_job && is_prefixed;
    recognition->has_prefixed_switches |= is_switch && is_prefixed;
    recognition->has_other_signs |= is_switch && (is_spelled || is_creation(symbols, event));
    recognition->has_later_core |= is_prefixed && task.core > 0;
    add_role(recognition, subject.name, ROLE_TASK);
    add_source(recognition, symbols, event->source);
}

Reading recognition_conclude(const Recognition *recognition, Dialect given)
{
    const bool looks_switched =
        (recognition->has_prefixed_switches && !recognition->has_prefixed_jobs) ||
        (recognition->has_other_signs && !recognition->has_jobs);
    if (given == DIALECT_STANDARD || (given == DIALECT_AUTO && !looks_switched))
        return (Reading){.dialect = DIALECT_STANDARD};
    size_t cores = 0;
    NameId core = NAME_NONE;
    for (size_t i = 0; i < recognition->sources.count; i++) {
        if (map_get(&recognition->roles, (MapKey){recognition->sources.items[i], 0}) ==
            ROLE_SOURCE) {
            core = recognition->sources.items[i];
            cores++;
        }
    }
    const bool has_one_core = cores <= 1 && !recognition->has_later_core;
    return (Reading){DIALECT_FREERTOS, has_one_core, has_one_core ? core : NAME_NONE};
}

void recognition_free(Recognition *recognition)
{
    map_free(&recognition->roles);
    VECTOR_FREE(&recognition->sources);
}
