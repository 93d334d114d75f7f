/*
 * The first pass over the layers, which averages each into its cells. A few layers are read at a
 * time, so few files are open. Their decoded bytes are kept for the second pass, up to a quarter of
 * the memory budget. A picture whose source can reduce it is read at that size instead.
 */
#include <string.h>

#include "core/buffer.h"
#include "graph/fold.h"
#include "graph/scheduler.h"
#include "kernel/mosaic.h"
#include "mosaic/mosaic.h"
#include "pyramid/reduced.h"

enum { MOST_LAYERS_A_RUN = 16, LARGEST_SHRINK = 3 };

struct averaging {
    const struct mosaic *mosaic;
    const struct mosaic_layer *layer;
    unsigned shrink; /* a sample of the input stands for 2^shrink pixels each way */
    unsigned shift;  /* and a cell has 2^shift samples each way */
    ptrdiff_t top;   /* the canvas row of the input's first, in samples */
};

/* The sums over one cell. */
struct cell_tally {
    float sum[TALLY_PLANES];
    float across; /* as TALLY_SLOPE, from left to right */
};

static size_t in_samples(const struct averaging *s, size_t pixels)
{
    return ceil_div(pixels, (size_t)1 << s->shrink);
}

/* The samples that a cell has along one axis: fewer at the end of the canvas. */
static size_t cell_side(const struct averaging *s, size_t place, size_t canvas_pixels)
{
    return min_size((size_t)1 << s->shift, in_samples(s, canvas_pixels) - (place << s->shift));
}

static struct span cells_reach(const struct rows *rows, size_t input, struct span cell_rows)
{
    const struct averaging *s = rows->state;
    const size_t first = (size_t)s->layer->window.y;
    const size_t end =
        min_size((first + cell_rows.end) << s->shift, in_samples(s, s->mosaic->canvas.height));
    return span_within((struct span){(first + cell_rows.first) << s->shift, end}, s->top,
                       rows->input[input].from->height);
}

/* -1 in the first half of a cell and 1 in the second; 0 in a cell of one sample. */
static float half_sign(const struct averaging *s, size_t position)
{
    return !s->shift ? 0.F : (position >> (s->shift - 1)) % 2 ? 1.F : -1.F;
}

static void tally_run(const struct averaging *s, const struct column_run *run, const float *columns,
                      size_t stride, struct cell_tally *cells)
{
    const size_t half = max_size((size_t)1 << s->shift >> 1, 1), count = in_samples(s, run->count);
    const size_t start = pixel_in_window(s->mosaic, s->layer, run->on_canvas) >> s->shrink;
    columns += run->in_layer >> s->shrink;
    for (size_t x = 0; x < count;) {
        const size_t at = start + x, end = min_size(count, ((at | (half - 1)) + 1) - start);
        float sum[TALLY_PLANES] = {0};
        for (; x < end; x++)
#pragma GCC unroll 8
            for (size_t p = 0; p < TALLY_PLANES; p++)
                sum[p] += columns[p * stride + x];
        struct cell_tally *cell = &cells[at >> s->shift];
#pragma GCC unroll 8
        for (size_t p = 0; p < TALLY_PLANES; p++)
            cell->sum[p] += sum[p];
        cell->across += half_sign(s, at) * (sum[TALLY_RED] + sum[TALLY_GREEN] + sum[TALLY_BLUE]);
    }
}

static uint8_t cover_of(const float *sum, float area)
{
    const float range = 120; /* leaves gaps between the classes, wider than the tolerance in ties */
    if (sum[TALLY_OPAQUE] >= area)
        return COVER_OPAQUE;
    const float least = sum[TALLY_VISIBLE] >= area ? COVER_WHOLE : COVER_EMPTY + 1;
    return (uint8_t)(least + range * sum[TALLY_ALPHA] / area);
}

static struct cell cell_of(const struct averaging *s, const struct cell_tally *tally, size_t area)
{
    const float *sum = tally->sum;
    if (!(sum[TALLY_VISIBLE] > 0))
        return (struct cell){0};
    const float share = 1 / sum[TALLY_VISIBLE];
    const bool has_halves = sum[TALLY_VISIBLE] >= (float)((size_t)1 << 2 * s->shift);
    const float slope = has_halves ? share * (2 / 3.F) : 0;
    return (struct cell){
        .colour = {share * sum[TALLY_RED], share * sum[TALLY_GREEN], share * sum[TALLY_BLUE]},
        .slope = {slope * tally->across, slope * sum[TALLY_SLOPE]},
        .cover = cover_of(sum, (float)area)};
}

static size_t scratch_bytes(const struct rows *input, const struct rectangle *window)
{
    return TALLY_PLANES * input->stride * sizeof(float) + window->width * sizeof(struct cell_tally);
}

/* Sums down the columns first, which vectorises, and then across. */
static void cells_row(struct cursor *cursor, size_t row, void *out)
{
    const struct averaging *s = cursor->rows->state;
    const struct rows *input = cursor->input[0]->rows;
    const struct rectangle *w = &s->layer->window;
    float *columns = memset(cursor->scratch, 0, scratch_bytes(input, w));
    struct cell_tally *tallies = (struct cell_tally *)(columns + TALLY_PLANES * input->stride);
    const struct span rows = cells_reach(cursor->rows, 0, (struct span){row, row + 1});
    (void)out;
    for (size_t y = rows.first; y < rows.end; y++)
        mosaic_kernels()->tally(columns, cursor_row(cursor->input[0], y), input->stride,
                                input->channels - 1, half_sign(s, (size_t)((ptrdiff_t)y + s->top)),
                                input->width);
    for (const struct column_run *run = s->layer->run; run < s->layer->run + 2 && run->count; run++)
        tally_run(s, run, columns, input->stride, tallies);
    const size_t height = cell_side(s, grid_row(w, row), s->mosaic->canvas.height);
    struct cell *cells = s->layer->cells + row * w->width;
    for (size_t x = 0; x < w->width; x++)
        cells[x] = cell_of(
            s, &tallies[x],
            height * cell_side(s, grid_column(&s->mosaic->grid, w, x), s->mosaic->canvas.width));
}

/*
 * The layer with about two samples to the side of a cell; or NULL, if it cannot be made so, or if
 * those samples would not line up with the cells.
 */
static struct rows *reduced_rows(struct averaging *s)
{
    const struct mosaic_layer *l = s->layer;
    const unsigned shrink = s->shift > LARGEST_SHRINK ? LARGEST_SHRINK : s->shift - (s->shift > 0);
    const size_t divisor = (size_t)1 << shrink, join = l->run[1].count ? l->run[1].in_layer : 0;
    if (!shrink || ((size_t)l->place.x | (size_t)l->place.y | join) % divisor)
        return NULL;
    const struct reduced reduced =
        picture_reduced(mosaic_picture(s->mosaic, l), divisor, REDUCE_AT_SOURCE);
    if (!is_block_sampling(reduced.sampling, (double)divisor))
        return NULL;
    s->shrink = shrink;
    s->shift -= shrink;
    s->top /= (ptrdiff_t)divisor;
    return rows_with_channels(reduced.rows, s->mosaic->traits.colours + 1);
}

/* The layer at full size. If there is room, its decoded bytes will be kept. */
static struct rows *full_size_rows(const struct mosaic *m, struct mosaic_layer *layer, size_t *room)
{
    const pyr_image *picture = mosaic_picture(m, layer);
    if (!picture)
        return NULL;
    struct rows *rows = rows_with_channels(picture->level[0], m->traits.colours + 1);
    layer->decoded = rows_keep_decoded(picture->level[0], room);
    layer->rows = layer->decoded ? rows : NULL;
    return rows;
}

/* A sink that fills in the layer's cells. */
static struct rows *cells_of(struct mosaic *m, struct mosaic_layer *layer, size_t *room)
{
    static const struct rows_ops ops = {.row = cells_row, .reach = cells_reach};
    layer->cells = buffer_get_cold(m->job, rectangle_area(layer->window) * sizeof *layer->cells);
    struct averaging s = {m, layer, 0, m->shift, layer->place.y};
    struct rows *reduced = reduced_rows(&s);
    m->reads_reduced = m->reads_reduced || reduced;
    struct rows *rows = reduced ? reduced : full_size_rows(m, layer, room);
    struct rows *sink = rows_new(m->job, &ops, layer->window.width, layer->window.height, 0,
                                 &(struct link){rows, 1}, 1, &s, sizeof s);
    if (sink)
        sink->strip_rows = max_size(64 >> s.shift, 1);
    return rows_with_scratch(sink, sink ? scratch_bytes(rows, &layer->window) : 0);
}

bool mosaic_average_cells(struct mosaic *m)
{
    const size_t at_once = min_size(2 * m->job->settings.threads, MOST_LAYERS_A_RUN);
    size_t room = m->job->settings.memory / 4;
    graph_expect_runs(m->job, ceil_div(m->count, at_once));
    for (size_t first = 0; first < m->count && job_ok(m->job); first += at_once) {
        struct rows *sinks[MOST_LAYERS_A_RUN];
        const size_t count = min_size(at_once, m->count - first);
        const size_t before = room;
        struct scope *scope = scope_begin(m->job);
        for (size_t i = 0; i < count; i++)
            sinks[i] = cells_of(m, &m->layer[first + i], &room);
        graph_run(m->job, sinks, count);
        (room < before ? scope_keep : scope_end)(scope);
        buffer_page_out_all(m->job);
    }
    return job_ok(m->job);
}
