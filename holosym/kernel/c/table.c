#include "table.h"

#include "vector.h"

/* After its carry a digit is under 2^49, and a step at most doubles
 * the largest, so a run leaves it under 2^(49 + RUN). */
enum { DIGIT_BITS = 48, DIGIT_BYTES = 6 };
static const uint64_t DIGIT_MASK = ((uint64_t)1 << DIGIT_BITS) - 1;
_Static_assert(DIGIT_BITS + 1 + RUN < 64, "a run must not overflow a lane");

/* Each digit without its own carry, and with that of the digit below. */
INLINE words carried(words digits, words carries_before, words carries) {
    return (digits & DIGIT_MASK) +
           (words)shift_in((signed_words)carries_before, (signed_words)carries);
}

table new_table(task *work, size_t levels, size_t width) {
    table T = {levels, width, .stride = round_up(divide_up(8 * width, DIGIT_BYTES), LANES)};
    size_t digits = times(work, levels + RUN, T.stride) + levels * LANES;
    T.digits = take(work, &work->scratch, digits, sizeof(uint64_t));
    T.values = T.digits + levels * T.stride;
    T.carries = T.values + RUN * T.stride;
    T.limbs = take(work, &work->scratch, T.stride + LANES, sizeof(limb));
    return T;
}

void set_level(table *T, size_t level) {
    for (size_t d = 0; d < T->stride; d += LANES)
        *(words *)(T->digits + d * T->levels + level * LANES) =
            unpack48(load_words((char *)T->limbs + d * DIGIT_BYTES));
}

void run_table(task *work, table *T, size_t wanted) {
    size_t levels = smaller(T->levels, wanted); /* level i first matters i values from now */
    words *carries = (words *)T->carries;
    memset(carries, 0, levels * sizeof(words));
    for (size_t d = 0; d < T->stride; d += LANES) {
        words *digits = (words *)(T->digits + d * T->levels);
        words row[RUN]; /* the next RUN values of the level above */
        UNROLLED
        for (int t = 0; t < RUN; t++)
            row[t] = all_words(0);
        for (size_t i = levels; i--;) {
            __builtin_prefetch(digits + T->levels + i, 1);
            words carry = digits[i] >> DIGIT_BITS;
            words sum = carried(digits[i], carries[i], carry);
            carries[i] = carry;
            UNROLLED
            for (int t = 0; t < RUN; t++) {
                words difference = row[t];
                row[t] = sum;
                sum += difference;
            }
            digits[i] = sum;
        }
        UNROLLED
        for (int t = 0; t < RUN; t++)
            *(words *)(T->values + t * T->stride + d) = row[t];
    }
    spend(work, levels * T->stride);
}

void get_value(const table *T, size_t t) {
    const uint64_t *values = T->values + t * T->stride;
    char *bytes = (char *)T->limbs;
    words before = {0};
    for (size_t d = 0; d < T->stride; d += LANES) {
        words digits = *(const words *)(values + d), carries = digits >> DIGIT_BITS;
        digits = carried(digits, before, carries);
        while (any((signed_words)(DIGIT_MASK - digits))) { /* a carry met a digit of all ones */
            words more = digits >> DIGIT_BITS;
            digits = carried(digits, all_words(0), more);
            carries += more;
        }
        before = carries;
        store_words(bytes + d * DIGIT_BYTES, pack48(digits));
    }
}
