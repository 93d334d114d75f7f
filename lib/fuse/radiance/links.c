/*
 * A longer exposure keeps the order of the tones, so equal quantiles of two frames stand for the
 * same light (Grossberg and Nayar 2003). Unlike single pixels, quantiles have no noise, and do not
 * mind a slight misalignment. Pixels whose ranks disagree have moved, and are left out.
 */
#include "fuse/radiance/levels.h"
#include "ops/quantiles.h"

enum { BINS = 1021, ROUNDS = 3 }; /* every fourth bin is centred on an 8-bit value */

#define MOVED_BY 0.04F    /* a level that noise does not explain */
#define LEAST_SLOPE 1.25F /* of one frame against the other, to tell their black by */

struct linking {
    float white;
    size_t colours;
    bool is_scene;
};

/* Cumulative counts, for each channel of the darker frame and of the brighter. */
struct pair_histograms {
    size_t count[2][3][BINS];
};

static size_t bin_of(float level)
{
    return (size_t)(clamp(level, 0, 1) * (BINS - 1) + 0.5F);
}

/* Whether two samples of one channel have the same rank, if each may be a little out. */
static bool ranks_agree(const struct pair_histograms *h, size_t channel, const float level[2])
{
    for (size_t side = 0; side < 2; side++)
        if (level[side] > MOVED_BY && h->count[side][channel][bin_of(level[side] - MOVED_BY)] >
                                          h->count[!side][channel][bin_of(level[!side] + MOVED_BY)])
            return false;
    return true;
}

/* In scene light a clipped channel has been mixed into the others, so its pixel is left out. */
static void count_pixels(const struct linking *s, const struct small_picture *const t[2],
                         const struct pair_histograms *before, struct pair_histograms *h)
{
    const float per_white = 1 / s->white;
    const size_t green = s->colours / 2;
    for (size_t y = 0; y < t[0]->height; y++)
        for (size_t x = 0; x < t[0]->width; x++) {
            const float level[] = {per_white * small_row(t[0], y, green)[x],
                                   per_white * small_row(t[1], y, green)[x]};
            if (!is_opaque(t[0], x, y) || !is_opaque(t[1], x, y) ||
                (before && !ranks_agree(before, green, level)) ||
                (s->is_scene && per_white * range_at(t[1], x, y).greatest > SHOULDER_STARTS))
                continue;
            for (size_t side = 0; side < 2; side++)
                for (size_t c = 0; c < s->colours; c++)
                    h->count[side][c][bin_of(per_white * small_row(t[side], y, c)[x])]++;
        }
    for (size_t side = 0; side < 2; side++)
        for (size_t c = 0; c < s->colours; c++)
            cumulate(h->count[side][c], BINS);
}

/* The mean of the samples of some ranks, which is finer than the steps of 8 bits. */
static float mean_of_ranks(const size_t *cumulative, size_t first, size_t end)
{
    double sum = 0;
    for (size_t rank = first, bin = bin_of_rank(cumulative, BINS, first); rank < end; bin++) {
        const size_t next = min_size(cumulative[bin], end);
        sum += (double)(bin * (next - rank));
        rank = next;
    }
    return (float)(sum / (double)((end - first) * (BINS - 1)));
}

/* The quantiles crowd toward both ends, where a few lamps may span half of the tones. */
static size_t rank_of(size_t quantile, size_t total)
{
    double t = (double)quantile / LINK_QUANTILES;
    t = t * t * t * (10 + t * (6 * t - 15));
    return (size_t)(t * (double)total + 0.5);
}

static float level_at(const size_t *cumulative, double share)
{
    const size_t total = cumulative[BINS - 1];
    return total ? (float)bin_of_rank(cumulative, BINS, quantile_rank(total, share)) / (BINS - 1)
                 : 0;
}

/*
 * Between dark tones, brighter - black = k (darker - black). The slope k comes from a dark pair of
 * quantiles and the brightest that is not clipped. A toe or a shoulder only lowers the result.
 */
static float lifted_black(const struct pair_histograms *h, size_t channel, size_t green)
{
    static const double low = 0.05, highs[] = {WHITE_SHARE, 0.99, 0.9, 0.5};
    const size_t *const count[] = {h->count[0][green], h->count[1][green]};
    size_t i = 0;
    while (i + 1 < COUNT(highs) && level_at(count[1], highs[i]) > SHOULDER_STARTS)
        i++;
    const float run = level_at(count[0], highs[i]) - level_at(count[0], low);
    const float rise = level_at(count[1], highs[i]) - level_at(count[1], low);
    const float darker = level_at(h->count[0][channel], low);
    const float step = larger(level_at(h->count[1][channel], low) - darker, 0);
    if (run < NOISY_LEVEL || rise < LEAST_SLOPE * run || darker > HIGHEST_BLACK)
        return 0;
    const float black = darker - step * run / (rise - run);
    return black > NOISY_LEVEL ? black : 0;
}

static void add_pairs(struct tone_link *link, const struct pair_histograms *h, unsigned channel,
                      const struct bracket_survey *survey)
{
    const float white = survey->white, black = survey->black[channel] / white;
    const size_t *darker = h->count[0][channel], *brighter = h->count[1][channel];
    const size_t total = darker[BINS - 1];
    for (size_t q = 1, first = 0; q <= LINK_QUANTILES; q++) {
        const size_t end = min_size(rank_of(q, total), total);
        if (end - first < FEWEST_PIXELS)
            continue;
        const float a = mean_of_ranks(darker, first, end), b = mean_of_ranks(brighter, first, end);
        const float top = (float)bin_of_rank(brighter, BINS, end - 1) / (BINS - 1);
        const float trust = trust_in((a - black) / (1 - black));
        const float weight = trust * trust * trust_in(larger(b, top)) *
                             sqrtf((float)(end - first) / (float)total * LINK_QUANTILES);
        if (weight > 0)
            link->pair[link->count++] = (struct tone_pair){a * white, b * white, weight, channel};
        link->weight += weight;
        first = end;
    }
}

void link_frames(struct bracket_survey *survey, size_t place,
                 const struct small_picture *thumbnails, bool is_scene)
{
    pyr_job *job = survey->frames->job;
    struct surveyed_frame *frame = &survey->frame[place];
    const struct small_picture *const t[] = {&thumbnails[frame[0].index],
                                             &thumbnails[frame[1].index]};
    const struct linking s = {survey->white, colour_channels(thumbnails->channels), is_scene};
    struct scope *scope = scope_begin(job);
    struct pair_histograms *rounds = job_alloc(job, ROUNDS, sizeof *rounds);
    for (size_t i = 0; rounds && i < ROUNDS; i++)
        count_pixels(&s, t, i ? &rounds[i - 1] : NULL, &rounds[i]);
    for (unsigned c = 0; rounds && c < s.colours; c++) {
        if (!place && !is_scene)
            survey->black[c] = survey->white * lifted_black(&rounds[ROUNDS - 1], c, s.colours / 2);
        add_pairs(&frame->link, &rounds[ROUNDS - 1], c, survey);
    }
    scope_end(scope);
}
