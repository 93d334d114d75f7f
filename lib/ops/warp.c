/*
 * A warp reads two inputs. One is the grid: rows that hold the mapping at the corners of square
 * cells, and are computed as they are needed. Between the corners the mapping is bilinear. The
 * other is the source, of which a strip reaches only the rows that its cells span.
 *
 * A field moves the corners, and its samples set the size of the cells.
 *
 * Bilinear interpolation errs by up to side^2 / 8 times the mapping's second derivative, which for
 * a camera is about 1 / focal length. Small sources get small cells, to keep that near 0.03 pixel.
 */
#include "ops/warp.h"

#include <math.h>
#include <string.h>

#include "kernel/maths.h"
#include "kernel/warp.h"
#include "ops/ops.h"

_Static_assert((int)WARP_LARGEST_CELL <= (int)WARP_SPREAD, "the kernel fills a whole cell");

enum { GRID, SOURCE };

struct warp_state {
    struct warp warp;
    size_t side; /* of a cell */
};

static struct warp_filter filter;

static void make_filter(void)
{
    warp_filter_init(&filter);
}

const struct warp_filter *warp_filter(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_filter);
    return &filter;
}

/* NaN if there is none. */
static struct point place_of(const struct warp *warp, struct point pixel)
{
    const double far = 1e9; /* keeps differences of places finite */
    struct point p = pixel;
    return (!warp->mapping || warp->mapping(warp->context, pixel, &p)) && fabs(p.x) < far &&
                   fabs(p.y) < far
               ? (struct point){(float)p.x, (float)p.y}
               : (struct point){NAN, NAN};
}

static struct point corner(const struct warp_state *state, size_t column, size_t row)
{
    return place_of(&state->warp,
                    (struct point){(double)(column * state->side), (double)(row * state->side)});
}

static void grid_row(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *rows = cursor->rows, *field = rows->inputs ? rows->input->from : NULL;
    const struct warp_state *state = rows->state;
    const float *shift =
        field ? cursor_row(cursor->input[0], min_size(y, field->height - 1)) : NULL;
    const float bound = state->warp.bound;
    float *plane = out;
    for (size_t x = 0; x < rows->width; x++) {
        struct point pixel = {(double)(x * state->side), (double)(y * state->side)};
        if (shift) {
            const float *own = shift + min_size(x, field->width - 1);
            pixel.x += clamp(own[0], -bound, bound);
            pixel.y += clamp(own[field->stride], -bound, bound);
        }
        const struct point place = place_of(&state->warp, pixel);
        plane[x] = (float)place.x;
        plane[rows->stride + x] = (float)place.y;
    }
}

static struct span grid_reach(const struct rows *rows, size_t input, struct span span)
{
    const size_t height = rows->input[input].from->height;
    return (struct span){min_size(span.first, height - 1), min_size(span.end, height)};
}

/* The bounds of the corners in some rows of one column of the grid. */
static struct bounds column_bounds(const struct warp_state *state, size_t column,
                                   struct span grid_rows)
{
    struct bounds bounds = EMPTY_BOUNDS;
    for (size_t row = grid_rows.first; row < grid_rows.end; row++)
        bounds = bounds_with_point(bounds, corner(state, column, row));
    return bounds;
}

/* Of the cells in some rows of the grid, but for those that lie outside the source. */
static struct bounds cell_bounds(const struct rows *rows, struct span grid_rows)
{
    const struct warp_state *state = rows->state;
    const struct rows *in = rows->input[SOURCE].from;
    const float width = (float)in->width, height = (float)in->height;
    struct bounds all = EMPTY_BOUNDS, previous = column_bounds(state, 0, grid_rows);
    for (size_t column = 1; column < rows->input[GRID].from->width; column++) {
        const struct bounds next = column_bounds(state, column, grid_rows);
        const struct bounds cells = bounds_union(previous, next);
        if (!state->warp.coverage ||
            (cells.right >= -1 && cells.left <= width && cells.bottom >= -1 && cells.top <= height))
            all = bounds_union(all, cells);
        previous = next;
    }
    return all;
}

/* Of the rectangle within which a field keeps some rows of the grid. */
static struct bounds field_bounds(const struct rows *rows, struct span grid_rows)
{
    const struct warp_state *state = rows->state;
    const double side = (double)state->side, bound = state->warp.bound;
    const double x[] = {-bound, (double)rows->width + side + bound};
    const double y[] = {(double)grid_rows.first * side - bound,
                        (double)grid_rows.end * side + bound};
    struct bounds all = EMPTY_BOUNDS;
    for (size_t i = 0; i < 4; i++) {
        const struct point p = place_of(&state->warp, (struct point){x[i % 2], y[i / 2]});
        if (isnan(p.y))
            return (struct bounds){0, 0, 0, PYR_MAX_SIDE};
        all = bounds_with_point(all, p);
    }
    return all;
}

static struct span warp_reach(const struct rows *rows, size_t input, struct span span)
{
    const struct warp_state *state = rows->state;
    const struct span grid_rows = {span.first / state->side, (span.end - 1) / state->side + 2};
    if (input == GRID)
        return grid_rows;
    const float height = (float)rows->input[SOURCE].from->height;
    const struct bounds all = (state->warp.field ? field_bounds : cell_bounds)(rows, grid_rows);
    if (all.left > all.right)
        return (struct span){0, 0};
    /* The taps lie from 1 above to 2 below a place; one more row allows for rounding. */
    return (struct span){(size_t)larger(clamp((float)all.top, 0, height - 1) - 2, 0),
                         (size_t)smaller(clamp((float)all.bottom, 0, height - 1) + 4, height)};
}

/* A thread's scratch memory. */
struct warp_workspace {
    float *x, *y;
    struct warp_places places;
    const void **rows;
};

enum { WORKSPACE_ARRAYS = 6 };

static size_t workspace_pitch(const struct rows *rows)
{
    return rows->stride + 2 * (size_t)WARP_SPREAD;
}

static struct warp_workspace workspace_of(const struct cursor *cursor)
{
    const size_t pitch = workspace_pitch(cursor->rows);
    float *at = cursor->scratch;
    return (struct warp_workspace){at,
                                   at + pitch,
                                   {(int32_t *)(at + 2 * pitch), (int32_t *)(at + 3 * pitch),
                                    at + 4 * pitch, (uint8_t *)(at + 5 * pitch)},
                                   (const void **)(at + WORKSPACE_ARRAYS * pitch)};
}

static size_t clamped_tap(size_t with_margin, size_t size)
{
    return with_margin < WARP_MARGIN ? 0 : min_size(with_margin - WARP_MARGIN, size - 1);
}

/* Fills in the places of output row y, and the addresses of the source's rows that they need. */
static void locate_row(struct cursor *cursor, size_t y, const struct warp_workspace *work)
{
    const struct rows *rows = cursor->rows, *grid = rows->input[GRID].from;
    const struct rows *in = rows->input[SOURCE].from;
    const struct warp_state *state = rows->state;
    const struct warp_kernels *kernels = warp_kernels();
    const float *upper = cursor_row(cursor->input[GRID], y / state->side);
    const float *lower = cursor_row(cursor->input[GRID], y / state->side + 1);
    const float down = (float)(y % state->side) / (float)state->side;
    kernels->spread(work->x, upper, lower, down, state->side, grid->width - 1);
    kernels->spread(work->y, upper + grid->stride, lower + grid->stride, down, state->side,
                    grid->width - 1);
    for (size_t x = rows->width; x < rows->stride; x++)
        work->x[x] = work->y[x] = NAN;

    int32_t range[2];
    kernels->place(&work->places, range, work->x, work->y, (size_t[]){in->width, in->height},
                   state->warp.coverage, rows->width);
    const size_t end = (size_t)range[1] / WARP_PHASES + WARP_TAPS;
    for (size_t i = (size_t)range[0] / WARP_PHASES; i < end; i++)
        work->rows[i] = cursor_row(cursor->input[SOURCE], clamped_tap(i, in->height));
}

static warp_sampler *float_sampler(const struct rows *rows)
{
    const struct warp_state *state = rows->state;
    return state->warp.radiance ? warp_kernels()->radiances : warp_kernels()->floats;
}

/* Samples a pixel at the left or right edge, from a copy of its taps with that edge repeated. */
static void sample_edge(float *out, const struct rows *warped, const void *const *rows, int32_t x,
                        int32_t y)
{
    const struct rows *in = warped->input[SOURCE].from;
    float patch[WARP_TAPS][MAX_CHANNELS * WARP_TAPS];
    for (size_t j = 0; j < WARP_TAPS; j++) {
        const void *row = rows[(size_t)y / WARP_PHASES + j];
        for (size_t i = 0; i < WARP_TAPS; i++) {
            const size_t column = clamped_tap((size_t)x / WARP_PHASES + i, in->width);
            for (size_t c = 0; c < in->channels; c++)
                patch[j][c * WARP_TAPS + i] =
                    holds_bytes(in)
                        ? (float)((const uint8_t *)row)[column * in->channels + c] / UINT8_MAX
                        : ((const float *)row)[c * in->stride + column];
        }
    }
    const struct warp_source source = {warp_filter(),
                                       (const void *[]){patch[0], patch[1], patch[2], patch[3]},
                                       in->channels, WARP_TAPS};
    float_sampler(warped)(out, warped->stride, &source,
                          &(int32_t){WARP_MARGIN * WARP_PHASES + x % WARP_PHASES},
                          &(int32_t){y % WARP_PHASES}, 1);
}

static void warp_row(struct cursor *cursor, size_t y, void *row)
{
    const struct rows *rows = cursor->rows, *in = rows->input[SOURCE].from;
    const struct warp_workspace work = workspace_of(cursor);
    const struct warp_places *places = &work.places;
    const struct warp_source source = {warp_filter(), work.rows, in->channels, in->stride};
    warp_sampler *sample = holds_bytes(in) ? warp_kernels()->bytes : float_sampler(rows);
    float *out = row;
    locate_row(cursor, y, &work);
    for (size_t x = 0; x < rows->width;) {
        const bool special = places->special[x];
        const uint8_t *other = memchr(places->special + x, !special, rows->width - x);
        const size_t end = other ? (size_t)(other - places->special) : rows->width;
        if (!special)
            sample(out + x, rows->stride, &source, places->x + x, places->y + x, end - x);
        for (size_t c = 0; special && c < in->channels; c++)
            memset(out + c * rows->stride + x, 0, (end - x) * sizeof *out);
        for (; special && x < end; x++)
            if (places->covered[x] > 0)
                sample_edge(out + x, rows, work.rows, places->x[x], places->y[x]);
        x = end;
    }
    if (rows->channels > in->channels)
        memcpy(out + in->channels * rows->stride, places->covered, rows->stride * sizeof *out);
}

static size_t cell_side(const struct rows *in)
{
    const size_t longer = max_size(in->width, in->height);
    return longer >= 1024 ? WARP_LARGEST_CELL : longer >= 256 ? 8 : 4;
}

/* Divides by alpha, and then removes the filter's overshoot from alpha. */
static struct rows *straight_alpha(struct rows *premultiplied)
{
    struct rows *straight = rows_unpremultiply(premultiplied);
    return rows_join_channels(rows_colour(straight), rows_clamp(rows_alpha(straight), 1));
}

struct rows *rows_warp(struct rows *in, const struct warp *warp)
{
    static const struct rows_ops grid_ops = {.row = grid_row, .reach = grid_reach};
    static const struct rows_ops ops = {.row = warp_row, .reach = warp_reach};
    if (!in)
        return NULL;
    const struct warp_state state = {*warp,
                                     warp->field ? (size_t)1 << warp->halvings : cell_side(in)};
    const bool alpha = has_alpha(in->channels);
    struct rows *grid =
        rows_new(in->job, &grid_ops, ceil_div(warp->width, state.side) + 1,
                 ceil_div(warp->height, state.side) + 1, 2, &(struct link){warp->field, 1},
                 warp->field != NULL, &state, sizeof state);
    const struct link links[] = {
        [GRID] = {grid, 2}, [SOURCE] = {rows_store(rows_premultiply(in)), in->height}};
    struct rows *rows = rows_new(in->job, &ops, warp->width, warp->height,
                                 in->channels + (warp->coverage && !alpha), links, COUNT(links),
                                 &state, sizeof state);
    if (!rows)
        return NULL;
    rows_with_scratch(rows, WORKSPACE_ARRAYS * workspace_pitch(rows) * sizeof(float) +
                                (in->height + WARP_TAPS) * sizeof(void *));
    return alpha ? straight_alpha(rows) : rows;
}
