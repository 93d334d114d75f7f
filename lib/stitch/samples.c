/*
 * A grid over view A is projected into view B, and both thumbnails are read there. Dark, clipped
 * and transparent places are dropped. Edges count less, since a small misalignment changes them
 * most.
 */
#include "stitch/scene.h"

#define DARKEST 0.02 /* below this, noise and flare prevail */
#define SMOOTH 0.04  /* the relative change between neighbours at which a sample counts half */

/* Bilinear. Returns a weight that falls with the local contrast, and is 0 if it is unusable. */
static double read_thumbnail(float brightest, const struct small_picture *t, struct point pixel,
                             double colour[SAMPLE_CHANNELS])
{
    const struct point place = from_full_size(t->sampling, pixel);
    const double x = place.x, y = place.y;
    if (!(x >= 0.5 && y >= 0.5 && x < (double)t->width - 2 && y < (double)t->height - 2))
        return 0;
    const double across = x - floor(x), down = y - floor(y);
    double low = INFINITY, high = 0;
    for (size_t corner = 0; corner < 4; corner++) {
        float p[THUMBNAIL_CHANNELS];
        for (size_t c = 0; c < THUMBNAIL_CHANNELS; c++)
            p[c] = small_row(t, (size_t)y + corner / 2, c)[(size_t)x + corner % 2];
        const double share = (corner % 2 ? across : 1 - across) * (corner / 2 ? down : 1 - down);
        const double grey = (double)(p[0] + p[1] + p[2]) / 3;
        for (size_t c = 0; c < 3; c++) {
            if (!isfinite(p[c]) || p[c] > brightest)
                return 0;
            colour[c] += share * fmax((double)p[c], DARKEST / 2);
        }
        if (p[THUMBNAIL_ALPHA] < OPAQUE_ALPHA || grey < DARKEST)
            return 0;
        colour[SAMPLE_GREY] += share * grey;
        low = fmin(low, grey);
        high = fmax(high, grey);
    }
    const double contrast = (high - low) / (SMOOTH * high);
    return fmin(2 * colour[SAMPLE_GREY], 1) / (1 + contrast);
}

static bool sample_at(const struct scene *scene, const struct view_pair *pair, struct point in_a,
                      struct colour_sample *sample)
{
    const struct camera *a = &scene->cameras[pair->a], *b = &scene->cameras[pair->b];
    struct point in_b;
    if (!camera_project(b, camera_ray(a, in_a), &in_b))
        return false;
    const float brightest = scene->highlights == HIGHLIGHTS_OPEN ? INFINITY : CLIPPED_LEVEL;
    double here[SAMPLE_CHANNELS] = {0}, there[SAMPLE_CHANNELS] = {0};
    sample->weight =
        (float)fmin(read_thumbnail(brightest, &scene->views[pair->a].thumbnail, in_a, here),
                    read_thumbnail(brightest, &scene->views[pair->b].thumbnail, in_b, there));
    sample->radius_a = (float)camera_squared_radius(a, in_a);
    sample->radius_b = (float)camera_squared_radius(b, in_b);
    for (size_t c = 0; c < SAMPLE_CHANNELS; c++) {
        sample->a[c] = (float)here[c];
        sample->b[c] = (float)there[c];
    }
    return sample->weight > 0;
}

size_t sample_pair(const struct scene *scene, const struct view_pair *pair,
                   struct colour_sample *samples)
{
    const struct view *a = &scene->views[pair->a];
    size_t count = 0;
    for (int row = 0; row < SAMPLE_GRID; row++) {
        for (int column = 0; column < SAMPLE_GRID; column++) {
            const struct point pixel = {(column + 0.5) * (double)a->width / SAMPLE_GRID,
                                        (row + 0.5) * (double)a->height / SAMPLE_GRID};
            count += sample_at(scene, pair, pixel, &samples[count]);
        }
    }
    return count;
}
