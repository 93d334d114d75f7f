/*
 * Cameras are placed one by one along the maximum spanning tree of the pairs. Given one view's
 * camera, a pair fixes the other's (relative_pose.c). So one number is left, the first focal
 * length. It is found by search: first as the value at which rotations fit the pairs best, and
 * then, if a nearby value brings more pairs into agreement, as the one that closes a full turn.
 *
 * Scans are placed in the same way, with a turn, scale and shift in place of the rotation.
 */
#include "stitch/scene.h"

#define SAME_ZOOM 0.04       /* focal lengths that differ by a smaller share are one */
#define SAME_STATED_ZOOM 0.1 /* likewise, if EXIF says so; it may omit a digital zoom */
#define AGREEMENT 0.5        /* of the half diagonal */
#define SHORTEST 0.2         /* focal length, in longer sides: a view of 136 degrees */
#define LONGEST 40.0         /* and of 1.4 degrees */
#define COARSE_STEP 1.06
#define FINE_STEP 1.004
#define CLOSING_RANGE 1.6 /* the factor by which distortion may mislead the first search */
#define FLAT_FOCAL 4.0    /* in longer sides; any value would serve */

/* An edge of the tree, from a view that is placed to one that is not. */
struct tree_edge {
    const struct view_pair *pair;
    size_t from, to;
};

/* A few of a pair's inliers, with those of the view `from` as `a`. Returns how many. */
static size_t sample_points(struct tree_edge edge, struct correspondence sample[POSE_POINTS])
{
    const size_t count = min_size(edge.pair->inliers, POSE_POINTS);
    for (size_t i = 0; i < count; i++) {
        const struct correspondence p = edge.pair->points[i * edge.pair->inliers / count];
        sample[i] = edge.from == edge.pair->a ? p : (struct correspondence){p.b, p.a, p.weight};
    }
    return count;
}

static struct camera plain_camera(const struct view *view, double focal)
{
    return (struct camera){.width = view->width,
                           .height = view->height,
                           .rotation = matrix_identity(),
                           .focal = focal};
}

/* Whether two views have one lens at one zoom, given the focal lengths that their pairs suggest. */
static bool share_lens(const struct scene *scene, size_t first, size_t second)
{
    const struct view *a = &scene->views[first], *b = &scene->views[second];
    const bool stated = a->millimetres > 0 && b->millimetres > 0;
    const double ratio = scene->cameras[first].focal / scene->cameras[second].focal;
    return min_size(a->width, a->height) == min_size(b->width, b->height) &&
           max_size(a->width, a->height) == max_size(b->width, b->height) &&
           (!stated || a->millimetres == b->millimetres) &&
           fabs(ratio - 1) < (stated ? SAME_STATED_ZOOM : SAME_ZOOM);
}

/* The lens of an edge's new view: that of a view which is placed already, or else its own. */
static size_t lens_for(const struct scene *scene, const struct tree_edge *tree, size_t placed)
{
    const size_t view = tree[placed].to;
    for (size_t i = placed + 1; i--;) {
        const size_t other = tree[i].from;
        if (share_lens(scene, view, other))
            return scene->priors[other].lens;
    }
    return view;
}

static void place_cameras(struct scene *scene, const struct tree_edge *tree, double focal)
{
    scene->cameras[0] = plain_camera(&scene->views[0], focal);
    for (size_t i = 0; i + 1 < scene->count; i++) {
        struct correspondence sample[POSE_POINTS];
        const size_t count = sample_points(tree[i], sample), view = tree[i].to;
        const struct camera *from = &scene->cameras[tree[i].from];
        struct camera *to = &scene->cameras[view];
        *to = plain_camera(&scene->views[view], from->focal);
        if (scene->flat) {
            fit_scan(from, to, sample, count);
            scene->priors[view].lens = view;
        } else {
            fit_focal(from, to, sample, count);
            scene->priors[view].lens = lens_for(scene, tree, i);
            to->focal = scene->cameras[scene->priors[view].lens].focal;
            fit_rotation(from, to, sample, count);
        }
    }
}

bool pair_roughly_agrees(const struct scene *scene, const struct view_pair *pair)
{
    const struct camera *a = &scene->cameras[pair->a], *b = &scene->cameras[pair->b];
    const double limit = AGREEMENT * camera_half_diagonal(b);
    struct correspondence sample[POSE_POINTS];
    const size_t count = sample_points((struct tree_edge){pair, pair->a, pair->b}, sample);
    size_t near = 0;
    for (size_t i = 0; i < count; i++)
        near += bundle_squared_error(a, b, &sample[i]) < sample[i].weight * limit * limit;
    return 2 * near > count;
}

/* Prim's algorithm, from view 0. A pair's strength is its number of inliers. */
static const struct tree_edge *spanning_tree(const struct scene *scene)
{
    struct tree_edge *tree = job_alloc(scene->job, scene->count, sizeof *tree);
    bool *placed = job_alloc(scene->job, scene->count, sizeof *placed);
    if (!tree || !placed)
        return NULL;
    placed[0] = true;
    for (struct tree_edge *next = tree; next + 1 < tree + scene->count; next++) {
        for (const struct view_pair *p = scene->pairs; p < scene->pairs + scene->pair_count; p++)
            if (placed[p->a] != placed[p->b] && (!next->pair || p->inliers > next->pair->inliers))
                *next = placed[p->a] ? (struct tree_edge){p, p->a, p->b}
                                     : (struct tree_edge){p, p->b, p->a};
        placed[next->to] = true;
    }
    return tree;
}

/* The mean logarithm of the squared error of each edge, when it has a focal length of its own. */
static double mean_log_error(const struct scene *scene, const struct tree_edge *tree)
{
    double sum = 0;
    for (size_t i = 0; i + 1 < scene->count; i++) {
        struct correspondence sample[POSE_POINTS];
        const size_t count = sample_points(tree[i], sample);
        const struct camera *from = &scene->cameras[tree[i].from];
        struct camera to = scene->cameras[tree[i].to];
        fit_focal(from, &to, sample, count);
        fit_rotation(from, &to, sample, count);
        double error = 0.05; /* no keypoint is placed better */
        for (size_t k = 0; k < count; k++)
            error += bundle_squared_error(from, &to, &sample[k]) / (double)count;
        sum += log(error);
    }
    return sum / (double)(scene->count - 1);
}

/* Where the pairs cannot tell, EXIF decides; failing that, a normal lens is likeliest. */
static double best_fitting_focal(struct scene *scene, const struct tree_edge *tree, double side)
{
    const double stated = scene->views[0].stated_focal;
    const double expected = stated > 0 ? stated : side, prior_weight = stated > 0 ? 1 : 0.05;
    double best = expected, least = INFINITY;
    for (int i = 0; SHORTEST * pow(COARSE_STEP, i) < LONGEST; i++) {
        const double focal = side * SHORTEST * pow(COARSE_STEP, i);
        place_cameras(scene, tree, focal);
        const double cost =
            mean_log_error(scene, tree) + prior_weight * fabs(log(focal / expected));
        if (cost < least) {
            least = cost;
            best = focal;
        }
    }
    return best;
}

static size_t agreeing_pairs(struct scene *scene, const struct tree_edge *tree, double focal)
{
    place_cameras(scene, tree, focal);
    size_t count = 0;
    for (size_t p = 0; p < scene->pair_count; p++)
        count += pair_roughly_agrees(scene, &scene->pairs[p]);
    return count;
}

/* The middle of the range in which the most pairs agree, if those are more than do now. */
static double closing_focal(struct scene *scene, const struct tree_edge *tree, double focal)
{
    const size_t now = agreeing_pairs(scene, tree, focal);
    size_t most = now;
    double low = focal, high = focal, trial = focal / CLOSING_RANGE;
    while (now < scene->pair_count && trial < focal * CLOSING_RANGE) {
        const size_t count = agreeing_pairs(scene, tree, trial);
        if (count > most)
            low = trial;
        if (count >= most && count > now)
            high = trial;
        most = max_size(most, count);
        trial *= FINE_STEP;
    }
    return (low + high) / 2;
}

/* Names each lens by its lowest-numbered view. */
static void rename_lenses(const struct scene *scene)
{
    for (size_t i = 0; i < scene->count; i++) {
        const size_t lens = scene->priors[i].lens;
        for (size_t k = i; lens > i && k < scene->count; k++)
            if (scene->priors[k].lens == lens)
                scene->priors[k].lens = i;
    }
}

bool find_initial_cameras(struct scene *scene)
{
    scene->cameras = job_alloc(scene->job, scene->count, sizeof *scene->cameras);
    scene->priors = job_alloc(scene->job, scene->count, sizeof *scene->priors);
    const struct tree_edge *tree = spanning_tree(scene);
    if (!scene->cameras || !scene->priors || !tree)
        return false;
    const double side = (double)max_size(scene->views[0].width, scene->views[0].height);
    place_cameras(scene, tree,
                  scene->flat ? FLAT_FOCAL * side
                              : closing_focal(scene, tree, best_fitting_focal(scene, tree, side)));
    rename_lenses(scene);
    return true;
}
