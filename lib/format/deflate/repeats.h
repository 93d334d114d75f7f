/* Finding the repeats in a block of bytes, for deflate. */
#ifndef FORMAT_DEFLATE_REPEATS_H
#define FORMAT_DEFLATE_REPEATS_H

#include <stddef.h>
#include <stdint.h>

enum { BLOCK_SIZE = 128 * 1024, LONGEST_MATCH = 258, HASH_BITS = 14 };

/* The least length of a match, for each kind of search. */
enum { NO_SEARCH = 0, SHORT_MATCHES = 3, LONG_MATCHES = 8 };

/* Some literal bytes, and then a copy of earlier ones. A block's last sequence has no copy. */
struct lz_sequence {
    uint32_t literals;
    uint16_t length, distance;
};

struct repeats {
    uint32_t seen[1 << HASH_BITS]; /* the latest position with each hash; clear it for new data */
    struct lz_sequence sequences[BLOCK_SIZE / SHORT_MATCHES + 1];
};

/* Fills in the sequences of the block from `start` to `end`. They may copy from earlier blocks. */
void find_sequences(struct repeats *r, const uint8_t *data, size_t start, size_t end, size_t least);

#endif
