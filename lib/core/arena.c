#include "core/scope.h"

#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>

struct arena_block {
    struct arena_block *older;
    max_align_t data[];
};

void *arena_alloc(struct arena *arena, size_t count, size_t size)
{
    if (size && count > (PTRDIFF_MAX - sizeof(struct arena_block)) / size)
        return NULL;
    struct arena_block *block = calloc(1, sizeof *block + count * size);
    if (!block)
        return NULL;
    block->older = atomic_exchange(&arena->newest, block);
    return block->data;
}

void arena_move(struct arena *to, struct arena *from)
{
    while (from->newest) {
        struct arena_block *block = from->newest;
        from->newest = block->older;
        block->older = atomic_exchange(&to->newest, block);
    }
}

void arena_free(struct arena *arena)
{
    struct arena_block *block = atomic_exchange(&arena->newest, NULL);
    while (block) {
        struct arena_block *older = block->older;
        free(block);
        block = older;
    }
}
