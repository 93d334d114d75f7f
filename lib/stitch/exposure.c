/*
 * Matches exposure, white balance and vignetting on the thumbnails (after Goldman 2010). Where
 * views A and B see one point, at radii r and s, their samples a and b should agree once corrected:
 *
 *     ln a + ln gain(A) - V(r) = ln b + ln gain(B) - V(s),    V(r) = v0 r^2 + v1 r^4
 *
 * That is linear in the unknowns. It is solved by reweighted least squares, so that things which
 * moved count little; first for the mean of the colours, and then for each colour with V fixed.
 * A transfer curve is nearly a power, which turns a gain on light into a gain on the samples; so
 * they are used as stored. A weak prior keeps the gains' geometric mean at 1.
 */
#include <stdlib.h>

#include "geometry/envelope.h"
#include "stitch/reduce.h"
#include "stitch/survey.h"

#define DARKEST 0.02    /* below this, noise and flare prevail */
#define BRIGHTEST 0.96  /* above this, a sample may be clipped; unless it is beyond 1 */
#define OVERSHOOT 1.2   /* by more than a filter's overshoot */
#define SMOOTH 0.04     /* the relative change between neighbours at which a sample counts half */
#define GAIN_PRIOR 1e-3 /* weights, against about 1 for a sample */
#define VIGNETTING_PRIOR 0.05

enum { GRID = 32, GREY = 3 };

static const double outlier_scales[] = {1, 0.1, 0.03, 0.02, 0.02};

/* A point that both views of a pair see. */
struct sample {
    float log_ratio[4]; /* ln b - ln a, of each colour and then of their mean */
    float radial_difference[VIGNETTING_TERMS]; /* s^2 - r^2, and s^4 - r^4 */
    float weight;
};

struct fit {
    struct survey *survey;
    struct sample *samples; /* GRID^2 for each pair; those that are unused have no weight */
    struct envelope system;
    double *solution; /* the logarithm of each view's gain, and then V's terms */
};

/* Bilinear. Returns a weight that falls with the local contrast, and is 0 if it is unusable. */
static double read_thumbnail(const struct thumbnail *t, struct point pixel, double colour[4])
{
    const double x = reduced_coordinate(pixel.x, t->step), y = reduced_coordinate(pixel.y, t->step);
    if (!(x >= 0.5 && y >= 0.5 && x < (double)t->width - 2 && y < (double)t->height - 2))
        return 0;
    const double across = x - floor(x), down = y - floor(y);
    double low = INFINITY, high = 0;
    for (size_t corner = 0; corner < 4; corner++) {
        const float *p =
            t->samples + 4 * (((size_t)y + corner / 2) * t->width + (size_t)x + corner % 2);
        const double share = (corner % 2 ? across : 1 - across) * (corner / 2 ? down : 1 - down);
        const double grey = (double)(p[0] + p[1] + p[2]) / 3;
        for (size_t c = 0; c < 3; c++) {
            if (!isfinite(p[c]) || ((double)p[c] > BRIGHTEST && (double)p[c] < OVERSHOOT))
                return 0;
            colour[c] += share * fmax((double)p[c], DARKEST / 2);
        }
        if (p[3] < 0.99F || grey < DARKEST)
            return 0;
        colour[GREY] += share * grey;
        low = fmin(low, grey);
        high = fmax(high, grey);
    }
    const double contrast = (high - low) / (SMOOTH * high);
    return fmin(2 * colour[GREY], 1) / (1 + contrast);
}

static struct sample sample_at(const struct survey *survey, const struct view_pair *pair,
                               struct point in_a)
{
    const struct camera *a = &survey->cameras[pair->a], *b = &survey->cameras[pair->b];
    struct point in_b;
    if (!camera_project(b, camera_ray(a, in_a), &in_b))
        return (struct sample){0};
    double here[4] = {0}, there[4] = {0};
    const double weight = fmin(read_thumbnail(&survey->views[pair->a].thumbnail, in_a, here),
                               read_thumbnail(&survey->views[pair->b].thumbnail, in_b, there));
    const double r = camera_squared_radius(a, in_a), s = camera_squared_radius(b, in_b);
    struct sample sample = {.radial_difference = {(float)(s - r), (float)(s * s - r * r)},
                            .weight = (float)weight};
    for (size_t c = 0; c < 4 && weight > 0; c++)
        sample.log_ratio[c] = (float)log(there[c] / here[c]);
    return sample;
}

static void take_samples(const struct fit *fit)
{
    const struct survey *survey = fit->survey;
    struct sample *next = fit->samples;
    for (const struct view_pair *p = survey->pairs; p < survey->pairs + survey->pair_count; p++) {
        const struct view *a = &survey->views[p->a];
        for (int row = 0; row < GRID; row++)
            for (int column = 0; column < GRID; column++)
                *next++ = sample_at(survey, p,
                                    (struct point){(column + 0.5) * (double)a->width / GRID,
                                                   (row + 0.5) * (double)a->height / GRID});
    }
}

static struct equations pair_equations(const struct survey *survey, const struct view_pair *pair)
{
    return (struct equations){.count = 2 + VIGNETTING_TERMS,
                              .unknown = {pair->a, pair->b, survey->count, survey->count + 1}};
}

static void add_pair(struct fit *fit, size_t index, size_t channel, double outlier_scale)
{
    struct equations sum = pair_equations(fit->survey, &fit->survey->pairs[index]);
    const struct sample *samples = fit->samples + index * GRID * GRID;
    for (const struct sample *s = samples; s < samples + (size_t)GRID * GRID; s++) {
        if (s->weight == 0)
            continue;
        const double terms[] = {1, -1, (double)s->radial_difference[0],
                                (double)s->radial_difference[1]};
        double error = (double)s->log_ratio[channel];
        for (size_t k = 0; k < COUNT(terms); k++)
            error -= terms[k] * fit->solution[sum.unknown[k]];
        error /= outlier_scale;
        equations_add(&sum, terms, (double)s->log_ratio[channel],
                      (double)s->weight / (1 + error * error));
    }
    envelope_add(&fit->system, &sum);
}

static void solve(struct fit *fit, size_t channel, double outlier_scale)
{
    const struct survey *survey = fit->survey;
    envelope_clear(&fit->system);
    for (size_t p = 0; p < survey->pair_count; p++)
        add_pair(fit, p, channel, outlier_scale);
    for (size_t i = 0; i < survey->count; i++)
        envelope_add_prior(&fit->system, i, 0, GAIN_PRIOR);
    for (size_t k = 0; k < VIGNETTING_TERMS; k++)
        envelope_add_prior(&fit->system, survey->count + k, survey->vignetting[k],
                           channel == GREY ? VIGNETTING_PRIOR : 1e12);
    envelope_solve(&fit->system, 0, fit->solution);
}

static void fit_all(struct fit *fit)
{
    struct survey *survey = fit->survey;
    take_samples(fit);
    for (size_t i = 0; i < COUNT(outlier_scales); i++)
        solve(fit, GREY, outlier_scales[i]);
    for (size_t k = 0; k < VIGNETTING_TERMS; k++)
        survey->vignetting[k] = fit->solution[survey->count + k];
    for (size_t c = 0; c < 3; c++) {
        for (size_t i = 0; i < COUNT(outlier_scales); i++)
            solve(fit, c, outlier_scales[i]);
        for (size_t i = 0; i < survey->count; i++)
            survey->views[i].gain[c] = exp(fit->solution[i]);
    }
}

bool survey_exposure(struct survey *survey)
{
    const size_t unknowns = survey->count + VIGNETTING_TERMS;
    struct fit fit = {.survey = survey,
                      .samples = calloc(survey->pair_count, sizeof(struct sample[GRID][GRID])),
                      .solution = job_alloc(survey->job, unknowns, sizeof(double))};
    if (!fit.samples) {
        job_out_of_memory(survey->job);
    } else if (fit.solution && envelope_begin(&fit.system, survey->job, unknowns)) {
        for (size_t p = 0; p < survey->pair_count; p++) {
            const struct equations sum = pair_equations(survey, &survey->pairs[p]);
            envelope_couple(&fit.system, sum.unknown, sum.count);
        }
        if (envelope_allocate(&fit.system))
            fit_all(&fit);
    }
    envelope_free(&fit.system);
    free(fit.samples);
    return job_ok(survey->job);
}

double survey_undo_vignetting(const struct survey *survey, size_t view, struct point pixel)
{
    const double square = fmin(camera_squared_radius(&survey->cameras[view], pixel), 1);
    return exp(-(survey->vignetting[0] + survey->vignetting[1] * square) * square);
}
