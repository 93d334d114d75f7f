/*
 * A longer exposure keeps the order of the tones, so equal quantiles of two frames stand for the
 * same light (Grossberg and Nayar 2003). Unlike single pixels, quantiles have no noise, and do not
 * mind a slight misalignment. Pixels whose ranks disagree have moved, and are left out.
 */
#include <math.h>
#include <string.h>

#include "fuse/radiance/radiance.h"
#include "graph/scheduler.h"
#include "kernel/maths.h"
#include "meta/exif.h"
#include "ops/burt.h"
#include "ops/quantiles.h"

enum { MOST_SAMPLES = 200000, BINS = 1021, ROUNDS = 3 };
enum { FEWEST_PIXELS = 12 }; /* that must lie above a quantile, and below it */

/* Samples, as shares of white. Between these they are trusted more and more, and less and less. */
#define NOISY_LEVEL 0.02F
#define CLEAN_LEVEL 0.15F
#define SHOULDER_STARTS 0.9F
#define LEAST_SLOPE 1.25F /* of one frame against the other, to tell their black by */
#define MISFIRE_RATIO 7   /* of samples: about six stops */
#define MOVED_BY 0.04F

#define WHITE_SHARE 0.999
#define BLANK_SHARE 0.005

/* A camera's matrix takes a clipped colour up to about a stop past white, which is this sample. */
#define MOST_PAST_WHITE 1.36F

struct surveying {
    struct bracket_survey *survey;
    const struct frame_stack *stack;
    struct small_picture *thumbnail; /* of each frame */
    float *peak;                     /* likewise: the level of its brightest few pixels */
    size_t colours;
    bool is_scene;
};

static struct rows *decimated(struct rows *rows)
{
    while (rows && rows->width * rows->height > MOST_SAMPLES)
        rows = rows_decimate(rows);
    return rows;
}

static void read_thumbnails(const struct surveying *s, struct scope *owner, struct span indices)
{
    struct scope *scope = scope_begin(owner->job);
    struct rows *rows[MOST_FRAMES_A_STEP] = {NULL};
    const size_t count = indices.end - indices.first;
    frame_stack_rows(s->stack, indices, rows);
    for (size_t i = 0; i < count; i++)
        rows[i] = decimated(rows[i]);
    for (size_t i = graph_run_and_keep(owner->job, rows, count) ? count : 0; i--;)
        s->thumbnail[indices.first + i] =
            small_picture_in_buffer(owner, rows[i], (struct sampling){.step = 1});
    scope_end(scope);
}

static bool is_opaque(const struct small_picture *t, size_t x, size_t y)
{
    return !has_alpha(t->channels) || small_row(t, y, t->channels - 1)[x] > OPAQUE_ALPHA;
}

/* Of a pixel's colours. NaN counts as 0. */
static struct range range_at(const struct small_picture *t, size_t x, size_t y)
{
    struct range range = {BRIGHTEST_LIGHT, 0};
    for (size_t c = 0; c < colour_channels(t->channels); c++) {
        const float v = clamp(small_row(t, y, c)[x], 0, BRIGHTEST_LIGHT);
        range = (struct range){smaller(v, range.least), larger(v, range.greatest)};
    }
    return range;
}

/* The level that more than `most` samples reach, by bisection, which is faster than sorting. */
static float level_below(const float *samples, size_t count, size_t most, float greatest)
{
    float low = 0, high = greatest;
    for (size_t step = 0; step < 12; step++) {
        const float middle = (low + high) / 2;
        size_t above = 0;
        for (size_t i = 0; i < count; i++)
            above += samples[i] >= middle;
        *(above > most ? &low : &high) = middle;
    }
    return low;
}

/* Raises the survey's white and greatest sample to a frame's, and returns its brightness: the mean
 * square of its green, which a lifted black hardly sways. */
static double measure_frame(const struct surveying *s, size_t index, float *spare)
{
    const struct small_picture *t = &s->thumbnail[index];
    struct bracket_survey *survey = s->survey;
    double sum = 0;
    size_t count = 0;
    for (size_t y = 0; y < t->height; y++)
        for (size_t x = 0; x < t->width; x++) {
            if (!is_opaque(t, x, y))
                continue;
            const struct range r = range_at(t, x, y);
            const float level =
                s->is_scene ? larger(r.least, r.greatest / MOST_PAST_WHITE) : r.greatest;
            const float green = clamp(small_row(t, y, s->colours / 2)[x], 0, r.greatest);
            sum += green * green;
            survey->greatest = larger(r.greatest, survey->greatest);
            spare[count++] = level;
        }
    const size_t clipped = (size_t)((1 - WHITE_SHARE) * (double)count);
    survey->white = larger(level_below(spare, count, clipped, survey->greatest), survey->white);
    s->peak[index] = level_below(spare, count, FEWEST_PIXELS, survey->greatest);
    return count ? sum / (double)count : 0;
}

static float trust_in(float level)
{
    return clamp((level - NOISY_LEVEL) / (CLEAN_LEVEL - NOISY_LEVEL), 0, 1) *
           clamp((CLIPPED_LEVEL + 0.02F - level) / (CLIPPED_LEVEL + 0.02F - SHOULDER_STARTS), 0, 1);
}

static bool is_blank(const struct small_picture *t, float white)
{
    size_t exposed = 0;
    for (size_t y = 0; y < t->height; y++)
        for (size_t x = 0; x < t->width; x++)
            exposed += is_opaque(t, x, y) && trust_in(range_at(t, x, y).greatest / white) > 0.5F;
    return (double)exposed < BLANK_SHARE * (double)small_area(t);
}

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
static void count_pixels(const struct surveying *s, const struct small_picture *const t[2],
                         const struct pair_histograms *before, struct pair_histograms *h)
{
    const float per_white = 1 / s->survey->white;
    const size_t green = s->colours / 2;
    memset(h, 0, sizeof *h);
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

static void link_frames(const struct surveying *s, struct surveyed_frame *frame,
                        struct pair_histograms h[2])
{
    const struct small_picture *const t[] = {&s->thumbnail[frame[0].index],
                                             &s->thumbnail[frame[1].index]};
    for (size_t round = 0; round < ROUNDS; round++)
        count_pixels(s, t, round ? &h[!(round % 2)] : NULL, &h[round % 2]);
    h += (ROUNDS - 1) % 2;
    for (unsigned c = 0; c < s->colours; c++) {
        if (frame == s->survey->frame && !s->is_scene)
            s->survey->black[c] = s->survey->white * lifted_black(h, c, s->colours / 2);
        add_pairs(&frame->link, h, c, s->survey);
    }
}

/* A frame that is black even where the next is bright had its cap on, whatever its exposure. */
static void disown_black_frames(const struct surveying *s)
{
    struct surveyed_frame *frame = s->survey->frame;
    size_t lit = 0;
    while (lit < s->survey->count && s->peak[frame[lit].index] < HIGHEST_BLACK * s->survey->white)
        lit++;
    for (size_t i = 0; lit < s->survey->count && i < lit; i++)
        if (MISFIRE_RATIO * s->peak[frame[i].index] < s->peak[frame[lit].index])
            frame[i] =
                (struct surveyed_frame){.index = frame[i].index, .stated = NAN, .is_blank = true};
}

static double exif_stops(const pyr_frames *frames, size_t index)
{
    struct scope *scope = scope_begin(frames->job);
    const pyr_image *picture = pyr_frame(frames, index);
    const struct camera_settings settings =
        picture ? camera_settings(&picture->metadata) : (struct camera_settings){0};
    scope_end(scope);
    const double light = camera_exposure(&settings);
    return light > 0 ? (double)log_2((float)light) : (double)NAN;
}

bool survey_bracket(struct bracket_survey *survey, const struct frame_stack *stack,
                    const double *stops)
{
    pyr_job *job = stack->frames->job;
    const size_t count = stack->count;
    *survey = (struct bracket_survey){.frames = stack->frames,
                                      .frame = job_alloc(job, count, sizeof *survey->frame),
                                      .count = count,
                                      .white = 1e-6F,
                                      .is_given = stops};
    struct scope *scope = scope_begin(job);
    const struct surveying s = {survey,
                                stack,
                                job_alloc(job, count, sizeof *s.thumbnail),
                                job_alloc(job, count, sizeof *s.peak),
                                stack->traits.colours,
                                image_light(&stack->traits.model) == LIGHT_SCENE};
    struct keyed *order = job_alloc(job, count, sizeof *order);
    struct pair_histograms *histograms = job_alloc(job, 2, sizeof *histograms);
    float *spare = job_alloc(job, MOST_SAMPLES, sizeof *spare);
    for (size_t i = 0; i < count && job_ok(job); i += MOST_FRAMES_A_STEP)
        read_thumbnails(&s, scope, (struct span){i, min_size(i + MOST_FRAMES_A_STEP, count)});
    for (size_t i = 0; i < count && job_ok(job); i++)
        order[i] = (struct keyed){i, measure_frame(&s, i, spare)};
    if (!s.is_scene || stack->traits.model.format == PYR_RAW) /* a warp may have overshot */
        survey->white = smaller(survey->white, 1);
    if (job_ok(job))
        sort_by_key(order, count);
    for (size_t k = 0; k < count && job_ok(job); k++) {
        const size_t i = order[k].index;
        survey->frame[k].index = i;
        survey->frame[k].stated = stops ? stops[i] : exif_stops(stack->frames, i);
        survey->frame[k].is_blank = is_blank(&s.thumbnail[i], survey->white);
        if (k)
            link_frames(&s, &survey->frame[k - 1], histograms);
    }
    if (job_ok(job))
        disown_black_frames(&s);
    scope_end(scope);
    return job_ok(job);
}
