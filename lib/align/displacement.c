/* Aligns small copies of the pictures, and sees how far that moves their middle part. */
#include "align/displacement.h"

#include <math.h>

#include "align/pair.h"

enum { TESTED_AREA = 40000 };

#define LEAST_PIXELS 2.0
#define LEAST_SAMPLES 0.15 /* less may be an error of the alignment */

/* The mean distance by which the centres of the picture's four quarters move. */
static double mean_displacement(const struct matrix *motion, struct point centre)
{
    double sum = 0;
    for (unsigned i = 0; i < 4; i++) {
        const struct point p = {centre.x * (i & 1 ? 1.5 : 0.5), centre.y * (i & 2 ? 1.5 : 0.5)};
        const struct point q = matrix_apply(motion, p);
        sum += sqrt((q.x - p.x) * (q.x - p.x) + (q.y - p.y) * (q.y - p.y));
    }
    return sum / 4;
}

bool plainly_displaced(struct rows *a, struct rows *b, double scale)
{
    struct luma first = luma_of_rows(a, scale, TESTED_AREA);
    struct luma second = luma_of_rows(b, scale, TESTED_AREA);
    struct registration found;
    const bool displaced = luma_compute((struct luma *[]){&first, &second}, 2) &&
                           register_pair(&first, &second, PYR_MOTION_AUTO, false, &found) &&
                           mean_displacement(&found.motion, luma_centre(&first)) >
                               fmax(LEAST_PIXELS, LEAST_SAMPLES * first.level[0].step);
    luma_discard(&first);
    luma_discard(&second);
    return displaced;
}
