/* The public blends: they check their arguments, and turn masks, splits and places into weights. */
#include "blend/blend.h"

#include <float.h>
#include <math.h>

#include "ops/ops.h"
#include "pyramid/output_traits.h"

enum { WIDEST_FEATHER = 16384 };

static const struct pyr_blend defaults;

/* Going on down to 1x1 would tint the far corners of each picture with the other. */
static size_t usual_levels(const pyr_image *image)
{
    return max_size(floor_log2(min_size(image->width, image->height)), 6) - 3;
}

static bool check_options(pyr_job *job, const struct pyr_blend *o)
{
    if (!(o->feather >= 0 && o->feather <= WIDEST_FEATHER) || !(o->share >= 0 && o->share <= 1) ||
        (unsigned)o->split > PYR_SPLIT_Y || o->x < -PYR_MAX_SIDE || o->x > PYR_MAX_SIDE ||
        o->y < -PYR_MAX_SIDE || o->y > PYR_MAX_SIDE)
        return job_misuse(job, NULL, "a blend's feather, split or position is out of range");
    const struct pyr_scheme *s = &o->scheme;
    const bool has_scheme =
        s->levels || s->method || s->pad || s->center_weight > 0 || s->factor > 0 || s->sigma > 0;
    return o->feather == 0 || !has_scheme ||
           job_misuse(job, NULL, "a feather uses no pyramid, so it takes no levels or scheme");
}

/* Returns the blend as a Laplacian pyramid if `as_bands`; otherwise collapses it. */
static const pyr_image *as_pyramid_or_picture(const pyr_image *blend, const pyr_image *plan,
                                              bool as_bands)
{
    pyr_image *result = blend ? image_copy(blend, blend->kind) : NULL;
    if (!result)
        return NULL;
    result->overshoots = true;
    if (!as_bands)
        return pyr_collapse(result, 0);
    if (result->kind != PYR_LAPLACIAN)
        return bands_of(gaussian_of(plan, picture_rows(result)));
    result->precise = plan->precise;
    return result;
}

static void feather(struct blend_inputs *inputs, double width)
{
    struct rows **share = normalised_weights(inputs);
    for (size_t i = 0; share && i < inputs->count; i++)
        inputs->input[i].weight = rows_box_blur(share[i], width, inputs->plan->scheme.border);
    inputs->normalised = false;
}

/* `inputs` has its count and weights. The result takes the first input's metadata, or B's. */
static const pyr_image *blend_inputs(struct blend_inputs *inputs, const pyr_image *const *images,
                                     const struct pyr_scheme *scheme, const struct pyr_blend *o)
{
    struct output_traits traits = {.first_is_canvas = o->place};
    const size_t first = o->place ? 1 : 0;
    for (size_t i = 0; i < inputs->count; i++)
        if (!output_traits_add(&traits, images[(first + i) % inputs->count]))
            return NULL;
    pyr_image *plan = pyramid_plan(&traits.model, scheme);
    if (!plan)
        return NULL;
    bool as_bands = true;
    for (size_t i = 0; i < inputs->count; i++) {
        const pyr_image *image = output_traits_conform(&traits, images[i]);
        inputs->input[i].image =
            o->feather > 0 || image_light(plan) == LIGHT_SCENE ? pyr_collapse(image, 0) : image;
        as_bands = as_bands && images[i]->kind == PYR_LAPLACIAN;
        plan->precise = plan->precise || images[i]->precise;
    }
    inputs->plan = o->feather > 0 ? image_like(plan, PYR_GAUSSIAN, 1) : plan;
    inputs->channels = output_traits_channels(&traits);
    if (!image_ok(inputs->plan))
        return NULL;
    if (o->feather > 0)
        feather(inputs, o->feather);
    const pyr_image *blend = image_light(plan) == LIGHT_SCENE ? blend_scene(inputs)
                             : traits.alpha                   ? blend_transparent(inputs)
                                                              : blend_opaque(inputs);
    return as_pyramid_or_picture(blend, plan, as_bands);
}

static struct rows *split_weight(const pyr_image *like, const struct pyr_blend *o)
{
    const bool by_x = o->split == PYR_SPLIT_X;
    const double share = o->share > 0 ? o->share : 0.5;
    const size_t cut = (size_t)floor(share * (double)(by_x ? like->width : like->height) + 0.5);
    if (!cut)
        return rows_constant(like->job, like->width, like->height, 1, 0);
    return rows_crop(
        rows_constant(like->job, by_x ? cut : like->width, by_x ? like->height : cut, 1, 1), 0, 0,
        like->width, like->height, PYR_ZERO);
}

static struct rows *checked_mask(struct rows *weight, const pyr_image *mask)
{
    const struct mask_warnings warnings = {mask->name, "the mask is black, so only B shows",
                                           "the mask is all white, so only A shows", false};
    return rows_check_mask(weight, warnings);
}

/* A Gaussian pyramid of a mask has the weights at each level already. */
static const pyr_image *given_weights(const pyr_image *mask, const struct pyr_blend *o)
{
    if (!mask || mask->kind != PYR_GAUSSIAN || image_is_linear(mask) || mask->precise ||
        o->feather > 0)
        return NULL;
    pyr_image *weights = map_levels(rows_mask_weight, mask);
    if (weights)
        weights->level[0] = checked_mask(weights->level[0], mask);
    return weights;
}

static struct rows *place_on(const pyr_image *canvas, struct rows *rows, const struct pyr_blend *o)
{
    return rows_crop(rows, -o->x, -o->y, canvas->width, canvas->height, PYR_ZERO);
}

/*
 * With no mask, A's alpha is its outline. But a picture without alpha has none of its own, and a
 * feather asks for a soft one: then the seam is drawn inside, by half the width of the blend.
 */
static struct rows *weight_from_outline(const pyr_image *a, struct rows *placed,
                                        const struct pyr_scheme *scheme, const struct pyr_blend *o)
{
    if (o->feather == 0 && has_alpha(image_channels(a)))
        return rows_constant_like(placed, 1, 1);
    const double blend_width = 4 * level_sigma(scheme, scheme_levels(scheme, source_size(a)) - 1);
    const double width =
        o->feather > 0 ? o->feather : fmin(blend_width, (double)min_size(a->width, a->height) / 3);
    struct rows *cover = rows_above(rows_alpha(placed), 0);
    return rows_above(rows_box_blur(cover, width, PYR_REPLICATE), 0.9999F);
}

static bool lies_outside(const pyr_image *a, const pyr_image *b, const struct pyr_blend *o)
{
    return o->x >= (long)b->width || o->y >= (long)b->height || o->x <= -(long)a->width ||
           o->y <= -(long)a->height;
}

/* Returns A's weight on B, and warns if nothing of A will show. */
static struct rows *placed_weight(const pyr_image *a, const pyr_image *b, const pyr_image *mask,
                                  struct rows **placed, const struct pyr_scheme *scheme,
                                  const struct pyr_blend *o)
{
    struct rows *given = mask ? mask_rows(mask) : o->split ? split_weight(a, o) : NULL;
    const bool outside = lies_outside(a, b, o);
    if (outside)
        job_warn(a->job, a->name, "at %ld,%ld it lies wholly outside B, which is %zux%zu", o->x,
                 o->y, b->width, b->height);
    else if (has_alpha(image_channels(a)))
        *placed = rows_check_mask(
            *placed,
            (struct mask_warnings){a->name, "its alpha is 0 on B, so only B shows", NULL, false});
    struct rows *weight =
        given ? place_on(b, given, o) : weight_from_outline(a, *placed, scheme, o);
    const char *cause =
        given ? "the mask is black wherever it lies on B, so only B shows"
        : o->feather > 0
            ? "all that lies on B is narrower than the feather, so only B shows"
            : "all that lies on B is within the edge that is blended away, so only B shows";
    return outside ? weight
                   : rows_check_mask(weight, (struct mask_warnings){(mask ? mask : a)->name, cause,
                                                                    NULL, false});
}

/* A becomes a picture of B's size, transparent around itself. The result has B's channels. */
static const pyr_image *blend_placed(const pyr_image *a, const pyr_image *b, const pyr_image *mask,
                                     const struct pyr_blend *o)
{
    struct pyr_scheme scheme;
    if (!common_scheme(&b, 1, NULL, 0, &o->scheme, usual_levels(a), &scheme))
        return NULL;
    struct rows *placed =
        place_on(b, rows_with_channels(picture_rows(a), colour_channels(image_channels(a)) + 1), o);
    struct rows *weight = placed_weight(a, b, mask, &placed, &scheme, o);
    const pyr_image *images[2] = {picture_like(a, placed), b};
    struct blend_input input[2] = {{.weight = weight}, {.weight = rows_complement(weight)}};
    const pyr_image *result =
        blend_inputs(&(struct blend_inputs){.input = input, .count = 2}, images, &scheme, o);
    if (result && !has_alpha(image_channels(b)))
        result = picture_like(result, rows_colour(result->level[0]));
    const bool as_bands = a->kind == PYR_LAPLACIAN && b->kind == PYR_LAPLACIAN;
    return as_pyramid_or_picture(result, pyramid_plan(result, &scheme), as_bands);
}

const pyr_image *pyr_blend(const pyr_image *a, const pyr_image *b, const pyr_image *mask,
                           const struct pyr_blend *options)
{
    const struct pyr_blend *o = options ? options : &defaults;
    if (!check_same_job(a, b) || (mask && !check_same_job(mask, a)) || !check_options(a->job, o))
        return NULL;
    if (mask ? o->split : !o->split && !o->place) {
        job_misuse(a->job, NULL, "a blend needs either a mask or a split");
        return NULL;
    }
    if ((!o->place && !check_same_size(b, a)) || (mask && !check_same_size(mask, a)))
        return NULL;
    const pyr_image *images[2] = {a, b};
    if (!images_guess_light(images, 2))
        return NULL;
    if (o->place)
        return blend_placed(images[0], images[1], mask, o);

    struct rows *weight = mask ? checked_mask(mask_rows(mask), mask) : split_weight(a, o);
    struct blend_input input[2] = {{.weight = weight, .weights = given_weights(mask, o)},
                                   {.weight = rows_complement(weight)}};
    struct blend_inputs inputs = {.input = input, .count = 2, .normalised = true};
    struct pyr_scheme scheme;
    if (!common_scheme(images, 2, &mask, mask != NULL, &o->scheme, usual_levels(a), &scheme))
        return NULL;
    return blend_inputs(&inputs, images, &scheme, o);
}

/* One of `count` weights, small enough that their sum cannot overflow. */
static struct rows *weight_rows(const pyr_image *picture, size_t count)
{
    const struct mask_warnings warnings = {
        .name = picture->name,
        .if_black = "the weight is black, so its picture shows only where all weights are",
        .relative = true};
    struct rows *weight = rows_mask_weight(encoded_rows(picture, picture->level[0]));
    return rows_check_mask(rows_clamp(weight, FLT_MAX / (float)count), warnings);
}

const pyr_image *pyr_blend_weighted(const pyr_image *const *images, const pyr_image *const *weights,
                                    size_t count, const struct pyr_blend *options)
{
    const struct pyr_blend *o = options ? options : &defaults;
    for (size_t i = 0; i < count; i++) { /* if their jobs differ, each of those fails */
        check_same_job(images[i], images[0]);
        check_same_job(weights[i], images[0]);
    }
    if (!count || !image_ok(images[0]) || !check_options(images[0]->job, o))
        return NULL;
    pyr_job *job = images[0]->job;
    if (o->split || o->place)
        job_misuse(job, NULL, "a blend by weights takes no split or position");
    struct blend_inputs inputs = {.input = job_alloc(job, count, sizeof *inputs.input),
                                  .count = count};
    for (size_t i = 0; inputs.input && i < count; i++) {
        if (!check_same_size(images[i], images[0]) || !check_same_size(weights[i], images[0]))
            return NULL;
        const pyr_image *picture = pyr_collapse(weights[i], 0);
        inputs.input[i].weight = picture ? weight_rows(picture, count) : NULL;
    }
    struct pyr_scheme scheme;
    const pyr_image **decided = job_copy(job, images, count * sizeof(pyr_image *));
    if (!inputs.input || !decided || !images_guess_light(decided, count) ||
        !common_scheme(images, count, weights, count, &o->scheme, usual_levels(images[0]), &scheme))
        return NULL;
    return blend_inputs(&inputs, decided, &scheme, o);
}
