#include "btf/gunzip.h"

#include "base/memory.h"

#ifdef HAVE_ISAL
#include <isa-l/igzip_lib.h>
#else
#include <zlib.h>
#endif

enum { INPUT_BYTES = 128 << 10 };

typedef enum { STEP_GOES_ON, STEP_MEMBER_ENDS, STEP_BAD_CHECKSUM, STEP_BAD_DATA } Step;

typedef struct {
    uint8_t *next;
    size_t count;
} Bytes;

#ifdef HAVE_ISAL

typedef struct {
    struct inflate_state state;
    struct isal_gzip_header header;
    bool has_header;
} Inflater;

static void begin_member(Inflater *inflater)
{
    isal_inflate_init(&inflater->state);
    isal_gzip_header_init(&inflater->header);
    inflater->state.crc_flag = ISAL_GZIP_NO_HDR_VER;
    inflater->has_header = false;
}

static Step inflate_some(Inflater *inflater, Bytes *in, Bytes *out)
{
    struct inflate_state *state = &inflater->state;
    state->next_in = in->next;
    state->avail_in = in->count;
    state->next_out = out->next;
    state->avail_out = out->count;
    int status =
        inflater->has_header ? ISAL_DECOMP_OK : isal_read_gzip_header(state, &inflater->header);
    inflater->has_header = status == ISAL_DECOMP_OK;
    if (inflater->has_header)
        status = isal_inflate(state);
    *in = (Bytes){state->next_in, state->avail_in};
    *out = (Bytes){state->next_out, state->avail_out};
    if (status < 0)
        return status == ISAL_INCORRECT_CHECKSUM ? STEP_BAD_CHECKSUM : STEP_BAD_DATA;
    return state->block_state == ISAL_BLOCK_FINISH ? STEP_MEMBER_ENDS : STEP_GOES_ON;
}

static void end_inflater(UNUSED Inflater *inflater)
{
}

#else

typedef z_stream Inflater;

enum { GZIP_WINDOW_BITS = 16 + MAX_WBITS };

static void begin_member(Inflater *inflater)
{
    /* If this fails for want of memory, so does inflate(). */
    if (inflateReset(inflater) != Z_OK)
        inflateInit2(inflater, GZIP_WINDOW_BITS);
}

static Step inflate_some(Inflater *inflater, Bytes *in, Bytes *out)
{
    inflater->next_in = in->next;
    inflater->avail_in = in->count;
    inflater->next_out = out->next;
    inflater->avail_out = out->count;
    const int status = inflate(inflater, Z_NO_FLUSH);
    *in = (Bytes){inflater->next_in, inflater->avail_in};
    *out = (Bytes){inflater->next_out, inflater->avail_out};
    if (status == Z_OK || status == Z_BUF_ERROR || status == Z_STREAM_END)
        return status == Z_STREAM_END ? STEP_MEMBER_ENDS : STEP_GOES_ON;
    return inflater->msg != NULL && strstr(inflater->msg, "check") != NULL ? STEP_BAD_CHECKSUM
                                                                           : STEP_BAD_DATA;
}

static void end_inflater(Inflater *inflater)
{
    inflateEnd(inflater);
}

#endif

typedef struct {
    ByteLayer *below;
    Inflater inflater;
    Step step; /* the latest */
    Bytes unread;
    uint8_t input[INPUT_BYTES];
} Gunzip;

static ssize_t fail(const char *cause, Buffer *error)
{
    buffer_printf(error, "the gzip data is cut short or damaged (%s)", cause);
    return READ_FAILED;
}

/* Files may be joined, and a tape or a block device pads the last with zeros. */
static void find_next_member(Gunzip *gunzip)
{
    while (gunzip->unread.count > 0 && *gunzip->unread.next == 0)
        gunzip->unread = (Bytes){gunzip->unread.next + 1, gunzip->unread.count - 1};
    if (gunzip->unread.count > 0) {
        begin_member(&gunzip->inflater);
        gunzip->step = STEP_GOES_ON;
    }
}

static ssize_t read_inflated(void *state, void *bytes, size_t room, int timeout_ms, Buffer *error)
{
    Gunzip *gunzip = state;
    room = MIN(room, INT32_MAX);
    for (;;) {
        Bytes out = {bytes, room};
        if (gunzip->step == STEP_MEMBER_ENDS)
            find_next_member(gunzip);
        if (gunzip->step == STEP_GOES_ON)
            gunzip->step = inflate_some(&gunzip->inflater, &gunzip->unread, &out);
        if (out.count < room)
            return room - out.count;
        if (gunzip->step == STEP_BAD_CHECKSUM || gunzip->step == STEP_BAD_DATA)
            return fail(gunzip->step == STEP_BAD_CHECKSUM
                            ? "its checksum is wrong, so any line may be"
                            : "it cannot be unpacked",
                        error);
        if (gunzip->unread.count > 0)
            continue;
        const ssize_t count =
            byte_layer_read(gunzip->below, gunzip->input, sizeof gunzip->input, timeout_ms, error);
        if (count <= 0)
            return count == READ_END && gunzip->step != STEP_MEMBER_ENDS
                       ? fail("unexpected end", error)
                       : count;
        gunzip->unread = (Bytes){gunzip->input, count};
    }
}

static void close_gunzip(void *state)
{
    Gunzip *gunzip = state;
    end_inflater(&gunzip->inflater);
    memory_free(gunzip);
}

ByteLayer *gunzip_open(ByteLayer *below)
{
    static const ByteLayerKind GUNZIP = {read_inflated, close_gunzip};
    Gunzip *gunzip = memory_alloc(sizeof *gunzip);
    gunzip->below = below;
    gunzip->step = STEP_MEMBER_ENDS;
    return byte_layer_new(&GUNZIP, gunzip, below);
}
