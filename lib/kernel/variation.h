/*
 * Variational refinement of a tile of flow; flow/refine.c has the energy. A plane of a tile is one
 * run of `count` samples, in rows that are `pitch` apart. Both are multiples of PLANE_BLOCK.
 * Kernels read up to a row beyond each end of a plane.
 */
#ifndef KERNEL_VARIATION_H
#define KERNEL_VARIATION_H

#include "kernel/dispatch.h"

enum tile_plane {
    TILE_U,
    TILE_V, /* the flow */
    TILE_NEXT_U,
    TILE_NEXT_V, /* the result of `relax` */
    TILE_START_U,
    TILE_START_V, /* the flow by which B was warped */
    TILE_A,
    TILE_B,
    TILE_SEEN, /* 1 where A and B can be compared, else 0 */
    TILE_EASE_X,
    TILE_EASE_Y, /* the weight of smoothness toward the next sample; 0 at the end */
    TILE_X,
    TILE_Y,
    TILE_T, /* derivatives of (A + B) / 2; and B - A */
    TILE_XX,
    TILE_XY,
    TILE_YY,
    TILE_XT,
    TILE_YT,
    TILE_RIGHT,
    TILE_DOWN, /* the couplings of the linear system */
    TILE_UU,
    TILE_UV,
    TILE_VV, /* the inverse of its diagonal blocks */
    TILE_SIDE_U,
    TILE_SIDE_V, /* its right side */
    TILE_PLANES
};

struct flow_tile {
    float *plane[TILE_PLANES];
    size_t pitch, count;
};

struct variation_kernels {
    /* EASE from A, where it is not 0 already. */
    void (*ease)(const struct flow_tile *tile);
    /* X to YT from A and B. */
    void (*differentiate)(const struct flow_tile *tile);
    /* RIGHT to SIDE_V, with the robust weights of the present flow. */
    void (*linearise)(const struct flow_tile *tile, float smoothness);
    /* NEXT from the flow: one over-relaxed step at the squares of one colour of a chessboard. */
    void (*relax)(const struct flow_tile *tile, size_t colour);
};

KERNEL_FAMILY(variation)

#endif
