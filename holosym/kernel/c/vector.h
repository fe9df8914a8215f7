/* Vectors of LANES 64-bit numbers, for the instruction set that this file is compiled for.
 *
 * They are the vectors of GCC and Clang, so + - * & | ^ << >> and [] work lane by lane. The header
 * of each instruction set adds what has no operator:
 *
 *   fused(a, b, c)         a b + c, rounded once
 *   any(mask)              whether some lane is negative, as it is where a comparison holds
 *   transpose(rows)        of LANES vectors, in place
 *   shift_in(before, now)  the last lane of `before`, then all but the last of `now`
 *   load_inside(at, mask)  the words at an address, with zeros where the mask is not negative
 *   unpack48(limbs)        the lowest LANES digits of 48 bits, one to a lane
 *   pack48(digits)         the reverse, with the top quarter undefined
 *
 * and, where LANES is a multiple of 4:
 *
 *   in_register(x)         x, which the compiler then does not load again for each use
 */
#ifndef HOLOSYM_VECTOR_H
#define HOLOSYM_VECTOR_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#if defined(KERNEL_AVX512)
#define LANES 8
#elif defined(KERNEL_AVX2)
#define LANES 4
#else
#define LANES 2
#endif

#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 16")

typedef double reals __attribute__((vector_size(8 * LANES), may_alias));
typedef uint64_t words __attribute__((vector_size(8 * LANES), may_alias));
typedef int64_t signed_words __attribute__((vector_size(8 * LANES), may_alias));

#if defined(KERNEL_AVX512)
#include "vector_avx512.h"
#elif defined(KERNEL_AVX2)
#include "vector_avx2.h"
#else
#include "vector_portable.h"
#endif

/* Loads and stores need no alignment. A pointer to a vector type does. */
INLINE words load_words(const void *from) {
    words value;
    memcpy(&value, from, sizeof value);
    return value;
}

INLINE void store_words(void *to, words value) { memcpy(to, &value, sizeof value); }

INLINE reals load_reals(const double *from) { return (reals)load_words(from); }

INLINE void store_reals(double *to, reals value) { store_words(to, (words)value); }

INLINE words all_words(uint64_t value) { return value + (words){0}; }

INLINE reals all_reals(double value) { return value - (reals){0}; }

/* limbs[index], limbs[index + 1], ..., with zeros outside the array. */
INLINE words load_window(const uint64_t *limbs, int64_t size, int64_t index) {
    if (index >= 0 && index + LANES <= size)
        return load_words(limbs + index);
    signed_words places = {0};
    UNROLLED
    for (int lane = 0; lane < LANES; lane++)
        places[lane] = lane;
    places += index;
    return load_inside((uintptr_t)limbs + 8 * (uintptr_t)index, ~places & (places - size));
}

#endif
