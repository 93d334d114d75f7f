/*
 * Opening shadows and holding highlights. Exposure fusion adds up the greatest contrast of every
 * band, which spans more than 0..1, so large shadows sink to black and skies rise to white.
 *
 * The weighted sum A of the frames' Gaussian levels, which a fusion of fewer levels would start
 * from, never leaves the range; but starting from it everywhere gives halos. So the collapse R goes
 * through all levels, and at each small one it is moved toward A only where its luma is both darker
 * than A's and near black, or brighter and near white (`hold` in kernel/fuse.h). Each finer level
 * mends what the last could not resolve, so the change follows the outline of a shadow. The change
 * is grey and smooth, so colour and fine detail keep their strength.
 *
 * With equal frames or equal weights R is A, and nothing changes. Where A is black nothing is
 * lifted.
 */
#include <math.h>

#include "fuse/bracket/bracket.h"

/*
 * Chosen on seven real brackets, and six made from radiance maps. A backlit portrait has 1.0% of
 * its pixels near black or white, and 2.4% with a knee of 0.1 or a side of 64. A room has an
 * MEF-SSIM of 0.942, which falls to 0.930 with a knee of 0.35, and to 0.933 without the blur.
 */
static const float knee = 0.25F;
static const double blur_sigma = 1; /* in samples of each level */
enum { HELD_SIDE = 256 };           /* the greatest short side of a level that is changed */

size_t first_held_level(const struct fusion *f)
{
    return f->options->scheme.levels ? image_levels(f->plan) : level_within(f->plan, HELD_SIDE);
}

static void change_row(struct cursor *cursor, size_t y, void *out)
{
    fuse_kernels()->hold(out, cursor_row(cursor->input[0], y), cursor_row(cursor->input[1], y),
                         knee, cursor->rows->width);
}

struct rows *hold_tones(const pyr_image *plan, struct rows *collapsed, struct rows *gaussian_sum)
{
    static const struct rows_ops ops = {.row = change_row};
    struct rows *encoded = rows_store(encoded_rows(plan, collapsed));
    const struct link lumas[] = {{rows_luma(encoded), 0},
                                 {rows_luma(encoded_rows(plan, gaussian_sum)), 0}};
    struct rows *change = rows_like(encoded, &ops, 1, lumas, COUNT(lumas), NULL, 0);
    if (!change)
        return NULL;
    /* The finest level fades in, so that a picture which is one pixel smaller looks the same. */
    const float side = (float)min_size(change->width, change->height);
    change = rows_scale(change, fminf(HELD_SIDE / side - 1, 1));
    encoded = rows_add(encoded, map_blur(change, blur_sigma, plan->scheme.border));
    return image_is_linear(plan) ? linear_rows(plan, encoded) : encoded;
}
