/*
 * Coarse-to-fine optical flow (Kroeger, Timofte, Dai and Van Gool 2016). At each level:
 *
 *     search.c    finds where small patches have gone, and lets them vote on each sample
 *     refine.c    makes that field fit the pictures sample by sample, and smooth between edges
 *
 * Each picture is first scaled by its own range of tones. That undoes a change of exposure, and
 * makes every threshold a share of the contrast. A slight blur keeps aliasing from biasing the
 * result.
 */
#include "flow/flow.h"
#include "graph/scheduler.h"
#include "kernel/maths.h"
#include "measure/tone_match.h"
#include "ops/burt.h"
#include "ops/quantiles.h"

enum { COARSEST_SIDE = 32, NARROWEST_SIDE = 6 }; /* the long side, at most; the short, at least */

enum { FIRST_COARSE_LEVEL = 2 };

static const double smoothing = 0.65; /* sigma */
static const float least_spread = 1e-6F, brightest = 4;

struct rows *luma_reduced(struct rows *picture, size_t halvings)
{
    if (!picture)
        return NULL;
    struct rows *grey = rows_with_channels(picture, 1 + (size_t)has_alpha(picture->channels));
    grey = rows_premultiply(grey);
    for (size_t l = 0; l < halvings; l++)
        grey = rows_store(rows_reduce(grey, BINOMIAL_CENTER_WEIGHT, PYR_MIRROR));
    return rows_unpremultiply(grey);
}

/* A copy, in which transparent parts are filled smoothly, so that their outline is no edge. */
static struct rows *opaque(struct rows *grey)
{
    if (!grey || !has_alpha(grey->channels))
        return rows_store(rows_scale(grey, 1));
    return rows_store(rows_fill(rows_colour(rows_store(grey)), rows_alpha(grey), PYR_MIRROR));
}

/* A robust range of a kept picture: from the hundredth darkest to the hundredth brightest. */
static struct range range_of(const struct rows *kept)
{
    enum { SAMPLES = 4096 };
    float samples[SAMPLES];
    const size_t area = kept->width * kept->height, count = min_size(area, SAMPLES);
    for (size_t i = 0; i < count; i++) {
        const size_t at = i * area / count;
        samples[i] = kept_plane(kept, at / kept->width, 0)[at % kept->width];
    }
    const float least = sorted_quantile(samples, count, 0.01);
    const float greatest = samples[quantile_rank(count, 0.99)];
    return greatest > least ? (struct range){least, greatest}
                            : (struct range){samples[0], samples[count - 1]};
}

static struct rows *normalised(struct rows *grey, struct range range)
{
    const float spread = larger(range.greatest - range.least, least_spread);
    grey = rows_scale(rows_offset(grey, -range.least), 1 / spread);
    return rows_offset(rows_clamp(rows_offset(grey, brightest), 2 * brightest), -brightest);
}

/* Replaces the kept lumas by rows that release them. */
static bool match_exposures(struct rows *grey[2])
{
    struct rows *const all[] = {grey[0], grey[1], tone_thumbnail(grey[0]), tone_thumbnail(grey[1])};
    if (!grey[0] || !graph_run_and_keep(grey[0]->job, all, COUNT(all)))
        return false;
    const struct range range[] = {range_of(all[2]), range_of(all[3])};
    for (size_t i = 0; i < 2; i++) {
        rows_release(grey[i]);
        grey[i] = rows_gaussian_blur(normalised(grey[i], range[i]), smoothing, PYR_MIRROR);
    }
    rows_discard(all[2]);
    rows_discard(all[3]);
    return grey[0] && grey[1];
}

static bool has_coarser_level(struct size size)
{
    return max_size(size.width, size.height) > COARSEST_SIDE &&
           min_size(size.width, size.height) >= 2 * (size_t)NARROWEST_SIDE;
}

bool flow_pair_of(struct flow_pair *pair, struct rows *a, struct rows *b, struct flow_effort effort)
{
    struct rows *grey[] = {opaque(a), opaque(b)}, *targets[2 * MOST_FLOW_LEVELS];
    *pair = (struct flow_pair){0};
    if (!match_exposures(grey))
        return false;
    for (bool goes_on = true; goes_on && grey[0] && pair->levels < MOST_FLOW_LEVELS;) {
        struct flow_level *level = &pair->level[pair->levels];
        level->effort = effort;
        level->is_coarse = pair->levels >= FIRST_COARSE_LEVEL;
        level->size = size_of(grey[0]);
        goes_on = has_coarser_level(level->size);
        for (size_t i = 0; i < 2; i++) {
            targets[2 * pair->levels + i] = level->rows[i] =
                rows_crop(rows_store(grey[i]), -FLOW_MARGIN, -FLOW_MARGIN,
                          level->size.width + 2 * (size_t)FLOW_MARGIN,
                          level->size.height + 2 * (size_t)FLOW_MARGIN, PYR_REPLICATE);
            grey[i] = rows_reduce(grey[i], BINOMIAL_CENTER_WEIGHT, PYR_MIRROR);
        }
        pair->levels++;
    }
    if (!graph_run_and_keep(a->job, targets, 2 * pair->levels))
        return false;
    for (struct flow_level *level = pair->level; level < pair->level + pair->levels; level++)
        for (size_t i = 0; i < 2; i++)
            level->view[i] = small_picture_view(level->rows[i], (struct sampling){.step = 1});
    return job_ok(a->job);
}

struct flow_pair flow_pair_reversed(const struct flow_pair *pair)
{
    struct flow_pair reversed = *pair;
    for (size_t l = 0; l < pair->levels; l++)
        for (size_t i = 0; i < 2; i++) {
            reversed.level[l].rows[i] = pair->level[l].rows[1 - i];
            reversed.level[l].view[i] = pair->level[l].view[1 - i];
        }
    return reversed;
}

void flow_pair_discard(const struct flow_pair *pair)
{
    for (size_t l = 0; l < pair->levels; l++)
        for (size_t i = 0; i < 2; i++)
            rows_discard(pair->level[l].rows[i]);
}

struct rows *find_field(const struct flow_pair *pair)
{
    struct rows *field = NULL;
    for (size_t l = pair->levels; l--;) {
        struct rows *coarser = field;
        field = map_keep(refine_field(&pair->level[l], search_patches(&pair->level[l], coarser)));
        rows_discard(coarser);
        if (!field)
            break;
    }
    return field;
}

struct rows *field_enlarged(struct rows *field, struct size full, size_t halvings)
{
    return map_expand(rows_scale(field, (float)((size_t)1 << halvings)), full, halvings,
                      PYR_MIRROR);
}

static void longest_row(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *in = cursor->rows->input->from;
    const float *row = cursor_row(cursor->input[0], y);
    struct range range = {0, 0};
    for (size_t c = 0; c < 2; c++)
        point_kernels()->widen(&range, row + c * in->stride, in->width);
    *(float *)out = larger(-range.least, range.greatest);
}

float field_bound(struct rows *field)
{
    static const struct rows_ops ops = {.row = longest_row, .reach = reach_same_rows};
    struct rows *longest = field ? map_keep(rows_new(field->job, &ops, 1, field->height, 1,
                                                     &(struct link){field, 1}, 1, NULL, 0))
                                 : NULL;
    float bound = 0;
    for (size_t y = 0; longest && y < longest->height; y++)
        bound = larger(*kept_plane(longest, y, 0), bound);
    rows_discard(longest);
    return bound;
}
