#include "base/text_file.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "base/encoding.h"
#include "base/output_file.h"
#include "base/text.h"

enum { MOST_BYTES = 16 << 20 };

bool text_file_read_bytes(const char *path, Buffer *bytes)
{
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    char block[4096];
    ssize_t count = 0;
    buffer_set(bytes, "");
    while (bytes->length <= MOST_BYTES && (count = read(descriptor, block, sizeof block)) > 0)
        buffer_add(bytes, (Span){block, count});
    const int cause = count > 0 ? EFBIG : errno;
    close(descriptor);
    errno = cause;
    return count == 0;
}

static bool convert(Span bytes, const Encoding *encoding, Buffer *text)
{
    const bool is_valid = encoding_convert(encoding, &bytes, text) && bytes.length == 0;
    errno = EILSEQ;
    return is_valid;
}

bool text_file_read(const char *path, Buffer *text)
{
    Buffer bytes = {0};
    Buffer decoded = {0};
    bool is_read = text_file_read_bytes(path, &bytes);
    output_file_protect(path, "a file of settings or rules in use");
    const Encoding *encoding = encoding_recognise(buffer_span(&bytes));
    if (is_read && encoding != NULL)
        is_read = convert(buffer_span(&bytes), encoding, &decoded);
    else if (is_read)
        (text_is_utf8(buffer_span(&bytes)) ? buffer_add : text_add_latin1)(&decoded,
                                                                           buffer_span(&bytes));
    const int cause = errno;
    const char *next = buffer_text(&decoded);
    const char *end = next + decoded.length;
    buffer_set(text, "");
    for (next += span_starts_with(buffer_span(&decoded), "\xef\xbb\xbf") ? 3 : 0; next < end;
         next++)
        if (next[0] != '\r' || next[1] != '\n')
            buffer_add_byte(text, *next == '\r' ? '\n' : *next);
    buffer_free(&bytes);
    buffer_free(&decoded);
    errno = cause;
    return is_read;
}
