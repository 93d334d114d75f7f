/*
 * The range from 0 to the overlap's alpha is cut into slices at the alphas of the inputs. Each
 * slice is shared, in proportion to their weights, among the inputs whose alpha covers it. So a
 * faint input gets little at any weight, and the shares add up to the overlap's alpha.
 *
 * Most pixels have one slice, and the first few are found by scanning the inputs. If more remain,
 * the inputs are sorted by alpha and one pass shares out the rest, so that a pixel with n inputs
 * never costs more than n log n.
 */
#include <stdlib.h>
#include <string.h>

#include "blend/blend.h"
#include "core/order.h"
#include "kernel/maths.h"

enum { SCANNED_SLICES = 8 };

/* At one pixel, an input whose alpha is above the slices that have been shared out. */
struct slice_input {
    float alpha, weight;
    float *share;
    double remaining_weight; /* once sorted: its own weight plus those of all after it */
};

struct pixel_slices {
    struct slice_input *input;
    size_t count;
    float start, overlap;
};

/* Shares out the next slice, and drops the inputs that end with it. */
static void share_slice(struct pixel_slices *p)
{
    float total = 0, end = p->overlap;
    for (size_t i = 0; i < p->count; i++) {
        total += p->input[i].weight;
        end = smaller(p->input[i].alpha, end);
    }
    size_t left = 0;
    for (size_t i = 0; i < p->count; i++) {
        const struct slice_input c = p->input[i];
        *c.share += (end - p->start) * (c.weight / total);
        if (c.alpha > end)
            p->input[left++] = c;
    }
    p->count = left;
    p->start = end;
}

static int by_alpha(const void *first, const void *second)
{
    const struct slice_input *a = first, *b = second;
    return a->alpha != b->alpha ? compare_numbers(a->alpha, b->alpha)
                                : compare_numbers((double)(a->share - b->share), 0);
}

/* A share is the input's weight times the sum, over its slices, of thickness / total weight. */
static void share_remaining_slices(const struct pixel_slices *p)
{
    qsort(p->input, p->count, sizeof *p->input, by_alpha);
    double total = 0, per_weight = 0, start = p->start;
    for (size_t i = p->count; i--;)
        p->input[i].remaining_weight = total += (double)p->input[i].weight;
    for (const struct slice_input *c = p->input; c < p->input + p->count; c++) {
        const double end = smaller(c->alpha, p->overlap);
        per_weight += (end - start) / c->remaining_weight;
        start = end;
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
        struct pixel_slices p = {.input = (void *)(row + rows->inputs), .overlap = overlap[x]};
        for (size_t i = 0; p.overlap > 0 && i < count; i++)
            if (alpha[i][x] > 0)
                p.input[p.count++] = (struct slice_input){alpha[i][x], weight[i][x],
                                                          share + i * rows->stride + x, 0};
        for (size_t slice = 0; slice < SCANNED_SLICES && p.count && p.start < p.overlap; slice++)
            share_slice(&p);
        if (p.count && p.start < p.overlap)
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
                          inputs * sizeof(float *) + count * sizeof(struct slice_input)));
}
