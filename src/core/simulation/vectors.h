/*
 * Vectors of 32-bit lanes. A path's header defines WIDTH (lanes in a vector) and TARGET (the
 * instruction set), includes this one, and then defines the operations declared here.
 */
#ifndef CM_SIMULATION_VECTORS_H
#define CM_SIMULATION_VECTORS_H

#include <stdint.h>
#include <string.h>

typedef uint64_t words __attribute__((vector_size(4 * WIDTH), may_alias));
typedef uint32_t naturals __attribute__((vector_size(4 * WIDTH), may_alias));
typedef int32_t integers __attribute__((vector_size(4 * WIDTH), may_alias));
typedef float floats __attribute__((vector_size(4 * WIDTH), may_alias));

#define INLINE TARGET __attribute__((always_inline)) static inline

/* Each lane plus those before it. */
INLINE integers running_sum(integers values);

/* The last lane, in every lane. */
INLINE integers last_lane(integers values);

/* table[index], for a size that is a power of two; with 16, table[index mod 16]. It may read 16. */
INLINE integers look_up(const void *table, int size, integers index);

/* a b + c, rounded once or twice: so only for bounds, never for a result. */
INLINE floats multiply_add(floats a, floats b, floats c);

/* The smaller of `least`, which is not negative, and the size of `value`. */
INLINE floats least_size(floats least, floats value);

INLINE integers least_integer(integers a, integers b);

/* One more than `counts` where a < b. */
INLINE naturals count_if_less(naturals counts, integers a, integers b);

/* Lists `first` plus the place of each set bit, and returns how many. It may write WIDTH more. */
INLINE int list_bits(uint64_t bits, int first, int32_t *places);

/* Each lane's sign, the first lane's in the lowest bit. */
INLINE uint32_t sign_bits(integers values);

/* For lanes from 0 to 127. */
INLINE void store_bytes(uint8_t *bytes, integers values);

/* For the paths that have nothing faster. */
INLINE int list_bits_singly(uint64_t bits, int first, int32_t *places)
{
    int count = 0;
    for (; bits != 0; bits &= bits - 1)
        places[count++] = first + __builtin_ctzll(bits);
    return count;
}

INLINE floats every_lane(float value)
{
    return value - (floats){0};
}

#endif
