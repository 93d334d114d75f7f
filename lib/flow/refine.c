/*
 * With I the mean of A and the warped B, and w the flow, this lowers the sum over the samples of
 *
 *     beta psi(brightness error) + psi(error of the gradient) + alpha ease psi(gradient of w),
 *
 * where psi(s) = sqrt(s^2 + epsilon^2) (Brox, Bruhn, Papenberg and Weickert 2004). Each error is
 * linear in the change of w, and is divided by its own slope, so that it counts in samples (Zimmer,
 * Bruhn and Weickert 2011). `ease` falls at an edge of A, where the motion may jump. Each round
 * fixes the robust weights, and relaxes the linear system.
 *
 * A change travels only a few samples, so the field is cut into tiles that overlap by a halo and
 * stay in the cache. They have a fixed size, so the result does not depend on threads.
 */
#include <string.h>

#include "flow/flow.h"
#include "kernel/variation.h"
#include "kernel/warp.h"
#include "ops/border.h"
#include "ops/warp.h"

enum { ROUNDS = 3, SWEEPS = 6 }; /* for each warp; for each round */
enum { HALO = 8, TILE_PITCH = 192, TILE_WIDTH = TILE_PITCH - 2 * HALO, TILE_HEIGHT = 64 };
enum { RIM = 2 }; /* of a tile, where derivatives have no samples */
enum { GUARD = TILE_PITCH + PLANE_BLOCK };
enum { PLANE_SIZE = GUARD + TILE_PITCH * (TILE_HEIGHT + 2 * HALO) + PLANE_BLOCK };
enum { FIELD, PICTURE_A, PICTURE_B };

struct placed_tile {
    struct flow_tile tile;
    struct rectangle area; /* in the level; it may lie up to HALO outside */
    const struct flow_level *level;
};

static struct placed_tile tile_in(struct cursor *cursor, struct span columns, struct span span)
{
    const struct flow_level *const *level = cursor->rows->state;
    struct placed_tile t = {.level = *level};
    t.area = (struct rectangle){(ptrdiff_t)columns.first - HALO, (ptrdiff_t)span.first - HALO,
                                columns.end - columns.first + 2 * (size_t)HALO,
                                span.end - span.first + 2 * (size_t)HALO};
    t.tile.pitch = plane_stride(t.area.width);
    t.tile.count = t.tile.pitch * t.area.height;
    for (size_t p = 0; p < TILE_PLANES; p++) {
        t.tile.plane[p] = (float *)cursor->scratch + p * PLANE_SIZE + GUARD;
        memset(t.tile.plane[p] - GUARD, 0, GUARD * sizeof(float));
        memset(t.tile.plane[p] + t.tile.count, 0, GUARD * sizeof(float));
    }
    return t;
}

/* A row of the tile from a line of n samples, whose ends are repeated. */
static void load_line(float *out, size_t pitch, const float *line, ptrdiff_t from, size_t n)
{
    const size_t first = clamp_to(-from, pitch), end = clamp_to((ptrdiff_t)n - from, pitch);
    for (size_t x = 0; x < first; x++)
        out[x] = line[0];
    memcpy(out + first, line + (from + (ptrdiff_t)first), (end - first) * sizeof *out);
    for (size_t x = end; x < pitch; x++)
        out[x] = line[n - 1];
}

static void load_tile(const struct placed_tile *t, struct cursor *field)
{
    float *const *plane = t->tile.plane;
    const struct small_picture *a = t->level->view;
    const size_t pitch = t->tile.pitch;
    for (size_t y = 0, at = 0; y < t->area.height; y++, at += pitch) {
        const ptrdiff_t row = t->area.y + (ptrdiff_t)y;
        const float *flow = border_row(field, row, PYR_REPLICATE);
        for (size_t c = 0; c < 2; c++)
            load_line(plane[TILE_U + c] + at, pitch, flow + c * field->rows->stride, t->area.x,
                      field->rows->width);
        load_line(plane[TILE_A] + at, pitch, small_row(a, (size_t)(row + FLOW_MARGIN), 0),
                  t->area.x + FLOW_MARGIN, a->width);
        for (size_t x = 0; x < pitch; x++) {
            plane[TILE_EASE_X][at + x] = x + 1 < pitch ? 1.F : 0.F;
            plane[TILE_EASE_Y][at + x] = y + 1 < t->area.height ? 1.F : 0.F;
        }
    }
    variation_kernels()->ease(&t->tile);
}

/* Samples B through the flow, and notes where both pictures have something to compare. */
static void warp_tile(const struct placed_tile *t)
{
    float *const *plane = t->tile.plane;
    const struct size size = t->level->size;
    const size_t pitch = t->tile.pitch;
    const struct warp_source source = {warp_filter(),
                                       t->level->view[1].row + FLOW_MARGIN - WARP_MARGIN, 1, 0};
    const size_t left = max_size(clamp_to(-t->area.x, pitch), RIM);
    const size_t right = clamp_to((ptrdiff_t)size.width - t->area.x, pitch - RIM);
    float x[TILE_PITCH], y[TILE_PITCH];
    int32_t to_x[TILE_PITCH], to_y[TILE_PITCH], range[2];
    uint8_t special[TILE_PITCH];
    for (size_t j = 0, at = 0; j < t->area.height; j++, at += pitch) {
        const ptrdiff_t row = t->area.y + (ptrdiff_t)j;
        float *seen = plane[TILE_SEEN] + at;
        for (int i = 0; i < TILE_PITCH; i++) {
            x[i] = (float)((int)t->area.x + i) + (plane[TILE_U] + at)[i];
            y[i] = (float)row + (plane[TILE_V] + at)[i];
        }
        warp_kernels()->place(&(struct warp_places){to_x, to_y, seen, special}, range, x, y,
                              (size_t[]){size.width, size.height}, true, pitch);
        for (size_t i = 0; i < TILE_PITCH; i++)
            to_x[i] += FLOW_MARGIN * WARP_PHASES;
        warp_kernels()->floats(plane[TILE_B] + at, 0, &source, to_x, to_y, pitch);
        const bool counts =
            j >= RIM && j + RIM < t->area.height && row >= 0 && row < (ptrdiff_t)size.height;
        memset(seen, 0, (counts ? left : pitch) * sizeof *seen);
        memset(seen + right, 0, (pitch - right) * sizeof *seen);
    }
    for (size_t c = 0; c < 2; c++)
        memcpy(plane[TILE_START_U + c], plane[TILE_U + c], t->tile.count * sizeof(float));
}

static void take_next(struct flow_tile *tile)
{
    for (size_t c = 0; c < 2; c++) {
        float *old = tile->plane[TILE_U + c];
        tile->plane[TILE_U + c] = tile->plane[TILE_NEXT_U + c];
        tile->plane[TILE_NEXT_U + c] = old;
    }
}

static void refine_tile(struct placed_tile *t)
{
    const struct variation_kernels *kernels = variation_kernels();
    struct flow_tile *tile = &t->tile;
    for (size_t warp = 0; warp < t->level->effort.warps; warp++) {
        warp_tile(t);
        kernels->differentiate(tile);
        for (size_t round = 0; round < ROUNDS; round++) {
            kernels->linearise(tile, t->level->effort.smoothness);
            for (size_t sweep = 0; sweep < SWEEPS; sweep++) {
                kernels->relax(tile, sweep % 2);
                take_next(tile);
            }
        }
    }
}

static void refine_strip(struct cursor *cursor, struct span span, void *out)
{
    const struct rows *rows = cursor->rows;
    for (size_t left = 0; left < rows->width; left += TILE_WIDTH) {
        const struct span columns = {left, min_size(left + TILE_WIDTH, rows->width)};
        struct placed_tile t = tile_in(cursor, columns, span);
        load_tile(&t, cursor->input[FIELD]);
        refine_tile(&t);
        for (size_t y = 0; y < span.end - span.first; y++)
            for (size_t c = 0; c < 2; c++)
                memcpy((float *)out + (2 * y + c) * rows->stride + left,
                       t.tile.plane[TILE_U + c] + (y + HALO) * t.tile.pitch + HALO,
                       (columns.end - left) * sizeof(float));
    }
}

static struct span refine_reach(const struct rows *rows, size_t input, struct span span)
{
    const size_t height = rows->input[input].from->height;
    return input == FIELD ? border_span((ptrdiff_t)span.first - HALO,
                                        (ptrdiff_t)span.end + HALO - 1, height, PYR_REPLICATE)
                          : (struct span){0, height};
}

struct rows *refine_field(const struct flow_level *level, struct rows *field)
{
    static const struct rows_ops ops = {.strip = refine_strip, .reach = refine_reach};
    const struct link links[] = {
        [FIELD] = {field, 1}, [PICTURE_A] = {level->rows[0], 1}, [PICTURE_B] = {level->rows[1], 1}};
    struct rows *rows =
        rows_like(field, &ops, 2, links, COUNT(links), &level, sizeof(const struct flow_level *));
    if (rows)
        rows->strip_rows = TILE_HEIGHT;
    return rows_with_scratch(rows, ((size_t)TILE_PLANES * PLANE_SIZE + GUARD) * sizeof(float));
}
