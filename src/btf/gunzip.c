/* gzip, with its checksum verified: by ISA-L where that was built in, and else by zlib. */
#include <stdbool.h>
#include <string.h>

#include "base/compiler.h"
#include "btf/codec.h"

#ifdef HAVE_ISAL

#include <isa-l/igzip_lib.h>

typedef struct {
    struct inflate_state state;
    struct isal_gzip_header header;
    bool has_header;
} Inflater;

static CodecStep begin_member(void *context)
{
    Inflater *inflater = context;
    isal_inflate_init(&inflater->state);
    isal_gzip_header_init(&inflater->header);
    inflater->state.crc_flag = ISAL_GZIP_NO_HDR_VER;
    inflater->has_header = false;
    return STEP_GOES_ON;
}

static CodecStep inflate_some(void *context, CodecBytes *in, CodecBytes *out)
{
    Inflater *inflater = context;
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
    *in = (CodecBytes){state->next_in, state->avail_in};
    *out = (CodecBytes){state->next_out, state->avail_out};
    if (status < 0)
        return status == ISAL_INCORRECT_CHECKSUM ? STEP_BAD_CHECKSUM : STEP_BAD_DATA;
    return state->block_state == ISAL_BLOCK_FINISH ? STEP_STREAM_ENDS : STEP_GOES_ON;
}

static void end_inflater(UNUSED void *inflater)
{
}

#else

#include <zlib.h>

typedef z_stream Inflater;

enum { GZIP_WINDOW_BITS = 16 + MAX_WBITS };

static CodecStep begin_member(void *context)
{
    Inflater *inflater = context;
    return inflateReset(inflater) == Z_OK || inflateInit2(inflater, GZIP_WINDOW_BITS) == Z_OK
               ? STEP_GOES_ON
               : STEP_NO_MEMORY;
}

static CodecStep inflate_some(void *context, CodecBytes *in, CodecBytes *out)
{
    Inflater *inflater = context;
    inflater->next_in = in->next;
    inflater->avail_in = in->count;
    inflater->next_out = out->next;
    inflater->avail_out = out->count;
    const int status = inflate(inflater, Z_NO_FLUSH);
    *in = (CodecBytes){inflater->next_in, inflater->avail_in};
    *out = (CodecBytes){inflater->next_out, inflater->avail_out};
    if (status == Z_OK || status == Z_BUF_ERROR || status == Z_STREAM_END)
        return status == Z_STREAM_END ? STEP_STREAM_ENDS : STEP_GOES_ON;
    return inflater->msg != NULL && strstr(inflater->msg, "check") != NULL ? STEP_BAD_CHECKSUM
                                                                           : STEP_BAD_DATA;
}

static void end_inflater(void *inflater)
{
    inflateEnd(inflater);
}

#endif

const Codec CODEC_GZIP = {sizeof(Inflater), begin_member, inflate_some, end_inflater};
