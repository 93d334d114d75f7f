/*
 * Matches pass three tests, each costlier than the one before:
 *
 *  1. A keypoint's size and angle predict where its neighbours go. A match is coherent if a few
 *     others agree with that. Chance matches seldom are, so unrelated views never reach RANSAC.
 *  2. RANSAC finds a homography, whose inliers become the pair's.
 *  3. Of the n matches that lie in the overlap, more than 6 + 0.22 n must be near that homography
 *     (Brown and Lowe 2003). Two photographs that merely show the same poster fail this.
 *
 * Before that, matches that have not moved are dropped, unless they are all over the picture: they
 * are on a date stamp or a logo.
 *
 * Coherent matches that the homography misses are kept too: a lens model may explain them.
 */
#include "geometry/ransac.h"
#include "stitch/scene.h"

/* In pixels of the reduced pictures. */
#define TOLERANCE 2.5
#define LOOSE_TOLERANCE 15.0
#define SHARP_SIGMA 4.0 /* larger keypoints are placed less exactly */

#define MOST_SHAPE_ERROR 0.4 /* of a neighbour's scale and angle, as a share */
#define MOST_PLACE_ERROR 0.3 /* of its place, as a share of its distance */

#define PREDICTION_MARGIN 0.1 /* of the half diagonal */

enum { STAMP_GRID = 4, MOST_STAMP_CELLS = 5 }; /* a stamp may run along a whole side */
enum { FEWEST_SUPPORTERS = 3, QUICK_KEYPOINTS = 320, MOST_POINTS = 240 };

/* Each match's change of scale and angle, as a complex number. */
static struct point *local_similarities(const pyr_matches *matches)
{
    struct point *similarities = job_alloc(matches->job, matches->count, sizeof *similarities);
    for (size_t i = 0; similarities && i < matches->count; i++) {
        const struct pyr_match *match = &matches->list[i];
        const double scale = match->b->sigma / match->a->sigma;
        const double angle = (match->b->angle - match->a->angle) * (PI / 180);
        similarities[i] = (struct point){scale * cos(angle), scale * sin(angle)};
    }
    return similarities;
}

static bool supports(const struct pyr_match *match, struct point similarity,
                     const struct pyr_match *other, struct point other_similarity)
{
    const struct point zero = {0, 0}, s = similarity;
    if (squared_distance(other_similarity, s) >
        MOST_SHAPE_ERROR * MOST_SHAPE_ERROR * squared_distance(s, zero))
        return false;
    const struct point a = {other->a->x - match->a->x, other->a->y - match->a->y};
    const struct point b = {other->b->x - match->b->x, other->b->y - match->b->y};
    return squared_distance((struct point){s.x * a.x - s.y * a.y, s.y * a.x + s.x * a.y}, b) <
           MOST_PLACE_ERROR * MOST_PLACE_ERROR * squared_distance(b, zero);
}

static bool is_within(const struct matrix *motion, const struct pyr_match *match, double distance)
{
    return squared_distance(matrix_apply(motion, place_of(match->a)), place_of(match->b)) <
           distance * distance;
}

static const pyr_matches *without_stamps(const pyr_matches *all, const struct view *a)
{
    const struct matrix still = matrix_identity();
    bool stamped[STAMP_GRID][STAMP_GRID] = {{false}};
    size_t cells = 0;
    pyr_matches *moved = all ? matches_new(all->a, all->b, all->count) : NULL;
    for (size_t i = 0; moved && i < all->count; i++) {
        const struct pyr_match *match = &all->list[i];
        if (is_within(&still, match, TOLERANCE * a->unit)) {
            bool *cell = &stamped[grid_cell(match->a->y, a->height, STAMP_GRID)]
                                 [grid_cell(match->a->x, a->width, STAMP_GRID)];
            cells += !*cell;
            *cell = true;
        } else {
            moved->list[moved->count++] = *match;
        }
    }
    return cells > MOST_STAMP_CELLS ? all : moved;
}

static const pyr_matches *coherent_matches(const pyr_matches *all)
{
    const struct point *similarities = all ? local_similarities(all) : NULL;
    pyr_matches *kept = similarities ? matches_new(all->a, all->b, all->count) : NULL;
    for (size_t i = 0; kept && i < all->count; i++) {
        size_t supporters = 0;
        for (size_t k = 0; k < all->count && supporters < FEWEST_SUPPORTERS; k++)
            supporters += supports(&all->list[i], similarities[i], &all->list[k], similarities[k]);
        if (supporters == FEWEST_SUPPORTERS)
            kept->list[kept->count++] = all->list[i];
    }
    return kept;
}

/* The first `most` keypoints of a view, as a list of another job. */
static const pyr_keypoints *first_keypoints(pyr_job *scratch, const struct view *view, size_t most)
{
    pyr_keypoints copy = view->keypoints;
    copy.job = scratch;
    return keypoints_first(&copy, most);
}

/* The keypoints of a view that the cameras put on another, or near it. */
static const pyr_keypoints *keypoints_in_overlap(pyr_job *scratch, const struct scene *scene,
                                                 size_t view, size_t other)
{
    const pyr_keypoints *all = &scene->views[view].keypoints;
    const struct camera *own = &scene->cameras[view], *target = &scene->cameras[other];
    pyr_keypoints *copy = keypoints_new(scratch, NULL);
    for (size_t i = 0; copy && i < all->count; i++)
        if (camera_sees(target, camera_ray(own, place_of(&all->list[i])),
                        -PREDICTION_MARGIN * camera_half_diagonal(target)))
            keypoints_append(copy, &all->list[i]);
    return keypoints_done(copy, 0);
}

size_t overlap_score(pyr_job *scratch, const struct view *a, const struct view *b)
{
    const pyr_matches *all = pyr_match(first_keypoints(scratch, a, QUICK_KEYPOINTS),
                                       first_keypoints(scratch, b, QUICK_KEYPOINTS), 0);
    const pyr_matches *matches = coherent_matches(without_stamps(all, a));
    return matches ? matches->count : 0;
}

static bool explains_overlap(const struct matrix *motion, const pyr_matches *all,
                             const struct view *b)
{
    size_t inside = 0, near = 0;
    for (size_t i = 0; i < all->count; i++) {
        const struct point to = matrix_apply(motion, place_of(all->list[i].a));
        inside += to.x >= 0 && to.y >= 0 && to.x < (double)b->width && to.y < (double)b->height;
        near += is_within(motion, &all->list[i], LOOSE_TOLERANCE * b->unit);
    }
    return (double)near > 6 + 0.22 * (double)inside;
}

static struct correspondence point_of(const struct pyr_match *match, double unit)
{
    const double blur = match->a->sigma * match->b->sigma / (SHARP_SIGMA * SHARP_SIGMA);
    return (struct correspondence){place_of(match->a), place_of(match->b),
                                   1 / (unit * unit + blur)};
}

/* The matches come in the keypoints' order, so the first of them are evenly spread. */
static void take_points(const struct scene *scene, struct view_pair *pair,
                        const pyr_matches *matches, const struct matrix *motion)
{
    const struct view *a = &scene->views[pair->a], *b = &scene->views[pair->b];
    const size_t count = min_size(matches->count, MOST_POINTS);
    pair->points = job_alloc(scene->job, count, sizeof *pair->points);
    if (!pair->points)
        return;
    size_t outliers = 0;
    for (size_t i = 0; i < count; i++) {
        const bool inlier = is_within(motion, &matches->list[i], TOLERANCE * b->unit);
        pair->points[inlier ? pair->inliers++ : count - ++outliers] =
            point_of(&matches->list[i], sqrt(a->unit * b->unit));
    }
    pair->count = count;
}

void verify_pair(pyr_job *scratch, const struct scene *scene, struct view_pair *pair)
{
    const struct view *a = &scene->views[pair->a], *b = &scene->views[pair->b];
    const pyr_matches *all =
        scene->cameras
            ? pyr_match(keypoints_in_overlap(scratch, scene, pair->a, pair->b),
                        keypoints_in_overlap(scratch, scene, pair->b, pair->a), 0)
            : pyr_match(first_keypoints(scratch, a, 0), first_keypoints(scratch, b, 0), 0);
    all = without_stamps(all, a);
    const pyr_matches *coherent = coherent_matches(all);
    if (!all || !coherent)
        return;
    /* The thin strip in which two tiles overlap may not fix a homography. */
    struct ransac_result fit;
    const bool found =
        ransac_fit(coherent, MOTION_HOMOGRAPHY, TOLERANCE * b->unit, &fit) ||
        (scene->flat && ransac_fit(coherent, MOTION_SIMILARITY, TOLERANCE * b->unit, &fit));
    if (found && explains_overlap(&fit.motion, all, b))
        take_points(scene, pair, coherent, &fit.motion);
}
