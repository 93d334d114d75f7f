/* Merging a burst of equal, noisy frames. */
#ifndef FUSE_BURST_BURST_H
#define FUSE_BURST_BURST_H

#include "fuse/fusion.h"

/* Five bands and the rest, whose noise is a thousandth of a pixel's. */
enum { BURST_LEVELS = 6 };

/*
 * Does most of the work, and returns the finished picture. It lets go of the held frames, among
 * which the reference has `held_index`.
 */
struct rows *merge_burst(struct fusion *fusion, size_t reference, const pyr_frames *held,
                         size_t held_index);

/* ---- noise.c ---- */

/* A frame's rows, whose squares do not overflow. */
struct rows *burst_frame(const struct fusion *fusion, size_t index);

/* The Laplacian pyramid of some colour. Each level is stored. */
void burst_bands(struct rows *band[BURST_LEVELS], struct rows *colour, enum pyr_border border);

/* A frame's colour less the reference's, and 0 where either is transparent. */
struct rows *burst_difference(struct rows *frame, struct rows *reference);

/* The local mean of a band's power at half size: of all channels, or of its grey and of the rest.
 */
struct rows *local_power(struct rows *band, enum pyr_border border);
struct rows *local_powers(struct rows *band, enum pyr_border border);

/* What local_powers gives for the difference of two frames, as a function of the luma. */
struct band_noise {
    struct curve grey, rest, both;
};

struct burst_noise {
    struct band_noise band[BURST_LEVELS];
    struct rows *luma[BURST_LEVELS]; /* kept: of the reference, at half the size of each band */
};

/* Reads a frame next to the reference, whose rows are kept. */
const struct burst_noise *measure_noise(const struct fusion *fusion, size_t index,
                                        struct rows *reference);

#endif
