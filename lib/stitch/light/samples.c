/*
 * One thumbnail of a pair is cut into small squares, and the other is read at the same places. The
 * mean over a square hardly changes with a small misalignment, or with how the two were sampled.
 * Dark, clipped and transparent places are dropped from both.
 */
#include "kernel/gain.h"
#include "stitch/light/light.h"
#include "stitch/match/match.h"

#define DARKEST 0.02F /* below this noise and flare prevail, unless the whole view is dark */
#define PLAIN 0.03F   /* the contrast up to which a window need not correlate */
#define SMOOTH 0.15F  /* the relative contrast at which a square counts half */

enum { SIDE = 5, FEWEST_PLACES = 8 };

/* Bilinear. False if a sample is unusable, or at the edge, where the reduction is biased. */
static bool read_thumbnail(const struct scene *scene, size_t view, struct point pixel,
                           float colour[SAMPLE_CHANNELS])
{
    const struct view *v = &scene->views[view];
    const struct small_picture *t = &v->thumbnail;
    const struct point p = from_full_size(t->sampling, pixel);
    if (!(p.x >= 0.5 && p.y >= 0.5 && p.x < (double)t->width - 2 && p.y < (double)t->height - 2) ||
        !camera_contains(&scene->cameras[view], pixel, t->sampling.step))
        return false;
    const size_t x = (size_t)p.x, y = (size_t)p.y;
    const float across = (float)(p.x - (double)x), down = (float)(p.y - (double)y);
    const float brightest = scene->response.has_white ? CLIPPED_LEVEL : BRIGHTEST_LIGHT;
    const float darkest = fminf(DARKEST, v->brightness / 4);
    float value[THUMBNAIL_CHANNELS];
    for (size_t c = 0; c < THUMBNAIL_CHANNELS; c++) {
        const float *upper = small_row(t, y, c) + x, *lower = small_row(t, y + 1, c) + x;
        value[c] = (1 - down) * (upper[0] + across * (upper[1] - upper[0])) +
                   down * (lower[0] + across * (lower[1] - lower[0]));
        if (c < 3 && !(fmaxf(fmaxf(upper[0], upper[1]), fmaxf(lower[0], lower[1])) < brightest))
            return false;
    }
    colour[SAMPLE_GREY] = (value[0] + value[1] + value[2]) / 3;
    for (size_t c = 0; c < 3; c++)
        colour[c] = value[c] > darkest / 2 ? value[c] : darkest / 2;
    return value[THUMBNAIL_ALPHA] > OPAQUE_ALPHA && colour[SAMPLE_GREY] > darkest && darkest > 0;
}

/* A toolbar over a page may be all of an overlap that is not white. */
static bool shows_other_things(const struct scene *scene, const struct view_pair *pair,
                               struct point at)
{
    const struct view_mapping mapping = mapping_of_fit(scene, pair->a, pair->b);
    struct window_match w;
    return compare_window(&mapping, at, 0, &w) && !window_correlates(&w) &&
           fmaxf(w.contrast[0], w.contrast[1]) > PLAIN;
}

/* With -SHOULDER, the inverse. */
static float shouldered(float v, float shoulder)
{
    v = shoulder < 0 && v > 1 ? 1 : v;
    return v / sqrtf(sqrtf(1 + shoulder * v * v * v * v));
}

static bool sample_square(const struct scene *scene, const struct view_pair *pair,
                          struct point centre, struct colour_sample *sample)
{
    const size_t views[] = {pair->a, pair->b};
    const double step = scene->views[pair->a].thumbnail.sampling.step;
    const struct point beside[] = {
        centre, {centre.x + step, centre.y}, {centre.x, centre.y + step}};
    struct point to[COUNT(beside)];
    for (size_t i = 0; i < COUNT(beside); i++)
        if (!view_transfer(scene, pair->a, pair->b, beside[i], &to[i]) ||
            !camera_contains(&scene->cameras[pair->b], to[i], -SIDE * step))
            return false;
    if (scene->options.flat && shows_other_things(scene, pair, centre))
        return false;
    *sample = (struct colour_sample){0};
    float count = 0, squares = 0;
    for (int i = 0; i < SIDE * SIDE; i++) {
        const int x = i % SIDE - SIDE / 2, y = i / SIDE - SIDE / 2;
        const struct point at[] = {{centre.x + x * step, centre.y + y * step},
                                   {to[0].x + x * (to[1].x - to[0].x) + y * (to[2].x - to[0].x),
                                    to[0].y + x * (to[1].y - to[0].y) + y * (to[2].y - to[0].y)}};
        float colour[2][SAMPLE_CHANNELS];
        if (!read_thumbnail(scene, pair->b, at[1], colour[1]) ||
            !read_thumbnail(scene, pair->a, at[0], colour[0]))
            continue;
        count++;
        squares += colour[0][SAMPLE_GREY] * colour[0][SAMPLE_GREY];
        for (size_t side = 0; side < 2; side++) {
            const struct point place = shading_place(&scene->cameras[views[side]], at[side]);
            sample->x[side] += (float)place.x;
            sample->y[side] += (float)place.y;
            for (size_t c = 0; c < SAMPLE_CHANNELS; c++) {
                sample->colour[side][c] += colour[side][c];
                sample->soft[side][c] += shouldered(colour[side][c], -SHOULDER);
            }
        }
    }
    if (count < FEWEST_PLACES)
        return false;
    for (size_t side = 0; side < 2; side++) {
        sample->x[side] /= count;
        sample->y[side] /= count;
        for (size_t c = 0; c < SAMPLE_CHANNELS; c++) {
            sample->colour[side][c] /= count;
            sample->soft[side][c] = shouldered(sample->soft[side][c] / count, SHOULDER);
        }
    }
    const float grey = sample->colour[0][SAMPLE_GREY];
    const float contrast = sqrtf(fmaxf(squares / count / (grey * grey) - 1, 0));
    sample->weight = count / (SIDE * SIDE) * fminf(grey / scene->views[pair->a].brightness, 1) /
                     (1 + contrast / SMOOTH);
    return true;
}

size_t sample_pair(const struct scene *scene, const struct view_pair *pair,
                   struct colour_sample *samples, size_t most)
{
    const struct small_picture *t = &scene->views[pair->a].thumbnail;
    struct colour_sample all[MOST_SAMPLES];
    size_t count = 0;
    for (size_t y = 1 + SIDE / 2; y < t->height; y += SIDE)
        for (size_t x = 1 + SIDE / 2; x < t->width && count < MOST_SAMPLES; x += SIDE)
            count += sample_square(scene, pair,
                                   to_full_size(t->sampling, (struct point){(double)x, (double)y}),
                                   &all[count]);
    const size_t kept = min_size(count, most);
    for (size_t i = 0; i < kept; i++)
        samples[i] = all[i * count / kept];
    return kept;
}
