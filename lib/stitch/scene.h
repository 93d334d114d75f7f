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

#include "colour/space.h"
#include "feature/lists.h"
#include "frames/frames.h"
#include "geometry/bundle.h"
#include "measure/small_picture.h"
#include "ops/gain.h"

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
    bool flat; /* the views are scans, or tiles */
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

/* Turns all cameras together. */
void scene_turn(struct scene *scene, const struct matrix *rotation);

/* Gives each view the lowest number among those that a chain of pairs joins it to. */
void scene_label_groups(const struct scene *scene, size_t *labels);

#endif
