/* Numbers as arrays of 64-bit limbs, the lowest first, and the memory that holds them. */
#ifndef HOLOSYM_LIMBS_H
#define HOLOSYM_LIMBS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "numbers cross from Python as little-endian bytes"
#endif

typedef uint64_t limb;
typedef unsigned __int128 double_limb;

#define MUST_CHECK __attribute__((warn_unused_result))

/* Room for count items, aligned for vectors and not cleared. NULL if there is none. */
MUST_CHECK void *allocate(size_t count, size_t item_size);
void release(void *memory);

/* Scratch memory that only grows, so that a loop allocates once. It starts as {0}. */
typedef struct {
    void *memory;
    size_t bytes;
} workspace;

/* The workspace's memory, of at least this size and with its contents lost. NULL if there is none.
 */
MUST_CHECK void *reserve(workspace *space, size_t bytes);
void release_workspace(workspace *space);

static inline size_t smaller(size_t a, size_t b) { return a < b ? a : b; }
static inline size_t larger(size_t a, size_t b) { return a > b ? a : b; }
static inline int64_t lesser(int64_t a, int64_t b) { return a < b ? a : b; }
static inline int64_t greater(int64_t a, int64_t b) { return a > b ? a : b; }
static inline size_t divide_up(size_t a, size_t b) { return (a + b - 1) / b; }
static inline size_t round_up(size_t a, size_t b) { return divide_up(a, b) * b; }

/* Each returns what is carried or borrowed out of the top. `out` may be an operand. */
limb add_limbs(limb *out, const limb *a, const limb *b, size_t size);
limb subtract_limbs(limb *out, const limb *a, const limb *b, size_t size);
limb add_multiple(limb *out, const limb *a, size_t size, limb multiplier);
limb subtract_multiple(limb *out, const limb *a, size_t size, limb multiplier);

/* Two's complement, in place. */
void negate_limbs(limb *a, size_t size);

/* The size without leading zeros. */
static inline size_t significant(const limb *a, size_t size) {
    while (size && !a[size - 1])
        size--;
    return size;
}

#endif
