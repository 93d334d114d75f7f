/* Pieces of a deflate stream (RFC 1951) that are made apart and can be joined end to end. */
#ifndef FORMAT_DEFLATE_H
#define FORMAT_DEFLATE_H

#include <stddef.h>
#include <stdint.h>

/* The room that a piece needs. */
size_t deflate_piece_bound(size_t size);

/* Makes blocks that end on a byte, none of them final. Returns their size; 0 if memory is short. */
size_t deflate_piece(const uint8_t *data, size_t size, uint8_t *out);

#endif
