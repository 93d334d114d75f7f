/*
 * What is known about a set of photographs, which are called views. The stages fill it in:
 *
 *     views.c     reduced pictures, their features, and an order that comes from the content
 *     pairs.c     which views overlap, and their shared points
 *     groups.c    the largest set of views that are connected; the others are dropped
 *     cameras.c   where each view looks, and through what lens
 *     horizon.c   which way is up
 *     exposure.c  how bright each view is, and how dark its corners are
 */
#ifndef STITCH_SCENE_H
#define STITCH_SCENE_H

#include "feature/lists.h"
#include "frames/frames.h"
#include "geometry/bundle.h"
#include "measure/small_picture.h"
#include "pyramid/output_traits.h"

enum { THUMBNAIL_ALPHA = 3, THUMBNAIL_CHANNELS }; /* after red, green and blue */

struct view {
    size_t frame;
    const char *name;     /* never NULL */
    size_t width, height; /* upright, as are all places in it */
    unsigned orientation; /* of its file, as in EXIF */
    double stated_focal;  /* in pixels, from EXIF; or 0 */
    double millimetres;   /* the lens's own focal length, which identifies its zoom; or 0 */
    double unit;          /* pixels to one of the reduced picture, in which errors are judged */
    /* In full-size pixels. However many are taken from the start, they cover the picture evenly. */
    pyr_keypoints keypoints;
    struct small_picture thumbnail;
    double gain[3]; /* that matches its red, green and blue samples to the panorama's */
};

#define INLIER_ERROR 3.0 /* the weighted error within which the cameras explain a point */

enum { VIGNETTING_TERMS = 2 };

struct scene {
    pyr_job *job;
    const pyr_frames *frames;
    bool flat;                    /* the views are scans, or tiles */
    struct pyr_outcome *outcomes; /* one for each frame */
    struct view *views;
    size_t count;
    struct view_pair *pairs;
    size_t pair_count;
    struct camera *cameras;      /* one for each view */
    struct camera_prior *priors; /* likewise */
    /* At a radius r, which is 1 in a corner, samples are darkened by exp(v[0] r^2 + v[1] r^4). */
    double vignetting[VIGNETTING_TERMS];
    enum highlights highlights;
    struct colour_space space; /* of the thumbnails */
};

/* The stages, in order. Each returns whether the job is still sound. */
bool scene_read_views(struct scene *scene);
bool scene_find_pairs(struct scene *scene);
bool scene_keep_largest_group(struct scene *scene);
bool scene_fit_cameras(struct scene *scene);
void scene_level_horizon(struct scene *scene);
bool scene_match_exposure(struct scene *scene);

/* The factor that undoes the vignetting at a pixel of a view. */
double scene_undo_vignetting(const struct scene *scene, size_t view, struct point pixel);

/* Adds the pairs that were missed, and that the cameras now predict. */
bool scene_add_predicted_pairs(struct scene *scene);

/* The sum, in the world's axes, of one axis of every camera. */
struct vector sum_of_axes(const struct scene *scene, struct vector axis);

/* Turns all cameras together. */
void scene_turn(struct scene *scene, const struct matrix *rotation);

/* Gives each view the lowest number among those that a chain of pairs joins it to. */
void scene_label_groups(const struct scene *scene, size_t *labels);

/* ---- The features by which one view is matched ---- */

/* Fills in a view's keypoints, from the kept luma of its reduced picture. */
bool view_find_features(struct view *view, struct rows *luma, enum pyr_depth depth);

/* The centre of cell `index` of a grid of n x n over a picture. */
static inline struct point grid_centre(const struct camera *camera, size_t index, size_t n)
{
    const size_t column = index % n, row = index / n;
    return (struct point){((double)column + 0.5) * (double)camera->width / (double)n,
                          ((double)row + 0.5) * (double)camera->height / (double)n};
}

/* Which of some equal cells along a side holds a coordinate. */
static inline size_t grid_cell(double coordinate, size_t side, size_t cells)
{
    return min_size((size_t)(fmax(coordinate, 0) * (double)cells / (double)side), cells - 1);
}

/* ---- The colour space, depth and metadata that a set of views gives to its panorama ---- */

/* Of the scene's views, only the frame numbers need be known. */
bool scene_traits(const struct scene *scene, struct output_traits *traits);

/* A picture at 1 / divisor of its size, in the traits' colour space. It may use the picture up. */
const pyr_image *conform_reduced(const struct output_traits *traits, const pyr_image *picture,
                                 size_t divisor);

/* Reads the thumbnails again if their colour space came from a picture that is now left out. */
bool scene_conform_thumbnails(struct scene *scene, const struct output_traits *traits);

/* Decides whether two views overlap. The calls work in a job of their own, on any thread. */

/* The number of coherent matches among a few keypoints, which is 0 for most unrelated views. */
size_t overlap_score(pyr_job *scratch, const struct view *a, const struct view *b);

/*
 * Matches a pair's views in full; or, once there are cameras, where those expect them to overlap.
 * If they do, the pair gets points that last as long as the scene.
 */
void verify_pair(pyr_job *scratch, const struct scene *scene, struct view_pair *pair);

/* ---- First estimates of the cameras, near enough for bundle adjustment to start from ---- */

/* Fills in the scene's cameras, and the lens of each one's prior. */
bool find_initial_cameras(struct scene *scene);

/* Whether the cameras put a pair's points at least in the right part of the picture. */
bool pair_roughly_agrees(const struct scene *scene, const struct view_pair *pair);

#endif
