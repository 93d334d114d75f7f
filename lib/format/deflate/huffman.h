/* Canonical prefix codes of limited length, as deflate uses them. */
#ifndef FORMAT_DEFLATE_HUFFMAN_H
#define FORMAT_DEFLATE_HUFFMAN_H

#include <stddef.h>
#include <stdint.h>

enum { MAX_SYMBOLS = 286, MAX_CODE_LENGTH = 15 };

struct huffman_code {
    uint8_t length[MAX_SYMBOLS]; /* 0 for a symbol that does not occur */
    uint16_t bits[MAX_SYMBOLS];  /* first bit lowest */
};

/* A complete code, of at least two symbols, for these counts. Returns the bits that they take. */
size_t huffman_build(struct huffman_code *code, const uint32_t *counts, size_t symbols,
                     unsigned limit);

#endif
