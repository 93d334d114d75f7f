/*
 * Estimates a camera from a neighbour that is known. Each call takes up to POSE_POINTS points that
 * both see, with those of `from` as `a`.
 */
#ifndef STITCH_RELATIVE_POSE_H
#define STITCH_RELATIVE_POSE_H

#include "geometry/bundle.h"

enum { POSE_POINTS = 24 };

void fit_focal(const struct camera *from, struct camera *to, const struct correspondence *sample,
               size_t count);

/* Takes the focal length of `to` as given. */
void fit_rotation(const struct camera *from, struct camera *to, const struct correspondence *sample,
                  size_t count);

/* For scans, in place of both: a turn, a scale and a shift. */
void fit_scan(const struct camera *from, struct camera *to, const struct correspondence *sample,
              size_t count);

#endif
