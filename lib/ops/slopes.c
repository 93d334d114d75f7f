/*
 * The partial derivatives of a picture blurred by a Gaussian. Each is a separable convolution: the
 * Gaussian's derivative along its axis, and the Gaussian across it. They are in full scale a pixel,
 * with x to the right and y down. Edge pixels are replicated, so a border is not taken for an edge.
 */
#include "ops/ops.h"

struct slopes slopes_of(struct rows *level, double sigma, bool per_channel)
{
    if (level && !(sigma >= 0 && sigma <= PYR_MAX_SIGMA))
        job_misuse(level->job, NULL, "sigma must be above 0, and at most %d", PYR_MAX_SIGMA);
    if (!level || !job_ok(level->job))
        return (struct slopes){NULL, NULL};
    sigma = sigma > 0 ? sigma : 1;
    const struct stencil across = gaussian_stencil(level->job, sigma);
    const struct stencil along = derivative_stencil(level->job, sigma);
    struct rows *grey =
        rows_store((per_channel ? rows_colour : rows_luma)(rows_premultiply(level)));
    return (struct slopes){rows_convolve(grey, along, across, PYR_REPLICATE),
                           rows_convolve(grey, across, along, PYR_REPLICATE)};
}
