/* Fitting cameras to the pairs' points. */
#ifndef STITCH_FIT_FIT_H
#define STITCH_FIT_FIT_H

#include "stitch/match/match.h"

/* The two steps whose result is checked. Each returns whether the job is still sound. */
bool scene_fit_cameras(struct scene *scene);
bool scene_bend_views(struct scene *scene);

/* ---- First estimates of the cameras, near enough for bundle adjustment to start from ---- */

/* Makes the scene's cameras, and their priors with nothing but the lens of each. */
bool find_initial_cameras(struct scene *scene, enum lens_kind lens);

/* A camera that looks along z, with no distortion. */
struct camera plain_camera(const struct view *view, double focal);

/* Whether the cameras put most of a pair's points within a share of the half diagonal. */
bool pair_agrees(const struct scene *scene, const struct view_pair *pair, double share);

#define ROUGHLY 0.5         /* in the right part of the picture */
#define WITHIN_PARALLAX 0.1 /* a pair that is further out is wrong */

/* An edge of a tree of pairs, from a view that is placed to one that is not. */
struct tree_edge {
    const struct view_pair *pair;
    size_t from, to;
};

/* The strongest pairs that join all views, from view 0 on. */
const struct tree_edge *spanning_tree(const struct scene *scene);

/* ---- Bundle adjustment ---- */

/* Weighted errors at which a point counts half. They are about pixels of the reduced pictures. */
#define FIRST_SCALE 30.0
#define MIDDLE_SCALE 4.0
#define FINAL_SCALE 0.7

struct camera_model {
    enum sharing sharing[CAMERA_PARAMETERS];
};

/* Returns the mean loss of a point. */
double adjust_cameras(const struct scene *scene, const struct camera_model *model,
                      double outlier_scale);

/*
 * These keep some pairs, and those without which the views would be disconnected: of the first
 * `count`, those that agree; or all but those whose views have far more exact ones.
 */
void select_pairs(struct scene *scene, size_t count, double share);
void select_closest_pairs(struct scene *scene);

/* From the initial cameras to ones that fit, without the pairs that the rest contradict. */
double settle_cameras(struct scene *scene, const struct camera_model *model);

/* Then adds the pairs and the points that they predict, and fits those too. */
double complete_pairs(struct scene *scene, const struct camera_model *model);

/* A copy in the current scope, or NULL. */
struct camera *copy_of_cameras(const struct scene *scene);

/* The two kinds of scene: a camera that turns on one spot, and a flat original. */
void fit_turning_cameras(struct scene *scene);
void fit_flat_cameras(struct scene *scene);

/* The place, in pixels, of the top-left corner of a scan that is upright or on its side. */
struct point camera_corner(const struct camera *camera);
void camera_put_corner(struct camera *camera, struct point corner);

/* ---- The mesh by which one view is bent ---- */

/* The bend at a pixel of the camera should be `shift`. */
struct pull {
    struct point at, shift;
    struct weight_matrix weight;
};

/* A mesh of zeros, in the current scope. */
struct small_picture mesh_new(pyr_job *job, const struct view *view);

/* The smooth bend that follows the pulls best, and bends the view's lines least. */
void mesh_fit(pyr_job *scratch, const struct view *view, const struct pull *pulls, size_t count,
              const struct small_picture *mesh);

#endif
