/*
 * The multiresolution spline of opaque pictures (Burt and Adelson 1983). As the weights sum to 1,
 * the blend is the last input plus the weighted differences from it. Differences of pictures are
 * taken before their pyramids, so two pictures need only one: B + collapse(M x Laplacian(A - B)).
 * Where the inputs are equal, the result is exact.
 */
#include "blend/blend.h"
#include "ops/ops.h"

/* The Laplacian pyramid of input i, down to the plan's last level. Its own bands, if it has any. */
static const pyr_image *input_bands(const struct blend_inputs *inputs, size_t i)
{
    const pyr_image *image = inputs->input[i].image;
    if (image->kind != PYR_LAPLACIAN)
        return bands_of(gaussian_of(inputs->plan, blend_input_rows(inputs, i)));
    const size_t top = image_levels(inputs->plan) - 1;
    pyr_image *bands = image_copy(inputs->plan, PYR_LAPLACIAN);
    for (size_t l = 0; bands && l <= top; l++)
        bands->level[l] = rows_with_channels(l < top ? image->level[l] : collapse_to(image, top),
                                             inputs->channels);
    return image_done(bands);
}

const pyr_image *blend_opaque(const struct blend_inputs *inputs)
{
    const pyr_image *plan = inputs->plan;
    const size_t last = inputs->count - 1;
    bool has_bands = false;
    for (size_t i = 0; i <= last; i++)
        has_bands = has_bands || inputs->input[i].image->kind == PYR_LAPLACIAN;
    struct rows **weight = normalised_weights(inputs);
    struct pyramid_layer *term = job_alloc(plan->job, inputs->count, sizeof *term);
    if (!weight || !term)
        return NULL;
    /* The last input must not get all the weight that is lost at the border. */
    const pyr_image *total = inputs->normalised ? NULL : weight_within_border(plan);
    struct rows *base = has_bands ? NULL : blend_input_rows(inputs, last);
    term[0].levels = has_bands ? input_bands(inputs, last) : NULL;

    for (size_t i = 0; i < last; i++) {
        const pyr_image *given = inputs->input[i].weights;
        const pyr_image *weights = given ? given : gaussian_of(plan, weight[i]);
        term[i + 1].weights =
            total ? combine_levels(point_kernels()->divide, weights, total) : weights;
        term[i + 1].levels =
            has_bands
                ? combine_levels(point_kernels()->subtract, input_bands(inputs, i), term[0].levels)
                : bands_of(gaussian_of(plan, rows_subtract(blend_input_rows(inputs, i), base)));
    }
    if (has_bands)
        return sum_in_groups(plan, term, inputs->count);
    if (!last)
        return picture_like(plan, base);
    const struct weighted_sums differences = {.bands = sum_in_groups(plan, term + 1, last)};
    return picture_like(plan, rows_add(collapse_sum(&differences), base));
}
