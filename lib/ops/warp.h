/* Resampling through any smooth mapping, with a sharp cubic filter. */
#ifndef OPS_WARP_H
#define OPS_WARP_H

#include "core/plane.h"
#include "graph/rows.h"

enum { WARP_LARGEST_CELL = 16 };

/*
 * Gives the place in the source of an output pixel, or returns false if it has none. It is
 * asked at the corners of small cells, up to WARP_LARGEST_CELL pixels past the output's end, many
 * times and on any thread. A cell with an undefined corner is empty, so the mapping should be
 * defined a little beyond the source's outline. It must not jump between two defined corners.
 */
typedef bool warp_mapping(const void *context, struct point pixel, struct point *place);

struct warp {
    size_t width, height;  /* of the output */
    warp_mapping *mapping; /* with a field it may be NULL, for no change */
    const void *context;   /* must last as long as the rows */
    /*
     * Optional: two channels that are added to the output's pixels before the mapping, which must
     * then be nearly affine. Sample (x, y) is for pixel (x, y) 2^halvings, up to WARP_LARGEST_CELL.
     */
    struct rows *field;
    size_t halvings;
    float bound; /* on the field's magnitudes, which it is clamped to; it decides the rows held */
    /*
     * With coverage the result has alpha, and is transparent black wherever the place lies outside
     * the source's pixels. Without, the source's edge is repeated, and empty cells are zero.
     */
    bool coverage;
    /* For unclipped light. The filter may not undershoot, or a lamp would get a black ring. */
    bool radiance;
};

/*
 * `in` is rows of samples with straight alpha, or of 8-bit grey or RGB bytes, which are faster and
 * a quarter of the size: pass it through rows_prefer_bytes (ops/ops.h). It is stored, but only
 * the rows that a strip reaches are held. The result is inline samples, so store it if several
 * windows read it. It may overshoot 0..1, and it aliases if the mapping shrinks by more than 1.5.
 */
struct rows *rows_warp(struct rows *in, const struct warp *warp);

/* The filter's weights, for those who call kernel/warp.h themselves. */
const struct warp_filter *warp_filter(void);

#endif
