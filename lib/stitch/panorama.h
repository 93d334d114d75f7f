/* From a scene to a panorama that can be drawn. */
#ifndef STITCH_PANORAMA_H
#define STITCH_PANORAMA_H

#include "stitch/scene.h"

/*
 * The surface that a panorama is drawn on. Its pixels are counted from the corner at which the
 * world's z axis meets it, so that x and y may be negative, and their centres lie on integers.
 */

struct canvas {
    enum pyr_projection projection;
    double scale;            /* pixels to a radian, at the centre */
    bool wraps;              /* it is a full turn, whose left and right edges meet */
    struct rectangle part;   /* that is drawn */
    struct rectangle *boxes; /* round each view; in a full turn they may overhang the edges */
    double holes;            /* the share of a cropped part that is not covered */
};

/* Chooses the projection and the scale, and turns the scene's cameras to centre the panorama. */
bool canvas_choose(struct canvas *canvas, struct scene *scene);

/* Finds the boxes and the part. */
bool canvas_measure(struct canvas *canvas, const struct scene *scene);

/* Reduces the part to the largest rectangle that the views enclose. A full turn stays one. */
bool canvas_crop(struct canvas *canvas, const struct scene *scene);

/* The direction in which a place on the canvas lies, as a vector of any length. */
struct vector canvas_ray(const struct canvas *canvas, double x, double y);

/* The reverse. On a plane, the ray must point forward. */
struct point canvas_place(const struct canvas *canvas, struct vector ray);

/* One of the points along the four sides of a view, at least `margin` of its pixels outside. */
enum { OUTLINE_STEPS = 128 };
struct vector outline_ray(const struct scene *scene, size_t view, int index, double margin);

/* The pixels of a full turn. */
static inline size_t canvas_circumference(const struct canvas *canvas)
{
    return (size_t)lround(2 * PI * canvas->scale);
}

/* ---- A panorama whose scene and canvas are known, so that it is ready to be drawn ---- */

struct pyr_panorama {
    struct scene photographs; /* as they were taken */
    struct scene scene;       /* as they are drawn, with each bracket fused */
    struct canvas canvas;
    struct output_traits traits; /* of the views that are used */
};

static inline bool panorama_ok(const pyr_panorama *panorama)
{
    return panorama && job_ok(panorama->scene.job);
}

/* In files, a layer that crosses the join of a full turn takes the whole width. */
enum layer_use { LAYERS_FOR_MOSAIC, LAYERS_FOR_FILES };

/* The views that reach the canvas's part, as layers whose positions count from its corner. */
const pyr_frames *panorama_layers(const pyr_panorama *panorama, enum layer_use use);

/* Rows of a full turn that end at a pole, without the streaks that would meet there. */
struct rows *rows_level_pole(struct rows *sphere, bool is_south, size_t circumference);

#endif
