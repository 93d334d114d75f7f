/* Finding the repeats in a block of bytes, for deflate. */
#ifndef FORMAT_DEFLATE_REPEATS_H
#define FORMAT_DEFLATE_REPEATS_H

#include <stddef.h>
#include <stdint.h>

enum { BLOCK_SIZE = 128 * 1024, LONGEST_MATCH = 258, HASH_BITS = 14 };

/* The least length of a match, for each kind of search. */
enum { NO_SEARCH = 0, SHORT_MATCHES = 3, LONG_MATCHES = 8 };

/* Some literal bytes, and then a copy of earlier ones. A block's last run has no copy. */
struct run {
    uint32_t literals;
    uint16_t length, distance;
};

struct repeats {
    uint32_t seen[1 << HASH_BITS]; /* the latest place with each hash; clear it for new data */
    struct run runs[BLOCK_SIZE / SHORT_MATCHES + 1];
};

/* Fills in the runs of the block from `start` to `end`. They may copy from earlier blocks. */
void find_runs(struct repeats *r, const uint8_t *data, size_t start, size_t end, size_t least);

#endif
