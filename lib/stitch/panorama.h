/* A panorama whose scene and canvas are known, so that it is ready to be drawn. */
#ifndef STITCH_PANORAMA_H
#define STITCH_PANORAMA_H

#include "pyramid/output_traits.h"
#include "stitch/canvas.h"

struct pyr_panorama {
    struct scene scene;
    struct canvas canvas;
    bool cropped;
    struct output_traits traits; /* of the views that are used */
    size_t *given_order;         /* the views, in the order of their frames */
};

static inline bool panorama_ok(const pyr_panorama *panorama)
{
    return panorama && job_ok(panorama->scene.job);
}

/* In files, a layer that crosses the join of a full turn takes the whole width. */
enum layer_use { LAYERS_FOR_MOSAIC, LAYERS_FOR_FILES };

/* The views that reach the canvas's part, as layers whose positions count from its corner. */
const pyr_frames *panorama_layers(const pyr_panorama *panorama, enum layer_use use);

#endif
