/* The tables of roots of unity. Each depth is built when first needed, and shared from then on.
 *
 * Number the factors of a level from 0. Factor g is split by w(g), the product over the set bits b
 * of g of a root of order 2^(b + 2). Then w(2g)^2 = w(g) and w(2g + 1)^2 = -w(g), as the factors 2g
 * and 2g + 1 of the next level need. Factor i of a lane at depth d has g = lane 2^d + i.
 */
#include <stdatomic.h>

#include "transform.h"

/* For each prime, 2^depth roots and then their inverses. No lock, so a fork may come at any time.
 */
static _Atomic(reals *) tables[MAX_DEPTH];

static reals centred(uint64_t residue, modulus m) { return reduce(all_reals((double)residue), m); }

static reals product(reals a, reals b, modulus m) { return reduce(times(a, b, m), m); }

static void fill(reals *table, int depth, reals root, modulus m) {
    reals of_bit[ROOT_LEVELS - 1];
    for (int bit = ROOT_LEVELS - 2; bit >= 0; bit--) {
        of_bit[bit] = root;
        root = product(root, root, m);
    }
    table[0] = all_reals(1);
    for (int bit = 0; bit < LANE_LEVELS; bit++) {
        reals more = product(table[0], of_bit[depth + bit], m);
        for (int lane = 0; lane < LANES; lane++)
            if (lane >> bit & 1)
                table[0][lane] = more[lane];
    }
    for (int bit = 0; bit < depth; bit++)
        for (size_t half = (size_t)1 << bit, i = 0; i < half; i++)
            table[half + i] = product(table[i], of_bit[bit], m);
}

static const reals *table_at(int depth) {
    reals *shared = atomic_load(&tables[depth]);
    if (shared)
        return shared;
    reals *table = allocate((size_t)2 * PRIMES << depth, sizeof(reals));
    if (!table)
        return NULL;
    for (int prime = 0; prime < PRIMES; prime++) {
        modulus m = modulus_of(prime);
        reals root = centred(primes[prime].root, m), inverse = root;
        for (int level = 1; level < ROOT_LEVELS; level++) /* root^(2^24 - 1) */
            inverse = product(product(inverse, inverse, m), root, m);
        fill(table + ((size_t)2 * prime << depth), depth, root, m);
        fill(table + ((size_t)(2 * prime + 1) << depth), depth, inverse, m);
    }
    if (atomic_compare_exchange_strong(&tables[depth], &shared, table))
        return table;
    release(table); /* another thread was first */
    return shared;
}

bool prepare_transform(transform *t, shape s, int prime) {
    t->shape = s;
    t->m = modulus_of(prime);
    uint64_t p = primes[prime].p, over_leaves = p - ((p - 1) >> (s.depth + LANE_LEVELS));
    t->scale = product(centred(over_leaves, t->m), centred(primes[prime].inverse, t->m), t->m);
    for (int depth = 0; depth < s.depth; depth++) {
        const reals *table = table_at(depth);
        if (!table)
            return false;
        t->roots[depth] = table + ((size_t)2 * prime << depth);
        t->inverse_roots[depth] = t->roots[depth] + ((size_t)1 << depth);
    }
    return true;
}
