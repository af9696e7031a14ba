#include "btf/dialect.h"

#include <inttypes.h>

#include "base/compiler.h"
#include "base/text.h"

const char *const DIALECT_NAMES[DIALECT_COUNT] = {"auto", "standard", "freertos"};

static bool is_hex(Span text)
{
    return span_starts_with(text, "0x");
}

/* Decimal, or hexadecimal after 0x; never negative. */
static bool parse_number(Span text, int64_t *number)
{
    static const char DIGITS[] = "0123456789abcdef";
    if (!is_hex(text))
        return span_count_digits(text) == text.length && span_to_integer(text, number);
    uint64_t value = 0;
    for (size_t i = 2; i < text.length; i++) {
        const char *digit = text.start[i] > ' ' ? strchr(DIGITS, text.start[i] | 0x20) : NULL;
        if (digit == NULL || value >> 60 != 0)
            return false;
        value = value << 4 | (digit - DIGITS);
    }
    *number = value & INT64_MAX;
    return text.length > 2;
}

/* Takes a number and the byte that must follow it. */
static bool take_number(Span *text, char closing, int64_t *number)
{
    const char *end = memchr(text->start, closing, text->length);
    if (end == NULL || !parse_number((Span){text->start, end - text->start}, number))
        return false;
    *text = span_skip(*text, end + 1 - text->start);
    return true;
}

bool dialect_parse_task(Span text, DialectTask *task)
{
    const bool in_parentheses = span_starts_with(text, "(");
    *task = (DialectTask){.core = -1};
    if (in_parentheses || span_starts_with(text, "[")) {
        task->name = span_skip(text, 1);
        if (in_parentheses || take_number(&task->name, '/', &task->core)) {
            task->id_is_hex = is_hex(task->name);
            if (take_number(&task->name, in_parentheses ? ')' : ']', &task->id))
                return true;
        }
    }
    const char *bracket = text.length > 0 ? memrchr(text.start, '[', text.length) : NULL;
    if (bracket == NULL)
        return false;
    Span rest = span_skip(text, bracket + 1 - text.start);
    *task = (DialectTask){
        .core = -1, .id_is_hex = is_hex(rest), .name = {text.start, bracket - text.start}};
    return take_number(&rest, ']', &task->id) && rest.length == 0;
}

void dialect_add_task_name(Buffer *out, const DialectTask *task)
{
    buffer_add(out, task->name);
    buffer_printf(out,
                  task->id_is_hex && task->id > UINT16_MAX ? "[0x%" PRIx64 "]" : "[%" PRId64 "]",
                  task->id);
}

bool dialect_task_matches(const char *glob, const char *name)
{
    DialectTask task;
    return text_matches_glob(glob, name) || (dialect_parse_task(span_of(name), &task) &&
                                             text_matches_glob(glob, text_excerpt(task.name).text));
}

static bool is_letter(char byte)
{
    return ((byte | 0x20) >= 'a' && (byte | 0x20) <= 'z') || (byte & 0x80) != 0;
}

/* The longest of the words that begins the name, in any letter case; NULL if none does. */
static const char *longest_word(Span name, const char *const *words)
{
    const char *longest = NULL;
    for (; *words != NULL; words++)
        if (span_starts_with(name, *words) && (longest == NULL || strlen(*words) > strlen(longest)))
            longest = *words;
    return longest;
}

bool dialect_is_idle(Span name)
{
    static const char *const IDLE[] = {"idle", "swapper", NULL};
    static const char *const FILLERS[] = {
        /* What runs, and where. */
        "task", "tsk", "thread", "thrd", "thd", "process", "proc", "loop", "hook", "demon",
        "daemon", "entry", "core", "cpu", "hart", "system", "sys", "kernel", "knl", "application",
        "default",
        /* Kernels, and the parts of their names. */
        "os", "rtos", "freertos", "safertos", "rtx", "uc", "µc", "μc", "ii", "iii", "micrium",
        "embos", "threadx", "tx", "zephyr", "nuttx", "nx", "chibios", "ch", "rt", "rtems", "mqx",
        "ti", "bios", "sysbios", "ee", "tpl", "rta", "osek", "los", "cmsis", "mbed", NULL};
    /* Naming conventions put these first, as in tIdleTask and prvIdleTask. */
    static const char *const PREFIXES[] = {"t", "v", "x", "z", "k", "prv", NULL};
    const char *prefix = longest_word(name, PREFIXES);
    if (prefix != NULL && (longest_word(name, FILLERS) == NULL || span_starts_with(name, "tidle")))
        name = span_skip(name, strlen(prefix));
    bool has_idle = false;
    while (name.length > 0) {
        const char *idle = longest_word(name, IDLE);
        const char *word = idle != NULL ? idle : longest_word(name, FILLERS);
        const bool numbers_core =
            span_starts_with(name, "c") && span_count_digits(span_skip(name, 1)) > 0;
        if (word == NULL && is_letter(name.start[0]) && !numbers_core)
            return false;
        has_idle |= idle != NULL;
        name = span_skip(name, word != NULL ? strlen(word) : 1);
    }
    return has_idle;
}

bool dialect_is_tick(Span target)
{
    return span_equal(target, span_of("TICK")) || span_is(target, "tick_event");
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
        {"create", OPERATION_CREATE},
        {"delete", OPERATION_DELETE},
        {"take", OPERATION_TAKE},
        {"give", OPERATION_GIVE},
        {"send", OPERATION_SEND},
        {"rec", OPERATION_RECEIVE},
        {"suspend", OPERATION_SUSPEND},
        {"resume", OPERATION_RESUME},
        {"set_priority", OPERATION_SET_PRIORITY},
        {"priority_inherit", OPERATION_INHERIT},
        {"priority_disinherit", OPERATION_DISINHERIT},
        {"affinity_set", OPERATION_SET_AFFINITY},
        {"was_ready", OPERATION_WAS_READY},
        {"was_blocked", OPERATION_WAS_BLOCKED},
    };
    if (span_starts_with(word, "task_"))
        word = span_skip(word, strlen("task_"));
    for (size_t i = 0; i < COUNT_OF(OPERATIONS); i++)
        if (span_starts_with(word, OPERATIONS[i].prefix))
            return OPERATIONS[i].operation;
    return OPERATION_OTHER;
}

DialectNote dialect_parse_note(Span note)
{
    DialectNote parsed = {
        .first_word = span_take_word(&note), .priority = -1, .task = -1, .mask = -1};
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
            parse_number(span_skip(word, strlen("tid:")), &parsed.task);
        else if (note.length == 0 && parsed.operation == OPERATION_SET_AFFINITY)
            parse_number(word, &parsed.mask);
    }
    return parsed;
}
