/*
 * bzip2, xz and zstd. libarchive reads these too, but it drops the last block of a file that is cut
 * short, and refuses the large windows of `zstd --long`.
 */
#include "btf/codec.h"

#include "base/compiler.h"

#ifdef HAVE_BZIP2

#include <bzlib.h>

static CodecStep step_of_bzip2(int status)
{
    return status == BZ_OK           ? STEP_GOES_ON
           : status == BZ_STREAM_END ? STEP_STREAM_ENDS
           : status == BZ_MEM_ERROR  ? STEP_NO_MEMORY
                                     : STEP_BAD_DATA;
}

static void close_bzip2(void *state)
{
    BZ2_bzDecompressEnd(state);
}

static CodecStep begin_bzip2(void *state)
{
    close_bzip2(state);
    return step_of_bzip2(BZ2_bzDecompressInit(state, 0, 0));
}

static CodecStep unpack_bzip2(void *state, CodecBytes *in, CodecBytes *out)
{
    bz_stream *stream = state;
    stream->next_in = (char *)in->next;
    stream->avail_in = in->count;
    stream->next_out = (char *)out->next;
    stream->avail_out = out->count;
    const int status = BZ2_bzDecompress(stream);
    *in = (CodecBytes){(uint8_t *)stream->next_in, stream->avail_in};
    *out = (CodecBytes){(uint8_t *)stream->next_out, stream->avail_out};
    return step_of_bzip2(status);
}

const Codec CODEC_BZIP2 = {sizeof(bz_stream), begin_bzip2, unpack_bzip2, close_bzip2};
#else
const Codec CODEC_BZIP2 = {0};
#endif

#ifdef HAVE_LZMA

#include <lzma.h>

static CodecStep step_of_xz(lzma_ret status)
{
    return status == LZMA_OK || status == LZMA_BUF_ERROR ? STEP_GOES_ON
           : status == LZMA_STREAM_END                   ? STEP_STREAM_ENDS
           : status == LZMA_MEM_ERROR                    ? STEP_NO_MEMORY
                                                         : STEP_BAD_DATA;
}

static CodecStep begin_xz(void *state)
{
    return step_of_xz(lzma_stream_decoder(state, UINT64_MAX, 0));
}

static CodecStep unpack_xz(void *state, CodecBytes *in, CodecBytes *out)
{
    lzma_stream *stream = state;
    stream->next_in = in->next;
    stream->avail_in = in->count;
    stream->next_out = out->next;
    stream->avail_out = out->count;
    const lzma_ret status = lzma_code(stream, LZMA_RUN);
    *in = (CodecBytes){in->next + (in->count - stream->avail_in), stream->avail_in};
    *out = (CodecBytes){stream->next_out, stream->avail_out};
    return step_of_xz(status);
}

static void close_xz(void *state)
{
    lzma_end(state);
}

const Codec CODEC_XZ = {sizeof(lzma_stream), begin_xz, unpack_xz, close_xz};
#else
const Codec CODEC_XZ = {0};
#endif

#ifdef HAVE_ZSTD

#include <zstd.h>
#include <zstd_errors.h>

typedef struct {
    ZSTD_DCtx *context;
    size_t wanted; /* how much input the library has asked for; 0 if it may have output left */
} Zstd;

static CodecStep begin_zstd(void *state)
{
    Zstd *zstd = state;
    zstd->wanted = 0;
    if (zstd->context == NULL)
        zstd->context = ZSTD_createDCtx();
    if (zstd->context == NULL)
        return STEP_NO_MEMORY;
    ZSTD_DCtx_setParameter(zstd->context, ZSTD_d_windowLogMax,
                           ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
    return STEP_GOES_ON;
}

/* A call that fails does not report what it has written, so each call gets one block at most. */
static CodecStep unpack_zstd(void *state, CodecBytes *in, CodecBytes *out)
{
    Zstd *zstd = state;
    ZSTD_inBuffer input = {in->next, MIN(in->count, MAX(zstd->wanted, 1)), 0};
    ZSTD_outBuffer output = {out->next, out->count, 0};
    const size_t result = ZSTD_decompressStream(zstd->context, &output, &input);
    *in = (CodecBytes){in->next + input.pos, in->count - input.pos};
    *out = (CodecBytes){out->next + output.pos, out->count - output.pos};
    zstd->wanted = out->count > 0 ? result : 0;
    switch (ZSTD_getErrorCode(result)) {
    case ZSTD_error_no_error:
        return result == 0 ? STEP_STREAM_ENDS : STEP_GOES_ON;
    case ZSTD_error_checksum_wrong:
        return STEP_BAD_CHECKSUM;
    case ZSTD_error_memory_allocation:
        return STEP_NO_MEMORY;
    default:
        return STEP_BAD_DATA;
    }
}

static void close_zstd(void *state)
{
    const Zstd *zstd = state;
    ZSTD_freeDCtx(zstd->context);
}

const Codec CODEC_ZSTD = {sizeof(Zstd), begin_zstd, unpack_zstd, close_zstd};
#else
const Codec CODEC_ZSTD = {0};
#endif
