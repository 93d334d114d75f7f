#include "format/codec.h"

#include <string.h>

#include "core/buffer.h"

enum { BLOCK_SIZE = 2 << 20 };

struct spool_block {
    struct spool_block *next;
    uint8_t *data;
    size_t taken, used;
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

static void drop_block(pyr_job *job, struct spool *spool)
{
    buffer_page_out(job, spool->first->data, BLOCK_SIZE);
    buffer_put(job, spool->first->data, BLOCK_SIZE);
    spool->first = spool->first->next;
    if (!spool->first)
        spool->last = NULL;
}

size_t spool_take(pyr_job *job, struct spool *spool, uint8_t *data, size_t size)
{
    size_t done = 0;
    while (done < size && spool->first) {
        struct spool_block *block = spool->first;
        const size_t part = min_size(size - done, block->used - block->taken);
        memcpy(data + done, block->data + block->taken, part);
        done += part;
        block->taken += part;
        if (block->taken == block->used)
            drop_block(job, spool);
    }
    return done;
}

void spool_free(pyr_job *job, struct spool *spool)
{
    while (spool->first)
        drop_block(job, spool);
}

bool spool_drain(pyr_job *job, struct spool *spool, struct output *out)
{
    for (; spool->first; drop_block(job, spool))
        output_write(out, spool->first->data + spool->first->taken,
                     spool->first->used - spool->first->taken);
    return job_ok(job);
}
