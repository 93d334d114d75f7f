/* Each kernel, in each instruction set that this CPU has, against the scalar one and the maths. */
#include <math.h>
#include <string.h>

#include "check.h"
#include "graph/rows.h"
#include "kernel/filter.h"
#include "kernel/point.h"
#include "kernel/sample.h"

enum { ROOM = 1024, MARGIN = 64, ROWS = 13, RESULTS = 40 };

static float data[ROWS][ROOM], weights[ROOM * ROWS];
static int32_t first[ROOM];

/* What every filter and point kernel gives on the data, one row each. */
static void compute(size_t isa, size_t n, size_t radius, float out[RESULTS][ROOM])
{
    const struct filter_kernels *f = filter_kernels_for(isa);
    const struct point_kernels *p = point_kernels_for(isa);
    const float *rows[ROWS], *a = data[0] + MARGIN, *b = data[1] + 1, *c = data[2];
    for (size_t k = 0; k < ROWS; k++)
        rows[k] = data[k];
    f->weigh(*out++, rows, 3, weights, 2 * radius + 1, n);
    f->even(*out++, rows + ROWS / 2, 1, weights, radius, n);
    f->odd(*out++, rows + ROWS / 2, 2, weights, radius, n);
    f->reduce(*out++, a, weights, n);
    f->expand(*out++, NULL, a, weights, n);
    f->expand(*out++, b, a, weights, n);
    f->expand(*out, memcpy(*out, b, ROOM / 2 * sizeof *b), a, weights, n), out++;
    f->resample(*out, ROOM, a, ROOM, 4, &(struct taps){TAP_GROUP * (radius + 1), first, weights},
                n);
    out += 4;

    unary_kernel *const unary[] = {p->scale,    p->offset,  p->threshold, p->quantize,
                                   p->saturate, p->exceeds, p->to_linear, p->to_srgb};
    for (size_t i = 0; i < COUNT(unary); i++)
        unary[i](*out++, a, 0.3F, n);
    binary_kernel *const binary[] = {p->add,     p->subtract, p->multiply, p->maximum,
                                     p->minimum, p->divide,   p->hypot,    p->angle};
    for (size_t i = 0; i < COUNT(binary); i++)
        binary[i](*out++, a, b, n);
    p->subtract(*out, b, memcpy(*out, a, ROOM / 2 * sizeof *a), n), out++;
    p->luma(*out++, c, ROOM, n);
    p->multiply_add(*out++, a, b, c, n);
    p->select(*out++, a, b, c, data[3], n);
    p->exposure(*out++, a, c, ROOM, (const float[]){1, 1, 1}, n);
    p->exposure(*out++, a, c, 0, (const float[]){0.5F, 0, 2}, n);
}

static void compare_arithmetic(size_t isa, size_t n)
{
    static float expected[RESULTS][ROOM], actual[RESULTS][ROOM];
    const size_t radius = n % (ROWS / 2 + 1);
    compute(0, n, radius, expected);
    compute(isa, n, radius, actual);
    for (size_t k = 0; k < RESULTS; k++)
        CHECK(!memcmp(expected[k], actual[k], n * sizeof(float)), "%s, kernel %zu, width %zu",
              isa_name(isa), k, n);
}

/* Buffers have their exact sizes, so that a sanitizer sees any step outside. */
static void compare_samples(size_t isa, size_t n, const struct coding *coding)
{
    const size_t bytes = n * coding->channels *
                         (coding->type == SAMPLE_8      ? 1
                          : coding->type <= SAMPLE_16BE ? 2
                                                        : 4);
    const size_t floats = n * coding->channels;
    uint8_t *raw = allocate(bytes, 1), *packed[2];
    float *planes[2];
    bool finite[2];
    for (size_t i = 0; i < bytes; i++)
        raw[i] = (uint8_t)(random_below(8) ? random_below(256) : 255);
    for (size_t i = 0; i < 2; i++) {
        const struct sample_kernels *kernels = sample_kernels_for(i ? isa : 0);
        planes[i] = allocate(floats, sizeof(float));
        packed[i] = allocate(bytes, 1);
        finite[i] = kernels->unpack(planes[i], n, raw, coding, n);
        kernels->pack(packed[i], data[0], ROOM, coding, n);
    }
    CHECK(finite[0] == finite[1] && !memcmp(planes[0], planes[1], floats * sizeof(float)),
          "%s, unpack type %d, %zu channels, width %zu", isa_name(isa), coding->type,
          coding->channels, n);
    CHECK(!memcmp(packed[0], packed[1], bytes + 1), "%s, pack type %d, %zu channels, width %zu",
          isa_name(isa), coding->type, coding->channels, n);
    free(raw), free(planes[0]), free(planes[1]), free(packed[0]), free(packed[1]);
}

static void check_functions(void)
{
    const struct point_kernels *p = point_kernels();
    float x[PLANE_BLOCK], y[PLANE_BLOCK], linear[PLANE_BLOCK], back[PLANE_BLOCK],
        angle[PLANE_BLOCK];
    for (size_t start = 0; start < 65536; start += PLANE_BLOCK) {
        for (size_t i = 0; i < PLANE_BLOCK; i++) {
            x[i] = (float)(start + i) / 65535;
            y[i] = 2 * random_unit() - 1;
        }
        p->to_linear(linear, x, 0, PLANE_BLOCK);
        p->to_srgb(back, linear, 0, PLANE_BLOCK);
        for (size_t i = 0; i < PLANE_BLOCK; i++) {
            const double v = x[i], exact = v > 0.04045 ? pow((v + 0.055) / 1.055, 2.4) : v / 12.92;
            CHECK(fabs(linear[i] - exact) <= 2e-6 * exact, "sRGB %g", v);
            CHECK(fabs(back[i] - v) < 1e-6, "sRGB %g and back", v);
            x[i] = 2 * x[i] - 1;
        }
        p->angle(angle, x, y, PLANE_BLOCK);
        for (size_t i = 0; i < PLANE_BLOCK; i++)
            CHECK(fabs(angle[i] - atan2(y[i], x[i])) < 1e-6, "angle of %g, %g", x[i], y[i]);
    }
}

int main(void)
{
    static const size_t widths[] = {1,  2,  3,  5,  7,  8,  9,  10,  11,  15, 16,
                                    17, 31, 32, 33, 47, 63, 65, 127, 129, 250};
    for (size_t i = 0; i < (size_t)ROWS * ROOM; i++) {
        data[i / ROOM][i % ROOM] = random_below(16) ? 3 * random_unit() - 1 : 0;
        weights[i] = random_unit() - 0.5F;
        first[i % ROOM] = (int32_t)random_below(200) - 20;
    }
    for (size_t isa = 1; isa <= isa_in_use(); isa++) {
        printf("comparing %s with scalar\n", isa_name(isa));
        for (size_t w = 0; w < COUNT(widths); w++) {
            compare_arithmetic(isa, widths[w]);
            for (enum sample_type type = SAMPLE_8; type <= SAMPLE_FLOAT_BE; type++) {
                const float top = type == SAMPLE_8 ? 255 : 65535;
                for (size_t channels = 1; channels <= 4; channels++) {
                    compare_samples(isa, widths[w], &(struct coding){type, channels, 0, top});
                    compare_samples(isa, widths[w],
                                    &(struct coding){type, channels, (top + 1) / 2, (top - 1) / 2});
                }
            }
        }
    }
    check_functions();
    return verdict();
}
