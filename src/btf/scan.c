#include "btf/scan.h"

#if defined(__x86_64__)
#include <immintrin.h>
#elif defined(__aarch64__) && defined(__AARCH64EL__)
#define HAVE_NEON 1
#include <arm_neon.h>
#endif

/* One bit for each byte of a block. */
typedef struct {
    uint64_t separators, line_ends;
} BlockBits;

/*
 * Writes the offsets of the set bits. The first two are written without asking whether they exist,
 * which is cheaper than a branch that cannot be predicted.
 */
static ALWAYS_INLINE uint32_t *list_bits(uint32_t *out, uint32_t base, uint64_t bits)
{
    uint32_t *const end = out + __builtin_popcountll(bits);
    do {
        *out++ = base + scan_first_bit(bits);
        bits &= bits - 1;
        *out++ = base + scan_first_bit(bits);
        bits &= bits - 1;
    } while (UNLIKELY(bits != 0));
    return end;
}

static ALWAYS_INLINE void scan_with(BlockBits (*classify)(const void *, char), const char *text,
                                    size_t length, char separator, Delimiters found)
{
    uint8_t *separators = found.separators;
    uint32_t *line_ends = found.line_ends;
    for (size_t base = 0; base < length; base += SCAN_BLOCK_BYTES, separators += sizeof(uint64_t)) {
        const BlockBits bits = classify(text + base, separator);
        bytes_store64(separators, bits.separators);
        line_ends = list_bits(line_ends, base, bits.line_ends);
    }
    bytes_store64(separators, 0);
    bytes_store64(separators + sizeof(uint64_t), 0);
}

static ALWAYS_INLINE BlockBits classify_scalar(const void *block, char separator)
{
    const char *bytes = block;
    BlockBits bits = {0};
    for (int i = SCAN_BLOCK_BYTES - 1; i >= 0; i--) {
        bits.separators = bits.separators << 1 | (bytes[i] == separator);
        bits.line_ends = bits.line_ends << 1 | (bytes[i] == '\n' || bytes[i] == '\r');
    }
    return bits;
}

static void scan_scalar(const char *text, size_t length, char separator, Delimiters found)
{
    scan_with(classify_scalar, text, length, separator, found);
}

#if defined(__x86_64__)

static ALWAYS_INLINE BlockBits classify_sse2(const void *block, char separator)
{
    const __m128i *parts = block;
    BlockBits bits = {0};
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++) {
        const __m128i bytes = _mm_loadu_si128(parts + i);
        const uint64_t separators =
            _mm_movemask_epi8(_mm_cmpeq_epi8(bytes, _mm_set1_epi8(separator)));
        const uint64_t line_ends =
            _mm_movemask_epi8(_mm_or_si128(_mm_cmpeq_epi8(bytes, _mm_set1_epi8('\n')),
                                           _mm_cmpeq_epi8(bytes, _mm_set1_epi8('\r'))));
        bits.separators |= separators << 16 * i;
        bits.line_ends |= line_ends << 16 * i;
    }
    return bits;
}

static void scan_sse2(const char *text, size_t length, char separator, Delimiters found)
{
    scan_with(classify_sse2, text, length, separator, found);
}

TARGET_AVX2 static ALWAYS_INLINE BlockBits classify_avx2(const void *block, char separator)
{
    const __m256i *parts = block;
    BlockBits bits = {0};
#pragma GCC unroll 2
    for (int i = 0; i < 2; i++) {
        const __m256i bytes = _mm256_loadu_si256(parts + i);
        const uint64_t separators =
            UINT32_MAX &
            _mm256_movemask_epi8(_mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(separator)));
        const uint64_t line_ends =
            UINT32_MAX &
            _mm256_movemask_epi8(_mm256_or_si256(_mm256_cmpeq_epi8(bytes, _mm256_set1_epi8('\n')),
                                                 _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8('\r'))));
        bits.separators |= separators << 32 * i;
        bits.line_ends |= line_ends << 32 * i;
    }
    return bits;
}

TARGET_AVX2 static void scan_avx2(const char *text, size_t length, char separator, Delimiters found)
{
    scan_with(classify_avx2, text, length, separator, found);
}

#elif defined(HAVE_NEON)

/* NEON has no movemask: each lane keeps its own bit, and pairwise sums gather them. */
static ALWAYS_INLINE uint64_t gather_bits(const uint8x16_t matches[4])
{
    const uint8x16_t weights = vreinterpretq_u8_u64(vdupq_n_u64(UINT64_C(0x8040201008040201)));
    const uint8x16_t low = vpaddq_u8(vandq_u8(matches[0], weights), vandq_u8(matches[1], weights));
    const uint8x16_t high = vpaddq_u8(vandq_u8(matches[2], weights), vandq_u8(matches[3], weights));
    const uint8x16_t all = vpaddq_u8(low, high);
    return vgetq_lane_u64(vreinterpretq_u64_u8(vpaddq_u8(all, all)), 0);
}

static ALWAYS_INLINE BlockBits classify_neon(const void *block, char separator)
{
    const uint8_t *start = block;
    uint8x16_t separators[4];
    uint8x16_t line_ends[4];
#pragma GCC unroll 4
    for (size_t i = 0; i < 4; i++) {
        const uint8x16_t bytes = vld1q_u8(start + 16 * i);
        separators[i] = vceqq_u8(bytes, vdupq_n_u8(separator));
        line_ends[i] =
            vorrq_u8(vceqq_u8(bytes, vdupq_n_u8('\n')), vceqq_u8(bytes, vdupq_n_u8('\r')));
    }
    return (BlockBits){gather_bits(separators), gather_bits(line_ends)};
}

static void scan_neon(const char *text, size_t length, char separator, Delimiters found)
{
    scan_with(classify_neon, text, length, separator, found);
}

#endif

const ScanPath *scan_paths(size_t *count)
{
    static const ScanPath PATHS[] = {
#if defined(__x86_64__)
        {"avx2", scan_avx2, true},
        {"sse2", scan_sse2, false},
#elif defined(HAVE_NEON)
        {"neon", scan_neon, false},
#endif
        {"scalar", scan_scalar, false},
    };
    size_t unusable = 0;
#if defined(__x86_64__)
    unusable = !__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2");
#endif
    *count = COUNT_OF(PATHS) - unusable;
    return PATHS + unusable;
}
