/*
 * A gain for each colour of each layer, such that overlapping layers agree. An overlap gives one
 * equation: the median ratio of its cells, which ignores whatever has moved, weighted by the number
 * of cells that were compared.
 */
#include <math.h>

#include "core/buffer.h"
#include "measure/gains.h"
#include "mosaic/mosaic.h"
#include "ops/quantiles.h"

enum { ALL_NEIGHBOURS = 12, SAMPLES_A_SIDE = 24, BRIGHTNESS_SAMPLES = 4096 };

/*
 * Outside this range, display light may be mostly noise, or clipped. It is wider than CLIPPED_LEVEL
 * allows, since the median tolerates a few clipped cells, and a bright sky may be all that
 * overlaps.
 */
#define DARKEST 0.004F
#define BRIGHTEST 0.98F

/* Up to SAMPLES_A_SIDE evenly spread columns that two windows share. */
static size_t sample_columns(const struct grid *grid, const struct rectangle *a,
                             const struct rectangle *b, size_t *columns)
{
    const size_t step = shared_columns(grid, a, b) / SAMPLES_A_SIDE + 1;
    size_t count = 0;
    for (size_t x = 0, shared = 0; x < a->width; x++)
        if (window_column(grid, b, grid_column(grid, a, x)) != OUTSIDE &&
            shared++ % step == step / 2)
            columns[count++] = grid_column(grid, a, x);
    return count;
}

static bool is_well_exposed(const struct mosaic *m, float value)
{
    return image_has_white(&m->traits.model) ? value > DARKEST && value < BRIGHTEST
                                             : value > 1e-15F && value < 1e15F;
}

/* Fills in an equation for each colour. */
static void compare_layers(const struct mosaic *m, const struct overlap *overlap)
{
    const struct mosaic_layer *a = &m->layer[overlap->a], *b = &m->layer[overlap->b];
    size_t xs[SAMPLES_A_SIDE], count[3] = {0};
    float ratio[3][SAMPLES_A_SIDE * SAMPLES_A_SIDE];
    const size_t columns = sample_columns(&m->grid, &a->window, &b->window, xs);
    const struct rectangle both = rectangle_intersection(a->window, b->window);
    const size_t step = both.height / SAMPLES_A_SIDE + 1;
    for (size_t y = step / 2; y < both.height; y += step) {
        for (size_t i = 0; i < columns; i++) {
            const struct cell *p = whole_cell(m, a, xs[i], grid_row(&both, y));
            const struct cell *q = whole_cell(m, b, xs[i], grid_row(&both, y));
            for (size_t c = 0; p && q && c < 3; c++)
                if (is_well_exposed(m, p->colour[c]) && is_well_exposed(m, q->colour[c]))
                    ratio[c][count[c]++] = p->colour[c] / q->colour[c];
        }
    }
    for (size_t c = 0; c < 3; c++) {
        const float median = count[c] ? sorted_quantile(ratio[c], count[c], 0.5) : 1;
        /* Rounding to a float hides the last bit of log, which differs between systems. */
        overlap->equations[c] = (struct gain_equation){
            .log_ratio = (float)-log((double)median), .weight = (float)count[c], .error_unit = 1};
    }
}

/*
 * Counts the overlaps, and stores them too if there is a list. Of a layer's later neighbours the
 * first few are taken, and then ever fewer, so a deep pile needs few more than a chain.
 */
static size_t find_overlaps(const struct mosaic *m, struct overlap *list)
{
    size_t count = 0;
    for (size_t a = 0; a < m->count; a++) {
        /* Layers are sorted by their tops, so once one lies below this, all the rest do. */
        const ptrdiff_t below = rectangle_bottom(m->layer[a].window);
        for (size_t b = a + 1, met = 0, next = 0; b < m->count && m->layer[b].window.y < below;
             b++) {
            if (!windows_meet(&m->grid, &m->layer[a].window, &m->layer[b].window) || met++ < next)
                continue;
            next = met < ALL_NEIGHBOURS ? met : 4 * met;
            if (list)
                list[count] = (struct overlap){.a = a, .b = b, .count = 1};
            count++;
        }
    }
    return count;
}

/*
 * Brightness is averaged as its square root, so that a few lights do not decide it. Against the sun
 * that is not enough, so scene light is averaged as its logarithm.
 */
static float exposure_for_mid_grey(const struct mosaic *m)
{
    const bool is_scene = blends_ratios(m);
    double sum = 0, count = 0;
    for (const struct mosaic_layer *l = m->layer; l < m->layer + m->count; l++) {
        const size_t area = rectangle_area(l->window), step = area / BRIGHTNESS_SAMPLES + 1;
        for (size_t at = 0; at < area; at += step) {
            const quad colour = l->gain * cell_colour(&l->cells[at]);
            const float brightness = fabsf(colour[0] + colour[1] + colour[2]) / 3;
            if (is_scene && !is_well_exposed(m, brightness))
                continue;
            sum += is_scene ? log_2(brightness) : sqrtf(brightness);
            count += l->cells[at].cover != COVER_EMPTY;
        }
        buffer_page_out_all(m->job);
    }
    if (is_scene)
        return count > 0 ? 0.5F * exp_2((float)(-sum / count)) : 1;
    return sum > 1e-6 * count ? (float)(0.5 * (count / sum) * (count / sum)) : 1;
}

bool mosaic_match_gains(struct mosaic *m)
{
    const size_t count = find_overlaps(m, NULL);
    struct overlap *overlaps = job_alloc(m->job, count, sizeof *overlaps);
    struct gain_equation *equations = job_alloc(m->job, count, 3 * sizeof *equations);
    const struct gain_fit fit = {.job = m->job,
                                 .pictures = m->count,
                                 .overlaps = overlaps,
                                 .overlap_count = count,
                                 .solution = job_alloc(m->job, m->count, sizeof(double))};
    if (!overlaps || !equations || !fit.solution)
        return false;
    find_overlaps(m, overlaps);
    for (size_t i = 0; i < count; i++) {
        overlaps[i].equations = equations + 3 * i;
        compare_layers(m, &overlaps[i]);
        buffer_page_out_all(m->job);
    }
    for (size_t c = 0; c < 3; c++) {
        fit_gains(&fit, INFINITY);
        for (size_t i = 0; i < count; i++)
            overlaps[i].equations++; /* to the next colour */
        for (size_t i = 0; i < m->count; i++)
            m->layer[i].gain[c] = (float)exp(fit.solution[i]);
    }
    m->exposure = exposure_for_mid_grey(m);
    return job_ok(m->job);
}
