/* Layers, which have alpha and a position, as frames of one size. */
#ifndef FRAMES_CANVAS_H
#define FRAMES_CANVAS_H

#include "frames/frames.h"
#include "ops/layers.h"

/*
 * Each layer in the box round them all, as far as that lies on the canvas (which has no width if
 * none is given). Frames that are no layers, and have no canvas, are returned as they are.
 */
const pyr_frames *frames_in_one_box(const pyr_frames *frames, struct rectangle canvas, bool wraps);

/* A picture on a canvas, which is transparent round it. Takes NULL. */
const pyr_image *picture_on_canvas(const pyr_image *picture, struct rectangle canvas, bool wraps);

#endif
