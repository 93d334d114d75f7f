/*
 * Think of alpha as a depth, and cut the overlap's into slices at the alphas of the inputs. Each
 * slice is shared, in proportion to their weights, among the inputs that reach so deep. So a faint
 * input gets little at any weight, and the shares add up to the overlap's alpha.
 *
 * Most pixels have one slice, and the first few are found by scanning the inputs. If more remain,
 * the inputs are sorted by alpha and one pass shares out the rest, so that a pixel with n inputs
 * never costs more than n log n.
 */
#include "blend/overlap_shares.h"

#include <stdlib.h>
#include <string.h>

#include "kernel/maths.h"

enum { SCANNED_SLICES = 8 };

/* An input that reaches below the slices shared out so far, at one pixel. */
struct contender {
    float alpha, weight;
    float *share;
    double deeper_weight; /* once sorted: its own weight and those of all after it */
};

struct pixel {
    struct contender *contender;
    size_t count;
    float depth, overlap;
};

/* Shares out the next slice, and drops the inputs that end with it. */
static void share_slice(struct pixel *p)
{
    float total = 0, bottom = p->overlap;
    for (size_t i = 0; i < p->count; i++) {
        total += p->contender[i].weight;
        bottom = smaller(p->contender[i].alpha, bottom);
    }
    size_t left = 0;
    for (size_t i = 0; i < p->count; i++) {
        const struct contender c = p->contender[i];
        *c.share += (bottom - p->depth) * (c.weight / total);
        if (c.alpha > bottom)
            p->contender[left++] = c;
    }
    p->count = left;
    p->depth = bottom;
}

static int by_alpha(const void *first, const void *second)
{
    const struct contender *a = first, *b = second;
    if (a->alpha != b->alpha)
        return a->alpha < b->alpha ? -1 : 1;
    return (a->share > b->share) - (a->share < b->share);
}

/* A share is the input's weight times the sum, over its slices, of thickness / total weight. */
static void share_remaining_slices(const struct pixel *p)
{
    qsort(p->contender, p->count, sizeof *p->contender, by_alpha);
    double total = 0, per_weight = 0, depth = p->depth;
    for (size_t i = p->count; i--;)
        p->contender[i].deeper_weight = total += (double)p->contender[i].weight;
    for (const struct contender *c = p->contender; c < p->contender + p->count; c++) {
        const double bottom = smaller(c->alpha, p->overlap);
        per_weight += (bottom - depth) / c->deeper_weight;
        depth = bottom;
        *c->share += (float)(per_weight * (double)c->weight);
    }
}

/* The inputs are every alpha, then every weight, then the overlap. */
static void shares_row(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *rows = cursor->rows;
    const size_t count = rows->channels;
    const float **row = cursor->scratch;
    for (size_t i = 0; i < rows->inputs; i++)
        row[i] = cursor_row(cursor->input[i], y);
    const float *const *alpha = row, *const *weight = row + count, *overlap = row[2 * count];
    float *share = memset(out, 0, rows->row_bytes);
    for (size_t x = 0; x < rows->width; x++) {
        struct pixel p = {.contender = (void *)(row + rows->inputs), .overlap = overlap[x]};
        for (size_t i = 0; p.overlap > 0 && i < count; i++)
            if (alpha[i][x] > 0)
                p.contender[p.count++] =
                    (struct contender){alpha[i][x], weight[i][x], share + i * rows->stride + x, 0};
        for (size_t slice = 0; slice < SCANNED_SLICES && p.count && p.depth < p.overlap; slice++)
            share_slice(&p);
        if (p.count && p.depth < p.overlap)
            share_remaining_slices(&p);
    }
}

struct rows *overlap_shares(struct rows *overlap, struct rows *const *alpha,
                            struct rows *const *weight, size_t count)
{
    static const struct rows_ops ops = {.row = shares_row};
    const size_t inputs = 2 * count + 1;
    struct link *link = overlap ? job_alloc(overlap->job, inputs, sizeof *link) : NULL;
    if (!link)
        return NULL;
    for (size_t i = 0; i < count; i++) {
        link[i].from = alpha[i];
        link[count + i].from = weight[i];
    }
    link[2 * count].from = overlap;
    return rows_store(
        rows_with_scratch(rows_like(overlap, &ops, count, link, inputs, NULL, 0),
                          inputs * sizeof(float *) + count * sizeof(struct contender)));
}
