/* Deadline rules, from the command line and from files. */
#include <errno.h>

#include "cli/arguments.h"
#include "ui/ini_file.h"

bool deadline_rules_add(DeadlineRules *rules, Span text, Buffer *error)
{
    const char *equals = memrchr(text.start, '=', text.length);
    const Span pattern = span_trim((Span){text.start, equals != NULL ? equals - text.start : 0});
    DeadlineRule rule = {0};
    if (pattern.length == 0 ||
        !times_parse(text_excerpt(span_skip(text, equals + 1 - text.start)).text, &rule.limit) ||
        rule.limit.digits < 0) {
        buffer_printf(error,
                      "bad deadline '%s': expected GLOB=TIME, as in 'TASK_*=5ms', where a time "
                      "is " TIME_SYNTAX,
                      text_excerpt(text).text);
        return false;
    }
    rule.pattern = memcpy(memory_alloc(pattern.length + 1), pattern.start, pattern.length);
    VECTOR_PUSH(rules, rule);
    return true;
}

static bool add_lines(DeadlineRules *rules, const char *path, Span text, Buffer *error)
{
    const size_t before = rules->count;
    Buffer cause = {0};
    if (span_starts_with(text, "\xef\xbb\xbf"))
        text = span_skip(text, 3);
    for (int number = 1; text.length > 0 && cause.length == 0; number++) {
        const Span whole = span_take_line(&text);
        const Span line =
            span_trim((Span){whole.start, MIN(whole.length, strcspn(whole.start, "#"))});
        if (line.length > 0 && !deadline_rules_add(rules, line, &cause))
            buffer_printf(error, "%s:%d: %s", path, number, buffer_text(&cause));
    }
    /* An empty gate would pass everything. */
    if (cause.length == 0 && rules->count == before)
        buffer_printf(error, "%s: no deadline in it: expected lines such as TASK_20MS=5ms", path);
    const bool valid = cause.length == 0 && rules->count > before;
    buffer_free(&cause);
    return valid;
}

bool deadline_rules_load(DeadlineRules *rules, const char *path, Buffer *error)
{
    Buffer text = {0};
    const bool readable = ini_file_read(path, &text);
    if (!readable)
        buffer_printf(error, "%s: %s", path, strerror(errno));
    const bool valid = readable && add_lines(rules, path, buffer_span(&text), error);
    buffer_free(&text);
    return valid;
}
