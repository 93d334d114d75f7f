/*
 * Matches exposure, white balance and vignetting (after Goldman 2010). Where views A and B see one
 * point, at radii r and s, their samples a and b should agree once they are corrected:
 *
 *     L(a) + ln gain(A) - V(r) = L(b) + ln gain(B) - V(s),    V(r) = v0 r^2 + v1 r^4
 *
 * A transfer curve is nearly a power, which turns a gain on light into a gain on the samples; so L
 * may be their plain logarithm. But most cameras also compress the highlights. L is tried
 * with and without such a shoulder (kernel/gain.h), and the one that fits better is taken.
 *
 * The equations are fitted with Cauchy's loss (measure/gains.h), so that things which moved count
 * little: first for the mean of the colours, and then for each colour with V fixed.
 */
#include <string.h>

#include "core/buffer.h"
#include "kernel/gain.h"
#include "kernel/maths.h"
#include "measure/gains.h"
#include "stitch/scene.h"

/*
 * For the samples, a grid over view A is projected into view B, and both thumbnails are read there.
 * Dark, clipped and transparent places are dropped. Edges count less, since a small misalignment
 * changes them most.
 */

enum { SAMPLE_GRID = 32, SAMPLES_PER_PAIR = SAMPLE_GRID * SAMPLE_GRID };
enum { SAMPLE_GREY = 3, SAMPLE_CHANNELS }; /* red, green and blue, and then their mean */

struct colour_sample {
    float a[SAMPLE_CHANNELS], b[SAMPLE_CHANNELS]; /* above 0 */
    float radius_a, radius_b;                     /* squared, and 1 in a corner */
    float weight; /* up to 1; less where it is dark or has contrast */
};

#define DARKEST 0.02 /* below this, noise and flare prevail */
#define SMOOTH 0.04  /* the relative change between neighbours at which a sample counts half */

/* Bilinear. Returns a weight that falls with the local contrast, and is 0 if it is unusable. */
static double read_thumbnail(float brightest, const struct small_picture *t, struct point pixel,
                             double colour[SAMPLE_CHANNELS])
{
    const struct point place = from_full_size(t->sampling, pixel);
    const double x = place.x, y = place.y;
    if (!(x >= 0.5 && y >= 0.5 && x < (double)t->width - 2 && y < (double)t->height - 2))
        return 0;
    const double across = x - floor(x), down = y - floor(y);
    double low = INFINITY, high = 0;
    for (size_t corner = 0; corner < 4; corner++) {
        float p[THUMBNAIL_CHANNELS];
        for (size_t c = 0; c < THUMBNAIL_CHANNELS; c++)
            p[c] = small_row(t, (size_t)y + corner / 2, c)[(size_t)x + corner % 2];
        const double share = (corner % 2 ? across : 1 - across) * (corner / 2 ? down : 1 - down);
        const double grey = (double)(p[0] + p[1] + p[2]) / 3;
        for (size_t c = 0; c < 3; c++) {
            if (!isfinite(p[c]) || p[c] > brightest)
                return 0;
            colour[c] += share * fmax((double)p[c], DARKEST / 2);
        }
        if (p[THUMBNAIL_ALPHA] < OPAQUE_ALPHA || grey < DARKEST)
            return 0;
        colour[SAMPLE_GREY] += share * grey;
        low = fmin(low, grey);
        high = fmax(high, grey);
    }
    const double contrast = (high - low) / (SMOOTH * high);
    return fmin(2 * colour[SAMPLE_GREY], 1) / (1 + contrast);
}

static bool sample_at(const struct scene *scene, const struct view_pair *pair, struct point in_a,
                      struct colour_sample *sample)
{
    const struct camera *a = &scene->cameras[pair->a], *b = &scene->cameras[pair->b];
    struct point in_b;
    if (!camera_project(b, camera_ray(a, in_a), &in_b))
        return false;
    const float brightest = scene->highlights == HIGHLIGHTS_OPEN ? INFINITY : CLIPPED_LEVEL;
    double here[SAMPLE_CHANNELS] = {0}, there[SAMPLE_CHANNELS] = {0};
    sample->weight =
        (float)fmin(read_thumbnail(brightest, &scene->views[pair->a].thumbnail, in_a, here),
                    read_thumbnail(brightest, &scene->views[pair->b].thumbnail, in_b, there));
    sample->radius_a = (float)camera_squared_radius(a, in_a);
    sample->radius_b = (float)camera_squared_radius(b, in_b);
    for (size_t c = 0; c < SAMPLE_CHANNELS; c++) {
        sample->a[c] = (float)here[c];
        sample->b[c] = (float)there[c];
    }
    return sample->weight > 0;
}

/* Stores up to SAMPLES_PER_PAIR that are neither clipped nor black, and returns their number. */
static size_t sample_pair(const struct scene *scene, const struct view_pair *pair,
                          struct colour_sample *samples)
{
    size_t count = 0;
    for (size_t i = 0; i < SAMPLES_PER_PAIR; i++)
        count += sample_at(scene, pair, grid_centre(&scene->cameras[pair->a], i, SAMPLE_GRID),
                           &samples[count]);
    return count;
}

/* Weights, against about 1 for a sample. */
#define GAIN_PRIOR 1e-3
#define VIGNETTING_PRIOR 0.05

static const double outlier_scales[] = {1, 0.1, 0.03, 0.02, 0.02};

_Static_assert(VIGNETTING_TERMS <= (int)MOST_SHARED_TERMS, "the solver holds the terms of V");

struct exposure_fit {
    struct scene *scene;
    struct colour_sample *samples;   /* of all pairs, one after another */
    struct gain_equation *equations; /* one for each sample */
    size_t count;
    struct gain_fit gains;
};

/* The slope of ln v by L(v). */
static float slope(const struct scene *scene, float v)
{
    return scene->highlights == HIGHLIGHTS_SOFT ? 1 - SHOULDER * v * v * v * v : 1;
}

/* Errors are judged as they show in the samples. What is known of V goes to the right-hand side. */
static struct gain_equation equation_of(const struct scene *scene,
                                        const struct colour_sample *sample, size_t channel)
{
    const float a = sample->a[channel], b = sample->b[channel];
    const float slope_a = slope(scene, a), slope_b = slope(scene, b);
    const float r = sample->radius_a, s = sample->radius_b;
    struct gain_equation e = {.log_ratio = LN_2 * log_2(b / a * sqrtf(sqrtf(slope_a / slope_b))),
                              .term = {s - r, s * s - r * r},
                              .weight = sample->weight,
                              .error_unit = (slope_a + slope_b) / 2};
    for (size_t k = 0; k < VIGNETTING_TERMS; k++)
        e.log_ratio -= e.term[k] * (float)scene->vignetting[k];
    return e;
}

/* Returns the loss before the last step. */
static double solve(struct exposure_fit *fit, size_t channel)
{
    for (size_t i = 0; i < fit->count; i++)
        fit->equations[i] = equation_of(fit->scene, &fit->samples[i], channel);
    fit->gains.shared_terms = channel == SAMPLE_GREY ? VIGNETTING_TERMS : 0;
    double loss = 0;
    for (size_t step = 0; step < COUNT(outlier_scales); step++)
        loss = fit_gains(&fit->gains, outlier_scales[step]);
    return loss;
}

static void fit_all(struct exposure_fit *fit)
{
    struct scene *scene = fit->scene;
    const double plain_loss = solve(fit, SAMPLE_GREY);
    if (scene->highlights == HIGHLIGHTS_CLIPPED) {
        scene->highlights = HIGHLIGHTS_SOFT;
        if (solve(fit, SAMPLE_GREY) >= plain_loss) {
            scene->highlights = HIGHLIGHTS_CLIPPED;
            solve(fit, SAMPLE_GREY);
        }
    }
    memcpy(scene->vignetting, fit->gains.solution + scene->count, sizeof scene->vignetting);
    for (size_t c = 0; c < 3; c++) {
        solve(fit, c);
        for (size_t i = 0; i < scene->count; i++)
            scene->views[i].gain[c] = exp(fit->gains.solution[i]);
    }
}

bool scene_match_exposure(struct scene *scene)
{
    pyr_job *job = scene->job;
    const size_t most = scene->pair_count * SAMPLES_PER_PAIR;
    struct overlap *overlaps = job_alloc(job, scene->pair_count, sizeof *overlaps);
    struct exposure_fit fit = {
        .scene = scene,
        .samples = buffer_get(job, most * sizeof *fit.samples),
        .equations = buffer_get(job, most * sizeof *fit.equations),
        .gains = {.job = job,
                  .pictures = scene->count,
                  .overlaps = overlaps,
                  .overlap_count = scene->pair_count,
                  .gain_prior = GAIN_PRIOR,
                  .term_prior = VIGNETTING_PRIOR,
                  .solution = job_alloc(job, scene->count + VIGNETTING_TERMS, sizeof(double))}};
    if (overlaps && fit.samples && fit.equations && fit.gains.solution) {
        for (size_t p = 0; p < scene->pair_count; p++) {
            const struct view_pair *pair = &scene->pairs[p];
            overlaps[p] = (struct overlap){pair->a, pair->b, fit.equations + fit.count,
                                           sample_pair(scene, pair, fit.samples + fit.count)};
            fit.count += overlaps[p].count;
        }
        fit_all(&fit);
    }
    buffer_put(job, fit.equations, most * sizeof *fit.equations);
    buffer_put(job, fit.samples, most * sizeof *fit.samples);
    return job_ok(job);
}

double scene_undo_vignetting(const struct scene *scene, size_t view, struct point pixel)
{
    const double square = fmin(camera_squared_radius(&scene->cameras[view], pixel), 1);
    return exp(-(scene->vignetting[0] + scene->vignetting[1] * square) * square);
}
