/*
 * A quiver plot: the gradient as arrows over a dimmed, enlarged picture. Each level is cut into
 * square cells, and each cell's arrow shows its mean gradient, pointing from dark to light.
 *
 * Unless a scale is given, a gradient at the 93rd percentile of the level gets an arrow one cell
 * long. That needs all the means, so they are computed in a run of their own before the drawing.
 */
#include <math.h>
#include <string.h>

#include "draw/draw.h"
#include "graph/scheduler.h"
#include "ops/ops.h"
#include "ops/quantiles.h"
#include "pyramid/pyramid.h"

/* Defaults aim at a slide: this many pixels and arrows on the long side, and arrows this large. */
enum { SLIDE_SIDE = 900, SLIDE_ARROWS = 56, SMALLEST_CELL = 16, LARGEST_ZOOM = 48 };
enum { MOST_ARROWS = 1 << 20 };
static const float dimming = 0.7F, longest_arrow = 1.25F /* cells */, typical_quantile = 0.93F;

/* The plot of one level. */
struct plot {
    struct rows *picture; /* cropped */
    struct rows *cells;   /* two channels: the mean slopes */
    size_t step, zoom;
};

static struct span cell_span(size_t cell, size_t step, size_t side)
{
    return (struct span){cell * step, min_size((cell + 1) * step, side)};
}

static void cells_row(struct cursor *cursor, size_t j, void *row)
{
    const struct rows *rows = cursor->rows, *in = rows->input[0].from;
    const size_t step = *(const size_t *)rows->state;
    const struct span down = cell_span(j, step, in->height);
    float *out = memset(row, 0, rows->row_bytes);
    for (size_t y = down.first; y < down.end; y++) {
        const float *slopes = cursor_row(cursor->input[0], y);
        for (size_t i = 0; i < 2 * rows->width; i++) {
            const size_t c = i % 2;
            const struct span across = cell_span(i / 2, step, in->width);
            const float area = (float)((across.end - across.first) * (down.end - down.first));
            float sum = 0;
            for (size_t x = across.first; x < across.end; x++)
                sum += slopes[c * in->stride + x];
            out[c * rows->stride + i / 2] += sum / area;
        }
    }
}

static struct span cells_reach(const struct rows *rows, size_t input, struct span span)
{
    const size_t step = *(const size_t *)rows->state;
    return (struct span){span.first * step,
                         min_size(span.end * step, rows->input[input].from->height)};
}

static struct rows *cell_means(struct rows *slopes, size_t step)
{
    static const struct rows_ops ops = {.row = cells_row, .reach = cells_reach};
    return slopes ? rows_new(slopes->job, &ops, ceil_div(slopes->width, step),
                             ceil_div(slopes->height, step), 2, &(struct link){slopes, 1}, 1, &step,
                             sizeof step)
                  : NULL;
}

/* The part of a level that covers the crop, which is given in level 0. */
static struct rows *crop(const pyr_image *image, struct rows *rows, const struct pyr_quiver *o)
{
    if (!rows || !o->width)
        return rows;
    const struct size full = size_of(image->level[0]);
    const size_t x = o->x * rows->width / full.width, y = o->y * rows->height / full.height;
    const size_t right = ceil_div((o->x + o->width) * rows->width, full.width);
    const size_t bottom = ceil_div((o->y + o->height) * rows->height, full.height);
    return rows_crop(rows, (ptrdiff_t)x, (ptrdiff_t)y, right - x, bottom - y, PYR_ZERO);
}

static bool plan_plot(struct plot *plot, const pyr_image *image, const pyr_image *visible,
                      size_t level, struct rows *vectors, const struct pyr_quiver *o)
{
    plot->picture = crop(image, visible->level[level], o);
    if (!plot->picture)
        return false;
    const struct size size = size_of(plot->picture);
    const size_t side = max_size(size.width, size.height);
    plot->zoom =
        o->zoom ? o->zoom : min_size(max_size((SLIDE_SIDE + side / 2) / side, 1), LARGEST_ZOOM);
    plot->step =
        o->step ? o->step : max_size(side / SLIDE_ARROWS, ceil_div(SMALLEST_CELL, plot->zoom));
    plot->cells = cell_means(crop(image, vectors, o), plot->step);
    if (plot->cells && plot->cells->width * plot->cells->height > MOST_ARROWS)
        return job_misuse(image->job, NULL, "over %d arrows; raise the step, or show a part",
                          MOST_ARROWS);
    return job_check_size(image->job, "the result", size.width * plot->zoom,
                          size.height * plot->zoom) &&
           plot->cells;
}

/* The scale that gives a strong gradient, but not the strongest, an arrow of one cell. */
static float fitting_scale(const struct rows *cells)
{
    const size_t count = cells->width * cells->height;
    float *length = job_alloc(cells->job, count, sizeof *length);
    if (!length)
        return 0;
    for (size_t i = 0; i < count; i++) {
        const float *cell = kept_plane(cells, i / cells->width, 0) + i % cells->width;
        length[i] = hypotf(cell[0], cell[cells->stride]);
    }
    const float typical = sorted_quantile(length, count, typical_quantile);
    return 1 / fmaxf(fmaxf(typical, length[count - 1] / 4), 1e-6F);
}

static float cell_centre(const struct plot *plot, size_t cell, size_t side)
{
    const struct span span = cell_span(cell, plot->step, side);
    return (float)((span.first + span.end) * plot->zoom) / 2 - 0.5F;
}

/* Yellow arrows, centred on their cells, each over a wider black one. Returns the count. */
static size_t make_arrows(const struct plot *plot, float given_scale, struct stroke *strokes)
{
    const struct rows *cells = plot->cells;
    const float pitch = (float)(plot->step * plot->zoom), width = fmaxf(pitch / 11, 1);
    const float scale = pitch * (given_scale > 0 ? given_scale : fitting_scale(cells));
    size_t count = 0;
    for (size_t i = 0; i < cells->width * cells->height; i++) {
        const float *cell = kept_plane(cells, i / cells->width, 0) + i % cells->width;
        const float slope = hypotf(cell[0], cell[cells->stride]);
        const float length =
            fminf(scale * slope, given_scale > 0 ? PYR_MAX_SIDE : longest_arrow * pitch);
        if (!(length >= fmaxf(pitch / 5, 1.5F)))
            continue;
        const float dx = cell[0] / slope * length / 2,
                    dy = cell[cells->stride] / slope * length / 2;
        const float x = cell_centre(plot, i % cells->width, plot->picture->width);
        const float y = cell_centre(plot, i / cells->width, plot->picture->height);
        const struct stroke outline = {x - dx, y - dy, x + dx, y + dy, 1.9F * width, {0, 0, 0}};
        const struct stroke arrow = {x - dx, y - dy, x + dx, y + dy, width, {1, 0.9F, 0.1F}};
        const float barb = fminf(0.55F * length, 0.36F * pitch);
        draw_arrow_strokes(outline, barb, strokes + count);
        draw_arrow_strokes(arrow, barb, strokes + count + ARROW_STROKES);
        count += 2 * (size_t)ARROW_STROKES;
    }
    return count;
}

static struct rows *draw_plot(const struct plot *plot, float scale)
{
    struct stroke *strokes = job_alloc(plot->cells->job, plot->cells->width * plot->cells->height,
                                       2 * sizeof *strokes * ARROW_STROKES);
    if (!strokes)
        return NULL;
    struct rows *background = rows_magnify(rows_scale(plot->picture, dimming), plot->zoom);
    return draw_strokes(background, strokes, make_arrows(plot, scale, strokes));
}

static bool check_quiver(const pyr_image *image, const struct pyr_quiver *o)
{
    const struct size size = size_of(image->level[0]);
    if (o->step > PYR_MAX_SIDE || o->zoom > PYR_MAX_SIDE || !(o->scale >= 0) ||
        !o->width != !o->height)
        return job_misuse(image->job, NULL, "a quiver's step, zoom, scale or crop is out of range");
    return (o->width <= size.width && o->x <= size.width - o->width && o->height <= size.height &&
            o->y <= size.height - o->height) ||
           job_fail(image->job, image->name,
                    "is %zux%zu, so the crop %zux%zu+%zu+%zu is not inside it", size.width,
                    size.height, o->width, o->height, o->x, o->y);
}

/* The arrows show a field, if there is one, or else each level's gradient. */
static const pyr_image *plot_levels(const pyr_image *image, struct rows *field, struct pyr_quiver o)
{
    const size_t levels = image_levels(image);
    const pyr_image *visible = visible_image(image, 0);
    struct plot *plots = job_alloc(image->job, levels, sizeof *plots);
    struct rows **targets = job_alloc(image->job, 2 * levels, sizeof(struct rows *));
    if (!visible || !plots || !targets)
        return NULL;
    for (size_t l = 0; l < levels && job_ok(image->job); l++) {
        plan_plot(&plots[l], image, visible, l,
                  field ? field : rows_gradient(image->level[l], o.sigma), &o);
        targets[2 * l] = plots[l].picture;
        targets[2 * l + 1] = plots[l].cells;
    }
    graph_expect_runs(image->job, 2);
    pyr_image *result = graph_run_and_keep(image->job, targets, 2 * levels)
                            ? image_copy(visible, PYR_PICTURE)
                            : NULL;
    for (size_t l = 0; result && l < levels; l++)
        result->level[l] = draw_plot(&plots[l], (float)o.scale);
    if (!image_ok(result))
        return NULL;
    result->width = result->level[0]->width;
    result->height = result->level[0]->height;
    result->depth = PYR_DEPTH_8;
    number_format_set(&result->metadata.colour, NUMBER_USUAL);
    if (image_channels(image) < 3)
        colour_space_untag(&result->metadata.colour);
    return result;
}

const pyr_image *pyr_quiver(const pyr_image *image, const struct pyr_quiver *options)
{
    const struct pyr_quiver o = options ? *options : (struct pyr_quiver){0};
    image = visible_bands(image);
    return image_ok(image) && check_quiver(image, &o) ? plot_levels(image, NULL, o) : NULL;
}

const pyr_image *draw_field(const pyr_image *picture, struct rows *field)
{
    return image_ok(picture) && field ? plot_levels(picture, field, (struct pyr_quiver){.zoom = 1})
                                      : NULL;
}
