/* A growable string. */
#ifndef BTFTOP_BASE_BUFFER_H
#define BTFTOP_BASE_BUFFER_H

#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include "base/compiler.h"
#include "base/span.h"

/* All zeros is an empty buffer. */
typedef struct {
    char *bytes;
    size_t length, capacity;
} Buffer;

void buffer_add(Buffer *buffer, Span text);
void buffer_add_string(Buffer *buffer, const char *text);
void buffer_add_byte(Buffer *buffer, char byte);
/* Adds the character as UTF-8. */
void buffer_add_character(Buffer *buffer, uint32_t character);
/* "a, b or c". */
void buffer_add_choices(Buffer *buffer, const char *const *choices, size_t count);
void buffer_printf(Buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);
void buffer_vprintf(Buffer *buffer, const char *format, va_list arguments) PRINTF_LIKE(2, 0);

/* Replaces the contents. `text` must not point into the buffer. */
void buffer_set(Buffer *buffer, const char *text);
/* Keeps the first `length` bytes. */
void buffer_truncate(Buffer *buffer, size_t length);
void buffer_free(Buffer *buffer);

/* Never NULL; valid until the buffer changes. */
static inline const char *buffer_text(const Buffer *buffer)
{
    return buffer->bytes != NULL ? buffer->bytes : "";
}

static inline Span buffer_span(const Buffer *buffer)
{
    return (Span){buffer_text(buffer), buffer->length};
}

#endif
