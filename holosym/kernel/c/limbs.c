#include "limbs.h"

#include <stdlib.h>

/* The address sanitizer is told which part of a block was asked for. */
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
static void fence(unsigned char *block, size_t used, size_t size) {
    ASAN_UNPOISON_MEMORY_REGION(block, used);
    ASAN_POISON_MEMORY_REGION(block + used, size - used);
}
#else
#define fence(block, used, size)
#endif

enum { ALIGNMENT = 64 };

/* malloc is much faster than its aligned kin. The byte before the block says where it began. */
void *allocate(size_t count, size_t item_size) {
    size_t bytes;
    if (__builtin_mul_overflow(count, item_size, &bytes) || bytes > PTRDIFF_MAX - ALIGNMENT)
        return NULL;
    unsigned char *start = malloc(bytes + ALIGNMENT);
    if (!start)
        return NULL;
    unsigned char *block = start + ALIGNMENT - (uintptr_t)start % ALIGNMENT;
    block[-1] = (unsigned char)(block - start);
    fence(block, bytes, bytes + ALIGNMENT - block[-1]);
    return block;
}

void release(void *memory) {
    unsigned char *block = memory;
    if (block)
        free(block - block[-1]);
}

void *reserve(workspace *space, size_t bytes) {
    if (!space->memory || bytes > space->bytes) {
        release(space->memory);
        space->bytes = bytes + bytes / 8; /* sizes tend to creep up */
        space->memory = allocate(space->bytes, 1);
    }
    if (!space->memory)
        return NULL;
    fence(space->memory, bytes, space->bytes);
    return space->memory;
}

void release_workspace(workspace *space) {
    release(space->memory);
    *space = (workspace){0};
}

limb add_limbs(limb *out, const limb *a, const limb *b, size_t size) {
    limb carry = 0;
    for (size_t i = 0; i < size; i++) {
        limb sum, overflow = __builtin_add_overflow(a[i], b[i], &sum);
        carry = overflow + __builtin_add_overflow(sum, carry, &out[i]);
    }
    return carry;
}

limb subtract_limbs(limb *out, const limb *a, const limb *b, size_t size) {
    limb borrow = 0;
    for (size_t i = 0; i < size; i++) {
        limb difference, overflow = __builtin_sub_overflow(a[i], b[i], &difference);
        borrow = overflow + __builtin_sub_overflow(difference, borrow, &out[i]);
    }
    return borrow;
}

limb add_multiple(limb *out, const limb *a, size_t size, limb multiplier) {
    limb carry = 0;
    for (size_t i = 0; i < size; i++) {
        double_limb product = (double_limb)a[i] * multiplier;
        limb low, high = (limb)(product >> 64);
        high += __builtin_add_overflow((limb)product, out[i], &low);
        carry = high + __builtin_add_overflow(low, carry, &out[i]);
    }
    return carry;
}

limb subtract_multiple(limb *out, const limb *a, size_t size, limb multiplier) {
    limb borrow = 0;
    for (size_t i = 0; i < size; i++) {
        double_limb product = (double_limb)a[i] * multiplier;
        limb low, high = (limb)(product >> 64);
        high += __builtin_sub_overflow(out[i], (limb)product, &low);
        borrow = high + __builtin_sub_overflow(low, borrow, &out[i]);
    }
    return borrow;
}

void negate_limbs(limb *a, size_t size) {
    size_t i = 0;
    while (i < size && !a[i])
        i++;
    if (i == size)
        return;
    a[i] = -a[i];
    for (i++; i < size; i++)
        a[i] = ~a[i];
}
