/* One call into the loop over blocks: its memory, and its way out.
 *
 * All memory belongs to an arena, which is cleared as a whole. So a task that runs out of memory or
 * is no longer wanted simply jumps to its `exit`, and no function on the way has to check. */
#ifndef HOLOSYM_TASK_H
#define HOLOSYM_TASK_H

#include <setjmp.h>

#include "limbs.h"

typedef struct {
    void *newest; /* each piece begins with a pointer to the one before */
} arena;

/* What each workspace of a task is for. */
typedef enum { CUTS, FACTORS, SUMS, PRODUCTS, POLYNOMIAL, EVEN_STEPS, ODD_STEPS, POWERS, USES } use;

enum { FINISHED, NO_MEMORY, GIVEN_UP };

typedef struct task {
    jmp_buf exit;
    bool (*is_wanted)(struct task *); /* asked some twenty times a second */
    size_t blocks_done;
    size_t effort; /* since the clock was last read */
    double last_asked;
    arena scratch;
    workspace spaces[USES];
} task;

/* Room for count items, aligned for vectors and filled with zeros. */
void *take(task *, arena *, size_t count, size_t item_size);
void clear_arena(arena *);

/* Room for count items in a workspace, whose contents are lost. */
void *borrow(task *, use, size_t count, size_t item_size);

void clear_task(task *);

/* a b, where that is a size in memory. */
size_t times(task *, size_t a, size_t b);

_Noreturn void leave(task *, int reason);

/* Notes work of about so many limb operations, and leaves if the task is no longer wanted. */
void spend(task *, size_t effort);

#endif
