#include "query/chart/families.h"

static size_t without(const char *name, size_t length, const char *bytes)
{
    while (length > 0 && strchr(bytes, name[length - 1]) != NULL)
        length--;
    return length;
}

static size_t without_bracketed_number(const char *name, size_t length, char open, char close)
{
    const size_t before = length > 0 && name[length - 1] == close
                              ? without(name, length - 1, "0123456789abcdefABCDEFx")
                              : 0;
    return before > 0 && name[before - 1] == open ? without(name, before - 1, " ") : length;
}

Span families_stem(const char *name)
{
    const char *address = strstr(name, " 0x");
    size_t length = address != NULL ? span_of(name).length - span_of(address).length : strlen(name);
    length = without_bracketed_number(name, length, '(', ')');
    length = without_bracketed_number(name, length, '[', ']');
    length = without(name, length, "0123456789_-. ");
    return length > 0 ? (Span){name, length} : span_of(name);
}
