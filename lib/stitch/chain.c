/*
 * Cameras are chained along the spanning tree of the strongest pairs. Given one view's camera, a
 * pair fixes the other's: the focal length for which its rays spread equally wide, and the rotation
 * that lays them on the first view's. So one number is left, the first focal length. It is found by
 * search: first as the value at which rotations fit the pairs best, and then, if a nearby value
 * brings more pairs into agreement, as the one that closes a full turn.
 *
 * Scans are chained in the same way, with a turn, scale and shift in place of the rotation.
 */
#include "stitch/chain.h"

#define SAME_ZOOM 0.04       /* focal lengths that differ by a smaller share are one */
#define SAME_STATED_ZOOM 0.1 /* likewise, if EXIF says so; it may not tell of a digital zoom */
#define AGREEMENT 0.5        /* of the half diagonal */
#define SHORTEST 0.2         /* focal length, in longer sides: a view of 136 degrees */
#define LONGEST 40.0         /* and of 1.4 degrees */
#define COARSE_STEP 1.06
#define FINE_STEP 1.004
#define CLOSING_RANGE 1.6 /* the factor by which distortion may mislead the first search */
#define FLAT_FOCAL 4.0    /* in longer sides; any value would serve */

enum { SAMPLES = 24, SCALE_STEPS = 4 };

/* An edge of the tree, from a view that is placed to one that is not. */
struct branch {
    const struct view_pair *pair;
    size_t from, to;
};

/* A few of a pair's inliers, with those of the view `from` as `a`. Returns how many. */
static size_t sample_points(struct branch branch, struct correspondence sample[SAMPLES])
{
    const size_t count = min_size(branch.pair->inliers, SAMPLES);
    for (size_t i = 0; i < count; i++) {
        const struct correspondence p = branch.pair->points[i * branch.pair->inliers / count];
        sample[i] = branch.from == branch.pair->a ? p : (struct correspondence){p.b, p.a, p.weight};
    }
    return count;
}

/* The rays of some points, in axes whose z is their mean. */
struct bunch {
    struct matrix facing; /* takes the world to those axes */
    struct vector rays[SAMPLES];
    double spread; /* their summed squared distance from z */
};

static struct bunch bunch_of(const struct camera *camera, const struct correspondence *sample,
                             size_t count, bool second)
{
    struct bunch bunch = {0};
    struct vector sum = {0};
    for (size_t i = 0; i < count; i++) {
        bunch.rays[i] = camera_ray(camera, second ? sample[i].b : sample[i].a);
        sum = vector_add_scaled(sum, 1, bunch.rays[i]);
    }
    bunch.facing = rotation_facing(vector_unit(sum), (struct vector){0, 1, 0});
    for (size_t i = 0; i < count; i++) {
        bunch.rays[i] = rotate(&bunch.facing, bunch.rays[i]);
        bunch.spread += bunch.rays[i].x * bunch.rays[i].x + bunch.rays[i].y * bunch.rays[i].y;
    }
    return bunch;
}

/* Turns the second camera so that the mean rays coincide, and then about them to fit the rest. */
static void fit_rotation(const struct camera *from, struct camera *to,
                         const struct correspondence *sample, size_t count)
{
    to->rotation = matrix_identity();
    const struct bunch a = bunch_of(from, sample, count, false),
                       b = bunch_of(to, sample, count, true);
    struct vector sum = {0};
    for (size_t i = 0; i < count; i++) {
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
                      const struct correspondence *sample, size_t count)
{
    const double wanted = bunch_of(from, sample, count, false).spread;
    to->focal = from->focal;
    for (int i = 0; i < SCALE_STEPS && wanted > 0; i++)
        to->focal *= fmin(fmax(sqrt(bunch_of(to, sample, count, true).spread / wanted), 0.5), 2);
}

/* As complex numbers, b - centre = shift + m w, where w is the point's place on the original. */
static void fit_scan(const struct camera *from, struct camera *to,
                     const struct correspondence *sample, size_t count)
{
    struct correspondence list[SAMPLES];
    const struct point centre = camera_centre(to);
    for (size_t i = 0; i < count; i++) {
        const struct vector ray = camera_ray(from, sample[i].a);
        list[i] =
            (struct correspondence){{from->focal * ray.x / ray.z, from->focal * ray.y / ray.z},
                                    {sample[i].b.x - centre.x, sample[i].b.y - centre.y},
                                    1};
    }
    struct matrix motion = matrix_identity();
    motion_model(MOTION_SIMILARITY)->fit_weighted(list, count, &motion);
    const struct vector turn = vector_unit((struct vector){motion.m[0], motion.m[3], 0});
    to->focal = from->focal * (turn.x * motion.m[0] + turn.y * motion.m[3]);
    to->rotation = (struct matrix){{turn.x, turn.y, 0, -turn.y, turn.x, 0, 0, 0, 1}};
    to->shift = (struct point){motion.m[2], motion.m[5]};
}

static struct camera plain_camera(const struct view *view, double focal)
{
    return (struct camera){.width = view->width,
                           .height = view->height,
                           .rotation = matrix_identity(),
                           .focal = focal};
}

/* Whether two views have one lens at one zoom, given the focal lengths that their pairs suggest. */
static bool share_lens(const struct survey *survey, size_t first, size_t second)
{
    const struct view *a = &survey->views[first], *b = &survey->views[second];
    const bool stated = a->millimetres > 0 && b->millimetres > 0;
    const double ratio = survey->cameras[first].focal / survey->cameras[second].focal;
    return min_size(a->width, a->height) == min_size(b->width, b->height) &&
           max_size(a->width, a->height) == max_size(b->width, b->height) &&
           (!stated || a->millimetres == b->millimetres) &&
           fabs(ratio - 1) < (stated ? SAME_STATED_ZOOM : SAME_ZOOM);
}

/* The lens of a branch's new view: that of a view which is placed already, or else its own. */
static size_t lens_for(const struct survey *survey, const struct branch *tree, size_t placed)
{
    const size_t view = tree[placed].to;
    for (size_t i = placed + 1; i--;) {
        const size_t other = tree[i].from;
        if (share_lens(survey, view, other))
            return survey->priors[other].lens;
    }
    return view;
}

static void place_cameras(struct survey *survey, const struct branch *tree, double focal)
{
    survey->cameras[0] = plain_camera(&survey->views[0], focal);
    for (size_t i = 0; i + 1 < survey->count; i++) {
        struct correspondence sample[SAMPLES];
        const size_t count = sample_points(tree[i], sample), view = tree[i].to;
        const struct camera *from = &survey->cameras[tree[i].from];
        struct camera *to = &survey->cameras[view];
        *to = plain_camera(&survey->views[view], from->focal);
        if (survey->flat) {
            fit_scan(from, to, sample, count);
            survey->priors[view].lens = view;
        } else {
            fit_focal(from, to, sample, count);
            survey->priors[view].lens = lens_for(survey, tree, i);
            to->focal = survey->cameras[survey->priors[view].lens].focal;
            fit_rotation(from, to, sample, count);
        }
    }
}

bool pair_roughly_agrees(const struct survey *survey, const struct view_pair *pair)
{
    const struct camera *a = &survey->cameras[pair->a], *b = &survey->cameras[pair->b];
    const double limit = AGREEMENT * camera_half_diagonal(b);
    struct correspondence sample[SAMPLES];
    const size_t count = sample_points((struct branch){pair, pair->a, pair->b}, sample);
    size_t near = 0;
    for (size_t i = 0; i < count; i++)
        near += bundle_squared_error(a, b, &sample[i]) < sample[i].weight * limit * limit;
    return 2 * near > count;
}

/* Prim's algorithm, from view 0. A pair's strength is its number of inliers. */
static const struct branch *spanning_tree(const struct survey *survey)
{
    struct branch *tree = job_alloc(survey->job, survey->count, sizeof *tree);
    bool *placed = job_alloc(survey->job, survey->count, sizeof *placed);
    if (!tree || !placed)
        return NULL;
    placed[0] = true;
    for (struct branch *next = tree; next + 1 < tree + survey->count; next++) {
        for (const struct view_pair *p = survey->pairs; p < survey->pairs + survey->pair_count; p++)
            if (placed[p->a] != placed[p->b] && (!next->pair || p->inliers > next->pair->inliers))
                *next =
                    placed[p->a] ? (struct branch){p, p->a, p->b} : (struct branch){p, p->b, p->a};
        placed[next->to] = true;
    }
    return tree;
}

/* The mean logarithm of the squared error of each branch, when it has a focal length of its own. */
static double misfit(const struct survey *survey, const struct branch *tree)
{
    double sum = 0;
    for (size_t i = 0; i + 1 < survey->count; i++) {
        struct correspondence sample[SAMPLES];
        const size_t count = sample_points(tree[i], sample);
        const struct camera *from = &survey->cameras[tree[i].from];
        struct camera to = survey->cameras[tree[i].to];
        fit_focal(from, &to, sample, count);
        fit_rotation(from, &to, sample, count);
        double error = 0.05; /* no keypoint is placed better */
        for (size_t k = 0; k < count; k++)
            error += bundle_squared_error(from, &to, &sample[k]) / (double)count;
        sum += log(error);
    }
    return sum / (double)(survey->count - 1);
}

/* Where the pairs cannot tell, EXIF decides; failing that, a normal lens is likeliest. */
static double best_fitting_focal(struct survey *survey, const struct branch *tree, double side)
{
    const double stated = survey->views[0].stated_focal;
    const double expected = stated > 0 ? stated : side, trust = stated > 0 ? 1 : 0.05;
    double best = expected, least = INFINITY;
    for (int i = 0; SHORTEST * pow(COARSE_STEP, i) < LONGEST; i++) {
        const double focal = side * SHORTEST * pow(COARSE_STEP, i);
        place_cameras(survey, tree, focal);
        const double cost = misfit(survey, tree) + trust * fabs(log(focal / expected));
        if (cost < least) {
            least = cost;
            best = focal;
        }
    }
    return best;
}

static size_t agreeing_pairs(struct survey *survey, const struct branch *tree, double focal)
{
    place_cameras(survey, tree, focal);
    size_t count = 0;
    for (size_t p = 0; p < survey->pair_count; p++)
        count += pair_roughly_agrees(survey, &survey->pairs[p]);
    return count;
}

/* The middle of the range in which the most pairs agree, if those are more than do now. */
static double closing_focal(struct survey *survey, const struct branch *tree, double focal)
{
    const size_t now = agreeing_pairs(survey, tree, focal);
    size_t most = now;
    double low = focal, high = focal, trial = focal / CLOSING_RANGE;
    while (now < survey->pair_count && trial < focal * CLOSING_RANGE) {
        const size_t count = agreeing_pairs(survey, tree, trial);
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
static void rename_lenses(const struct survey *survey)
{
    for (size_t i = 0; i < survey->count; i++) {
        const size_t lens = survey->priors[i].lens;
        for (size_t k = i; lens > i && k < survey->count; k++)
            if (survey->priors[k].lens == lens)
                survey->priors[k].lens = i;
    }
}

bool chain_cameras(struct survey *survey)
{
    survey->cameras = job_alloc(survey->job, survey->count, sizeof *survey->cameras);
    survey->priors = job_alloc(survey->job, survey->count, sizeof *survey->priors);
    const struct branch *tree = spanning_tree(survey);
    if (!survey->cameras || !survey->priors || !tree)
        return false;
    const double side = (double)max_size(survey->views[0].width, survey->views[0].height);
    place_cameras(survey, tree,
                  survey->flat
                      ? FLAT_FOCAL * side
                      : closing_focal(survey, tree, best_fitting_focal(survey, tree, side)));
    rename_lenses(survey);
    return true;
}
