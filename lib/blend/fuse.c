/*
 * Fusing frames by weights that come from the frames themselves. Only the running result is held:
 * frames are folded into it by runs that free the old strips as they make the new.
 */
#include "blend/frames.h"
#include "blend/weighted_sum.h"
#include "graph/scheduler.h"
#include "kernel/point.h"
#include "ops/blur.h"
#include "ops/channels.h"
#include "ops/point.h"

enum { LARGEST_EXPONENT = 10 };
enum { GROUP = 2 }; /* exposures in one run: their decoders overlap, and the result moves less */
static const float least_energy = 1e-12F;
static const double energy_sigma = 2; /* in pixels of each level */

struct fusion {
    struct frames frames;
    const pyr_image *plan;
    float exponents[3];

    /* The running result. */
    struct rows *alpha; /* the greatest so far; NULL for opaque frames */
    struct rows *total; /* exposure: of the weights */
    const pyr_image *sum;
    const pyr_image *score; /* focus: the best energy in each band; the weight of the last level */
};

/* Lists the rows of the running result. Returns their count. */
static size_t list_result(const struct fusion *f, struct rows **list)
{
    size_t count = 0;
    if (f->alpha)
        list[count++] = f->alpha;
    if (f->total)
        list[count++] = f->total;
    for (size_t l = 0; f->sum && l < image_levels(f->sum); l++) {
        list[count++] = f->sum->level[l];
        if (f->score)
            list[count++] = f->score->level[l];
    }
    return count;
}

/* Computes the new running result, and lets go of whatever only the old one has. */
static bool advance(struct fusion *old, const struct fusion *next)
{
    struct rows *list[2 * PYR_MAX_LEVELS + 2];
    for (size_t i = list_result(old, list); i--;)
        list[i]->kept = false;
    *old = *next;
    return job_ok(old->frames.job) &&
           graph_run_and_keep(old->frames.job, list, list_result(next, list));
}

static void widen_outline(struct fusion *f, struct rows *frame)
{
    if (f->frames.traits.alpha)
        f->alpha = f->alpha ? rows_combine(point_kernels()->maximum, f->alpha, rows_alpha(frame))
                            : rows_alpha(frame);
}

static struct rows *in_light(const struct fusion *f, struct rows *frame)
{
    return image_is_linear(f->plan) ? linear_rows(f->plan, frame) : frame;
}

/* ---- Exposure fusion (Mertens, Kautz and Van Reeth 2007) ----------------------------------- */

static void exposure_row(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *rows = cursor->rows;
    const size_t stride = rows->input[1].from->channels >= 3 ? rows->stride : 0;
    point_kernels()->exposure(out, cursor_row_in(cursor->input[0], y, out),
                              cursor_row(cursor->input[1], y), stride, rows->state, rows->width);
}

static struct rows *sum_of_differences(struct rows *in)
{
    static const float one[] = {1}, second_difference[] = {-2, 1};
    const struct stencil same = {0, one, false}, curvature = {1, second_difference, false};
    return rows_add(rows_convolve(rows_store(in), curvature, same, PYR_MIRROR),
                    rows_convolve(in, same, curvature, PYR_MIRROR));
}

/* The sum over the four neighbours n of alpha(n) (grey(n) - grey), so hidden colour has no say. */
static struct rows *contrast_of(struct rows *frame)
{
    struct rows *grey = rows_luma(frame);
    if (!grey || !has_alpha(frame->channels))
        return sum_of_differences(grey);
    struct rows *alpha = rows_alpha(frame);
    return rows_subtract(sum_of_differences(rows_multiply(grey, alpha)),
                         rows_multiply(grey, sum_of_differences(alpha)));
}

static struct rows *exposure_weight(const struct fusion *f, struct rows *frame)
{
    static const struct rows_ops ops = {.row = exposure_row};
    struct rows *edge = contrast_of(frame);
    struct rows *weight = rows_like(edge, &ops, 1, (struct link[]){{edge, 0}, {frame, 0}}, 2,
                                    f->exponents, sizeof f->exponents);
    return f->frames.traits.alpha ? rows_multiply(weight, rows_alpha(frame)) : weight;
}

/* Opens the frames from `first` on, and returns how many. Their weights join a total, if given. */
static size_t open_group(const struct fusion *f, size_t first, struct rows **frame,
                         struct rows **weight, struct rows **total)
{
    const size_t count = min_size(GROUP, f->frames.count - first);
    for (size_t i = 0; i < count; i++) {
        frame[i] = frame_rows(&f->frames, first + i);
        weight[i] = rows_store(exposure_weight(f, frame[i]));
        if (total)
            *total = *total ? rows_add(*total, weight[i]) : weight[i];
    }
    return count;
}

/* Weights are normalised at full size, so all must be added up before the first group is used. */
static struct rows *fuse_exposures(struct fusion *f)
{
    struct rows *frame[GROUP], *weight[GROUP];
    for (size_t first = GROUP; first < f->frames.count; first += GROUP) {
        struct fusion next = *f;
        open_group(f, first, frame, weight, &next.total);
        if (!advance(f, &next))
            return NULL;
    }
    for (size_t first = 0; first < f->frames.count; first += GROUP) {
        struct fusion next = *f;
        const size_t count = open_group(f, first, frame, weight, first ? NULL : &next.total);
        for (size_t i = 0; i < count; i++) {
            struct rows *share = rows_store(rows_divide(weight[i], next.total));
            next.sum = add_weighted(next.sum, gaussian_of(f->plan, share),
                                    colour_bands(f->plan, in_light(f, frame[i])));
            widen_outline(&next, frame[i]);
        }
        if (first + count == f->frames.count)
            next.total = NULL;
        if (!advance(f, &next))
            return NULL;
    }
    /* The blurred shares sum to less than 1 near a transparent part, or a border of zeros. */
    struct rows *covered = f->alpha
                               ? rows_map(point_kernels()->exceeds, f->alpha, 0)
                               : rows_constant(f->plan->job, f->plan->width, f->plan->height, 1, 1);
    const bool whole = !f->alpha && f->plan->scheme.border != PYR_ZERO;
    const pyr_image *total = whole ? NULL : gaussian_of(f->plan, covered);
    return collapse_sum(
        &(struct weighted_sums){.bands = f->sum, .total = total, .alpha = f->alpha});
}

/* ---- Focus stacking: in each band the most local energy wins; the last level is the mean. -- */

static bool stack_frame(struct fusion *f, struct rows *frame)
{
    struct fusion next = *f;
    pyr_image *sum = image_copy(colour_bands(f->plan, in_light(f, frame)), PYR_LAPLACIAN);
    pyr_image *score = image_copy(gaussian_of(f->plan, rows_alpha(frame)), PYR_GAUSSIAN);
    if (!sum || !score)
        return false;
    const size_t top = image_levels(sum) - 1;
    for (size_t l = 0; l < top; l++) {
        struct rows *band = rows_store(sum->level[l]),
                    *power = rows_luma(rows_multiply(band, band));
        if (f->frames.traits.alpha)
            power = rows_multiply(power, score->level[l]);
        struct rows *energy = rows_gaussian_blur(power, energy_sigma, f->plan->scheme.border);
        if (f->frames.traits.alpha) /* a flat frame still beats an absent one */
            energy = rows_multiply(rows_map(point_kernels()->offset, energy, least_energy),
                                   score->level[l]);
        rows_store(energy);
        sum->level[l] =
            f->sum ? rows_select_by_score(band, energy, f->sum->level[l], f->score->level[l])
                   : band;
        score->level[l] =
            f->sum ? rows_combine(point_kernels()->maximum, energy, f->score->level[l]) : energy;
    }
    if (!f->frames.traits.alpha)
        score->level[top] = rows_constant_like(sum->level[top], 1, 1);
    sum->level[top] =
        rows_multiply_add(f->sum ? f->sum->level[top] : NULL, score->level[top], sum->level[top]);
    if (f->sum)
        score->level[top] = rows_add(score->level[top], f->score->level[top]);
    next.sum = sum;
    next.score = score;
    widen_outline(&next, frame);
    return advance(f, &next);
}

static struct rows *stack_focus(struct fusion *f)
{
    for (size_t i = 0; i < f->frames.count; i++)
        if (!stack_frame(f, frame_rows(&f->frames, i)))
            return NULL;
    pyr_image *bands = image_copy(f->sum, PYR_LAPLACIAN);
    if (!bands)
        return NULL;
    const size_t top = image_levels(bands) - 1;
    bands->level[top] = rows_divide(bands->level[top], f->score->level[top]);
    return collapse_sum(&(struct weighted_sums){.bands = bands, .alpha = f->alpha});
}

static bool accept_exponents(pyr_job *job, const struct pyr_fuse *o, float *exponents)
{
    const double given[3] = {o->contrast, o->saturation, o->exposedness};
    for (size_t i = 0; i < COUNT(given); i++) {
        if (o->exponents && !(given[i] >= 0 && given[i] <= LARGEST_EXPONENT))
            return job_misuse(job, NULL, "an exponent must be from 0 to %d", LARGEST_EXPONENT);
        exponents[i] = o->exponents ? (float)given[i] : 1;
    }
    return !(o->exponents && o->focus) || job_misuse(job, NULL, "--focus takes no exponents");
}

const pyr_image *pyr_fuse(pyr_job *job, const char *const *paths, size_t count,
                          const struct pyr_fuse *options)
{
    const struct pyr_fuse o = options ? *options : (struct pyr_fuse){0};
    struct fusion f = {0};
    struct pyr_scheme scheme;
    if (!job_ok(job) || (!count && !job_fail(job, NULL, "there are no frames to fuse")) ||
        !scheme_accept(job, &o.scheme, &scheme) || !accept_exponents(job, &o, f.exponents) ||
        !frames_open(&f.frames, job, paths, count))
        return NULL;
    pyr_image *model = &f.frames.traits.model;
    if (o.linear)
        image_set_linear(model, true);
    if (!scheme.levels)
        scheme.levels = floor_log2(min_size(model->width, model->height)) + 1;
    f.plan = pyramid_plan(model, &scheme);
    if (!f.plan)
        return NULL;
    job->runs_ahead = o.focus ? count + 1 : 2 * ceil_div(count, GROUP);
    pyr_image *result = picture_like(f.plan, o.focus ? stack_focus(&f) : fuse_exposures(&f));
    if (result)
        result->overshoots = true;
    return result;
}
