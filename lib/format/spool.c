#include "format/codec.h"

#include <string.h>

#include "core/buffer.h"

enum { BLOCK_SIZE = 2 << 20 };

struct spool_block {
    struct spool_block *next;
    uint8_t *data;
    size_t used, taken;
};

static bool add_block(pyr_job *job, struct spool *spool)
{
    struct spool_block *block = job_alloc(job, 1, sizeof *block);
    if (!block)
        return false;
    block->data = buffer_get(job, BLOCK_SIZE);
    if (!block->data)
        return false;
    if (spool->last) {
        buffer_page_out(job, spool->last->data, BLOCK_SIZE);
        spool->last->next = block;
    } else {
        spool->first = block;
    }
    spool->last = block;
    return true;
}

bool spool_append(pyr_job *job, struct spool *spool, const uint8_t *data, size_t size)
{
    while (size) {
        if ((!spool->last || spool->last->used == BLOCK_SIZE) && !add_block(job, spool))
            return false;
        struct spool_block *block = spool->last;
        const size_t part = min_size(size, BLOCK_SIZE - block->used);
        memcpy(block->data + block->used, data, part);
        block->used += part;
        data += part;
        size -= part;
    }
    return true;
}

void spool_take(pyr_job *job, struct spool *spool, uint8_t *out, size_t size)
{
    while (size) {
        struct spool_block *block = spool->first;
        const size_t part = min_size(size, block->used - block->taken);
        out = mempcpy(out, block->data + block->taken, part);
        block->taken += part;
        size -= part;
        if (block->taken == block->used) {
            buffer_put(job, block->data, BLOCK_SIZE);
            spool->first = block->next;
        }
    }
}

bool spool_drain(pyr_job *job, struct spool *spool, struct output *out)
{
    for (const struct spool_block *block = spool->first; block; block = block->next) {
        output_write(out, block->data, block->used);
        buffer_page_out(job, block->data, BLOCK_SIZE);
        buffer_put(job, block->data, BLOCK_SIZE);
    }
    *spool = (struct spool){0};
    return job_ok(job);
}
