/*
 * The search correlates the directions of the gradient, which change little with exposure or focus.
 * Each gradient g becomes g / sqrt(|g|^2 + e), where e is a share of the mean of |g|^2: so every
 * part of the picture that has any detail gets an equal vote. A sum over the overlap is divided by
 * the root of its area, which is how chance sums grow.
 *
 * A long strip cannot shrink far, so only its middle is searched.
 */
#include "align/search.h"

#include <math.h>
#include <stdlib.h>

#include "kernel/filter.h"

#define LARGEST_SHIFT 0.4
#define TURN_STEP 0.07 /* radians, or 4 degrees: it moves a corner by about 2 samples */
#define FAINT 0.1F

/* The directions of a level: for each row its x parts and then its y parts, amid zeros. */
struct field {
    size_t width, height, margin, pitch;
    float *samples;
};

struct guess {
    struct point shift; /* in samples */
    int turn;
    double score;
};

struct search {
    const struct luma *luma;
    const struct luma_level *level_a, *level_b;
    struct point corner; /* of the fields, in A's level */
    struct field a, b;
    float *picture, *sums; /* room for a level, and for a row of shifts */
    const float **taps; /* for each sample of A, the one of B that the first shift pairs it with */
    struct guess best[MOST_GUESSES];
};

/* Turns about the centre, by about `turn` steps. */
static struct matrix turning(const struct luma *luma, int turn)
{
    const double t = turn * TURN_STEP, c = 1 / sqrt(1 + t * t), s = t * c;
    const struct point p = luma_centre(luma);
    return (struct matrix){
        {c, -s, p.x - c * p.x + s * p.y, s, c, p.y - s * p.x - c * p.y, 0, 0, 1}};
}

/* Bilinear; NaN outside. */
static float sample(const struct luma_level *level, struct point p)
{
    if (!(p.x >= 0 && p.y >= 0 && p.x <= (double)level->rows->width - 1 &&
          p.y <= (double)level->rows->height - 1))
        return NAN;
    const size_t x = min_size((size_t)p.x, level->rows->width - 2);
    const size_t y = min_size((size_t)p.y, level->rows->height - 2);
    const float *upper = (const float *)level->row[y] + x,
                *lower = (const float *)level->row[y + 1] + x;
    const float u = (float)(p.x - (double)x), v = (float)(p.y - (double)y);
    return (1 - v) * (upper[0] + u * (upper[1] - upper[0])) +
           v * (lower[0] + u * (lower[1] - lower[0]));
}

static float *field_row(const struct field *field, size_t y, size_t part)
{
    return field->samples + (2 * y + part) * field->pitch + field->margin;
}

/* Fills in the field of a level that is seen through a motion, at the samples of A. */
static void find_directions(const struct search *search, const struct field *field,
                            const struct luma_level *level, struct matrix motion)
{
    const size_t width = field->width, height = field->height;
    for (size_t y = 0; y < height; y++) {
        for (size_t x = 0; x < width; x++) {
            const struct point at = {search->corner.x + (double)x, search->corner.y + (double)y};
            const struct point p = level_to_picture(search->level_a, at);
            search->picture[y * width + x] =
                sample(level, picture_to_level(level, matrix_apply(&motion, p)));
        }
    }
    float energy = 0;
    for (size_t y = 1; y + 1 < height; y++) {
        for (size_t x = 1; x + 1 < width; x++) {
            const float *at = search->picture + y * width + x;
            const float dx = at[1] - at[-1], dy = at[width] - *(at - width),
                        square = dx * dx + dy * dy;
            field_row(field, y, 0)[x] = isfinite(square) ? dx : 0;
            field_row(field, y, 1)[x] = isfinite(square) ? dy : 0;
            energy += isfinite(square) ? square : 0;
        }
    }
    const float faint = FAINT * energy / (float)(width * height) + 1e-30F;
    for (size_t y = 0; y < height; y++) {
        float *dx = field_row(field, y, 0), *dy = field_row(field, y, 1);
        for (size_t x = 0; x < width; x++) {
            const float scale = 1 / sqrtf(dx[x] * dx[x] + dy[x] * dy[x] + faint);
            dx[x] *= scale;
            dy[x] *= scale;
        }
    }
}

/* Keeps the best guesses in order, and of those with nearly the same shift only the best. */
static void rank_guess(struct guess *best, struct guess guess)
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

static void try_shifts(struct search *search, int turn)
{
    const size_t width = search->a.width, height = search->a.height, reach_x = search->b.margin;
    const size_t reach_y = (size_t)(LARGEST_SHIFT * (double)height), row = 2 * width;
    for (size_t j = 0; j <= 2 * reach_y; j++) {
        const size_t top_a = j < reach_y ? reach_y - j : 0, top_b = j > reach_y ? j - reach_y : 0;
        const size_t rows = height - top_a - top_b;
        filter_kernels()->weigh(search->sums, search->taps + top_b * row, 0,
                                field_row(&search->a, top_a, 0), rows * row, 2 * reach_x + 1);
        for (size_t i = 0; i <= 2 * reach_x; i++) {
            const struct point shift = {(double)i - (double)reach_x, (double)j - (double)reach_y};
            const double area = ((double)width - fabs(shift.x)) * (double)rows;
            rank_guess(search->best, (struct guess){shift, turn, search->sums[i] / sqrt(area)});
        }
    }
}

static void try_turns(struct search *search, int turns)
{
    const size_t width = search->a.width;
    for (size_t i = 0; i < 2 * width * search->a.height; i++)
        search->taps[i] = search->b.samples + i / width * search->b.pitch + i % width;
    find_directions(search, &search->a, search->level_a, matrix_identity());
    for (int turn = -turns; turn <= turns; turn++) {
        find_directions(search, &search->b, search->level_b, turning(search->luma, turn));
        try_shifts(search, turn);
    }
}

size_t search_motions(const struct luma *a, const struct luma *b, int turns,
                      struct matrix guesses[MOST_GUESSES])
{
    struct search search = {
        .luma = a, .level_a = &a->level[a->levels - 1], .level_b = &b->level[b->levels - 1]};
    const struct rows *rows = search.level_a->rows;
    const size_t longest = 2 * (size_t)COARSEST_LUMA_AREA / min_size(rows->width, rows->height);
    const size_t width = min_size(rows->width, longest), height = min_size(rows->height, longest);
    search.corner = (struct point){floor((double)(rows->width - width) / 2),
                                   floor((double)(rows->height - height) / 2)};
    const size_t margin = (size_t)(LARGEST_SHIFT * (double)width);
    search.a = (struct field){width, height, 0, width, NULL};
    search.b = (struct field){width, height, margin, width + plane_stride(2 * margin + 1), NULL};
    search.a.samples = calloc(2 * height * search.a.pitch, sizeof(float));
    search.b.samples = calloc(2 * height * search.b.pitch, sizeof(float));
    search.picture = calloc(width * height, sizeof(float));
    search.sums = calloc(search.b.pitch, sizeof(float));
    search.taps = calloc(2 * width * height, sizeof *search.taps);
    if (search.a.samples && search.b.samples && search.picture && search.sums && search.taps)
        try_turns(&search, turns);
    else
        job_out_of_memory(a->job);
    free(search.a.samples);
    free(search.b.samples);
    free(search.picture);
    free(search.sums);
    free(search.taps);

    size_t count = 0;
    for (const struct guess *g = search.best; count < MOST_GUESSES && g->score > 0; g++) {
        const double step = search.level_a->step;
        const struct matrix turn = turning(a, g->turn);
        const struct matrix shift = {{1, 0, step * g->shift.x, 0, 1, step * g->shift.y, 0, 0, 1}};
        guesses[count++] = matrix_multiply(&turn, &shift);
    }
    return count;
}
