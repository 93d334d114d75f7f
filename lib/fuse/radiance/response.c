/*
 * The camera's curve. With g = log2 f, each pair of a link should satisfy
 *
 *     g(brighter) - g(darker) = the link's stops.
 *
 * g is linear in the logarithm of the assumed curve between some knots. The stops of a link are the
 * mean of its left-hand sides, which leaves a quadratic form g' A g in the knots alone. A penalty
 * on bends is added to A. A multiple of g fits as well as g, so the sum c' g of the links' stops is
 * held fixed, and the least error is at g = A^-1 c. That is repeated with Cauchy's weights.
 *
 * All channels share the curve, each from its own black, so that grey stays grey.
 */
#include <math.h>
#include <string.h>

#include "fuse/radiance/radiance.h"
#include "geometry/motion.h"
#include "graph/scheduler.h"
#include "kernel/maths.h"

enum { KNOTS = 33, KNOT_STEPS = CURVE_STEPS / (KNOTS - 1), ROUNDS = 4 };

#define STIFFNESS 0.006   /* of a bend, against all pairs together */
#define OUTLIER_STOPS 0.1 /* the scale of Cauchy's loss */
#define LEAST_STOPS 0.3   /* a smaller step shows next to nothing of the curve */
#define LEAST_SLOPE 0.2   /* of g, against the assumed curve's */

/* With no exposures stated, the curve spans the assumed one's stops between these steps. */
enum { DARK_STEP = 26, MIDDLE_STEP = 118, BRIGHT_STEP = 230 };

static float light_at(const struct curve *curve, float share)
{
    const float place = clamp(share, 0, 1) * CURVE_STEPS;
    const size_t i = (size_t)smaller(place, CURVE_STEPS - 1);
    return curve->at[i] + (place - (float)i) * (curve->at[i + 1] - curve->at[i]);
}

static double stops_at(const struct curve *curve, float share)
{
    return log_2(larger(light_at(curve, share), 1e-20F));
}

static float share_of(const struct camera_response *r, size_t channel, float sample)
{
    return (sample - r->black[channel]) / (r->range - r->black[channel]);
}

float response_light(const struct camera_response *r, size_t channel, float sample)
{
    return light_at(&r->light, share_of(r, channel, sample));
}

static double pair_stops(const struct camera_response *r, const struct tone_pair *p)
{
    return stops_at(&r->light, share_of(r, p->channel, p->brighter)) -
           stops_at(&r->light, share_of(r, p->channel, p->darker));
}

static double cauchy_weight(const struct tone_pair *p, double error, double scale)
{
    return p->weight / (1 + error * error / (scale * scale));
}

double link_stops(const struct camera_response *response, const struct tone_link *link)
{
    static const double scales[] = {1e3, 0.3, OUTLIER_STOPS, OUTLIER_STOPS / 2, OUTLIER_STOPS / 2};
    double stops = 0;
    for (size_t round = 0; round < COUNT(scales); round++) {
        double sum = 0, total = 0;
        for (const struct tone_pair *p = link->pair; p < link->pair + link->count; p++) {
            const double own = pair_stops(response, p);
            const double weight = cauchy_weight(p, own - stops, scales[round]);
            sum += weight * own;
            total += weight;
        }
        stops = sum / total;
    }
    return stops;
}

/* The files' own curve, undone by the same rows as for any picture. */
static bool sample_assumed_curve(struct camera_response *r, const pyr_image *model)
{
    struct scope *scope = scope_begin(model->job);
    const struct small_picture ramp =
        small_picture_new(model->job, (struct size){CURVE_STEPS + 1, 1}, 1);
    for (size_t i = 0; ramp.row && i <= CURVE_STEPS; i++)
        ramp.samples[i] = r->range * (float)i / CURVE_STEPS;
    const pyr_image linear = linear_description(model);
    struct rows *light = map_keep(linear_rows(&linear, small_picture_rows(model->job, &ramp)));
    if (light)
        memcpy(r->assumed.at, rows_kept_row(light, 0), sizeof r->assumed.at);
    scope_end(scope);
    return light;
}

struct response_fit {
    struct camera_response *response;
    double knot[KNOTS];              /* the assumed curve's stops at each */
    double system[KNOTS][KNOTS + 1]; /* A and c */
    double total;                    /* of the pairs' weights */
};

/* Adds `sign` times the weight of each knot in g to a row. */
static void add_sample(const struct response_fit *fit, float share, double sign, double *row)
{
    const size_t k = (size_t)clamp(share * (KNOTS - 1), 0, KNOTS - 2);
    const double t = (stops_at(&fit->response->assumed, share) - fit->knot[k]) /
                     (fit->knot[k + 1] - fit->knot[k]);
    row[k] += sign * (1 - t);
    row[k + 1] += sign * t;
}

static void add_square(struct response_fit *fit, const double *row, double weight)
{
    for (size_t i = 0; i < KNOTS; i++)
        for (size_t j = i; row[i] != 0 && j < KNOTS; j++)
            fit->system[i][j] += weight * row[i] * row[j];
}

static void add_link(struct response_fit *fit, const struct tone_link *link, double scale)
{
    const double stops = link->count ? link_stops(fit->response, link) : 0;
    double sum[KNOTS] = {0}, total = 0;
    if (stops < LEAST_STOPS)
        return;
    for (const struct tone_pair *p = link->pair; p < link->pair + link->count; p++) {
        const double weight = cauchy_weight(p, pair_stops(fit->response, p) - stops, scale);
        double row[KNOTS] = {0};
        add_sample(fit, share_of(fit->response, p->channel, p->brighter), 1, row);
        add_sample(fit, share_of(fit->response, p->channel, p->darker), -1, row);
        add_square(fit, row, weight);
        for (size_t k = 0; k < KNOTS; k++)
            sum[k] += weight * row[k];
        total += weight;
    }
    add_square(fit, sum, -1 / total);
    for (size_t k = 0; k < KNOTS; k++)
        fit->system[k][KNOTS] += stops * sum[k];
    fit->total += total;
}

/* A bend is a change of slope against the assumed curve. One knot is held, as g has no zero. */
static void add_priors(struct response_fit *fit)
{
    for (size_t k = 1; k + 1 < KNOTS; k++) {
        double row[KNOTS] = {0};
        row[k - 1] = 1 / (fit->knot[k] - fit->knot[k - 1]);
        row[k + 1] = 1 / (fit->knot[k + 1] - fit->knot[k]);
        row[k] = -row[k - 1] - row[k + 1];
        add_square(fit, row, STIFFNESS * fit->total);
    }
    for (size_t k = 0; k < KNOTS; k++)
        fit->system[k][k] += (k == KNOTS / 2 ? 1 : 1e-12) * fit->total;
}

static double stops_of_step(const struct response_fit *fit, const double *g, size_t step)
{
    double row[KNOTS] = {0}, sum = 0;
    add_sample(fit, (float)step / CURVE_STEPS, 1, row);
    for (size_t k = 0; k < KNOTS; k++)
        sum += row[k] * g[k];
    return sum;
}

/* Makes g rise, scales it to the assumed curve, and gives both the same mid-grey. */
static void adopt_curve(const struct response_fit *fit, double *g)
{
    struct camera_response *r = fit->response;
    const float *assumed = r->assumed.at;
    const double span = stops_of_step(fit, g, BRIGHT_STEP) - stops_of_step(fit, g, DARK_STEP);
    if (!(span > 0))
        return;
    const double scale = log_2(assumed[BRIGHT_STEP] / assumed[DARK_STEP]) / span;
    double rising[KNOTS] = {0};
    for (size_t k = 1; k < KNOTS; k++) {
        const double usual = fit->knot[k] - fit->knot[k - 1];
        rising[k] = rising[k - 1] + fmax(scale * (g[k] - g[k - 1]), LEAST_SLOPE * usual);
    }
    const double middle = stops_of_step(fit, rising, MIDDLE_STEP);
    for (size_t i = 1; i <= CURVE_STEPS; i++)
        r->light.at[i] =
            assumed[MIDDLE_STEP] * exp_2((float)(stops_of_step(fit, rising, i) - middle));
}

static void refine_curve(struct camera_response *r, const struct bracket_survey *surveys,
                         size_t count, double scale)
{
    struct response_fit fit = {.response = r};
    double g[KNOTS];
    for (size_t k = 0; k < KNOTS; k++)
        fit.knot[k] = fmax(stops_at(&r->assumed, (float)max_size(k * KNOT_STEPS, 1) / CURVE_STEPS),
                           k ? fit.knot[k - 1] + 1e-3 : -HUGE_VAL);
    for (const struct bracket_survey *s = surveys; s < surveys + count; s++)
        for (size_t i = 0; i + 1 < s->count; i++)
            add_link(&fit, &s->frame[i].link, scale);
    add_priors(&fit);
    if (fit.total > 0 && symmetric_solve(*fit.system, KNOTS, 0, g))
        adopt_curve(&fit, g);
}

/* Integers of 16 bits may hold fewer. */
static float range_of(const pyr_image *model, float greatest)
{
    float range = 1;
    while (model->depth == PYR_DEPTH_16 && greatest < FEWER_BITS_LEVEL && range > 2 * greatest &&
           range > 1.F / UINT8_MAX)
        range /= 2;
    return range;
}

bool fit_response(struct camera_response *r, const pyr_image *model,
                  const struct bracket_survey *surveys, size_t count)
{
    float greatest = 0;
    *r = (struct camera_response){.is_known = image_light(model) == LIGHT_SCENE};
    for (size_t i = 0; i < count; i++) {
        r->white = larger(surveys[i].white, r->white);
        greatest = larger(surveys[i].greatest, greatest);
        for (size_t c = 0; c < COUNT(r->black); c++)
            r->black[c] = larger(surveys[i].black[c], r->black[c]);
    }
    r->range = r->is_known ? r->white : range_of(model, greatest);
    if (!sample_assumed_curve(r, model))
        return false;
    r->light = r->assumed;
    for (size_t round = 0; round < ROUNDS && !r->is_known; round++)
        refine_curve(r, surveys, count, round ? OUTLIER_STOPS : 1);
    return true;
}

void raise_response(struct camera_response *r, double power)
{
    const float middle = r->assumed.at[MIDDLE_STEP];
    for (size_t i = 1; i <= CURVE_STEPS && power != 1; i++)
        r->light.at[i] =
            middle * exp_2((float)power * log_2(larger(r->light.at[i] / middle, 1e-30F)));
}
