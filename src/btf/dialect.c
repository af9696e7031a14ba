#include "btf/dialect.h"

#include "base/compiler.h"

const char *const DIALECT_NAMES[DIALECT_COUNT] = {"auto", "standard", "freertos"};

/* Takes a number and the byte that must follow it. */
static bool take_number(Span *text, char closing, int64_t *number)
{
    const size_t digits = span_count_digits(*text);
    if (digits == text->length || text->start[digits] != closing ||
        !span_to_integer((Span){text->start, digits}, number))
        return false;
    *text = span_skip(*text, digits + 1);
    return true;
}

bool dialect_parse_task(Span text, DialectTask *task)
{
    if (!span_starts_with(text, "["))
        return false;
    task->name = span_skip(text, 1);
    return take_number(&task->name, '/', &task->core) && take_number(&task->name, ']', &task->id);
}

bool dialect_is_idle(Span name)
{
    const size_t stem = strlen("IDLE");
    return name.length >= stem && memcmp(name.start, "IDLE", stem) == 0 &&
           span_count_digits(span_skip(name, stem)) == name.length - stem;
}

bool dialect_is_tag(Span target)
{
    if (!span_starts_with(target, "tag"))
        return false;
    target = span_skip(target, strlen("tag"));
    return span_is(span_skip(target, span_count_digits(target)), "_event");
}

static DialectOperation operation_of(Span word)
{
    static const struct {
        const char *prefix;
        DialectOperation operation;
    } OPERATIONS[] = {
        {"create", OPERATION_CREATE}, {"task_create", OPERATION_CREATE},
        {"delete", OPERATION_DELETE}, {"take", OPERATION_TAKE},
        {"give", OPERATION_GIVE},     {"send", OPERATION_SEND},
        {"rec", OPERATION_RECEIVE},
    };
    for (size_t i = 0; i < COUNT_OF(OPERATIONS); i++)
        if (span_starts_with(word, OPERATIONS[i].prefix))
            return OPERATIONS[i].operation;
    return OPERATION_OTHER;
}

DialectNote dialect_parse_note(Span note)
{
    DialectNote parsed = {.first_word = span_take_word(&note), .priority = -1, .task = -1};
    parsed.operation = operation_of(parsed.first_word);
    parsed.object = span_take_word(&(Span){note.start, note.length});
    /* A task's name may hold spaces, and ends with its id in brackets. */
    const char *bracket = memchr(note.start, ']', note.length);
    if (bracket != NULL)
        parsed.object.length = bracket + 1 - note.start;
    while (note.length > 0) {
        const Span word = span_take_word(&note);
        if (span_starts_with(word, "pri:"))
            span_to_integer(span_skip(word, strlen("pri:")), &parsed.priority);
        else if (span_starts_with(word, "tid:"))
            span_to_integer(span_skip(word, strlen("tid:")), &parsed.task);
    }
    return parsed;
}
