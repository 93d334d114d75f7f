/*
 * One star looks like any other, and noise decides the direction that SIFT gives it. So a star is
 * described by the pattern of its neighbours, as star trackers do: a blurred polar map of them,
 * which is turned toward one of the brightest. Such keypoints are then matched like any others.
 */
#include <stdlib.h>

#include "graph/scheduler.h"
#include "ops/quantiles.h"
#include "stitch/match/match.h"

#define BRIGHTEST_SKY 0.5F /* the median of a picture that is searched */
#define SMOOTHING 1.0      /* sigma, in samples */
#define FAINTEST 0.012F    /* the height of a star above its surroundings */
#define ISOLATION 4.0F     /* and as a multiple of the range of those */
#define NEIGHBOURHOOD 0.13 /* its radius, as a share of the root of the picture's area */

enum { RING = 5, CORE = 2 }; /* the radii of a star's surroundings, and of its centroid */
enum { FEWEST_STARS = 30, MOST_STARS = 250, FEWEST_NEIGHBOURS = 3, DIRECTIONS_A_STAR = 2 };
enum { RINGS = 6, SECTORS = PYR_DESCRIPTOR_SIZE / RINGS };

static bool is_local_maximum(const struct small_picture *sky, size_t x, size_t y)
{
    const float *above = small_row(sky, y - 1, 0) + x, *below = small_row(sky, y + 1, 0) + x;
    const float *own = small_row(sky, y, 0) + x, v = *own;
    return v > own[-1] && v >= own[1] && v > above[-1] && v > above[0] && v > above[1] &&
           v >= below[-1] && v >= below[0] && v >= below[1];
}

/* The height of a peak above a level ring, or 0 if it is no star. */
static float star_height(const struct small_picture *sky, size_t x, size_t y)
{
    static const int ring[][2] = {{5, 0},  {4, 3},   {3, 4},   {0, 5},  {-3, 4}, {-4, 3},
                                  {-5, 0}, {-4, -3}, {-3, -4}, {0, -5}, {3, -4}, {4, -3}};
    float low = INFINITY, high = -INFINITY;
    for (size_t k = 0; k < COUNT(ring); k++) {
        const float v = small_row(sky, y + (size_t)ring[k][1], 0)[x + (size_t)ring[k][0]];
        low = fminf(low, v);
        high = fmaxf(high, v);
    }
    const float height = small_row(sky, y, 0)[x] - (low + high) / 2;
    return height > FAINTEST && height > ISOLATION * (high - low) ? height : 0;
}

static struct pyr_keypoint star_at(const struct small_picture *sky, size_t x, size_t y,
                                   float height)
{
    const float level = small_row(sky, y, 0)[x] - 0.7F * height;
    struct vector sum = {0};
    for (size_t j = y - CORE; j <= y + CORE; j++)
        for (size_t i = x - CORE; i <= x + CORE; i++)
            sum = vector_add_scaled(sum, fmaxf(small_row(sky, j, 0)[i] - level, 0),
                                    (struct vector){(double)i, (double)j, 1});
    return (struct pyr_keypoint){
        .x = sum.x / sum.z, .y = sum.y / sum.z, .sigma = 1.6, .response = height};
}

static int brightest_first(const void *left, const void *right)
{
    const struct pyr_keypoint *a = left, *b = right;
    const int orders[] = {compare_numbers(b->response, a->response), compare_numbers(a->y, b->y),
                          compare_numbers(a->x, b->x)};
    return first_order(orders, COUNT(orders));
}

static const pyr_keypoints *detect_stars(struct rows *luma)
{
    struct rows *smooth = map_keep(rows_gaussian_blur(luma, SMOOTHING, PYR_MIRROR));
    const struct small_picture sky = small_picture_view(smooth, block_sampling(1));
    pyr_keypoints *stars = keypoints_new(luma->job, NULL);
    for (size_t y = RING; stars && y + RING < sky.height; y++) {
        for (size_t x = RING; x + RING < sky.width; x++) {
            const float *own = small_row(&sky, y, 0) + x;
            const bool stands_out = *own - own[RING] > FAINTEST / 2 && is_local_maximum(&sky, x, y);
            const float height = stands_out ? star_height(&sky, x, y) : 0;
            if (height > 0) {
                const struct pyr_keypoint star = star_at(&sky, x, y, height);
                keypoints_append(stars, &star);
            }
        }
    }
    rows_discard(smooth);
    if (stars && stars->count)
        qsort(stars->list, stars->count, sizeof *stars->list, brightest_first);
    return keypoints_done(stars, MOST_STARS);
}

/* A neighbour, in units of the neighbourhood's radius. */
struct near_star {
    struct point place;
    double weight;
};

/* Those that are faint or far count less, since another view may not have them. */
static size_t list_neighbours(const pyr_keypoints *stars, size_t index, double radius,
                              struct near_star *list)
{
    size_t count = 0;
    for (size_t i = 0; i < stars->count; i++) {
        const struct point d = {(stars->list[i].x - stars->list[index].x) / radius,
                                (stars->list[i].y - stars->list[index].y) / radius};
        const double square = d.x * d.x + d.y * d.y;
        if (i != index && square < 1)
            list[count++] =
                (struct near_star){d, (1 - square * square) * (1 - (double)i / MOST_STARS)};
    }
    return count;
}

static void describe_star(struct pyr_keypoint *star, const struct near_star *list, size_t count,
                          double angle)
{
    double map[RINGS * SECTORS] = {0}, total = 0;
    for (size_t cell = 0; cell < COUNT(map); cell++) {
        const size_t ring = cell / SECTORS;
        const double r = ((double)ring + 1) / (RINGS + 0.5);
        const double turn = angle + 2 * PI * (double)(cell % SECTORS) / SECTORS;
        const double width = 0.12 + 0.2 * r; /* perspective moves far neighbours more */
        const struct point centre = {r * cos(turn), r * sin(turn)};
        for (const struct near_star *n = list; n < list + count; n++) {
            const double near = fmax(1 - squared_distance(n->place, centre) / (width * width), 0);
            map[cell] += sqrt(r) * n->weight * near * near;
        }
        total += map[cell];
    }
    for (size_t cell = 0; cell < COUNT(map) && total > 0; cell++) /* as long as SIFT's */
        star->descriptor[cell] = (unsigned char)fmin(512 * sqrt(map[cell] / total), UINT8_MAX);
    star->angle = angle * (180 / PI) + (angle < 0 ? 360 : 0);
}

const pyr_keypoints *find_stars(struct rows *luma)
{
    pyr_keypoints *described = keypoints_new(luma->job, NULL);
    const pyr_keypoints *stars =
        sampled_quantile(luma, 0.5) < BRIGHTEST_SKY ? detect_stars(luma) : NULL;
    const double radius = NEIGHBOURHOOD * sqrt((double)(luma->width * luma->height));
    for (size_t i = 0; described && stars && stars->count >= FEWEST_STARS && i < stars->count;
         i++) {
        struct near_star list[MOST_STARS];
        const size_t count = list_neighbours(stars, i, radius, list);
        for (size_t k = 0; k < DIRECTIONS_A_STAR && count >= FEWEST_NEIGHBOURS; k++) {
            struct pyr_keypoint star = stars->list[i];
            describe_star(&star, list, count, atan2(list[k].place.y, list[k].place.x));
            keypoints_append(described, &star);
        }
    }
    return keypoints_done(described, 0);
}
