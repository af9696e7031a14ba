#include "btf/scan.h"

#include "base/compiler.h"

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
 * Writes the offsets of the set bits. The first `usual` are written without asking whether they
 * exist, which is cheaper than a branch that cannot be predicted.
 */
static ALWAYS_INLINE uint32_t *list_bits(uint32_t *out, uint32_t base, uint64_t bits, int usual)
{
    uint32_t *const end = out + __builtin_popcountll(bits);
    do {
#pragma GCC unroll 12
        for (int i = 0; i < usual; i++) {
            out[i] = base + (bits != 0 ? __builtin_ctzll(bits) : SCAN_BLOCK_BYTES);
            bits &= bits - 1;
        }
        out += usual;
    } while (UNLIKELY(bits != 0));
    return end;
}

static ALWAYS_INLINE void scan_with(BlockBits (*classify)(const void *, char), const char *text,
                                    size_t length, char separator, Delimiters *found)
{
    uint32_t *separators = found->separators;
    uint32_t *line_ends = found->line_ends;
    for (size_t base = 0; base < length; base += SCAN_BLOCK_BYTES) {
        const BlockBits bits = classify(text + base, separator);
        separators = list_bits(separators, base, bits.separators, 12);
        line_ends = list_bits(line_ends, base, bits.line_ends, 2);
    }
    found->separator_count = separators - found->separators;
    found->line_end_count = line_ends - found->line_ends;
}

static void scan_scalar(const char *text, size_t length, char separator, Delimiters *found)
{
    size_t separators = 0;
    size_t line_ends = 0;
    for (size_t i = 0; i < length; i++) {
        found->separators[separators] = found->line_ends[line_ends] = i;
        separators += text[i] == separator;
        line_ends += text[i] == '\n' || text[i] == '\r';
    }
    found->separator_count = separators;
    found->line_end_count = line_ends;
}

#if defined(__x86_64__)

static ALWAYS_INLINE BlockBits classify_sse2(const void *block, char separator)
{
    const __m128i *parts = block;
    BlockBits bits = {0};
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

static void scan_sse2(const char *text, size_t length, char separator, Delimiters *found)
{
    scan_with(classify_sse2, text, length, separator, found);
}

#define TARGET_AVX2 __attribute__((target("avx2,bmi,popcnt")))

TARGET_AVX2 static ALWAYS_INLINE BlockBits classify_avx2(const void *block, char separator)
{
    const __m256i *parts = block;
    BlockBits bits = {0};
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

TARGET_AVX2 static void scan_avx2(const char *text, size_t length, char separator,
                                  Delimiters *found)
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
    for (size_t i = 0; i < 4; i++) {
        const uint8x16_t bytes = vld1q_u8(start + 16 * i);
        separators[i] = vceqq_u8(bytes, vdupq_n_u8(separator));
        line_ends[i] =
            vorrq_u8(vceqq_u8(bytes, vdupq_n_u8('\n')), vceqq_u8(bytes, vdupq_n_u8('\r')));
    }
    return (BlockBits){gather_bits(separators), gather_bits(line_ends)};
}

static void scan_neon(const char *text, size_t length, char separator, Delimiters *found)
{
    scan_with(classify_neon, text, length, separator, found);
}

#endif

const ScanPath *scan_paths(size_t *count)
{
    static const ScanPath PATHS[] = {
#if defined(__x86_64__)
        {"avx2", scan_avx2},
        {"sse2", scan_sse2},
#elif defined(HAVE_NEON)
        {"neon", scan_neon},
#endif
        {"scalar", scan_scalar},
    };
    size_t unusable = 0;
#if defined(__x86_64__)
    unusable = !__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi");
#endif
    *count = COUNT_OF(PATHS) - unusable;
    return PATHS + unusable;
}
