/* The operations of vectors.h on AVX2. */
#ifndef CM_SIMULATION_VECTORS_AVX2_H
#define CM_SIMULATION_VECTORS_AVX2_H

#define WIDTH 8
#define TARGET __attribute__((target("avx2,fma")))
#include "core/simulation/vectors.h"

#include <immintrin.h>

INLINE integers running_sum(integers values)
{
    values += (integers)_mm256_slli_si256((__m256i)values, 4);
    values += (integers)_mm256_slli_si256((__m256i)values, 8);
    __m256i totals = _mm256_shuffle_epi32((__m256i)values, 0xFF);
    return values + (integers)_mm256_permute2x128_si256(totals, totals, 0x08);
}

INLINE integers last_lane(integers values)
{
    return (integers)_mm256_permutevar8x32_epi32((__m256i)values, _mm256_set1_epi32(WIDTH - 1));
}

INLINE __m256 look_up_8(const float *entries, integers index)
{
    return _mm256_permutevar8x32_ps(_mm256_loadu_ps(entries), (__m256i)index);
}

INLINE __m256 look_up_16(const float *entries, integers index)
{
    return _mm256_blendv_ps(look_up_8(entries, index), look_up_8(entries + 8, index),
                            (__m256)((naturals)index << 28));
}

INLINE integers look_up(const void *table, int size, integers index)
{
    const float *entries = table;
    if (size <= 16)
        return (integers)(size <= 8 ? look_up_8(entries, index) : look_up_16(entries, index));
    if (size == 32)
        return (integers)_mm256_blendv_ps(look_up_16(entries, index),
                                          look_up_16(entries + 16, index),
                                          (__m256)((naturals)index << 27));
    return (integers)_mm256_i32gather_ps(entries, (__m256i)index, sizeof *entries);
}

INLINE floats multiply_add(floats a, floats b, floats c)
{
    return _mm256_fmadd_ps(a, b, c);
}

INLINE floats least_size(floats least, floats value)
{
    return _mm256_min_ps(least, (__m256)((integers)value & INT32_MAX));
}

INLINE integers least_integer(integers a, integers b)
{
    return (integers)_mm256_min_epi32((__m256i)a, (__m256i)b);
}

INLINE naturals count_if_less(naturals counts, integers a, integers b)
{
    return counts - (naturals)(a < b);
}

INLINE int list_bits(uint64_t bits, int first, int32_t *places)
{
    return list_bits_singly(bits, first, places);
}

INLINE uint32_t sign_bits(integers values)
{
    return (uint32_t)_mm256_movemask_ps((__m256)values);
}

INLINE void store_bytes(uint8_t *bytes, integers values)
{
    __m128i halves = _mm_packs_epi32(_mm256_castsi256_si128((__m256i)values),
                                     _mm256_extracti128_si256((__m256i)values, 1));
    _mm_storel_epi64((__m128i *)bytes, _mm_packs_epi16(halves, halves));
}

#endif
