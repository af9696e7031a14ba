#include "base/matcher.h"

#include <strings.h>

#include "base/memory.h"

bool matcher_init(Matcher *matcher, const char *text, Buffer *error)
{
    *matcher = (Matcher){.text = memory_copy_string(text),
                         .ignores_case = strpbrk(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == NULL};
    if (!span_starts_with(span_of(text), MATCHER_REGEX_PREFIX))
        return true;
    const int fault = regcomp(&matcher->regex, text + strlen(MATCHER_REGEX_PREFIX),
                              REG_EXTENDED | REG_NOSUB | (matcher->ignores_case ? REG_ICASE : 0));
    matcher->is_regex = fault == 0;
    if (fault != 0 && error != NULL) {
        char cause[128];
        regerror(fault, &matcher->regex, cause, sizeof cause);
        buffer_printf(error,
                      "%s: expected a POSIX extended regular expression, as in re:^Task_[0-9]+",
                      cause);
    }
    return fault == 0;
}

void matcher_free(Matcher *matcher)
{
    if (matcher->is_regex)
        regfree(&matcher->regex);
    memory_free(matcher->text);
    *matcher = (Matcher){0};
}

static bool contains(const char *text, Span part, bool ignores_case)
{
    for (; part.length > 0 && *text != '\0'; text++)
        if ((ignores_case ? strncasecmp : strncmp)(text, part.start, part.length) == 0)
            return true;
    return false;
}

bool matcher_matches(const Matcher *matcher, const char *text)
{
    if (matcher->text == NULL)
        return true;
    if (matcher->is_regex)
        return regexec(&matcher->regex, text, 0, NULL, 0) == 0;
    if (matcher->separator == 0)
        return (matcher->ignores_case ? strcasestr(text, matcher->text)
                                      : strstr(text, matcher->text)) != NULL;
    const char separators[] = {matcher->separator, '\0'};
    for (const char *rest = matcher->text; *rest != '\0'; rest += *rest != '\0') {
        const Span part = {rest, strcspn(rest, separators)};
        if (contains(text, span_trim(part), matcher->ignores_case))
            return true;
        rest += part.length;
    }
    return false;
}

bool matcher_split(Matcher *matcher)
{
    if (matcher->text == NULL || matcher->is_regex || matcher->separator != 0 ||
        strpbrk(matcher->text, "| ") == NULL)
        return false;
    matcher->separator = strchr(matcher->text, '|') != NULL ? '|' : ' ';
    return true;
}
