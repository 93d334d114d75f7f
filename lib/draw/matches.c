/* Two pictures side by side, with a line for each match and a dot at each of its ends. */
#include "core/buffer.h"
#include "draw/draw.h"
#include "ops/ops.h"

enum { GAP = 8, DOT_WIDTHS = 4, MATCH_STROKES = 3 };

/* A picture at x on a black sheet. */
static struct rows *placed(const pyr_image *picture, size_t x, size_t width, size_t height)
{
    return rows_crop(
        rows_with_channels(rows_flatten(encoded_rows(picture, picture->level[0]), 1), 3),
        -(ptrdiff_t)x, 0, width, height, PYR_ZERO);
}

/* Colours take turns, so that the eye can follow a line across others. */
static void trace_match(struct stroke out[MATCH_STROKES], const struct pyr_match *m, size_t number,
                        size_t shift, float width)
{
    static const float colours[][3] = {{1, 0.9F, 0},    {0, 0.9F, 1},    {1, 0.3F, 0.9F},
                                       {0.3F, 1, 0.2F}, {1, 0.5F, 0.1F}, {0.5F, 0.6F, 1}};
    const float *c = colours[number % COUNT(colours)];
    const float ax = (float)m->a->x, ay = (float)m->a->y;
    const float bx = (float)(m->b->x + (double)shift), by = (float)m->b->y;
    out[0] = (struct stroke){ax, ay, bx, by, width, {c[0], c[1], c[2]}};
    out[1] = (struct stroke){ax, ay, ax, ay, DOT_WIDTHS * width, {c[0], c[1], c[2]}};
    out[2] = (struct stroke){bx, by, bx, by, DOT_WIDTHS * width, {c[0], c[1], c[2]}};
}

const pyr_image *pyr_draw_matches(const pyr_image *a, const pyr_image *b,
                                  const pyr_matches *matches)
{
    const struct argument arguments[] = {
        image_argument(a), image_argument(b), {owner_of_matches(matches), "a list of matches"}};
    if (!owner_check_all(arguments, COUNT(arguments)))
        return NULL;
    a = image_guess_light(pyr_collapse(a, 0));
    b = image_guess_light(pyr_collapse(b, 0));
    if (!a || !b)
        return NULL;
    size_t match_count;
    const struct pyr_match *list = pyr_match_list(matches, &match_count);
    const size_t shift = a->width + GAP, width = shift + b->width;
    const size_t height = max_size(a->height, b->height), count = MATCH_STROKES * match_count;
    if (!job_check_size(a->job, "the drawing", width, height))
        return NULL;
    struct rows *sheet = rows_add(placed(a, 0, width, height), placed(b, shift, width, height));
    struct stroke *strokes = sheet ? buffer_get(a->job, count * sizeof *strokes) : NULL;
    if (!strokes)
        return NULL;
    for (size_t i = 0; i < match_count; i++)
        trace_match(strokes + MATCH_STROKES * i, &list[i], i, shift, mark_width(sheet));
    return drawing_of(a, draw_strokes(sheet, strokes, count));
}
