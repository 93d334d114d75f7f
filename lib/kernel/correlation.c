/*
 * Correlation by the convolution theorem: the transform of a correlation is one spectrum times the
 * conjugate of the other. The transform of a tile is a radix-2 FFT down all its columns at once, a
 * transposition, and the same again, so that every butterfly works on whole rows. Spectra stay
 * transposed and bit-reversed, which a product does not mind. The correlation is circular, so only
 * the positions where the window does not wrap round the tile are of use.
 */
#include "kernel/correlation.h"

#include "kernel/vector.h"

/* Rows a, b become a + b, (a - b) w; or, to undo that but for a factor of 2, a +- b conj(w). */
INLINE void butterfly(struct tile *t, size_t a, size_t b, float w_re, float w_im, bool inverse)
{
    EACH (x, TILE) {
        const float a_re = t->re[a][x], a_im = t->im[a][x], b_re = t->re[b][x], b_im = t->im[b][x];
        const float re = inverse ? b_re * w_re + b_im * w_im : b_re;
        const float im = inverse ? b_im * w_re - b_re * w_im : b_im;
        const float d_re = a_re - re, d_im = a_im - im;
        t->re[a][x] = a_re + re;
        t->im[a][x] = a_im + im;
        t->re[b][x] = inverse ? d_re : d_re * w_re - d_im * w_im;
        t->im[b][x] = inverse ? d_im : d_re * w_im + d_im * w_re;
    }
}

/* All columns at once. Decimation in frequency leaves them bit-reversed, as the inverse wants. */
INLINE void transform_columns(struct tile *t, const struct twiddles *w, bool inverse)
{
    for (size_t pass = 1; pass < TILE; pass *= 2) {
        const size_t gap = inverse ? pass : TILE / 2 / pass, step = TILE / 2 / gap;
        for (size_t first = 0; first < TILE; first += 2 * gap)
            for (size_t k = 0; k < gap; k++)
                butterfly(t, first + k, first + k + gap, w->re[k * step], w->im[k * step], inverse);
    }
}

INLINE void transpose(struct tile *restrict to, const struct tile *restrict from)
{
    for (size_t y = 0; y < TILE; y++) {
        for (size_t x = 0; x < TILE; x++) {
            to->re[y][x] = from->re[x][y];
            to->im[y][x] = from->im[x][y];
        }
    }
}

static void transform(struct tile *spectrum, struct tile *tile, const struct twiddles *twiddles)
{
    transform_columns(tile, twiddles, false);
    transpose(spectrum, tile);
    transform_columns(spectrum, twiddles, false);
}

static void correlate(struct tile *tile, struct tile *spectrum, const struct tile *filter,
                      const struct twiddles *twiddles)
{
    for (size_t y = 0; y < TILE; y++) {
        EACH (x, TILE) {
            const float re = spectrum->re[y][x], im = spectrum->im[y][x];
            spectrum->re[y][x] = re * filter->re[y][x] + im * filter->im[y][x];
            spectrum->im[y][x] = im * filter->re[y][x] - re * filter->im[y][x];
        }
    }
    transform_columns(spectrum, twiddles, true);
    transpose(tile, spectrum);
    transform_columns(tile, twiddles, true);
}

static void slide(double *sum, double *square, const float *enters, const float *leaves,
                  size_t count)
{
    EACH (x, count) {
        const double in = enters[x], out = leaves[x];
        sum[x] += in - out;
        square[x] += in * in - out * out;
    }
}

/* The lanes fix the order of the sums, so every instruction set uses the same four. */
static void moments(struct moments *sums, const float *a, const float *b, size_t count)
{
    double sum[4] = {0}, square[4] = {0}, product[4] = {0};
    for (; count >= 4; count -= 4, a += 4, b += 4) {
        for (size_t i = 0; i < 4; i++) {
            sum[i] += a[i];
            square[i] += (double)a[i] * a[i];
            product[i] += (double)a[i] * b[i];
        }
    }
    for (size_t i = 0; i < 4; i++) {
        const double last_a = i < count ? a[i] : 0, last_b = i < count ? b[i] : 0;
        sums->a += sum[i] + last_a;
        sums->aa += square[i] + last_a * last_a;
        sums->ab += product[i] + last_a * last_b;
    }
}

const struct correlation_kernels TABLE(correlation) = {transform, correlate, slide, moments};
