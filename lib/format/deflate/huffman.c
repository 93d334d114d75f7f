/*
 * Builds Huffman's tree from the sorted counts, in linear time, with two queues. Lengths past the
 * limit are then cut to it, and others lengthened until Kraft's inequality holds again. Codes are
 * assigned in canonical order (RFC 1951, 3.2.2).
 */
#include "format/deflate/huffman.h"

#include <stdlib.h>
#include <string.h>

/* A leaf is its count above its symbol, so that leaves sort one way only. */
enum { SYMBOL_BITS = 16 };

static int compare_leaves(const void *a, const void *b)
{
    return *(const uint64_t *)a < *(const uint64_t *)b ? -1 : 1;
}

/* Rarest first. Returns how many there are. */
static size_t sort_leaves(const uint32_t *counts, size_t symbols, uint64_t *leaves)
{
    size_t n = 0;
    for (size_t s = 0; s < symbols; s++)
        if (counts[s])
            leaves[n++] = (uint64_t)counts[s] << SYMBOL_BITS | s;
    for (size_t s = 0; n < 2; s++)
        if (!counts[s])
            leaves[n++] = s;
    qsort(leaves, n, sizeof *leaves, compare_leaves);
    return n;
}

/* Huffman's tree, from two queues: the leaves, and the joined nodes, which come out sorted too. */
static void count_depths(const uint64_t *leaves, size_t n, unsigned limit, size_t *at_depth)
{
    uint64_t weight[2 * MAX_SYMBOLS] = {0};
    size_t parent[2 * MAX_SYMBOLS] = {0}, depth[2 * MAX_SYMBOLS] = {0};
    const size_t root = 2 * n - 2;
    for (size_t i = 0; i < n; i++)
        weight[i] = leaves[i] >> SYMBOL_BITS;
    for (size_t leaf = 0, joined = n, node = n; node <= root; node++) {
        for (int side = 0; side < 2; side++) {
            const size_t child =
                leaf < n && (joined == node || weight[leaf] <= weight[joined]) ? leaf++ : joined++;
            weight[node] += weight[child];
            parent[child] = node;
        }
    }
    for (size_t node = root; node--;) {
        depth[node] = depth[parent[node]] + 1;
        if (node < n)
            at_depth[depth[node] < limit ? depth[node] : limit]++;
    }
}

/* Leaves raised to the limit overfill the tree. Each step pairs one with a shallower leaf. */
static void restore_kraft_sum(size_t *at_depth, unsigned limit)
{
    size_t used = 0;
    for (unsigned depth = 1; depth <= limit; depth++)
        used += at_depth[depth] << (limit - depth);
    for (; used > (size_t)1 << limit; used--) {
        unsigned depth = limit - 1;
        while (!at_depth[depth])
            depth--;
        at_depth[depth]--;
        at_depth[depth + 1] += 2;
        at_depth[limit]--;
    }
}

static uint16_t reverse(size_t bits, unsigned length)
{
    size_t reversed = 0;
    for (; length--; bits >>= 1)
        reversed = reversed << 1 | (bits & 1);
    return (uint16_t)reversed;
}

size_t huffman_build(struct huffman_code *code, const uint32_t *counts, size_t symbols,
                     unsigned limit)
{
    uint64_t leaves[MAX_SYMBOLS];
    size_t at_depth[MAX_CODE_LENGTH + 1] = {0}, next[MAX_CODE_LENGTH + 1] = {0};
    size_t n = sort_leaves(counts, symbols, leaves);
    count_depths(leaves, n, limit, at_depth);
    restore_kraft_sum(at_depth, limit);

    memset(code->length, 0, sizeof code->length);
    for (unsigned depth = 1; depth <= limit; depth++) {
        next[depth] = (next[depth - 1] + at_depth[depth - 1]) << 1;
        for (size_t i = 0; i < at_depth[depth]; i++)
            code->length[(uint16_t)leaves[--n]] = (uint8_t)depth;
    }
    size_t total = 0;
    for (size_t s = 0; s < symbols; s++) {
        code->bits[s] = reverse(next[code->length[s]]++, code->length[s]);
        total += (size_t)counts[s] * code->length[s];
    }
    return total;
}
