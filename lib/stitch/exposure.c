/*
 * Matches exposure, white balance and vignetting (after Goldman 2010). Where views A and B see one
 * point, at radii r and s, their samples a and b should agree once they are corrected:
 *
 *     L(a) + ln gain(A) - V(r) = L(b) + ln gain(B) - V(s),    V(r) = v0 r^2 + v1 r^4
 *
 * A transfer curve is nearly a power, which turns a gain on light into a gain on the samples; so L
 * may be their plain logarithm. But most cameras also press the highlights together. L is tried
 * with and without such a shoulder (kernel/gain.h), and the one that fits better is taken.
 *
 * The equations are linear in the unknowns. They are solved by reweighted least squares, so that
 * things which moved count little: first for the mean of the colours, and then for each colour
 * with V fixed. A weak prior keeps the gains' geometric mean at 1.
 */
#include <string.h>

#include "core/buffer.h"
#include "geometry/sparse_cholesky.h"
#include "kernel/gain.h"
#include "kernel/maths.h"
#include "stitch/samples.h"

/* Weights, against about 1 for a sample. */
#define GAIN_PRIOR 1e-3
#define VIGNETTING_PRIOR 0.05
#define FIXED 1e12

static const double outlier_scales[] = {1, 0.1, 0.03, 0.02, 0.02};

struct fit {
    struct scene *scene;
    struct colour_sample *samples;
    size_t *starts; /* of each pair's samples, and then their end */
    struct sparse_cholesky system;
    double *solution; /* the logarithm of each view's gain, and then V's terms */
};

static struct equations pair_equations(const struct scene *scene, const struct view_pair *pair)
{
    return (struct equations){.count = 2 + VIGNETTING_TERMS,
                              .unknown = {pair->a, pair->b, scene->count, scene->count + 1}};
}

/* The slope of ln v by L(v). */
static float slope(const struct scene *scene, float v)
{
    return scene->highlights == HIGHLIGHTS_SOFT ? 1 - SHOULDER * v * v * v * v : 1;
}

/* Returns the pair's loss before this step. Errors are judged as they show in the samples. */
static double add_pair(struct fit *fit, size_t index, size_t channel, double outlier_scale)
{
    struct equations sum = pair_equations(fit->scene, &fit->scene->pairs[index]);
    double loss = 0;
    for (size_t i = fit->starts[index]; i < fit->starts[index + 1]; i++) {
        const struct colour_sample *sample = &fit->samples[i];
        const float a = sample->a[channel], b = sample->b[channel];
        const float slope_a = slope(fit->scene, a), slope_b = slope(fit->scene, b);
        const double difference = (double)(LN_2 * log_2(b / a * sqrtf(sqrtf(slope_a / slope_b))));
        const double r = (double)sample->radius_a, s = (double)sample->radius_b;
        const double terms[] = {1, -1, s - r, s * s - r * r},
                     shown = (double)(slope_a + slope_b) / 2;
        double error = difference;
        for (size_t k = 0; k < COUNT(terms); k++)
            error -= terms[k] * fit->solution[sum.unknown[k]];
        error *= shown / outlier_scale;
        const double weight = (double)sample->weight / (1 + error * error);
        equations_add(&sum, terms, difference, weight * shown * shown);
        loss += weight * error * error;
    }
    sparse_cholesky_add(&fit->system, &sum);
    return loss;
}

static double solve(struct fit *fit, size_t channel)
{
    const struct scene *scene = fit->scene;
    const bool grey = channel == SAMPLE_GREY;
    double loss = 0;
    for (size_t step = 0; step < COUNT(outlier_scales); step++) {
        sparse_cholesky_clear(&fit->system);
        loss = 0;
        for (size_t p = 0; p < scene->pair_count; p++)
            loss += add_pair(fit, p, channel, outlier_scales[step]);
        for (size_t i = 0; i < scene->count; i++)
            sparse_cholesky_add_prior(&fit->system, i, 0, GAIN_PRIOR);
        for (size_t k = 0; k < VIGNETTING_TERMS; k++)
            sparse_cholesky_add_prior(&fit->system, scene->count + k, scene->vignetting[k],
                                      grey ? VIGNETTING_PRIOR : FIXED);
        sparse_cholesky_solve(&fit->system, 0, fit->solution);
    }
    return loss;
}

static void fit_all(struct fit *fit)
{
    struct scene *scene = fit->scene;
    for (size_t p = 0; p < scene->pair_count; p++)
        fit->starts[p + 1] =
            fit->starts[p] + sample_pair(scene, &scene->pairs[p], fit->samples + fit->starts[p]);
    const double plain_loss = solve(fit, SAMPLE_GREY);
    if (scene->highlights == HIGHLIGHTS_CLIPPED) {
        scene->highlights = HIGHLIGHTS_SOFT;
        if (solve(fit, SAMPLE_GREY) >= plain_loss) {
            scene->highlights = HIGHLIGHTS_CLIPPED;
            solve(fit, SAMPLE_GREY);
        }
    }
    memcpy(scene->vignetting, fit->solution + scene->count, sizeof scene->vignetting);
    for (size_t c = 0; c < 3; c++) {
        solve(fit, c);
        for (size_t i = 0; i < scene->count; i++)
            scene->views[i].gain[c] = exp(fit->solution[i]);
    }
}

bool scene_match_exposure(struct scene *scene)
{
    pyr_job *job = scene->job;
    const size_t unknowns = scene->count + VIGNETTING_TERMS;
    const size_t size = scene->pair_count * SAMPLES_PER_PAIR * sizeof(struct colour_sample);
    struct fit fit = {.scene = scene,
                      .samples = buffer_get(job, size),
                      .starts = job_alloc(job, scene->pair_count + 1, sizeof(size_t)),
                      .solution = job_alloc(job, unknowns, sizeof(double))};
    if (fit.samples && fit.starts && fit.solution &&
        sparse_cholesky_begin(&fit.system, job, unknowns)) {
        for (size_t p = 0; p < scene->pair_count; p++) {
            const struct equations sum = pair_equations(scene, &scene->pairs[p]);
            sparse_cholesky_couple(&fit.system, sum.unknown, sum.count);
        }
        if (sparse_cholesky_allocate(&fit.system))
            fit_all(&fit);
    }
    sparse_cholesky_free(&fit.system);
    buffer_put(job, fit.samples, size);
    return job_ok(job);
}

double scene_undo_vignetting(const struct scene *scene, size_t view, struct point pixel)
{
    const double square = fmin(camera_squared_radius(&scene->cameras[view], pixel), 1);
    return exp(-(scene->vignetting[0] + scene->vignetting[1] * square) * square);
}
