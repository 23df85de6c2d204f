/* The operations of vectors.h on 128 bits, which the compiler maps to whatever the machine has. */
#ifndef CM_SIMULATION_VECTORS_PORTABLE_H
#define CM_SIMULATION_VECTORS_PORTABLE_H

#define WIDTH 4
#define TARGET
#include "core/simulation/vectors.h"

INLINE integers running_sum(integers values)
{
    values += (integers){0, values[0], values[1], values[2]};
    return values + (integers){0, 0, values[0], values[1]};
}

INLINE integers last_lane(integers values)
{
    return (integers){0} + values[WIDTH - 1];
}

INLINE integers look_up(const void *table, int size, integers index)
{
    typedef int32_t __attribute__((may_alias)) entry;
    const entry *entries = table;
    if (size == 2)
        return entries[0] ^ (-index & (entries[0] ^ entries[1]));
    index &= size - 1;
    return (integers){entries[index[0]], entries[index[1]], entries[index[2]], entries[index[3]]};
}

INLINE floats multiply_add(floats a, floats b, floats c)
{
    return a * b + c;
}

INLINE integers least_integer(integers a, integers b)
{
    return b ^ ((a ^ b) & (a < b));
}

/* Floats that are not negative sort as their bits do. */
INLINE floats least_size(floats least, floats value)
{
    return (floats)least_integer((integers)least, (integers)value & INT32_MAX);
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
    integers bits = (values >> 31) & (integers){1, 2, 4, 8};
    return (uint32_t)(bits[0] | bits[1] | bits[2] | bits[3]);
}

INLINE void store_bytes(uint8_t *bytes, integers values)
{
    for (int lane = 0; lane < WIDTH; lane++)
        bytes[lane] = (uint8_t)values[lane];
}

#endif
