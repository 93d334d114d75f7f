/* Panoramas. These declarations belong to pyr.h. */
#ifndef PYR_STITCH_H
#define PYR_STITCH_H

#include "pyr.h"

/* ---- Panoramas ----------------------------------------------------------------------------- */

typedef struct pyr_panorama pyr_panorama; /* it never changes, and lives until pyr_end */

enum pyr_projection { PYR_PROJECTION_AUTO, PYR_RECTILINEAR, PYR_CYLINDRICAL, PYR_EQUIRECTANGULAR };

struct pyr_stitch {
    enum pyr_projection projection; /* default: by the field of view */
    bool flat;     /* scans or tiles: a turn, scale and shift each, and no projection */
    bool crop;     /* keep the largest rectangle that is wholly covered */
    double factor; /* the size, against the photographs' own scale. Default 1 */
};

/*
 * Finds how photographs fit together, in any order. Reads each before it returns. Those outside
 * the largest panorama are left out, with a warning. Fails if no two overlap.
 */
const pyr_panorama *pyr_stitch(const pyr_frames *frames, const struct pyr_stitch *options);

/* The blended picture, with alpha unless it is cropped. As pyr_mosaic's, it can be computed once.
 */
const pyr_image *pyr_panorama_picture(const pyr_panorama *panorama);

/* The photographs that are used, in their given order: warped, matched in exposure, and placed. */
const pyr_frames *pyr_panorama_layers(const pyr_panorama *panorama);

/* Writes a Hugin project. Fails unless each photograph is a file of its own, and not mirrored. */
bool pyr_write_project(const pyr_panorama *panorama, const char *path);

#endif
