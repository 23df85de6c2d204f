/* The operations of vectors.h on AVX-512. */
#ifndef CM_SIMULATION_VECTORS_AVX512_H
#define CM_SIMULATION_VECTORS_AVX512_H

#define WIDTH 16
#define TARGET __attribute__((target("avx512f,avx512dq,avx512bw,avx512vl")))
#include "core/simulation/vectors.h"

#include <immintrin.h>

INLINE integers running_sum(integers values)
{
    __m512i zero = _mm512_setzero_si512();
    values += (integers)_mm512_alignr_epi32((__m512i)values, zero, WIDTH - 1);
    values += (integers)_mm512_alignr_epi32((__m512i)values, zero, WIDTH - 2);
    values += (integers)_mm512_alignr_epi32((__m512i)values, zero, WIDTH - 4);
    return values + (integers)_mm512_alignr_epi32((__m512i)values, zero, WIDTH - 8);
}

INLINE integers last_lane(integers values)
{
    return (integers)_mm512_permutexvar_epi32(_mm512_set1_epi32(WIDTH - 1), (__m512i)values);
}

INLINE __m512i look_up_32(const int32_t *entries, integers index)
{
    return _mm512_permutex2var_epi32(_mm512_loadu_si512(entries), (__m512i)index,
                                     _mm512_loadu_si512(entries + 16));
}

INLINE integers look_up(const void *table, int size, integers index)
{
    const int32_t *entries = table;
    if (size <= 16)
        return (integers)_mm512_permutexvar_epi32((__m512i)index, _mm512_loadu_si512(entries));
    if (size > 128)
        return (integers)_mm512_i32gather_epi32((__m512i)index, entries, sizeof *entries);
    __m512i found = look_up_32(entries, index);
#pragma GCC unroll 4
    for (int first = 32; first < size; first += 32)
        found = _mm512_mask_mov_epi32(
            found, _mm512_cmpge_epi32_mask((__m512i)index, _mm512_set1_epi32(first)),
            look_up_32(entries + first, index));
    return (integers)found;
}

INLINE floats multiply_add(floats a, floats b, floats c)
{
    return _mm512_fmadd_ps(a, b, c);
}

INLINE floats least_size(floats least, floats value)
{
    enum { LEAST_SIZE_WITHOUT_SIGN = 10 };
    return _mm512_range_ps(least, value, LEAST_SIZE_WITHOUT_SIGN);
}

INLINE integers least_integer(integers a, integers b)
{
    return (integers)_mm512_min_epi32((__m512i)a, (__m512i)b);
}

INLINE naturals count_if_less(naturals counts, integers a, integers b)
{
    return (naturals)_mm512_mask_sub_epi32((__m512i)counts,
                                           _mm512_cmplt_epi32_mask((__m512i)a, (__m512i)b),
                                           (__m512i)counts, _mm512_set1_epi32(-1));
}

INLINE int list_bits(uint64_t bits, int first, int32_t *places)
{
    integers all = (integers){0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15} + first;
    int count = 0;
#pragma GCC unroll 4
    for (int shift = 0; shift < 64; shift += WIDTH, all += WIDTH) {
        __mmask16 chosen = (__mmask16)(bits >> shift);
        _mm512_storeu_si512(places + count,
                            _mm512_mask_compress_epi32((__m512i)all, chosen, (__m512i)all));
        count += __builtin_popcount(chosen);
    }
    return count;
}

INLINE uint32_t sign_bits(integers values)
{
    return _mm512_movepi32_mask((__m512i)values);
}

INLINE void store_bytes(uint8_t *bytes, integers values)
{
    _mm_storeu_si128((__m128i *)bytes, _mm512_cvtepi32_epi8((__m512i)values));
}

#endif
