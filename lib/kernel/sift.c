/*
 * The loops of SIFT: flagging extrema of the difference of Gaussians, and making histograms of
 * gradients. A gradient votes with its magnitude under a Gaussian window. The vote is interpolated
 * linearly between two bins of the orientation histogram, and trilinearly, in both coordinates and
 * the direction, between eight bins of the descriptor.
 *
 * Angles are in turns, from +x toward +y. The arctangent and the Gaussian are polynomials, which
 * vectorise and give the same bits everywhere.
 */
#include "kernel/sift.h"

#include "kernel/vector.h"

INLINE void peaks_of_block(uint8_t *flag, const float *const *lower, const float *const *upper,
                           size_t at, float threshold)
{
    const float *l0 = lower[0] + at, *l1 = lower[1] + at, *l2 = lower[2] + at;
    const float *u0 = upper[0] + at, *u1 = upper[1] + at, *u2 = upper[2] + at;
    EACH (x, PLANE_BLOCK) {
        const float value = u1[x] - l1[x];
        const float around[8] = {(u0 - 1)[x] - (l0 - 1)[x],
                                 u0[x] - l0[x],
                                 (u0 + 1)[x] - (l0 + 1)[x],
                                 (u1 - 1)[x] - (l1 - 1)[x],
                                 (u1 + 1)[x] - (l1 + 1)[x],
                                 (u2 - 1)[x] - (l2 - 1)[x],
                                 u2[x] - l2[x],
                                 (u2 + 1)[x] - (l2 + 1)[x]};
        float high = threshold, low = -threshold;
        for (size_t i = 0; i < COUNT(around); i++) {
            high = larger(high, around[i]);
            low = smaller(low, around[i]);
        }
        flag[at + x] = (uint8_t)((value >= high) | (value <= low));
    }
}

/* The rows were written long ago, and only parts of them are read, so the CPU needs a hint. */
INLINE void prefetch_ahead(const float *block)
{
    enum { AHEAD = 256, CACHE_LINE = 16 }; /* in samples */
    for (size_t x = 0; x < PLANE_BLOCK; x += CACHE_LINE)
        __builtin_prefetch(block + AHEAD + x);
}

static void peaks(uint8_t *flag, const float *const *lower, const float *const *upper,
                  float threshold, size_t count)
{
    memset(flag, 0, blocks(count));
    for (size_t at = 0; at < count; at += PLANE_BLOCK) {
        prefetch_ahead(lower[2] + at);
        prefetch_ahead(upper[2] + at);
        int strong = 0;
        for (size_t x = at; x < at + PLANE_BLOCK; x++)
            strong |= fabsf(upper[1][x] - lower[1][x]) >= threshold;
        if (strong)
            peaks_of_block(flag, lower, upper, at, threshold);
    }
}

/* Whole vectors are stored, and the next chord overwrites the excess. */
static void gather(struct samples *samples, const struct chord *chords, size_t count)
{
    static const float ramp[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    size_t at = 0;
    for (size_t k = 0; k < count; k++) {
        const struct chord c = chords[k];
        vec steps = load(ramp);
        for (size_t i = 0; i < c.count; i += LANES, steps += LANES) {
            store(samples->x + at + i, c.x + steps);
            store(samples->y + at + i, c.y + (vec){0});
            store(samples->dx + at + i, load(c.here + i + 1) - load(c.here + i - 1));
            store(samples->dy + at + i, load(c.below + i) - load(c.above + i));
        }
        at += c.count;
    }
    samples->count = at;
}

/* atan2 in turns, to a tenth of a degree: a minimax quintic within each octant. */
INLINE float atan2_turns(float y, float x)
{
    const float r = smaller(fabsf(x), fabsf(y)) / (larger(fabsf(x), fabsf(y)) + 0x1p-126F),
                t = r * r;
    const float octant = r * (0.158407F + t * (-0.045927F + t * 0.012520F));
    const float quadrant = fabsf(y) > fabsf(x) ? 0.25F - octant : octant;
    return copysignf(0.25F - copysignf(0.25F - quadrant, x), y);
}

/* exp(-8 t) to 0.1% of its peak, for t from 0 to 1: four terms of exp(-t), squared three times. */
INLINE float gaussian_window(float t)
{
    const float e1 = 1 - t + t * t * (1 / 2.F - t * (1 / 6.F)), e2 = e1 * e1, e4 = e2 * e2;
    return e4 * e4;
}

/*
 * Replaces dx by the gradient's length under a Gaussian window, and dy by its turns. Short loops
 * run faster than one long one, because the processor overlaps their steps.
 */
static void to_polar(struct samples *samples, float sigma)
{
    const float falloff = 1 / (8 * 2 * sigma * sigma);
    const size_t count = samples->count;
    EACH (i, count) {
        const float dx = samples->dx[i], dy = samples->dy[i];
        samples->dx[i] = sqrtf(dx * dx + dy * dy);
        samples->dy[i] = atan2_turns(dy, dx);
    }
    EACH (i, count) {
        const float x = samples->x[i], y = samples->y[i];
        samples->dx[i] *= gaussian_window((x * x + y * y) * falloff);
    }
}

/* Each sample is shared between two bins. The shares replace dx and dy. */
static void directions(float *histogram, struct samples *samples, float sigma)
{
    const size_t count = samples->count;
    to_polar(samples, sigma);
    EACH (i, count) {
        const float turn = (samples->dy[i] + 1) * DIRECTIONS;
        samples->bin[i] = (int32_t)turn;
        samples->dy[i] = samples->dx[i] * (turn - (float)(int32_t)turn);
        samples->dx[i] -= samples->dy[i];
    }
    float own[2 * DIRECTIONS] = {0}, next[2 * DIRECTIONS] = {0};
    for (size_t i = 0; i < count; i++) {
        own[samples->bin[i]] += samples->dx[i];
        next[samples->bin[i] + 1] += samples->dy[i];
    }
    for (size_t k = 0; k < DIRECTIONS; k++)
        histogram[k] = own[k] + own[k + DIRECTIONS] + next[k] + next[k + DIRECTIONS];
}

/*
 * A sample lies in a square between four cells' centres, and between two directions. Each square
 * keeps one vector of its four corners for each direction, so eight votes take two additions.
 */
enum { SQUARES = CELLS + 1, SLOTS = BINS + 1 };

/* Rounding may put a sample just outside. */
INLINE int32_t square_at(float position)
{
    const int32_t square = (int32_t)position;
    return square < SQUARES ? square : SQUARES - 1;
}

/* Leaves the place within the square in x and y, and the two directions' shares in dx and dy. */
INLINE void place_in_squares(struct samples *samples, float c, float s)
{
    const float orientation = atan2_turns(s, c) + 1;
    const size_t count = samples->count;
    EACH (i, count) {
        const float x = samples->x[i], y = samples->y[i],
                    turn = (orientation - samples->dy[i]) * BINS;
        const float across = c * x + s * y + SQUARES / 2.F, down = c * y - s * x + SQUARES / 2.F;
        const int32_t column = square_at(across), row = square_at(down), direction = (int32_t)turn;
        samples->bin[i] = (row * SQUARES + column) * SLOTS + (direction & (BINS - 1));
        samples->x[i] = across - (float)column;
        samples->y[i] = down - (float)row;
        samples->dy[i] = samples->dx[i] * (turn - (float)direction);
        samples->dx[i] -= samples->dy[i];
    }
}

INLINE void add_trilinear(quad *sums, const struct samples *samples, size_t i)
{
    const quad corners = ((quad){1, 0, 1, 0} + (quad){-1, 1, -1, 1} * samples->x[i]) *
                         ((quad){1, 1, 0, 0} + (quad){-1, -1, 1, 1} * samples->y[i]);
    quad *slot = sums + samples->bin[i];
    slot[0] += corners * samples->dx[i];
    slot[1] += corners * samples->dy[i];
}

static void cells(float *histograms, struct samples *samples, float c, float s)
{
    to_polar(samples, CELLS / 2.F / sqrtf(c * c + s * s));
    place_in_squares(samples, c, s);
    quad sums[SQUARES * SQUARES * SLOTS] = {{0}};
    const size_t count = samples->count, half = count / 2;
    for (size_t i = 0; i < half; i++) { /* neighbours would wait for each other's sums */
        add_trilinear(sums, samples, i);
        add_trilinear(sums, samples, half + i);
    }
    if (count % 2)
        add_trilinear(sums, samples, count - 1);

    for (size_t square = 0; square < (size_t)SQUARES * SQUARES; square++)
        sums[square * SLOTS] += sums[square * SLOTS + BINS];
    for (size_t cell = 0; cell < (size_t)CELLS * CELLS; cell++) {
        const quad *above = sums + (cell / CELLS * SQUARES + cell % CELLS) * SLOTS;
        const quad *below = above + (size_t)SQUARES * SLOTS;
        for (size_t k = 0; k < BINS; k++)
            *histograms++ = above[k][3] + above[SLOTS + k][2] + below[k][1] + below[SLOTS + k][0];
    }
}

const struct sift_kernels TABLE(sift) = {peaks, gather, directions, cells};
