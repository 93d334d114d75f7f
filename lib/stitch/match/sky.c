/*
 * Clouds drift, and may have more detail than the land. The sky is taken to reach down from the top
 * for as long as the picture is blue, or nearer in brightness to its top than to its bottom. A wall
 * may pass for it too, which does little harm: the sky is only asked last.
 */
#include "stitch/match/match.h"

#define BLUENESS 1.2F /* blue over red */
#define BRIGHTER 1.1F /* the top over the bottom */

static float grey_at(const struct small_picture *t, size_t x, size_t y)
{
    return (small_row(t, y, 0)[x] + small_row(t, y, 1)[x] + small_row(t, y, 2)[x]) / 3;
}

static float mean_grey(const struct small_picture *t, struct span rows)
{
    float sum = 0;
    for (size_t y = rows.first; y < rows.end; y++)
        for (size_t x = 0; x < t->width; x++)
            sum += grey_at(t, x, y);
    return sum / (float)((rows.end - rows.first) * t->width);
}

struct skyline skyline_of(const struct view *view)
{
    const struct small_picture *t = &view->thumbnail;
    const size_t part = ceil_div(t->height, 6);
    const float top = mean_grey(t, (struct span){0, part});
    const float bottom = mean_grey(t, (struct span){t->height - part, t->height});
    const float bright = top > BRIGHTER * bottom ? (top + 2 * bottom) / 3 : INFINITY;
    struct skyline skyline;
    for (size_t band = 0; band < SKY_BANDS; band++) {
        const size_t x = (2 * band + 1) * t->width / (2 * (size_t)SKY_BANDS);
        size_t y = 0;
        while (y < t->height && (grey_at(t, x, y) > bright ||
                                 small_row(t, y, 2)[x] > BLUENESS * small_row(t, y, 0)[x]))
            y++;
        skyline.row[band] = (double)y * t->sampling.step;
    }
    return skyline;
}
