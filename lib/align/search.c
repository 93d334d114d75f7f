/*
 * The search correlates the directions of the gradient, which change little with exposure or focus.
 * Each gradient g becomes g / sqrt(|g|^2 + e), where e is a share of the mean of |g|^2: so every
 * part of the picture that has any detail counts equally. A sum over the overlap is divided by
 * the root of its area, which is how chance sums grow.
 *
 * A long strip cannot shrink far, so only its middle is searched.
 */
#include <math.h>

#include "align/align.h"
#include "kernel/filter.h"

#define LARGEST_SHIFT 0.4
#define TURN_STEP 0.07 /* radians, or 4 degrees: it moves a corner by about 2 samples */
#define FAINT 0.1F

struct shift_guess {
    struct point shift; /* in samples */
    int turn;
    double score;
};

struct shift_search {
    const struct small_picture *level_a, *level_b;
    struct point centre;       /* of picture A */
    struct point corner;       /* of the searched part, in A's level */
    struct small_picture luma; /* of that part, from either level */
    struct small_picture a, b; /* its directions, as x and y; B's rows lie amid zeros */
    size_t reach_x;            /* the largest shift across, and the zeros before B's rows */
    float *sums;               /* for a row of shifts */
    const float **taps; /* for each sample of A, the one of B that the first shift pairs it with */
    struct shift_guess best[MOST_GUESSES];
};

/* A rotation about p, by nearly `turn` steps. */
static struct matrix rotation_about(struct point p, int turn)
{
    const double t = turn * TURN_STEP, c = 1 / sqrt(1 + t * t), s = t * c;
    return (struct matrix){
        {c, -s, p.x - c * p.x + s * p.y, s, c, p.y - s * p.x - c * p.y, 0, 0, 1}};
}

/*
 * Fills in the directions of a level that is seen through a motion, at the searched samples of A.
 * They start at column `margin`.
 */
static void find_directions(const struct shift_search *search, const struct small_picture *level,
                            struct matrix motion, const struct small_picture *directions,
                            size_t margin)
{
    const size_t width = search->luma.width, height = search->luma.height;
    const size_t stride = directions->stride;
    for (size_t y = 0; y < height; y++) {
        for (size_t x = 0; x < width; x++) {
            const struct point at = {search->corner.x + (double)x, search->corner.y + (double)y};
            const struct point p = to_full_size(search->level_a->sampling, at);
            search->luma.samples[y * width + x] =
                small_bilinear(level, matrix_apply(&motion, p), 0);
        }
    }
    float energy = 0;
    for (size_t y = 1; y + 1 < height; y++) {
        float *out = directions->samples + 2 * y * stride + margin;
        for (size_t x = 1; x + 1 < width; x++) {
            const float *at = small_row(&search->luma, y, 0) + x;
            const float dx = at[1] - at[-1], dy = at[width] - *(at - width);
            const float square = dx * dx + dy * dy;
            out[x] = isfinite(square) ? dx : 0;
            out[stride + x] = isfinite(square) ? dy : 0;
            energy += isfinite(square) ? square : 0;
        }
    }
    const float faint = FAINT * energy / (float)(width * height) + 1e-30F;
    for (size_t y = 0; y < height; y++) {
        float *dx = directions->samples + 2 * y * stride + margin, *dy = dx + stride;
        for (size_t x = 0; x < width; x++) {
            const float scale = 1 / sqrtf(dx[x] * dx[x] + dy[x] * dy[x] + faint);
            dx[x] *= scale;
            dy[x] *= scale;
        }
    }
}

/* Keeps the best guesses in order, and of those with nearly the same shift only the best. */
static void rank_guess(struct shift_guess *best, struct shift_guess guess)
{
    size_t at = 0;
    while (at + 1 < MOST_GUESSES && (fabs(best[at].shift.x - guess.shift.x) > 2 ||
                                     fabs(best[at].shift.y - guess.shift.y) > 2))
        at++;
    if (!(guess.score > best[at].score))
        return;
    for (; at && guess.score > best[at - 1].score; at--)
        best[at] = best[at - 1];
    best[at] = guess;
}

static void try_shifts(struct shift_search *search, int turn)
{
    const size_t width = search->a.width, height = search->a.height, reach_x = search->reach_x;
    const size_t reach_y = (size_t)(LARGEST_SHIFT * (double)height), row = 2 * width;
    for (size_t j = 0; j <= 2 * reach_y; j++) {
        const size_t top_a = j < reach_y ? reach_y - j : 0, top_b = j > reach_y ? j - reach_y : 0;
        const size_t rows = height - top_a - top_b;
        filter_kernels()->weigh(search->sums, search->taps + top_b * row, 0,
                                small_row(&search->a, top_a, 0), rows * row, 2 * reach_x + 1);
        for (size_t i = 0; i <= 2 * reach_x; i++) {
            const struct point shift = {(double)i - (double)reach_x, (double)j - (double)reach_y};
            const double area = ((double)width - fabs(shift.x)) * (double)rows;
            rank_guess(search->best,
                       (struct shift_guess){shift, turn, search->sums[i] / sqrt(area)});
        }
    }
}

static void try_turns(struct shift_search *search, int turns)
{
    const size_t width = search->a.width;
    for (size_t i = 0; i < 2 * width * search->a.height; i++)
        search->taps[i] = search->b.samples + i / width * search->b.stride + i % width;
    find_directions(search, search->level_a, matrix_identity(), &search->a, 0);
    for (int turn = -turns; turn <= turns; turn++) {
        find_directions(search, search->level_b, rotation_about(search->centre, turn), &search->b,
                        search->reach_x);
        try_shifts(search, turn);
    }
}

size_t search_motions(const struct luma *a, const struct luma *b, int turns,
                      struct matrix guesses[MOST_GUESSES])
{
    const struct small_picture *level = &a->level[a->levels - 1];
    const size_t longest = 2 * (size_t)COARSEST_LUMA_AREA / min_size(level->width, level->height);
    const struct size size = {min_size(level->width, longest), min_size(level->height, longest)};
    const size_t reach_x = (size_t)(LARGEST_SHIFT * (double)size.width);
    const struct size padded = {size.width + plane_stride(2 * reach_x + 1), size.height};
    struct scope *scope = scope_begin(a->job);
    struct shift_search search = {
        .level_a = level,
        .level_b = &b->level[b->levels - 1],
        .centre = a->centre,
        .corner = {floor((double)(level->width - size.width) / 2),
                   floor((double)(level->height - size.height) / 2)},
        .luma = small_picture_new(a->job, size, 1),
        .a = small_picture_new(a->job, size, 2),
        .b = small_picture_new(a->job, padded, 2),
        .reach_x = reach_x,
        .sums = job_alloc(a->job, padded.width, sizeof(float)),
        .taps = job_alloc(a->job, 2 * size.width * size.height, sizeof(float *))};
    if (job_ok(a->job))
        try_turns(&search, turns);
    scope_end(scope);

    size_t count = 0;
    for (const struct shift_guess *g = search.best; count < MOST_GUESSES && g->score > 0; g++) {
        const double step = search.level_a->sampling.step;
        const struct matrix turn = rotation_about(search.centre, g->turn);
        const struct matrix shift = {{1, 0, step * g->shift.x, 0, 1, step * g->shift.y, 0, 0, 1}};
        guesses[count++] = matrix_multiply(&turn, &shift);
    }
    return count;
}
