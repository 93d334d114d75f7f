/* Small allocations that are freed together. Thread-safe. A zeroed arena is empty. */
#ifndef CORE_ARENA_H
#define CORE_ARENA_H

#include <stddef.h>

struct arena {
    struct arena_block *_Atomic newest;
};

/* Zeroed memory for `count` items, or NULL if the product overflows or memory is short. */
void *arena_alloc(struct arena *arena, size_t count, size_t size);
void arena_free(struct arena *arena);

#endif
