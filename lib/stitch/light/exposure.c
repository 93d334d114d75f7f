/*
 * Matches exposure, white balance and uneven light (after Goldman 2010). Where views A and B see
 * one point, at places p and q, their samples a and b should stand for the same light:
 *
 *     L(a) + ln gain(A) - V(p) = L(b) + ln gain(B) - V(q)
 *
 * V is the shading that all views share (scene.h). L undoes the tone curve, up to a power, which
 * only scales the logarithms. The curve that fits best is taken: a plain power, sRGB's, or a
 * camera's, which compresses the highlights (kernel/gain.h). The equations are fitted with Cauchy's
 * loss (measure/gains.h), so that things which moved count little: first for the mean of the
 * colours, and then for each colour with V fixed.
 *
 * Tiles get the least correction that fits, which may be none. A lamp that is off centre looks just
 * like a gain that grows from each tile to the next, and is far likelier.
 */
#include <string.h>

#include "core/buffer.h"
#include "kernel/gain.h"
#include "kernel/maths.h"
#include "measure/gains.h"
#include "stitch/light/light.h"

/* Weights, against about 1 for a sample. */
#define FREE_GAINS 1e-3
#define SMALL_GAINS 0.3
#define NO_GAINS 1e9
#define SHADING_PRIOR 0.02

#define LOSS_MARGIN 1.25 /* within which a lesser correction fits as well */
#define LOSS_FLOOR 0.01
#define VIEW_MARGIN 0.3 /* by which it may raise the loss of any one view */
#define CHANCE 0.05     /* at which gains would look so much like a lamp by themselves */

enum { FEWEST_FOR_LAMP = 4 };                           /* views */
enum { FEWEST_SAMPLES = 24, SAMPLES_BY_PAIRS = 80000 }; /* of a pair */

static const double outlier_scales[] = {1, 0.1, 0.03, 0.02, 0.02};

_Static_assert(SHADING_TERMS <= (int)MOST_SHARED_TERMS, "the solver holds the terms of V");

struct correction_model {
    size_t terms;
    double gain_prior;
};

/* The result of a fit. Losses are means, from 0 to 1. */
struct light_fit {
    double *solution; /* as in struct gain_fit */
    size_t terms;
    double loss, *view_loss;
};

struct exposure_problem {
    struct scene *scene;
    struct colour_sample *samples;   /* of all pairs, one after another */
    struct gain_equation *equations; /* one for each sample */
    size_t count;
    struct overlap *overlaps;
};

static void shading_terms(float x, float y, float terms[SHADING_TERMS])
{
    const float square = smaller(x * x + y * y, 1);
    const float all[SHADING_TERMS] = {square, square * square, x, y, x * x - y * y, 2 * x * y};
    memcpy(terms, all, sizeof all);
}

static float with_toe(struct response response, float v)
{
    return response.curve == CURVE_SRGB ? v + TOE_OFFSET * smaller(v / TOE_END, 1) : v;
}

/* The slope of ln v by L(v). */
static float slope(struct response response, float v)
{
    return response.curve == CURVE_SHOULDER ? 1 - SHOULDER * v * v * v * v
                                            : v / with_toe(response, v);
}

float log_light(struct response response, float v)
{
    const bool soft = response.curve == CURVE_SHOULDER;
    return LN_2 * log_2(soft ? v / sqrtf(sqrtf(slope(response, v))) : with_toe(response, v));
}

/* Errors are judged as they show in the samples. What is known of V goes to the right-hand side. */
static struct gain_equation equation_of(const struct scene *scene,
                                        const struct colour_sample *sample, size_t channel)
{
    const struct response response = scene->response;
    const float(*colour)[SAMPLE_CHANNELS] =
        response.curve == CURVE_SHOULDER ? sample->soft : sample->colour;
    const float a = colour[0][channel], b = colour[1][channel];
    struct gain_equation e = {.log_ratio = log_light(response, b) - log_light(response, a),
                              .weight = sample->weight,
                              .error_unit = (slope(response, a) + slope(response, b)) / 2};
    float terms[2][SHADING_TERMS];
    for (size_t side = 0; side < 2; side++)
        shading_terms(sample->x[side], sample->y[side], terms[side]);
    for (size_t k = 0; k < SHADING_TERMS; k++) {
        e.term[k] = terms[1][k] - terms[0][k];
        e.log_ratio -= e.term[k] * (float)scene->shading[k];
    }
    return e;
}

static void measure_losses(const struct gain_fit *gains, struct light_fit *fit)
{
    double *weights = job_alloc(gains->job, gains->pictures, sizeof *weights), total = 0;
    for (const struct overlap *o = gains->overlaps;
         weights && o < gains->overlaps + gains->overlap_count; o++) {
        const double loss = overlap_loss(gains, o, outlier_scales[COUNT(outlier_scales) - 1]);
        double weight = 0;
        for (size_t i = 0; i < o->count; i++)
            weight += o->equations[i].weight;
        fit->loss += loss, fit->view_loss[o->a] += loss, fit->view_loss[o->b] += loss;
        total += weight, weights[o->a] += weight, weights[o->b] += weight;
    }
    fit->loss /= total + 1;
    for (size_t i = 0; weights && i < gains->pictures; i++)
        fit->view_loss[i] /= weights[i] + 1;
}

/* It has no solution if the job has failed. */
static struct light_fit solve(const struct exposure_problem *problem, size_t channel,
                              struct correction_model model)
{
    const struct scene *scene = problem->scene;
    struct light_fit fit = {.view_loss = job_alloc(scene->job, scene->count, sizeof(double)),
                            .terms = model.terms};
    fit.solution = job_alloc(scene->job, scene->count + SHADING_TERMS, sizeof(double));
    if (!fit.solution)
        return fit;
    for (size_t i = 0; i < problem->count; i++)
        problem->equations[i] = equation_of(scene, &problem->samples[i], channel);
    const struct gain_fit gains = {.job = scene->job,
                                   .pictures = scene->count,
                                   .shared_terms = model.terms,
                                   .overlaps = problem->overlaps,
                                   .overlap_count = scene->pair_count,
                                   .gain_prior = model.gain_prior,
                                   .term_prior = SHADING_PRIOR,
                                   .solution = fit.solution};
    for (size_t step = 0; step < COUNT(outlier_scales); step++)
        if (model.terms || model.gain_prior < NO_GAINS)
            fit_gains(&gains, outlier_scales[step]);
    if (model.gain_prior == NO_GAINS)
        memset(fit.solution, 0, scene->count * sizeof *fit.solution);
    measure_losses(&gains, &fit);
    return fit;
}

/* A loss levels off at 1. This goes on growing as the squared errors do. */
static double odds(double loss)
{
    return loss / (1 - loss);
}

static bool fits_as_well(const struct scene *scene, const struct light_fit *lesser,
                         const struct light_fit *richer)
{
    bool fits =
        job_ok(scene->job) && odds(lesser->loss) < LOSS_MARGIN * odds(richer->loss) + LOSS_FLOOR;
    for (size_t i = 0; fits && i < scene->count; i++)
        fits = lesser->view_loss[i] < richer->view_loss[i] + VIEW_MARGIN;
    return fits;
}

/* Sets the scene's curve, and returns the fit with it. */
static struct light_fit choose_curve(const struct exposure_problem *problem,
                                     struct correction_model model)
{
    struct response *response = &problem->scene->response;
    const enum tone_curve last = response->has_white ? CURVE_SHOULDER : CURVE_POWER;
    enum tone_curve chosen = CURVE_POWER;
    struct light_fit best = {0};
    for (enum tone_curve curve = CURVE_POWER; curve <= last; curve++) {
        response->curve = curve;
        const struct light_fit fit = solve(problem, SAMPLE_GREY, model);
        if (curve == CURVE_POWER || fit.loss < best.loss)
            best = fit, chosen = curve;
    }
    response->curve = chosen;
    return best;
}

/* An F test: whether a lamp's two slopes explain more of the gains than they would by chance. */
static bool explains_gains(const struct scene *scene, const struct light_fit *with_lamp,
                           const struct light_fit *without)
{
    double left = 0, all = 0;
    for (size_t i = 0; job_ok(scene->job) && i < scene->count; i++) {
        left += with_lamp->solution[i] * with_lamp->solution[i];
        all += without->solution[i] * without->solution[i];
    }
    return left < all && pow(left / all, ((double)scene->count - 3) / 2) < CHANCE;
}

/* Replaces the fit with gains and vignetting by a likelier one. Returns whether that has gains. */
static bool choose_for_tiles(const struct exposure_problem *problem, struct light_fit *fit)
{
    const struct scene *scene = problem->scene;
    const size_t terms = scene->count >= FEWEST_FOR_LAMP ? SHADING_TERMS : VIGNETTING_TERMS;
    const struct light_fit both =
        solve(problem, SAMPLE_GREY, (struct correction_model){terms, SMALL_GAINS});
    const struct correction_model lesser[] = {{0, NO_GAINS}, {terms, NO_GAINS}, {0, FREE_GAINS}};
    const bool is_lamp = terms == SHADING_TERMS &&
                         (explains_gains(scene, &both, fit) || !fits_as_well(scene, fit, &both));
    *fit = is_lamp ? both : *fit;
    for (size_t m = 0; m < COUNT(lesser) - is_lamp; m++) {
        const struct light_fit trial = solve(problem, SAMPLE_GREY, lesser[m]);
        if (fits_as_well(scene, &trial, fit)) {
            *fit = trial;
            return lesser[m].gain_prior < NO_GAINS;
        }
    }
    return true;
}

static void fit_all(const struct exposure_problem *problem)
{
    struct scene *scene = problem->scene;
    struct light_fit grey =
        choose_curve(problem, (struct correction_model){VIGNETTING_TERMS, FREE_GAINS});
    const bool has_gains = !scene->options.flat || choose_for_tiles(problem, &grey);
    if (!job_ok(scene->job))
        return;
    memcpy(scene->shading, grey.solution + scene->count, sizeof scene->shading);
    scene->agrees = !has_gains && !grey.terms;
    for (size_t c = 0; c < 3; c++) {
        const struct light_fit fit = solve(problem, c, (struct correction_model){0, FREE_GAINS});
        if (!has_gains) {
            const struct light_fit none = solve(problem, c, (struct correction_model){0, NO_GAINS});
            if (fits_as_well(scene, &none, &fit))
                continue;
        }
        scene->agrees = false;
        for (size_t i = 0; job_ok(scene->job) && i < scene->count; i++)
            scene->views[i].gain[c] = exp(fit.solution[i]);
    }
}

bool scene_match_exposure(struct scene *scene)
{
    pyr_job *job = scene->job;
    const size_t most = min_size(
        max_size(SAMPLES_BY_PAIRS / max_size(scene->pair_count, 1), FEWEST_SAMPLES), MOST_SAMPLES);
    struct scope *scope = scope_begin(job);
    if (!scope)
        return false;
    struct exposure_problem problem = {
        .scene = scene,
        .samples = scope_buffer(scope, scene->pair_count * most * sizeof *problem.samples),
        .equations = scope_buffer(scope, scene->pair_count * most * sizeof *problem.equations),
        .overlaps = job_alloc(job, scene->pair_count, sizeof *problem.overlaps)};
    for (size_t p = 0; job_ok(job) && p < scene->pair_count; p++) {
        const struct view_pair *pair = &scene->pairs[p];
        problem.overlaps[p] =
            (struct overlap){pair->a, pair->b, problem.equations + problem.count,
                             sample_pair(scene, pair, problem.samples + problem.count, most)};
        problem.count += problem.overlaps[p].count;
        buffer_page_out_all(job);
    }
    if (job_ok(job))
        fit_all(&problem);
    scope_end(scope);
    return job_ok(job);
}

double view_correction(const struct scene *scene, size_t view, struct point pixel)
{
    const struct small_picture *easing = &scene->views[view].easing;
    const struct point p = shading_place(&scene->cameras[view], pixel);
    double sum = easing->row ? small_clamped(easing, pixel, 0) : 0;
    float terms[SHADING_TERMS];
    shading_terms(clamp((float)p.x, -1, 1), clamp((float)p.y, -1, 1), terms);
    for (size_t k = 0; k < SHADING_TERMS; k++)
        sum -= scene->shading[k] * terms[k];
    return exp(sum);
}
