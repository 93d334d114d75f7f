/*
 * Matches pass three tests, each costlier than the one before:
 *
 *  1. They are coherent (matches.c). Chance matches seldom are, so unrelated views stop here.
 *  2. RANSAC finds a homography, whose inliers become the pair's.
 *  3. The pixels must bear it out, all over the overlap (testimony.c).
 *
 * The matches may hold several motions. They are tried in turn until one is convincing, and the
 * best borne out wins. The land is asked before the sky. Matches that have not moved may be on a
 * date stamp or a toolbar, so they are kept apart, and count only if they are all over the picture.
 *
 * Coherent matches near the homography are kept too: a lens or parallax may explain them.
 */
#include "geometry/ransac.h"
#include "stitch/match/match.h"

/* In pixels of the reduced pictures. */
#define TOLERANCE 2.5
#define FLAT_TOLERANCE 12.0 /* of a match that is near, on a flat original */
#define SHARP_SIGMA 4.0     /* larger keypoints are placed less exactly */

#define NEAR_SHARE 0.12       /* of the longer side */
#define PREDICTION_MARGIN 0.1 /* of the half diagonal */
#define SLOPE_PRIOR 0.03
#define CONVINCING 0.7       /* the weight of the testimony, for each window */
#define STILL_CONVINCING 0.4 /* the least, for a motion that an overlay could feign */

enum { FEWEST_INLIERS = 4, MOTIONS = 4, MOST_FOR_RANSAC = 250 };
enum { FEWEST_ON_LAND = 20, FEWEST_FOR_RIVAL = 12, FEWEST_ON_OVERLAY = 3 }; /* matches */
enum { FEWEST_WINDOWS = 6 };                                                /* for a verdict */
enum { MOST_POINTS = 1000, FEWEST_POINTS = 60, POINTS_BY_VIEWS = 48000 };   /* kept of a pair */

/* ---- Motions, and the choice between them ---- */

struct pair_motion {
    struct matrix matrix;
    const pyr_matches *near;      /* NULL if there is no motion */
    double miss, weight, windows; /* of its testimony */
};

struct pair_trial {
    const struct scene *scene;
    const struct view *a, *b;
    const pyr_matches *coherent;
    bool has_overlay;
    struct pair_motion best;
};

/*
 * The homography, plus an affine fit to how far the nearest matches lie from it (moving least
 * squares). That follows a fisheye's distortion, and parallax.
 */
static bool motion_near_matches(const struct view_mapping *mapping, struct point pixel,
                                struct local_motion *local)
{
    const struct pair_motion *motion = mapping->context;
    const pyr_matches *near = motion->near;
    const size_t step = ceil_div(near->count, MOST_FOR_RANSAC);
    const double unit = 2 * WINDOW_SAMPLES * mapping->a->detail.sampling.step;
    /* The priors: far from all matches the homography holds, and a slope needs several of them. */
    struct matrix moments = {{[8] = 1e-7}};
    struct vector by_x = {0}, by_y = {0};
    for (size_t i = 0; i < near->count; i += step) {
        const struct pyr_match *m = &near->list[i];
        const struct vector d = {(m->a->x - pixel.x) / unit, (m->a->y - pixel.y) / unit, 1};
        const double closeness = 1 / vector_dot(d, d), w = closeness * closeness * closeness;
        const struct point to = matrix_apply(&motion->matrix, place_of(m->a));
        const double terms[] = {d.x, d.y, 1};
        for (size_t e = 0; e < COUNT(moments.m); e++)
            moments.m[e] += w * terms[e / 3] * terms[e % 3];
        by_x = vector_add_scaled(by_x, w * (m->b->x - to.x), d);
        by_y = vector_add_scaled(by_y, w * (m->b->y - to.y), d);
    }
    moments.m[0] += SLOPE_PRIOR * moments.m[8];
    moments.m[4] += SLOPE_PRIOR * moments.m[8];
    if (!matrix_invert(&moments, &moments))
        return false;
    const struct vector u = rotate(&moments, by_x), v = rotate(&moments, by_y);
    const struct point to = matrix_apply(&motion->matrix, pixel);
    const struct jacobian j = matrix_jacobian(&motion->matrix, pixel);
    *local = (struct local_motion){
        {to.x + u.z, to.y + v.z},
        {j.ux + u.x / unit, j.uy + u.y / unit, j.vx + v.x / unit, j.vy + v.y / unit}};
    return j.ux * j.vy > j.uy * j.vx;
}

static bool find_motion(const struct pair_trial *trial, const pyr_matches *matches,
                        struct pair_motion *motion)
{
    const struct view *b = trial->b;
    const bool flat = trial->scene->options.flat;
    pyr_matches first = *matches; /* they are evenly spread */
    first.count = min_size(first.count, MOST_FOR_RANSAC);
    matches = &first;
    struct ransac_result fit;
    /* The thin strip in which two tiles overlap may not fix a homography. */
    if (!ransac_fit(matches, MOTION_HOMOGRAPHY, TOLERANCE * b->unit, &fit) &&
        !(flat && ransac_fit(matches, MOTION_SIMILARITY, TOLERANCE * b->unit, &fit)))
        return false;
    const double near =
        flat ? FLAT_TOLERANCE * b->unit : NEAR_SHARE * (double)max_size(b->width, b->height);
    *motion = (struct pair_motion){fit.motion,
                                   .near = matches_by_motion(trial->coherent, NEAR_IT, &fit.motion,
                                                             fmax(near, TOLERANCE * b->unit))};
    return motion->near;
}

/* Cameras know the lens, and so tell better than a homography where the rest of the overlap lies.
 */
static bool cameras_follow(const struct pair_trial *trial, const struct pair_motion *motion)
{
    const struct scene *scene = trial->scene;
    const double limit = FLAT_TOLERANCE * trial->b->unit;
    size_t followed = 0;
    for (const struct pyr_match *m = motion->near->list;
         m < motion->near->list + motion->near->count; m++) {
        struct point to;
        followed += view_transfer(scene, (size_t)(trial->a - scene->views),
                                  (size_t)(trial->b - scene->views), place_of(m->a), &to) &&
                    squared_distance(to, place_of(m->b)) < limit * limit;
    }
    return 2 * followed > motion->near->count;
}

/*
 * What speaks against a motion counts more than the size of its overlap. The lines of a table or a
 * log are so much alike that only the exactness of the true motion tells it.
 */
static bool is_better(const struct pair_motion *motion, const struct pair_motion *best, bool flat)
{
    if (!best->near)
        return true;
    if (flat &&
        (is_far_closer(motion->miss, best->miss) || is_far_closer(best->miss, motion->miss)))
        return motion->miss < best->miss;
    return 2 * motion->weight - motion->windows > 2 * best->weight - best->windows;
}

/* Keeps a motion if it is the best so far. Returns whether it is so good that no rival matters. */
static bool weigh_motion(struct pair_trial *trial, struct pair_motion motion, double least_share)
{
    struct view_mapping mapping = {trial->a,
                                   trial->b,
                                   motion_near_matches,
                                   &motion,
                                   .support = EMPTY_BOUNDS,
                                   .has_overlay = trial->has_overlay};
    const struct scene *scene = trial->scene;
    for (size_t i = 0; i < motion.near->count; i++)
        mapping.support = bounds_with_point(mapping.support, place_of(motion.near->list[i].a));
    struct testimony t = testimony_of(&mapping);
    if (scene->cameras && testimony_weight(t, scene->options.flat) <= 0 &&
        cameras_follow(trial, &motion)) {
        const struct view_mapping fitted = mapping_of_fit(scene, (size_t)(trial->a - scene->views),
                                                          (size_t)(trial->b - scene->views));
        t = testimony_of(&fitted);
    }
    motion.weight = testimony_weight(t, trial->scene->options.flat);
    motion.windows = testimony_count(t);
    motion.miss = motion.windows < FEWEST_WINDOWS ? 1 : t.miss;
    const bool holds = motion.windows < FEWEST_WINDOWS
                           ? least_share == 0
                           : motion.weight > least_share * motion.windows;
    if (holds && is_better(&motion, &trial->best, scene->options.flat))
        trial->best = motion;
    return holds && motion.weight > CONVINCING * fmax(motion.windows, FEWEST_WINDOWS) &&
           (!scene->options.flat || motion.miss < EXACT_MISS);
}

static bool try_land(struct pair_trial *trial, const pyr_matches *moved)
{
    const pyr_matches *land = matches_on_land(moved, trial->a, NULL, 0);
    struct pair_motion motion;
    if (!land || land->count < FEWEST_ON_LAND || land->count == moved->count ||
        !find_motion(trial, land, &motion))
        return false;
    weigh_motion(trial, motion, 0);
    if (trial->best.near)
        trial->best.near =
            matches_on_land(motion.near, trial->a, &motion.matrix, TOLERANCE * trial->b->unit);
    return trial->best.near;
}

static void try_motions(struct pair_trial *trial, const pyr_matches *all)
{
    const struct matrix none = matrix_identity();
    const double tolerance = TOLERANCE * trial->b->unit;
    const pyr_matches *still = matches_by_motion(all, NEAR_IT, &none, tolerance);
    const pyr_matches *moved =
        coherent_matches(matches_by_motion(all, FAR_FROM_IT, &none, tolerance));
    struct pair_motion motion;
    if (!still || !moved)
        return;
    if (are_all_over(still, trial->a)) {
        trial->coherent = coherent_matches(all);
        if (find_motion(trial, still, &motion) && weigh_motion(trial, motion, STILL_CONVINCING))
            return;
    }
    trial->coherent = moved;
    trial->has_overlay = still->count >= FEWEST_ON_OVERLAY;
    if (!trial->scene->options.flat && !trial->best.near && try_land(trial, moved))
        return;
    for (size_t i = 0; i < MOTIONS && moved && (!i || moved->count >= FEWEST_FOR_RIVAL); i++) {
        if (!find_motion(trial, moved, &motion) || weigh_motion(trial, motion, 0))
            return;
        moved =
            matches_by_motion(moved, FAR_FROM_IT, &motion.matrix, FLAT_TOLERANCE * trial->b->unit);
    }
}

/* ---- A pair's keypoints and points ---- */

/* As a list of another job: all, or those that the cameras put on another view or near it. */
static const pyr_keypoints *keypoints_to_match(pyr_job *scratch, const struct scene *scene,
                                               size_t view, size_t other)
{
    pyr_keypoints all = scene->views[view].keypoints;
    all.job = scratch;
    if (!scene->cameras)
        return keypoints_first(&all, 0);
    const struct camera *own = &scene->cameras[view], *target = &scene->cameras[other];
    pyr_keypoints *copy = keypoints_new(scratch, NULL);
    for (size_t i = 0; copy && i < all.count; i++)
        if (camera_sees(target, camera_ray(own, place_of(&all.list[i])),
                        -PREDICTION_MARGIN * camera_half_diagonal(target)))
            keypoints_append(copy, &all.list[i]);
    return keypoints_done(copy, 0);
}

static struct correspondence point_of(const struct pyr_match *match, double unit)
{
    const double blur = match->a->sigma * match->b->sigma / (SHARP_SIGMA * SHARP_SIGMA);
    return (struct correspondence){place_of(match->a), place_of(match->b),
                                   1 / (unit * unit + blur)};
}

/* The matches come in the keypoints' order, so the first of them are evenly spread. */
static void take_points(const struct pair_trial *trial, struct view_pair *pair)
{
    const struct pair_motion *motion = &trial->best;
    const double unit = sqrt(trial->a->unit * trial->b->unit),
                 distance = TOLERANCE * trial->b->unit;
    const pyr_matches *in = matches_by_motion(motion->near, NEAR_IT, &motion->matrix, distance);
    const pyr_matches *out =
        matches_by_motion(motion->near, FAR_FROM_IT, &motion->matrix, distance);
    if (!in || !out || in->count < FEWEST_INLIERS)
        return;
    const size_t most =
        min_size(max_size(POINTS_BY_VIEWS / trial->scene->count, FEWEST_POINTS), MOST_POINTS);
    const size_t count = min_size(in->count + out->count, most);
    pair->points = job_alloc(trial->scene->job, count, sizeof *pair->points);
    if (!pair->points)
        return;
    pair->inliers = min_size(in->count, count - min_size(out->count, count / 2));
    pair->count = count;
    pair->miss = motion->miss;
    for (size_t i = 0; i < count; i++)
        pair->points[i] =
            point_of(i < pair->inliers ? &in->list[i] : &out->list[i - pair->inliers], unit);
}

void verify_pair(pyr_job *scratch, const struct scene *scene, struct view_pair *pair)
{
    struct pair_trial trial = {scene, &scene->views[pair->a], .b = &scene->views[pair->b]};
    try_motions(&trial, pyr_match(keypoints_to_match(scratch, scene, pair->a, pair->b),
                                  keypoints_to_match(scratch, scene, pair->b, pair->a), 0));
    if (trial.best.near)
        take_points(&trial, pair);
}
