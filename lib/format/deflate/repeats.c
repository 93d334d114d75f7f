/*
 * A greedy LZ77 search, with one candidate for each position. The longer a search for long matches
 * has failed, the more positions it skips; a match that is found late is then extended backwards.
 */
#include "format/deflate/repeats.h"

#include <endian.h>
#include <string.h>

#include "core/util.h"

enum { WINDOW = 32768, LONGEST_SKIP = 13 };

static uint64_t load_word(const uint8_t *bytes)
{
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return le64toh(word);
}

static size_t common_length(const uint8_t *a, const uint8_t *b, size_t most)
{
    size_t length = 0;
    for (; length + 8 <= most; length += 8) {
        const uint64_t difference = load_word(a + length) ^ load_word(b + length);
        if (difference)
            return length + (size_t)__builtin_ctzll(difference) / 8;
    }
    while (length < most && a[length] == b[length])
        length++;
    return length;
}

static size_t hash(uint64_t key)
{
    return key * 0x9e3779b97f4a7c15 >> (64 - HASH_BITS);
}

void find_sequences(struct repeats *r, const uint8_t *data, size_t start, size_t end, size_t least)
{
    const uint64_t mask = least < 8 ? (UINT64_C(1) << 8 * least) - 1 : UINT64_MAX;
    struct lz_sequence *sequence = r->sequences;
    for (size_t at = start; least != NO_SEARCH && at + 8 <= end;) {
        const uint64_t key = load_word(data + at) & mask;
        size_t from = r->seen[hash(key)];
        r->seen[hash(key)] = (uint32_t)at;
        if ((load_word(data + from) & mask) != key || at - from - 1 >= WINDOW) {
            at += least == LONG_MATCHES ? min_size(1 + (at - start) / 8, LONGEST_SKIP) : 1;
            continue;
        }
        while (at > start && from && data[at - 1] == data[from - 1])
            at--, from--;
        const size_t length =
            common_length(data + from, data + at, min_size(end - at, LONGEST_MATCH));
        *sequence++ =
            (struct lz_sequence){(uint32_t)(at - start), (uint16_t)length, (uint16_t)(at - from)};
        start = at += length;
        /* Hash its last positions too, so that a run of equal pixels keeps a short distance. */
        for (size_t position = at - 2; position < at && position + 8 <= end; position++)
            r->seen[hash(load_word(data + position) & mask)] = (uint32_t)position;
    }
    *sequence = (struct lz_sequence){.literals = (uint32_t)(end - start)};
}
