/* Levels that have lost their labels. */
#ifndef IO_INFER_LEVELS_H
#define IO_INFER_LEVELS_H

#include "io/level_set.h"

/* The label that an arranged set would have as a Laplacian pyramid, by the caller's options. */
bool assume_stream_header(const struct level_set *set, const struct pyr_levels *options,
                          struct stream_header *label);

/* Mends that label's kind, and the set's order, by its pixels. Their sizes must fit the label. */
bool infer_kind_and_order(struct level_set *set, struct stream_header *label);

#endif
