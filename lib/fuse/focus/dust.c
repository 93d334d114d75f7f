/*
 * Dust dims one place p on the sensor by the same factor in every frame. With d(i) the darkness of
 * frame i (in stops) and T the motion to frame j, each frame estimates the shade s as
 *
 *     s(p) = d(i, p) - median over j of (d(j, T p) - s(T p)).
 *
 * A shadow that is wider than the motion lies on both sides of the formula, which is therefore
 * iterated. Frames differ in blur too, but the sharper and the softer ones err in opposite ways. So
 * a spot is dust if it is dark in every frame, and its shade explains most of what the frames
 * differ by.
 */
#include "fuse/focus/marks.h"
#include "measure/small_picture.h"
#include "ops/quantiles.h"

enum { MARGIN = 4, SMALLEST = 4, LARGEST = 4096 }; /* in samples */
enum { ITERATIONS = 4, OFFSET_SIDE = 32 };

static const float least_shade = 0.03F, most_shade = 1; /* stops */
static const float black = 0.03F; /* of the highlights; it is added, so that noise is no shade */

/*
 * The squared differences without the shade, over those with it. Spots of the scene reach 3.5 in
 * three real stacks and two made from photographs. With two frames, or near the border, where few
 * overlap, they fit better by chance.
 */
static const double least_ratio = 4, least_ratio_of_few = 20;

struct dust_search {
    const struct mark_search *search;
    struct small_picture darkness[MOST_MARKED_FRAMES]; /* NaN near specks */
    struct small_picture guess, shade;                 /* before the spots are judged, and after */
    bool found;
};

static float median_of(float *value, size_t count)
{
    for (size_t i = 1; i < count; i++) /* qsort is slow for so few */
        for (size_t k = i; k && value[k] < value[k - 1]; k--) {
            const float swap = value[k];
            value[k] = value[k - 1];
            value[k - 1] = swap;
        }
    return count ? (value[(count - 1) / 2] + value[count / 2]) / 2 : NAN;
}

/* How much darker a sample of frame i is than the same part of the scene in frame j; or NaN. */
static float excess(const struct dust_search *d, size_t sample, size_t i, size_t j, bool with_shade)
{
    const size_t x = sample % d->shade.width, y = sample / d->shade.width;
    const struct point p = to_full_size(d->shade.sampling, (struct point){(double)x, (double)y});
    const struct point to = matrix_apply(&d->search->motion[i][j], p);
    return d->darkness[i].samples[sample] - small_bilinear(&d->darkness[j], to, 0) +
           (with_shade ? small_bilinear(&d->shade, to, 0) : 0);
}

/* 0 unless two frames have something to say. */
static float estimate_at(const struct dust_search *d, size_t sample, bool with_shade)
{
    float own[MOST_MARKED_FRAMES], other[MOST_MARKED_FRAMES];
    size_t count = 0;
    for (size_t i = 0; i < d->search->frames; i++) {
        size_t others = 0;
        for (size_t j = 0; j < d->search->frames; j++)
            if (j != i && isfinite(other[others] = excess(d, sample, i, j, with_shade)))
                others++;
        if (others)
            own[count++] = median_of(other, others);
    }
    return count < 2 ? 0 : fminf(fmaxf(median_of(own, count), 0), most_shade);
}

/* Flicker adds a constant to a frame's darkness. */
static void match_to_first(const struct dust_search *d, size_t frame)
{
    float list[OFFSET_SIDE * OFFSET_SIDE];
    size_t count = 0;
    for (size_t y = 0; y < d->shade.height; y += ceil_div(d->shade.height, OFFSET_SIDE))
        for (size_t x = 0; x < d->shade.width; x += ceil_div(d->shade.width, OFFSET_SIDE))
            if (isfinite(list[count] = excess(d, y * d->shade.width + x, frame, 0, false)))
                count++;
    const float offset = sorted_quantile(list, count, 0.5);
    for (size_t i = 0; i < small_area(&d->shade); i++)
        d->darkness[frame].samples[i] -= offset;
}

static void hide_specks(const struct dust_search *d, const uint8_t *specks)
{
    const struct mark_search *s = d->search;
    const size_t width = s->least_detail.width;
    for (size_t i = 0; i < small_area(&s->least_detail); i++) {
        if (!specks[i])
            continue;
        const struct span xs = span_around(i % width >> s->halvings, 1, d->shade.width);
        const struct span ys = span_around(i / width >> s->halvings, 1, d->shade.height);
        for (size_t frame = 0; frame < s->frames; frame++)
            for (size_t y = ys.first; y < ys.end; y++)
                for (size_t x = xs.first; x < xs.end; x++)
                    d->darkness[frame].samples[y * d->shade.width + x] = NAN;
    }
}

static bool measure_darkness(struct dust_search *d, const uint8_t *specks)
{
    const struct mark_search *s = d->search;
    for (size_t i = 0; i < s->frames; i++) {
        struct small_picture *own = &d->darkness[i];
        *own = small_picture_new(s->job, (struct size){s->grey->width, s->grey->height}, 1);
        own->sampling = s->grey->sampling;
        for (size_t y = 0; y < own->height; y++)
            for (size_t x = 0; x < own->width; x++)
                own->samples[y * own->width + x] =
                    -log2f(fmaxf(small_row(&s->grey[i], y, 0)[x], 0) + black * s->highlight);
    }
    if (!job_ok(s->job) || s->frames < 2)
        return false;
    if (specks)
        hide_specks(d, specks);
    for (size_t i = 1; i < s->frames; i++)
        match_to_first(d, i);
    return true;
}

static double mean_darkness(const struct small_picture *darkness, const size_t *sample,
                            size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += (double)darkness->samples[sample[i]];
    return sum / (double)count;
}

static bool is_always_dark(const struct dust_search *d, struct spot core, struct spot whole)
{
    for (size_t i = 0; i < d->search->frames; i++)
        if (!(mean_darkness(&d->darkness[i], core.sample, core.count) -
                  mean_darkness(&d->darkness[i], whole.sample + core.count,
                                whole.count - core.count) >
              (double)least_shade / 2))
            return false;
    return true;
}

/* The squared differences between all pairs of frames that the shade leaves. */
static double unexplained(const struct dust_search *d, struct spot spot)
{
    double sum = 0;
    for (size_t k = 0; k < spot.count; k++)
        for (size_t i = 0; i < d->search->frames; i++)
            for (size_t j = 0; j < d->search->frames; j++) {
                const size_t sample = spot.sample[k];
                const double rest = excess(d, sample, i, j, true) - d->shade.samples[sample];
                sum += j != i && isfinite(rest) ? rest * rest : 0;
            }
    return sum;
}

static bool is_seen_enough(const struct dust_search *d, size_t sample)
{
    const size_t last = d->search->frames - 1;
    return last > 1 && isfinite(excess(d, sample, last, last - 1, false) +
                                excess(d, sample, last - 1, last, false));
}

static void judge_spot(void *context, struct spot core, struct spot whole)
{
    struct dust_search *d = context;
    float *shade = d->shade.samples, old[LARGEST];
    if (core.count < SMALLEST || !is_always_dark(d, core, whole))
        return;
    const double before = unexplained(d, core);
    for (size_t i = 0; i < whole.count; i++)
        old[i] = shade[whole.sample[i]];
    for (size_t pass = 0; pass < ITERATIONS; pass++)
        for (size_t i = 0; i < whole.count; i++)
            shade[whole.sample[i]] = estimate_at(d, whole.sample[i], true);
    const double ratio = is_seen_enough(d, *core.sample) ? least_ratio : least_ratio_of_few;
    const bool is_dust = shade[*core.sample] > 2 * least_shade &&
                         shade[*core.sample] < most_shade && before > ratio * unexplained(d, core);
    for (size_t i = 0; !is_dust && i < whole.count; i++)
        shade[whole.sample[i]] = old[i];
    d->found |= is_dust;
}

struct small_picture find_dust(const struct mark_search *s, const uint8_t *specks)
{
    const struct size size = {s->grey->width, s->grey->height};
    const size_t last = s->frames - 1;
    struct dust_search d = {.search = s,
                            .guess = small_picture_new(s->job, size, 1),
                            .shade = small_picture_new(s->job, size, 1)};
    d.shade.sampling = s->grey->sampling;
    if (!d.guess.samples || !d.shade.samples || !measure_darkness(&d, specks))
        return (struct small_picture){0};
    for (size_t i = 0; i < small_area(&d.guess); i++) /* two frames rule out most samples */
        if (!(excess(&d, i, last, last - 1, false) < 0) &&
            !(excess(&d, i, last - 1, last, false) < 0))
            d.guess.samples[i] = estimate_at(&d, i, false);
    find_spots(s->job, &d.guess, &(struct spot_rule){least_shade, MARGIN, LARGEST, judge_spot, &d});
    return d.found ? d.shade : (struct small_picture){0};
}
