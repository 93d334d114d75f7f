/* A row of a patch is one vector of eight, on every instruction set, so sums have one order. */
#include "kernel/search.h"

#include <math.h>

#include "kernel/vector.h"

#if LANES >= 8
enum { WIDE = 8 };
#else
enum { WIDE = 4 };
#endif
enum { PARTS = SEARCH_SIDE / WIDE, VECTORS = PARTS * SEARCH_SIDE };
enum { AREA = SEARCH_SIDE * SEARCH_SIDE, STEPS = 3 };

typedef float part __attribute__((vector_size(WIDE * sizeof(float))));
LOAD_AND_STORE(part, load_part, store_part)

/* Samples are in units of the picture's range of tones. */
#define DAMPING 1e-3F          /* of the Hessian, for a patch that is flat, ... */
#define RELATIVE_DAMPING 0.07F /* ... and a share of its trace, for a straight edge */
#define CONVERGED 1e-3F        /* the square of a step */
#define LONGEST_STEP 2.F
#define SAME_GUESS 0.04F /* the square of the distance between two */
#define FIRST_GUESS 0.8F /* another must have this share of its cost, or noise would choose */

/* A vote's weight is 1 / (error^2 + LEAST_ERROR^2 + PATCH_ERROR x the patch's mean square). */
#define LEAST_ERROR 0.005F
#define PATCH_ERROR 0.1F

/* Down the columns, and then across. */
INLINE float total(const part *v)
{
    part sum[PARTS];
    const size_t row = PARTS;
    UNROLLED (p, PARTS)
        sum[p] = ((v[p] + v[row + p]) + (v[2 * row + p] + v[3 * row + p])) +
                 ((v[4 * row + p] + v[5 * row + p]) + (v[6 * row + p] + v[7 * row + p]));
    float c[SEARCH_SIDE];
    memcpy(c, sum, sizeof c);
    return ((c[0] + c[4]) + (c[2] + c[6])) + ((c[1] + c[5]) + (c[3] + c[7]));
}

INLINE float dot(const part *a, const part *b)
{
    part product[VECTORS];
    UNROLLED (i, VECTORS)
        product[i] = a[i] * b[i];
    return total(product);
}

INLINE void take_off_mean(part *v)
{
    const float mean = total(v) / AREA;
    UNROLLED (i, VECTORS)
        v[i] -= mean;
}

INLINE part part_of(const void *const *rows, size_t x, size_t y, size_t i)
{
    return load_part((const float *)rows[y + i / PARTS] + x + i % PARTS * WIDE);
}

/* B at a shift, less the patch. */
INLINE void difference(part *out, const struct sought_patch *p, struct shift shift)
{
    const float x = clamp((float)p->x + shift.x, 0, (float)(p->width - SEARCH_SIDE - 1));
    const float y = clamp((float)p->y + shift.y, 0, (float)(p->height - SEARCH_SIDE - 1));
    const size_t left = (size_t)(int32_t)x, top = (size_t)(int32_t)y;
    const float u = x - (float)(int32_t)x, v = y - (float)(int32_t)y;
    part across[VECTORS + PARTS];
    _Pragma("GCC unroll 18") for (size_t i = 0; i < VECTORS + PARTS; i++)
    {
        const part first = part_of(p->b, left, top, i);
        across[i] = first + u * (part_of(p->b, left + 1, top, i) - first);
    }
    UNROLLED (i, VECTORS)
        out[i] = across[i] + v * (across[i + PARTS] - across[i]) - part_of(p->a, p->x, p->y, i);
}

INLINE float cost_of(const part *error)
{
    const float sum = total(error);
    return dot(error, error) - sum * sum / AREA;
}

INLINE float squared_length(float x, float y)
{
    return x * x + y * y;
}

static struct found_patch search(const struct sought_patch *p, const struct shift *guesses,
                                 size_t count)
{
    part error[VECTORS], dx[VECTORS], dy[VECTORS];
    struct shift best = guesses[0];
    float least = INFINITY;
    for (size_t g = 0; g < count; g++) {
        if (g && squared_length(guesses[g].x - best.x, guesses[g].y - best.y) < SAME_GUESS)
            continue;
        difference(error, p, guesses[g]);
        const float cost = cost_of(error);
        if (cost < least)
            least = g ? cost : FIRST_GUESS * cost, best = guesses[g];
    }
    UNROLLED (i, VECTORS) {
        dx[i] = 0.5F * (part_of(p->a, p->x + 1, p->y, i) - part_of(p->a, p->x - 1, p->y, i));
        dy[i] = 0.5F * (part_of(p->a, p->x, p->y + 1, i) - part_of(p->a, p->x, p->y - 1, i));
    }
    take_off_mean(dx);
    take_off_mean(dy);
    const float own_xx = dot(dx, dx), own_yy = dot(dy, dy), xy = dot(dx, dy);
    const float damping = DAMPING + RELATIVE_DAMPING * (own_xx + own_yy);
    const float xx = own_xx + damping, yy = own_yy + damping, inverse = 1 / (xx * yy - xy * xy);
    struct shift at = best;
    for (size_t step = 0; step <= STEPS; step++) {
        difference(error, p, at);
        const float cost = cost_of(error);
        if (step && !(cost < least))
            break;
        least = cost, best = at;
        const float ex = dot(error, dx), ey = dot(error, dy);
        const float x = (yy * ex - xy * ey) * inverse, y = (xx * ey - xy * ex) * inverse;
        if (!(squared_length(x, y) > CONVERGED))
            break;
        at = (struct shift){at.x - clamp(x, -LONGEST_STEP, LONGEST_STEP),
                            at.y - clamp(y, -LONGEST_STEP, LONGEST_STEP)};
    }
    return (struct found_patch){best, least / (own_xx + own_yy + DAMPING)};
}

static void vote(float *sums, size_t pitch, size_t stride, const struct sought_patch *p,
                 struct shift shift)
{
    part error[VECTORS];
    difference(error, p, shift);
    const float cost = cost_of(error) / AREA;
    UNROLLED (i, VECTORS) {
        const part weight =
            1 / (error[i] * error[i] + (LEAST_ERROR * LEAST_ERROR + PATCH_ERROR * cost));
        float *at = sums + i / PARTS * pitch + i % PARTS * WIDE;
        store_part(at, load_part(at) + weight * shift.x);
        store_part(at + stride, load_part(at + stride) + weight * shift.y);
        store_part(at + 2 * stride, load_part(at + 2 * stride) + weight);
    }
}

const struct search_kernels TABLE(search) = {.search = search, .vote = vote};
