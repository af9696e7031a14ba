#include "base/buffer.h"

#include <stdio.h>

#include "base/invariant.h"
#include "base/vector.h"

static char *make_room(Buffer *buffer, size_t added)
{
    const size_t needed = buffer->length + added + 1;
    if (needed > buffer->capacity)
        buffer->bytes = vector_grow(buffer->bytes, &buffer->capacity, needed, 1, false);
    return buffer->bytes + buffer->length;
}

void buffer_add(Buffer *buffer, Span text)
{
    char *end = make_room(buffer, text.length);
    memcpy(end, text.start, text.length);
    end[text.length] = '\0';
    buffer->length += text.length;
}

void buffer_add_string(Buffer *buffer, const char *text)
{
    buffer_add(buffer, span_of(text));
}

void buffer_add_byte(Buffer *buffer, char byte)
{
    buffer_add(buffer, (Span){&byte, 1});
}

void buffer_add_character(Buffer *buffer, uint32_t character)
{
    static const uint8_t LEADS[] = {0x00, 0xc0, 0xe0, 0xf0};
    const int following = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    buffer_add_byte(buffer, LEADS[following] | character >> 6 * following);
    for (int i = following - 1; i >= 0; i--)
        buffer_add_byte(buffer, 0x80 | (character >> 6 * i & 0x3f));
}

void buffer_add_choices(Buffer *buffer, const char *const *choices, size_t count)
{
    for (size_t i = 0; i < count; i++)
        buffer_printf(buffer, "%s%s", i == 0 ? "" : i + 1 < count ? ", " : " or ", choices[i]);
}

void buffer_vprintf(Buffer *buffer, const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    const int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    if (length < 0)
        return;
    vsnprintf(make_room(buffer, length), length + 1, format, arguments);
    buffer->length += length;
}

void buffer_printf(Buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(buffer, format, arguments);
    va_end(arguments);
}

void buffer_set(Buffer *buffer, const char *text)
{
    buffer->length = 0;
    buffer_add_string(buffer, text);
}

void buffer_truncate(Buffer *buffer, size_t length)
{
    assert(length <= buffer->length);
    if (length < buffer->length) {
        buffer->length = length;
        buffer->bytes[length] = '\0';
    }
}

void buffer_free(Buffer *buffer)
{
    memory_free(buffer->bytes);
    *buffer = (Buffer){0};
}
