/* Working out what levels are, when their files have lost the stream header. */
#ifndef IO_INFER_LEVELS_H
#define IO_INFER_LEVELS_H

#include "io/level_set.h"

/* The header that an arranged set would have as a Laplacian pyramid, by the caller's options. */
bool assume_stream_header(const struct level_set *set, const struct pyr_levels *options,
                          struct stream_header *header);

/*
 * Corrects that header's kind, and the set's order, by its pixels. Their sizes must fit the header.
 */
bool infer_kind_and_order(struct level_set *set, struct stream_header *header);

#endif
