/*
 * The surface that a panorama is drawn on. Its pixels are counted from the corner at which the
 * world's z axis meets it, so that x and y may be negative, and their centres lie on integers.
 */
#ifndef STITCH_CANVAS_H
#define STITCH_CANVAS_H

#include "ops/layers.h"
#include "stitch/scene.h"

struct canvas {
    enum pyr_projection projection;
    double scale;            /* pixels to a radian, at the centre */
    bool wraps;              /* it is a full turn, whose left and right edges meet */
    struct rectangle part;   /* that is drawn */
    struct rectangle *boxes; /* round each view; in a full turn they may overhang the edges */
};

/* Chooses the projection and the scale, and turns the scene's cameras to centre the panorama. */
bool canvas_plan(struct canvas *canvas, struct scene *scene, const struct pyr_stitch *options);

/* Reduces the part to the largest rectangle that the views cover. A full turn stays one. */
bool canvas_crop(struct canvas *canvas, const struct scene *scene);

/* The direction in which a place on the canvas lies, as a vector of any length. */
struct vector canvas_ray(const struct canvas *canvas, double x, double y);

/* The pixels of a full turn. */
static inline size_t canvas_circumference(const struct canvas *canvas)
{
    return (size_t)lround(2 * PI * canvas->scale);
}

#endif
