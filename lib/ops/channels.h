/* Taking channels apart and putting them together. Alpha is straight unless a name says not. */
#ifndef OPS_CHANNELS_H
#define OPS_CHANNELS_H

#include "graph/rows.h"

/* `count` channels from `first` on; the channels of a, then those of b. */
struct rows *rows_take_channels(struct rows *in, size_t first, size_t count);
struct rows *rows_join_channels(struct rows *a, struct rows *b);

struct rows *rows_colour(struct rows *in);
struct rows *rows_alpha(struct rows *in); /* all ones, if it has none */
struct rows *rows_luma(struct rows *in);  /* Rec. 709, of the colour */

/* Makes grey colour, and adds or drops alpha, to have this many channels. */
struct rows *rows_with_channels(struct rows *in, size_t channels);

/* Colour times alpha, and back (black where alpha is 0). Rows without alpha pass through. */
struct rows *rows_premultiply(struct rows *in);
struct rows *rows_unpremultiply(struct rows *in);

/* The colour, seen over a background of one grey. */
struct rows *rows_flatten(struct rows *in, float background);

/* A mask's weight: its grey value times its alpha. */
struct rows *rows_mask_weight(struct rows *in);

#endif
