/*
 * Cameras are placed one by one along the maximum spanning tree of the pairs. Given one view's
 * camera, a pair fixes the other's. So one number is left, the first focal
 * length. It is found by search: first as the value at which rotations fit the pairs best, and
 * then, if a nearby value brings more pairs into agreement, as the one that closes a full turn.
 *
 * Scans are placed in the same way, with a turn, scale and shift in place of the rotation.
 */
#include "stitch/fit/fit.h"

/*
 * Two cameras at one spot see the same rays, so the second's focal length is the one at which its
 * rays spread as widely as the first's. Spread falls about as 1 / focal^2, which gives a
 * fixed-point iteration. The rotation aligns the two mean rays, and is then a least-squares turn
 * about them.
 */

enum { SCALE_STEPS = 4, POSE_POINTS = 24 };

/* A few points that two cameras see, with those of the known one, `from`, as `a`. */
struct pose_points {
    struct correspondence point[POSE_POINTS];
    size_t count;
};

/* The rays of some points, in axes whose z is their mean. */
struct ray_set {
    struct matrix facing; /* takes the world to those axes */
    struct vector rays[POSE_POINTS];
    double spread; /* their summed squared distance from z */
};

static struct ray_set ray_set_of(const struct camera *camera, const struct pose_points *sample,
                                 bool second)
{
    struct ray_set set = {0};
    struct vector sum = {0};
    for (size_t i = 0; i < sample->count; i++) {
        set.rays[i] = camera_ray(camera, second ? sample->point[i].b : sample->point[i].a);
        sum = vector_add_scaled(sum, 1, set.rays[i]);
    }
    set.facing = rotation_facing(vector_unit(sum), (struct vector){0, 1, 0});
    for (size_t i = 0; i < sample->count; i++) {
        set.rays[i] = rotate(&set.facing, set.rays[i]);
        set.spread += set.rays[i].x * set.rays[i].x + set.rays[i].y * set.rays[i].y;
    }
    return set;
}

/* Takes the focal length of `to` as given. */
static void fit_rotation(const struct camera *from, struct camera *to,
                         const struct pose_points *sample)
{
    to->rotation = matrix_identity();
    const struct ray_set a = ray_set_of(from, sample, false), b = ray_set_of(to, sample, true);
    struct vector sum = {0};
    for (size_t i = 0; i < sample->count; i++) {
        sum.x += b.rays[i].x * a.rays[i].x + b.rays[i].y * a.rays[i].y;
        sum.y += b.rays[i].x * a.rays[i].y - b.rays[i].y * a.rays[i].x;
    }
    const struct vector turn =
        sum.x != 0 || sum.y != 0 ? vector_unit(sum) : (struct vector){1, 0, 0};
    const struct matrix twist = {{turn.x, -turn.y, 0, turn.y, turn.x, 0, 0, 0, 1}};
    const struct matrix twisted = matrix_multiply(&twist, &b.facing);
    const struct matrix back = rotation_inverse(&a.facing);
    to->rotation = matrix_multiply(&back, &twisted);
}

static void fit_focal(const struct camera *from, struct camera *to,
                      const struct pose_points *sample)
{
    const double wanted = ray_set_of(from, sample, false).spread;
    to->focal = from->focal;
    for (int i = 0; i < SCALE_STEPS && wanted > 0; i++)
        to->focal *= fmin(fmax(sqrt(ray_set_of(to, sample, true).spread / wanted), 0.5), 2);
}

/*
 * For scans, in place of both: a turn and a position. As complex numbers,
 * b - centre = shift + m w, where w is the point's place on the original.
 */
static void fit_scan(const struct camera *from, struct camera *to, const struct pose_points *sample)
{
    struct correspondence list[POSE_POINTS];
    const struct point centre = camera_centre(to);
    for (size_t i = 0; i < sample->count; i++) {
        const struct vector ray = camera_ray(from, sample->point[i].a);
        list[i] = (struct correspondence){
            {from->focal * ray.x / ray.z, from->focal * ray.y / ray.z},
            {sample->point[i].b.x - centre.x, sample->point[i].b.y - centre.y},
            1};
    }
    struct matrix motion = matrix_identity();
    motion_refit(motion_model(MOTION_SIMILARITY), list, sample->count, &motion);
    const struct vector turn = vector_unit((struct vector){motion.m[0], motion.m[3], 0});
    const double distance = 1 / fmax(turn.x * motion.m[0] + turn.y * motion.m[3], 1e-3);
    to->rotation = (struct matrix){{turn.x, turn.y, 0, -turn.y, turn.x, 0, 0, 0, 1}};
    to->position =
        vector_add_scaled((struct vector){0, 0, 1 - distance}, -distance / to->focal,
                          rotate(&to->rotation, (struct vector){motion.m[2], motion.m[5], 0}));
}

#define SAME_ZOOM 0.04       /* focal lengths that differ by a smaller share are one */
#define SAME_STATED_ZOOM 0.1 /* likewise for fisheyes; or by EXIF, which omits a digital zoom */
#define SHORTEST 0.15        /* focal length, in longer sides: a view of 147 degrees */
#define LONGEST 40.0         /* and of 1.4 degrees */
#define COARSE_STEP 1.06
#define FINE_STEP 1.004
#define CLOSING_RANGE 1.6  /* the factor by which distortion may mislead the first search */
#define FISHEYE_FOCAL 0.45 /* in longer sides: the likeliest */
#define CIRCLE_MARGIN 2.0  /* samples of the thumbnail, within which an image circle fades */

/* Some of a pair's inliers, evenly taken. */
static struct pose_points sample_points(struct tree_edge edge)
{
    struct pose_points sample = {.count = min_size(edge.pair->inliers, POSE_POINTS)};
    for (size_t i = 0; i < sample.count; i++) {
        const struct correspondence p = edge.pair->points[i * edge.pair->inliers / sample.count];
        sample.point[i] =
            edge.from == edge.pair->a ? p : (struct correspondence){p.b, p.a, p.weight};
    }
    return sample;
}

struct camera plain_camera(const struct view *view, double focal)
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
           fabs(ratio - 1) < (stated || scene->cameras[first].lens == LENS_FISHEYE
                                  ? SAME_STATED_ZOOM
                                  : SAME_ZOOM);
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

/* Each camera keeps its lens. */
static void place_cameras(struct scene *scene, const struct tree_edge *tree, double focal)
{
    scene->cameras[0].focal = focal;
    for (size_t i = 0; i + 1 < scene->count; i++) {
        const struct pose_points sample = sample_points(tree[i]);
        const size_t view = tree[i].to;
        const struct camera *from = &scene->cameras[tree[i].from];
        struct camera *to = &scene->cameras[view];
        to->focal = focal;
        if (!scene->options.flat)
            fit_focal(from, to, &sample);
        scene->priors[view].lens = scene->options.flat ? 0 : lens_for(scene, tree, i);
        to->focal = scene->cameras[scene->priors[view].lens].focal;
        (scene->options.flat ? fit_scan : fit_rotation)(from, to, &sample);
    }
}

bool pair_agrees(const struct scene *scene, const struct view_pair *pair, double share)
{
    const struct camera *a = &scene->cameras[pair->a], *b = &scene->cameras[pair->b];
    const double limit = share * camera_half_diagonal(b);
    const struct pose_points sample = sample_points((struct tree_edge){pair, pair->a, pair->b});
    size_t near = 0;
    for (size_t i = 0; i < sample.count; i++)
        near +=
            bundle_squared_error(a, b, &sample.point[i]) < sample.point[i].weight * limit * limit;
    return 2 * near > sample.count;
}

/* Prim's algorithm, from view 0. A pair's strength is its number of inliers. */
const struct tree_edge *spanning_tree(const struct scene *scene)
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
        const struct pose_points sample = sample_points(tree[i]);
        const struct camera *from = &scene->cameras[tree[i].from];
        struct camera to = scene->cameras[tree[i].to];
        fit_focal(from, &to, &sample);
        fit_rotation(from, &to, &sample);
        double error = 0.05; /* no keypoint is placed better */
        for (size_t k = 0; k < sample.count; k++)
            error += bundle_squared_error(from, &to, &sample.point[k]) / (double)sample.count;
        sum += log(error);
    }
    return sum / (double)(scene->count - 1);
}

/* Where the pairs cannot tell, EXIF decides; failing that, a normal lens is likeliest. */
static double best_fitting_focal(struct scene *scene, const struct tree_edge *tree, double side)
{
    const bool fisheye = scene->cameras[0].lens == LENS_FISHEYE;
    const double stated = fisheye ? 0 : scene->views[0].stated_focal;
    const double expected = stated > 0 ? stated : fisheye ? FISHEYE_FOCAL * side : side;
    const double prior_weight = stated > 0 ? 1 : 0.05;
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
        count += pair_agrees(scene, &scene->pairs[p], ROUGHLY);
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

/* The radius of a fisheye's image circle: the greatest that is lit in any view of the same size. */
static double image_circle(const struct scene *scene, const struct view *view)
{
    double radius = 0;
    for (const struct view *v = scene->views; v < scene->views + scene->count; v++)
        if (v->width + v->height == view->width + view->height)
            radius = fmax(radius, v->lit_radius > 0 ? v->lit_radius : INFINITY);
    return isfinite(radius) ? radius - CIRCLE_MARGIN * view->thumbnail.sampling.step : 0;
}

bool find_initial_cameras(struct scene *scene, enum lens_kind lens)
{
    scene->cameras = job_alloc(scene->job, scene->count, sizeof *scene->cameras);
    scene->priors = job_alloc(scene->job, scene->count, sizeof *scene->priors);
    const struct tree_edge *tree = spanning_tree(scene);
    if (!scene->cameras || !scene->priors || !tree)
        return false;
    for (size_t i = 0; i < scene->count; i++) {
        scene->cameras[i] = plain_camera(&scene->views[i], 1);
        scene->cameras[i].lens = lens;
        if (lens == LENS_FISHEYE && scene->views[i].lit_radius > 0)
            scene->cameras[i].image_circle = image_circle(scene, &scene->views[i]);
    }
    const struct view *first = &scene->views[0];
    const double side = (double)max_size(first->width, first->height);
    place_cameras(scene, tree,
                  scene->options.flat
                      ? (first->stated_focal > 0 ? first->stated_focal : side)
                      : closing_focal(scene, tree, best_fitting_focal(scene, tree, side)));
    rename_lenses(scene);
    return true;
}
