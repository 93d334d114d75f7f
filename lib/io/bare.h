/* Levels that have lost their labels. */
#ifndef IO_BARE_H
#define IO_BARE_H

#include "io/pile.h"

/* The label that an arranged pile would have as a Laplacian pyramid, by the caller's options. */
bool label_bare_levels(const struct pile *pile, const struct pyr_levels *options,
                       struct label *label);

/* Mends that label's kind, and the pile's order, by its pixels. Their sizes must fit the label. */
bool judge_bare_levels(struct pile *pile, struct label *label);

#endif
