/* Each keypoint as a circle, of radius 2 sigma, with a spoke that shows its orientation. */
#include "core/buffer.h"
#include "draw/draw.h"

#define RADIUS_SIGMAS 2

enum { FEWEST_SIDES = 8, MOST_SIDES = 128 };

/* A polygon of n sides is inside its circle by about r pi^2 / 2 n^2: here, a fifth of a pixel. */
static size_t sides_for(const struct pyr_keypoint *k)
{
    return (size_t)fmin(fmax(5 * sqrt(RADIUS_SIGMAS * k->sigma), FEWEST_SIDES), MOST_SIDES);
}

/* The pen goes out from the centre, and then round. Returns the end of its strokes. */
static struct stroke *trace_keypoint(struct stroke *out, const struct pyr_keypoint *k, float width)
{
    const size_t sides = sides_for(k);
    struct stroke pen = {
        .x1 = (float)k->x, .y1 = (float)k->y, .width = width, .colour = {1, 0.9F, 0}};
    for (size_t i = 0; i <= sides; i++) {
        const double angle = 2 * PI * (k->angle / 360 + (double)i / (double)sides);
        pen.x0 = pen.x1;
        pen.y0 = pen.y1;
        pen.x1 = (float)(k->x + RADIUS_SIGMAS * k->sigma * cos(angle));
        pen.y1 = (float)(k->y + RADIUS_SIGMAS * k->sigma * sin(angle));
        *out++ = pen;
    }
    return out;
}

const pyr_image *pyr_draw_keypoints(const pyr_image *image, const pyr_keypoints *keypoints)
{
    const struct argument arguments[] = {image_argument(image),
                                         {owner_of_keypoints(keypoints), "a list of keypoints"}};
    const pyr_image *picture = owner_check_all(arguments, COUNT(arguments))
                                   ? image_guess_light(pyr_collapse(image, 0))
                                   : NULL;
    if (!picture)
        return NULL;
    size_t keypoint_count, count = 0;
    const struct pyr_keypoint *list = pyr_keypoint_list(keypoints, &keypoint_count);
    for (size_t i = 0; i < keypoint_count; i++)
        count += 1 + sides_for(&list[i]);
    struct stroke *strokes = buffer_get(picture->job, count * sizeof *strokes), *end = strokes;
    if (!strokes)
        return NULL;
    for (size_t i = 0; i < keypoint_count; i++)
        end = trace_keypoint(end, &list[i], mark_width(picture->level[0]));
    return drawing_of(picture,
                      draw_strokes(encoded_rows(picture, picture->level[0]), strokes, count));
}
