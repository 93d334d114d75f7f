/* Band-passed pictures have a mean of about 0, so their correlation needs no means. */
#include <string.h>

#include "kernel/maths.h"
#include "stitch/grid/grid.h"

#define FINEST 0.9 /* the sigmas of the band, in samples */
#define COARSEST 3.0
#define SAMPLES_A_BLOB 6.0 /* so many neighbours vary together */
#define ROUNDING 1e-12     /* the energy that a flat tile may keep */
#define SUREST 0.999       /* a better score adds no strength */

struct rows *band_passed(struct rows *luma)
{
    struct rows *fine = rows_store(rows_gaussian_blur(luma, FINEST, PYR_MIRROR));
    return rows_store(rows_subtract(fine, rows_gaussian_blur(fine, COARSEST, PYR_MIRROR)));
}

struct products {
    double aa, bb, ab;
};

static void add_products(struct products *sum, const float *a, const float *b, size_t count)
{
    quad aa = {0}, bb = {0}, ab = {0};
    size_t x = 0;
    for (; x + 4 <= count; x += 4) {
        quad p, q;
        memcpy(&p, a + x, sizeof p);
        memcpy(&q, b + x, sizeof q);
        aa += p * p, bb += q * q, ab += p * q;
    }
    for (; x < count; x++)
        aa[0] += a[x] * a[x], bb[0] += b[x] * b[x], ab[0] += a[x] * b[x];
    sum->aa += (aa[0] + aa[1]) + (aa[2] + aa[3]);
    sum->bb += (bb[0] + bb[1]) + (bb[2] + bb[3]);
    sum->ab += (ab[0] + ab[1]) + (ab[2] + ab[3]);
}

struct overlap_match correlate_overlap(const struct small_picture *a, const struct small_picture *b,
                                       ptrdiff_t x, ptrdiff_t y)
{
    const struct rectangle both =
        rectangle_intersection((struct rectangle){0, 0, a->width, a->height},
                               (struct rectangle){x, y, b->width, b->height});
    struct products sum = {0};
    for (ptrdiff_t row = both.y; both.width && row < rectangle_bottom(both); row++)
        add_products(&sum, small_row(a, (size_t)row, 0) + both.x,
                     small_row(b, (size_t)(row - y), 0) + (both.x - x), both.width);
    const double area = (double)rectangle_area(both), score = sum.ab / sqrt(sum.aa * sum.bb);
    if (!(score > 0 && score < 2 && fmin(sum.aa, sum.bb) > ROUNDING * area))
        return (struct overlap_match){.energy = area > 0 ? fmin(sum.aa, sum.bb) / area : 0};
    /* Fisher's transform of a chance correlation has a variance of 1 over the independent samples.
     */
    return (struct overlap_match){score, atanh(fmin(score, SUREST)) * sqrt(area / SAMPLES_A_BLOB),
                                  fmin(sum.aa, sum.bb) / area};
}
