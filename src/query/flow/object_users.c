#include "query/flow/object_users.h"

/* The number that tells namesakes apart would take half the room. */
static Span without_number(const Trace *trace, EntityId task)
{
    const Span name = span_of(trace_entity_name(trace, trace_entity(trace, task)));
    DialectTask parsed;
    return dialect_parse_task(name, &parsed) && parsed.name.length > 0 ? parsed.name : name;
}

static void add_list(const Trace *trace, const _Atomic EntityId *tasks, size_t most, Buffer *text)
{
    Span last = {0};
    for (size_t i = 0; i <= most && tasks[i] != ENTITY_NONE; i++) {
        const Span name = without_number(trace, tasks[i]);
        if (i > 0 && span_equal(name, last))
            continue;
        buffer_add_string(text, i == 0 ? "" : i < most ? ", " : ", …");
        if (i < most)
            buffer_add(text, name);
        last = name;
    }
    /* The trace has no line for what an ISR does to a queue or a semaphore. */
    if (tasks[0] == ENTITY_NONE)
        buffer_add_string(text, "?");
}

void object_users_add(const Trace *trace, const Entity *object, int width, Buffer *text)
{
    const bool is_lock = object->kind == KIND_SEMAPHORE && !object->is_signalling;
    const size_t start = text->length;
    if (object->takers[0] == ENTITY_NONE && (is_lock || object->givers[0] == ENTITY_NONE))
        return;
    for (size_t most = ENTITY_MOST_USERS - 1; most > 0; most--) {
        buffer_truncate(text, start);
        if (!is_lock) {
            add_list(trace, object->givers, most, text);
            buffer_add_string(text, " → ");
        }
        add_list(trace, object->takers, most, text);
        if (text_width(buffer_text(text) + start) <= width)
            return;
    }
}
