/* Maps that are decided at a small size and applied at full size, by steps of REDUCE and EXPAND. */
#ifndef OPS_SMALL_MAP_H
#define OPS_SMALL_MAP_H

#include "ops/resample.h"

/* The halvings that bring a side down to at most `most`, which is above 0. */
size_t halvings_to(size_t side, size_t most);

/* All channels are treated alike. Any border but one that wraps is taken as a mirror. */
struct rows *map_reduce(struct rows *rows, size_t halvings, enum pyr_border border);
struct rows *map_expand(struct rows *map, struct size full, size_t halvings,
                        enum pyr_border border);
struct rows *map_blur(struct rows *map, double sigma, enum pyr_border border);

/* Reduces the values that have weight, and continues them smoothly to where none has. */
struct rows *map_spread(struct rows *values, struct rows *weight, size_t halvings,
                        enum pyr_border border);

/* Computes rows and keeps them. Returns them, or NULL on failure. */
struct rows *map_keep(struct rows *map);

/* The border that these calls use in place of a given one. */
enum pyr_border map_border(enum pyr_border border);

#endif
