/*
 * Each run is tried as the top of the rectangle. Its columns are followed downward, and narrowed to
 * those that every row covers; where a hole divides them, each part is followed. A part is given up
 * once it could not win even by reaching the last row, so a nearly full picture takes little time.
 */
#include "geometry/coverage.h"

#include <math.h>

/* The warp counts half a pixel beyond the outermost centres as covered. */
#define OVERHANG 0.45

struct coverage coverage_new(pyr_job *job, size_t width, size_t height, size_t most_runs)
{
    struct span *runs = job_alloc(job, height, most_runs * sizeof *runs);
    for (size_t y = 0; runs && y < height; y++)
        runs[y * most_runs] = (struct span){0, width};
    return (struct coverage){height, most_runs, runs};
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

/* Each side of the frame is a straight line, so it cuts one end off a run. */
bool coverage_restrict(const struct coverage *coverage, const struct matrix *motion, size_t width,
                       size_t height)
{
    const double *w = motion->m + 6;
    bool any = false;
    for (size_t i = 0; i < coverage->height * coverage->most_runs; i++) {
        const size_t y = i / coverage->most_runs;
        struct span span = coverage->runs[i];
        for (size_t axis = 0; axis < 2; axis++) {
            const double *u = motion->m + 3 * axis;
            const double last = (double)(axis ? height : width) - 1 + OVERHANG;
            const double u0 = u[1] * (double)y + u[2], w0 = w[1] * (double)y + w[2];
            span = clip_span(span, u[0] + OVERHANG * w[0], u0 + OVERHANG * w0);
            span = clip_span(span, last * w[0] - u[0], last * w0 - u0);
        }
        coverage->runs[i] = span;
        any = any || span.first < span.end;
    }
    return any;
}

/* Tries the rectangles that start on row `top`, end on row y or below, and keep to some columns. */
static void follow_down(const struct coverage *coverage, size_t top, size_t y, struct span columns,
                        struct rectangle *best)
{
    for (; y < coverage->height && columns.first < columns.end &&
           (columns.end - columns.first) * (coverage->height - top) >= rectangle_area(*best);
         y++) {
        const struct span *row = coverage->runs + y * coverage->most_runs;
        struct span last_part = {0};
        for (const struct span *run = row; run < row + coverage->most_runs; run++) {
            const struct span part = {max_size(columns.first, run->first),
                                      min_size(columns.end, run->end)};
            if (part.first >= part.end)
                continue;
            const struct rectangle r = {(ptrdiff_t)part.first, (ptrdiff_t)top,
                                        part.end - part.first, y + 1 - top};
            if (rectangle_area(r) > rectangle_area(*best) ||
                (rectangle_area(r) == rectangle_area(*best) &&
                 rectangle_bottom(r) < rectangle_bottom(*best)))
                *best = r;
            if (last_part.end)
                follow_down(coverage, top, y + 1, last_part, best);
            last_part = part;
        }
        columns = last_part;
    }
}

struct rectangle largest_covered_rectangle(const struct coverage *coverage)
{
    struct rectangle best = {0};
    for (size_t y = 0; y < coverage->height; y++)
        for (size_t i = 0; i < coverage->most_runs; i++)
            follow_down(coverage, y, y, coverage->runs[y * coverage->most_runs + i], &best);
    return best;
}
