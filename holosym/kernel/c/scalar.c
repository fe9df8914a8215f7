/* Schoolbook multiplication on whole limbs, for short numbers and where there are no vectors. */
#include <string.h>

#include "methods.h"

enum { GUARD = 2 }; /* the limbs that are kept below B^0 */

/* Adds |a b| B^GUARD to the sum, modulo B^size. */
static void add_term(limb *sum, int64_t size, const factor *a, const factor *b) {
    const factor *brief = a->size < b->size ? a : b, *other = a->size < b->size ? b : a;
    for (size_t i = 0; i < brief->size; i++) {
        int64_t place = a->shift + b->shift + GUARD + (int64_t)i;
        int64_t from = greater(place, 0), to = lesser(place + (int64_t)other->size, size);
        if (from >= to)
            continue;
        const limb *limbs = other->limbs + (from - place);
        limb carry = add_multiple(sum + from, limbs, to - from, brief->limbs[i]);
        for (; carry && to < size; to++)
            carry = __builtin_add_overflow(sum[to], carry, &sum[to]);
    }
}

bool scalar_product(workspace *space, const matrix_product *p) {
    for (size_t i = 0; i < p->rows; i++)
        for (size_t j = 0; j < p->columns; j++) {
            result out = p->out[i * p->columns + j];
            if (!out.size)
                continue;
            size_t size = out.size + GUARD;
            limb *positive = reserve(space, 2 * size * sizeof(limb));
            if (!positive)
                return false;
            limb *negative = positive + size;
            memset(positive, 0, 2 * size * sizeof(limb));
            bool subtracts = false;
            for (size_t k = 0; k < p->inner; k++) {
                const factor *a = &p->a[i * p->inner + k], *b = &p->b[k * p->columns + j];
                subtracts |= a->negative != b->negative;
                add_term(a->negative != b->negative ? negative : positive, size, a, b);
            }
            if (subtracts)
                subtract_limbs(positive, positive, negative, size);
            memcpy(out.limbs, positive + GUARD, out.size * sizeof(limb));
        }
    return true;
}
