/* Taking channels apart and putting them together. Alpha is straight unless a name says not. */
#ifndef ROWS_CHANNELS_H
#define ROWS_CHANNELS_H

#include "core/rows.h"

/* `count` channels from `first` on; the channels of a, then those of b. */
struct rows *take_channels(struct rows *in, size_t first, size_t count);
struct rows *join_channels(struct rows *a, struct rows *b);

struct rows *colour_of(struct rows *in);
struct rows *alpha_of(struct rows *in); /* all ones, if it has none */
struct rows *luma_of(struct rows *in);  /* Rec. 709, of the colour */

/* Makes grey colour, and adds or drops alpha, to have this many channels. */
struct rows *with_channels(struct rows *in, size_t channels);

/* Colour times alpha, and back (black where alpha is 0). Rows without alpha pass through. */
struct rows *premultiply(struct rows *in);
struct rows *unpremultiply(struct rows *in);

/* The colour, seen over a background of one grey. */
struct rows *flatten(struct rows *in, float background);

/* A mask's weight: its grey value times its alpha. */
struct rows *weight_of(struct rows *in);

#endif
