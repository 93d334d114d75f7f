/*
 * A speck, such as a hot pixel or a stroke of a date stamp, is fine detail m that every frame has
 * at one place on the sensor. The scene gives such spots too: where it hardly moves, along lines
 * that run with the motion, and by chance. So the details a and b of two frames, with the motion T
 * from one to the other, are compared round each spot:
 *
 *     change = sum (a(p) - b(p))^2,    left_behind = sum max(m(p) - b(T p), 0)^2.
 *
 * On the sensor, a spot hardly changes, and the scene that lay under it moves on without it.
 */
#include <string.h>

#include "fuse/focus/marks.h"
#include "measure/small_picture.h"

enum { MARGIN = 2 };           /* pixels round a spot, which are compared and covered too */
enum { LARGEST_SHARE = 32 };   /* a speck covers less than one part in so many */
enum { SMALLEST_GLYPH = 128 }; /* pixels, with the margin */
enum { MOST_PASSES = 8 };      /* each adds the glyphs beside those found */
enum { SHADOW_RADIUS = 8 };    /* pixels */

/* A speck exceeds a share of the picture's highlights, and a multiple of the usual detail. */
static const float least_speck = 0.04F, speck_over_usual = 4;

static const double least_shift = 1.5; /* pixels */

/*
 * left_behind / change is under 3 for spots of the scene, in three real stacks and two made from
 * photographs, and over 10 for hot pixels and stamps. Near the border it is seen only one way.
 */
static const double least_ratio = 5, least_ratio_one_way = 15;
static const double least_left = 0.1;  /* of sum m^2; a line along the motion leaves nothing */
static const double most_change = 0.1; /* of the same, in the further glyphs of a stamp */

struct speck_search {
    const struct mark_search *search;
    uint8_t *mask;
    size_t covered;        /* pixels of the mask */
    bool completes_stamps; /* in the later passes */
};

struct evidence {
    double ratio; /* left_behind / change; NaN if that cannot be seen */
    bool is_constant;
};

/* From one of the two frames to the other. */
static struct evidence evidence_of(const struct mark_search *s, struct spot spot, size_t from)
{
    const struct matrix *motion = &s->motion[s->frames - 2 + from][s->frames - 1 - from];
    double change = 0, left_behind = 0, energy = 0;
    for (size_t i = 0; i < spot.count; i++) {
        const size_t x = spot.sample[i] % s->least_detail.width,
                     y = spot.sample[i] / s->least_detail.width;
        const struct point to = matrix_apply(motion, (struct point){(double)x, (double)y});
        const double other = small_bilinear(&s->detail[!from], to, 0);
        if (isnan(other) || hypot(to.x - (double)x, to.y - (double)y) < least_shift)
            continue;
        const double shared = small_row(&s->least_detail, y, 0)[x], left = fmax(shared - other, 0);
        const double step = small_row(&s->detail[0], y, 0)[x] - small_row(&s->detail[1], y, 0)[x];
        change += step * step;
        left_behind += left * left;
        energy += shared * shared;
    }
    if (!(energy > 0))
        return (struct evidence){NAN, true};
    return (struct evidence){left_behind > least_left * energy ? left_behind / fmax(change, 1e-30)
                                                               : 0,
                             change < most_change * energy};
}

/* Whether a pixel lies in a dip that is deeper than twice its detail, and yet lets light through.
 */
static bool is_in_shadow(const struct mark_search *s, size_t x, size_t y)
{
    const struct small_picture *grey = &s->grey[s->frames - 1];
    const size_t cx = x >> s->halvings, cy = y >> s->halvings;
    const size_t radius = max_size(SHADOW_RADIUS >> s->halvings, 2);
    const struct span xs = span_around(cx, radius, grey->width),
                      ys = span_around(cy, radius, grey->height);
    const float *upper = small_row(grey, ys.first, 0), *lower = small_row(grey, ys.end - 1, 0);
    const float round =
        (upper[xs.first] + upper[xs.end - 1] + lower[xs.first] + lower[xs.end - 1]) / 4;
    const float own = small_row(grey, cy, 0)[cx];
    return own > round / 2 && round - own > 2 * small_row(&s->least_detail, y, 0)[x];
}

/* A glyph may move onto its neighbour, and leave nothing behind. It is known by its company. */
static bool is_beside_glyph(const struct speck_search *specks, struct spot core)
{
    const struct small_picture *map = &specks->search->least_detail;
    size_t covered = 0;
    const size_t radius = (size_t)MARK_REACH << (specks->search->halvings - 1);
    const struct span xs = span_around(*core.sample % map->width, radius, map->width);
    const struct span ys = span_around(*core.sample / map->width, radius, map->height);
    for (size_t y = ys.first; y < ys.end; y++)
        for (size_t x = xs.first; x < xs.end; x++)
            covered += specks->mask[y * map->width + x];
    return covered > SMALLEST_GLYPH;
}

static void judge_spot(void *context, struct spot core, struct spot whole)
{
    struct speck_search *specks = context;
    const struct mark_search *s = specks->search;
    const size_t width = s->least_detail.width;
    const struct evidence there = evidence_of(s, whole, 0), back = evidence_of(s, whole, 1);
    const double ratio = fmin(there.ratio, back.ratio);
    const bool is_fixed =
        specks->completes_stamps
            ? ratio >= 0 && there.is_constant && back.is_constant && is_beside_glyph(specks, core)
            : ratio > (isnan(there.ratio + back.ratio) ? least_ratio_one_way : least_ratio);
    if (!is_fixed || is_in_shadow(s, *core.sample % width, *core.sample / width))
        return;
    for (size_t i = 0; i < whole.count; i++) {
        specks->covered += !specks->mask[whole.sample[i]];
        specks->mask[whole.sample[i]] = 1;
    }
}

/* A high-pass filter misses the inside of a wide stroke, so short gaps in a line are closed. */
static void close_gaps(uint8_t *line, size_t count, size_t stride, size_t widest)
{
    for (size_t i = 0, after = 0; i < count; i++) {
        if (!line[i * stride])
            continue;
        for (size_t k = after; after && i - after <= widest && k < i; k++)
            line[k * stride] = 1;
        after = i + 1;
    }
}

uint8_t *find_specks(const struct mark_search *s)
{
    const size_t width = s->least_detail.width, height = s->least_detail.height;
    struct speck_search specks = {.search = s, .mask = job_alloc(s->job, width, height)};
    const struct spot_rule rule = {
        .threshold = fmaxf(least_speck * s->highlight, speck_over_usual * s->usual_detail),
        .margin = MARGIN,
        .largest = ceil_div(width * height, LARGEST_SHARE) + (size_t)MARK_REACH * MARK_REACH,
        .found = judge_spot,
        .context = &specks};
    find_spots(s->job, &s->least_detail, &rule);
    if (!specks.covered)
        return NULL;
    specks.completes_stamps = true;
    for (size_t pass = 0, before = 0; pass < MOST_PASSES && specks.covered > before; pass++) {
        before = specks.covered;
        find_spots(s->job, &s->least_detail, &rule);
    }
    const size_t widest = min_size((size_t)4 << s->halvings, MARK_REACH);
    for (size_t y = 0; y < height; y++)
        close_gaps(specks.mask + y * width, width, 1, widest);
    for (size_t x = 0; x < width; x++)
        close_gaps(specks.mask + x, height, width, widest);
    return specks.mask;
}
