/* Plain loops for the compiler to vectorise. */
#include "kernel/variation.h"

#include <math.h>

#include "kernel/vector.h"

/* Samples are in units of the picture's range of tones. */
#define EDGE 0.1F         /* a step this high halves the ease, ... */
#define LEAST_EASE 0.1F   /* ... to which this is added */
#define FAINT 0.01F       /* a slope or a curvature this small is mostly noise */
#define BRIGHTNESS 0.15F  /* beta */
#define LEAST_ERROR 0.05F /* epsilon of the errors, in samples, ... */
#define LEAST_SLOPE 0.01F /* ... and of the gradient of the flow */
#define OVER_RELAXATION 1.88F

static void ease(const struct flow_tile *tile)
{
    const float *a = tile->plane[TILE_A], *below = a + tile->pitch;
    float *across = tile->plane[TILE_EASE_X], *down = tile->plane[TILE_EASE_Y];
    EACH (i, blocks(tile->count)) {
        across[i] *= LEAST_EASE + EDGE / (EDGE + fabsf(a[i + 1] - a[i]));
        down[i] *= LEAST_EASE + EDGE / (EDGE + fabsf(below[i] - a[i]));
    }
}

INLINE void slopes(float *x, float *y, const float *in, size_t pitch, size_t count)
{
    const float *left = in - 1, *above = in - pitch;
    EACH (i, blocks(count)) {
        x[i] = 0.5F * (left[i + 2] - left[i]);
        y[i] = 0.5F * (above[i + 2 * pitch] - above[i]);
    }
}

static void differentiate(const struct flow_tile *tile)
{
    float *const *p = tile->plane;
    const float *a = p[TILE_A], *b = p[TILE_B];
    float *mean = p[TILE_NEXT_U], *change = p[TILE_T];
    EACH (i, blocks(tile->count)) {
        mean[i] = 0.5F * (a[i] + b[i]);
        change[i] = b[i] - a[i];
    }
    slopes(p[TILE_X], p[TILE_Y], mean, tile->pitch, tile->count);
    slopes(p[TILE_XT], p[TILE_YT], change, tile->pitch, tile->count);
    slopes(p[TILE_XX], p[TILE_XY], p[TILE_X], tile->pitch, tile->count);
    slopes(p[TILE_XY], p[TILE_YY], p[TILE_Y], tile->pitch, tile->count);
}

INLINE void couple(const struct flow_tile *tile, float smoothness)
{
    const float *u = tile->plane[TILE_U], *v = tile->plane[TILE_V];
    const float *across = tile->plane[TILE_EASE_X], *along = tile->plane[TILE_EASE_Y];
    float *right = tile->plane[TILE_RIGHT], *down = tile->plane[TILE_DOWN];
    const size_t pitch = tile->pitch;
    EACH (i, blocks(tile->count)) {
        const float ux = u[i + 1] - u[i], vx = v[i + 1] - v[i];
        const float uy = u[i + pitch] - u[i], vy = v[i + pitch] - v[i];
        const float slope = (ux * ux + vx * vx) + (uy * uy + vy * vy);
        const float weight = smoothness / sqrtf(slope + LEAST_SLOPE * LEAST_SLOPE);
        right[i] = weight * across[i];
        down[i] = weight * along[i];
    }
}

static void linearise(const struct flow_tile *tile, float smoothness)
{
    couple(tile, smoothness);
    const struct flow_tile t = *tile;
    const float *left = t.plane[TILE_RIGHT] - 1, *up = t.plane[TILE_DOWN] - t.pitch;
    EACH (i, blocks(t.count)) {
        const float u = t.plane[TILE_START_U][i], v = t.plane[TILE_START_V][i];
        const float du = t.plane[TILE_U][i] - u, dv = t.plane[TILE_V][i] - v;
        const float x = t.plane[TILE_X][i], y = t.plane[TILE_Y][i], z = t.plane[TILE_T][i];
        const float xx = t.plane[TILE_XX][i], xy = t.plane[TILE_XY][i], yy = t.plane[TILE_YY][i];
        const float xt = t.plane[TILE_XT][i], yt = t.plane[TILE_YT][i];
        const float n = 1 / (x * x + y * y + FAINT * FAINT);
        const float nx = 1 / (xx * xx + xy * xy + FAINT * FAINT);
        const float ny = 1 / (xy * xy + yy * yy + FAINT * FAINT);
        const float e = z + x * du + y * dv, ex = xt + xx * du + xy * dv,
                    ey = yt + xy * du + yy * dv;
        const float seen = t.plane[TILE_SEEN][i];
        const float w = BRIGHTNESS * seen * n / sqrtf(n * e * e + LEAST_ERROR * LEAST_ERROR);
        const float g = seen / sqrtf(nx * ex * ex + ny * ey * ey + LEAST_ERROR * LEAST_ERROR);
        const float wx = g * nx, wy = g * ny;
        const float uu = w * x * x + wx * xx * xx + wy * xy * xy;
        const float uv = w * x * y + wx * xx * xy + wy * xy * yy;
        const float vv = w * y * y + wx * xy * xy + wy * yy * yy;
        t.plane[TILE_SIDE_U][i] = uu * u + uv * v - (w * x * z + wx * xx * xt + wy * xy * yt);
        t.plane[TILE_SIDE_V][i] = uv * u + vv * v - (w * y * z + wx * xy * xt + wy * yy * yt);
        const float coupling = (left[i] + left[i + 1]) + (up[i] + up[i + t.pitch]) + 1e-6F;
        const float determinant = larger(uu * vv - uv * uv, 0) + coupling * (uu + vv + coupling);
        const float inverse = 1 / determinant;
        t.plane[TILE_UU][i] = (vv + coupling) * inverse;
        t.plane[TILE_UV][i] = -uv * inverse;
        t.plane[TILE_VV][i] = (uu + coupling) * inverse;
    }
}

INLINE float pull(const float *f, const float *right, const float *down, size_t pitch, size_t i)
{
    return ((right - 1)[i] * (f - 1)[i] + right[i] * f[i + 1]) +
           ((down - pitch)[i] * (f - pitch)[i] + down[i] * f[i + pitch]);
}

static void relax(const struct flow_tile *tile, size_t colour)
{
    const struct flow_tile t = *tile;
    const float *u = t.plane[TILE_U], *v = t.plane[TILE_V];
    const float *right = t.plane[TILE_RIGHT], *down = t.plane[TILE_DOWN];
    float factor[PLANE_BLOCK + 1];
    for (size_t i = 0; i <= PLANE_BLOCK; i++)
        factor[i] = i % 2 ? 0 : OVER_RELAXATION;
    for (size_t at = 0; at < t.count; at += PLANE_BLOCK) {
        const float *own = factor + (at / t.pitch + colour) % 2;
        EACH (k, PLANE_BLOCK) {
            const size_t i = at + k;
            const float su = t.plane[TILE_SIDE_U][i] + pull(u, right, down, t.pitch, i);
            const float sv = t.plane[TILE_SIDE_V][i] + pull(v, right, down, t.pitch, i);
            const float uv = t.plane[TILE_UV][i];
            t.plane[TILE_NEXT_U][i] = u[i] + own[k] * (t.plane[TILE_UU][i] * su + uv * sv - u[i]);
            t.plane[TILE_NEXT_V][i] = v[i] + own[k] * (uv * su + t.plane[TILE_VV][i] * sv - v[i]);
        }
    }
}

const struct variation_kernels TABLE(variation) = {
    .ease = ease,
    .differentiate = differentiate,
    .linearise = linearise,
    .relax = relax,
};
