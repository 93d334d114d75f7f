/*
 * Each side of a frame is a straight line in the reference, so the common area is convex, and each
 * row meets it in one span. A rectangle then lies inside if its top and bottom rows do.
 */
#include "align/common_area.h"

#include <math.h>

/* The warp counts half a pixel beyond the outermost centres as covered. */
#define OVERHANG 0.45

struct common_area common_area_new(pyr_job *job, size_t width, size_t height)
{
    const struct common_area area = {height, job_alloc(job, height, sizeof *area.row)};
    for (size_t y = 0; area.row && y < height; y++)
        area.row[y] = (struct span){0, width};
    return area;
}

/* Keeps the columns x for which slope x + offset is not negative. */
static struct span clip_span(struct span span, double slope, double offset)
{
    double first = (double)span.first, end = (double)span.end;
    if (slope > 0)
        first = fmax(first, ceil(-offset / slope));
    else if (slope < 0)
        end = fmin(end, floor(-offset / slope) + 1);
    else if (offset < 0)
        end = first;
    return first < end ? (struct span){(size_t)first, (size_t)end} : (struct span){0, 0};
}

bool common_area_restrict(const struct common_area *area, const struct matrix *motion, size_t width,
                          size_t height)
{
    const double *w = motion->m + 6;
    bool any = false;
    for (size_t y = 0; y < area->height; y++) {
        struct span span = area->row[y];
        for (size_t axis = 0; axis < 2; axis++) {
            const double *u = motion->m + 3 * axis;
            const double last = (double)(axis ? height : width) - 1 + OVERHANG;
            const double u0 = u[1] * (double)y + u[2], w0 = w[1] * (double)y + w[2];
            span = clip_span(span, u[0] + OVERHANG * w[0], u0 + OVERHANG * w0);
            span = clip_span(span, last * w[0] - u[0], last * w0 - u0);
        }
        area->row[y] = span;
        any = any || span.first < span.end;
    }
    return any;
}

struct rectangle common_area_rectangle(const struct common_area *area)
{
    struct rectangle best = {0};
    for (size_t top = 0; top < area->height; top++) {
        const struct span upper = area->row[top];
        /* From the tallest down, until even the top row's whole width would not be enough. */
        for (size_t height = area->height - top;
             height * (upper.end - upper.first) > best.width * best.height; height--) {
            const struct span lower = area->row[top + height - 1];
            const size_t first = max_size(upper.first, lower.first);
            const size_t end = min_size(upper.end, lower.end);
            if (first < end && (end - first) * height > best.width * best.height)
                best = (struct rectangle){(ptrdiff_t)first, (ptrdiff_t)top, end - first, height};
        }
    }
    return best;
}
