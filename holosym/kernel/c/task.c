#include "task.h"

#include <string.h>
#include <time.h>

enum { HEADER = 64, EFFORT_BETWEEN_LOOKS = 1 << 18 };
static const double SECONDS_BETWEEN_QUESTIONS = 0.05;

_Noreturn void leave(task *work, int reason) { longjmp(work->exit, reason); }

size_t times(task *work, size_t a, size_t b) {
    size_t product;
    if (__builtin_mul_overflow(a, b, &product) || product > SIZE_MAX / 4)
        leave(work, NO_MEMORY);
    return product;
}

void *take(task *work, arena *owner, size_t count, size_t item_size) {
    size_t bytes = times(work, count, item_size);
    void **piece = allocate(HEADER + bytes, 1);
    if (!piece)
        leave(work, NO_MEMORY);
    *piece = owner->newest;
    owner->newest = piece;
    return memset((char *)piece + HEADER, 0, bytes);
}

void clear_arena(arena *owner) {
    while (owner->newest) {
        void **piece = owner->newest;
        owner->newest = *piece;
        release(piece);
    }
}

void *borrow(task *work, use purpose, size_t count, size_t item_size) {
    void *memory = reserve(&work->spaces[purpose], times(work, count, item_size));
    if (!memory)
        leave(work, NO_MEMORY);
    return memory;
}

void clear_task(task *work) {
    clear_arena(&work->scratch);
    for (use purpose = 0; purpose < USES; purpose++)
        release_workspace(&work->spaces[purpose]);
}

void spend(task *work, size_t effort) {
    work->effort += effort;
    if (work->effort < EFFORT_BETWEEN_LOOKS)
        return;
    work->effort = 0;
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC, &clock);
    double now = clock.tv_sec + 1e-9 * clock.tv_nsec;
    if (!work->last_asked)
        work->last_asked = now;
    if (now - work->last_asked < SECONDS_BETWEEN_QUESTIONS)
        return;
    work->last_asked = now;
    if (!work->is_wanted(work))
        leave(work, GIVEN_UP);
}
