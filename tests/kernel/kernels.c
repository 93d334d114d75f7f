/* Each kernel, in each instruction set that this CPU has, against the scalar one and the maths. */
#include <math.h>
#include <string.h>

#include "graph/rows.h"
#include "harness.h"
#include "kernel/filter.h"
#include "kernel/point.h"
#include "kernel/resample.h"
#include "kernel/sample.h"

enum { ROWS = 13, PLANES = 4 };

static const float *row(struct trial *t)
{
    return input_row(t, -1, 2);
}

/* A result that starts as an input, for kernels that work in place. */
static float *row_in_place(struct trial *t)
{
    return memcpy(result_row(t), row(t), rounded_size(t) * sizeof(float));
}

static void filter_columns(struct trial *t)
{
    const struct filter_kernels *f = filter_kernels_for(t->isa);
    const size_t radius = t->size % (ROWS / 2 + 1);
    const float *rows[ROWS], *weights = input_floats(t, ROWS, -0.5F, 0.5F);
    for (size_t k = 0; k < ROWS; k++)
        rows[k] = row(t);
    if (!strcmp(t->name, "weigh"))
        f->weigh(result_row(t), rows, 3, weights, 2 * radius + 1, t->size);
    else
        (!strcmp(t->name, "even") ? f->even : f->odd)(result_row(t), rows + ROWS / 2, 1, weights,
                                                      radius, t->size);
}

static void reduce(struct trial *t)
{
    const float *in = input_floats(t, 2 * (rounded_size(t) + INPUT_MARGIN), -1, 2) + INPUT_MARGIN;
    filter_kernels_for(t->isa)->reduce(result_row(t), in, row(t), t->size);
}

static void mean_of_four(struct trial *t)
{
    const float *a = input_floats(t, 2 * rounded_size(t), -1, 2);
    const float *b = input_floats(t, 2 * rounded_size(t), -1, 2);
    filter_kernels_for(t->isa)->mean_of_four(result_row(t), a, b, t->size);
}

/* Sets stop at different places, so each is held to its own separate passes. */
static void reduce_rows(struct trial *t)
{
    const struct filter_kernels *f = filter_kernels_for(t->isa);
    const size_t count = 3 * t->size, room = plane_stride(count) + 2 * (size_t)INPUT_MARGIN;
    const float *rows[5], *w = row(t);
    for (size_t k = 0; k < COUNT(rows); k++)
        rows[k] = input_floats(t, room, -1, 2);
    float *line[2], *out[2];
    for (size_t i = 0; i < 2; i++) {
        line[i] = (float *)scratch(t, room * sizeof(float)) + INPUT_MARGIN;
        out[i] = scratch(t, room * sizeof(float));
    }
    const size_t done = f->reduce_rows(out[0], line[0], rows, 1, w, count);
    f->even(line[1], rows + 2, 1, w, 2, count);
    f->reduce(out[1], line[1], w, count / 2);
    EXPECT(t, 2 * done <= count && 2 * done + 192 >= count, "how far it goes");
    for (size_t x = 0; x < count; x++)
        EXPECT(t, line[0][x] == line[1][x] && (!x || x >= done || out[0][x] == out[1][x]),
               "a sample");
    memcpy(result_row(t), line[0], t->size * sizeof(float));
}

static void expand(struct trial *t)
{
    const struct filter_kernels *f = filter_kernels_for(t->isa);
    const float *in = row(t), *base = row(t), *weights = row(t);
    float *both = row_in_place(t);
    f->expand(result_row(t), NULL, in, weights, t->size);
    f->expand(result_row(t), base, in, weights, t->size);
    f->expand(both, both, in, weights, t->size);
}

static void mend_resampled(struct trial *t)
{
    const struct resample_kernels *k = resample_kernels_for(t->isa);
    const float *sharp = input_row(t, 0, 2), *soft = input_row(t, 0.25F, 1.5F);
    float *share = result_row(t), *faded = result_row(t);
    k->normalise(result_row(t), sharp, input_row(t, 0, 0.75F), t->size);
    memset(share, 0, rounded_size(t) * sizeof *share);
    k->departure(share, sharp, soft, t->size);
    k->fade(faded, sharp, soft, share, t->size);
    for (size_t x = 0; x < t->size; x++)
        EXPECT(t, fabsf(faded[x] - soft[x]) < 0.3F * soft[x], "a sample that rings");
}

static void transpose(struct trial *t)
{
    enum { STEP = 2, AT = 3 };
    const struct resample_kernels *k = resample_kernels_for(t->isa);
    const size_t room = t->size + SPARE_COLUMNS;
    const float *floats[COLUMN_ROWS];
    const uint8_t *bytes[COLUMN_ROWS];
    for (size_t r = 0; r < COLUMN_ROWS; r++)
        bytes[r] = (const uint8_t *)(floats[r] = row(t));
    struct column *of_floats = scratch(t, STEP * room * sizeof *of_floats);
    struct column *of_bytes = scratch(t, room * sizeof *of_bytes);
    k->transpose_floats(of_floats, STEP, floats, AT, t->size);
    k->transpose_bytes(of_bytes, bytes, AT, t->size);
    for (size_t r = 0; r < COLUMN_ROWS; r++) {
        float *unpacked = result_row(t), *moved = result_row(t);
        sample_kernels_for(t->isa)->unpack(unpacked, 0, bytes[r] + AT,
                                           &(struct coding){SAMPLE_8, 1, 0, UINT16_MAX}, t->size);
        for (size_t i = 0; i < t->size; i++) {
            moved[i] = of_floats[STEP * i].row[r];
            EXPECT(t, moved[i] == floats[r][AT + i] && of_bytes[i].row[r] == unpacked[i],
                   "a sample");
        }
    }
}

static void resample(struct trial *t)
{
    enum { PIXELS = 256, FIRST = -20 };
    const size_t stride = rounded_size(t), pitch = TAP_GROUP * (t->size % 7 + 1);
    const struct taps taps = {pitch, scratch(t, stride * sizeof(int32_t)),
                              input_floats(t, stride * pitch, -0.5F, 0.5F)};
    for (size_t x = 0; x < stride; x++)
        taps.first[x] = FIRST + (x ? (int32_t)random_below(200) : 0);
    struct resampled_rows out = {.stride = stride, .channels = t->size % PLANES + 1};
    for (size_t r = 0; r < COLUMN_ROWS; r++)
        out.row[r] = scratch(t, PLANES * stride * sizeof(float));
    const void *in = input_floats(t, (size_t)PIXELS * PLANES * COLUMN_ROWS, -1, 2);
    resample_kernels_for(t->isa)->apply(&out, in, &taps, 0, t->size);
    for (size_t i = 0; i < COLUMN_ROWS * out.channels; i++)
        memcpy(result_row(t), out.row[i % COLUMN_ROWS] + i / COLUMN_ROWS * stride,
               t->size * sizeof(float));
}

/* The detail is the kernel's offset in its table. */
static const void *point_kernel(const struct trial *t)
{
    return (const char *)point_kernels_for(t->isa) + *(const size_t *)t->detail;
}

static void unary(struct trial *t)
{
    unary_kernel *const *kernel = point_kernel(t);
    (*kernel)(result_row(t), row(t), 0.3F, t->size);
}

static void binary(struct trial *t)
{
    binary_kernel *const *kernel = point_kernel(t);
    const float *a = row(t), *b = row(t);
    float *both = row_in_place(t);
    (*kernel)(result_row(t), a, b, t->size);
    (*kernel)(both, a, both, t->size);
}

static void luma(struct trial *t)
{
    const size_t stride = rounded_size(t);
    point_kernels_for(t->isa)->luma(result_row(t), input_floats(t, 3 * stride, -1, 2), stride,
                                    t->size);
}

static void multiply_add(struct trial *t)
{
    point_kernels_for(t->isa)->multiply_add(result_row(t), row(t), row(t), row(t), t->size);
}

static void select_by_score(struct trial *t)
{
    point_kernels_for(t->isa)->select(result_row(t), row(t), row(t), row(t), row(t), t->size);
}

/* The samples past the count are beyond the range, and must not widen it. */
static void widen(struct trial *t)
{
    float *in = row_in_place(t);
    for (size_t x = t->size; x < rounded_size(t); x++)
        in[x] = x % 2 ? 9 : -9;
    struct range range = {0.25F, 0.5F}, expected = range;
    point_kernels_for(t->isa)->widen(&range, in, t->size);
    for (size_t x = 0; x < t->size; x++)
        expected = (struct range){fminf(expected.least, in[x]), fmaxf(expected.greatest, in[x])};
    EXPECT(t, range.least == expected.least && range.greatest == expected.greatest, "the range");
}

static size_t coded_size(const struct coding *coding, size_t pixels)
{
    const size_t bytes = coding->type == SAMPLE_8 ? 1 : coding->type <= SAMPLE_16BE ? 2 : 4;
    return pixels * coding->channels * bytes;
}

/* The input has its exact size, so that a sanitizer sees any read outside. */
static void unpack(struct trial *t)
{
    const struct coding *coding = t->detail;
    const size_t bytes = coded_size(coding, t->size);
    uint8_t *raw = allocate(bytes - 1, 1);
    for (size_t i = 0; i < bytes; i++)
        raw[i] = (uint8_t)(random_below(8) ? random_below(256) : 255);
    float *planes = result(t, t->size * coding->channels * sizeof *planes, 0);
    sample_kernels_for(t->isa)->unpack(planes, t->size, raw, coding, t->size);
    bool finite = true;
    for (size_t i = 0; i < t->size; i++)
        finite = finite && isfinite(planes[i]);
    EXPECT(t, sample_kernels_for(t->isa)->all_finite(planes, t->size) == finite, "all_finite");
    free(raw);
}

static void pack(struct trial *t)
{
    const struct coding *coding = t->detail;
    const size_t stride = rounded_size(t);
    const float *planes = input_floats(t, PLANES * stride, -1, 2);
    sample_kernels_for(t->isa)->pack(result(t, coded_size(coding, t->size), 0), planes, stride,
                                     coding, t->size);
}

/* Each mixture of bytes and planes gives what unpacking first would. */
static void halve_bytes(struct trial *t)
{
    const size_t channels = t->size % 4 < 2 ? 3 : 1, count = 5 * t->size + 1;
    const size_t size = ceil_div(count, 2) * channels;
    uint8_t *in = scratch(t, 2 * count * channels), *out = result(t, size, 0);
    for (size_t i = 0; i < 2 * count * channels; i++)
        in[i] = (uint8_t)random_below(256);
    const uint8_t *a = in, *b = in + count * channels;
    sample_kernels_for(t->isa)->halve(out, a, b, channels, count);
    for (size_t i = 0; i < size; i++) {
        const size_t left = i / channels * 2 * channels + i % channels;
        const size_t right = left + channels < count * channels ? left + channels : left;
        EXPECT(t, out[i] == rint((a[left] + a[right] + b[left] + b[right]) / 4.0), "a mean");
    }
}

static void sum_with_bytes(struct trial *t)
{
    const struct sample_kernels *k = sample_kernels_for(t->isa);
    const size_t channels = t->size % 2 ? 3 : 1, count = t->size * channels;
    const bool subtracts = t->size % 4 >= 2;
    struct term as_bytes[2], as_planes[2];
    for (size_t i = 0; i < 2; i++) {
        float *planes = scratch(t, count * sizeof *planes);
        as_bytes[i] = (struct term){.bytes = (const uint8_t *)row(t)};
        as_planes[i] = (struct term){.planes = planes};
        k->unpack(planes, t->size, as_bytes[i].bytes,
                  &(struct coding){SAMPLE_8, channels, 0, UINT16_MAX}, t->size);
    }
    for (size_t floats = 0; floats < 3; floats++) {
        const struct term terms[2] = {floats == 0 ? as_planes[0] : as_bytes[0],
                                      floats == 1 ? as_planes[1] : as_bytes[1]};
        float *out = result(t, count * sizeof *out, 0);
        k->sum(out, t->size, terms, subtracts, channels, t->size);
        for (size_t i = 0; i < count; i++) {
            const float a = as_planes[0].planes[i], b = as_planes[1].planes[i];
            EXPECT(t, out[i] == (subtracts ? a - b : a + b), "a sum");
        }
    }
}

static void compare_coding(struct coding coding)
{
    char name[80];
    (void)snprintf(name, sizeof name, "unpack of type %d, %zu channels, zero %g", coding.type,
                   coding.channels, coding.zero);
    compare_at_all_sizes(name, unpack, &coding);
    compare_at_all_sizes(name + strlen("un"), pack, &coding);
}

/* Against the definition, on the largest bytes too, and on runs so long that sums are reduced. */
static void check_adler32(void)
{
    enum { SIZE = 600000 };
    uint8_t *data = allocate(SIZE, 1);
    for (size_t i = 0; i < SIZE; i++)
        data[i] = (uint8_t)(i < SIZE / 2 ? UINT8_MAX : random_below(256));
    uint32_t a = 1, b = 0;
    for (size_t size = 0; size < SIZE; size++) {
        for (size_t isa = 0; (size < 200 || size % 49999 == 0) && isa <= isa_in_use(); isa++)
            CHECK(checksum_kernels_for(isa)->adler32(data, size) == (b << 16 | a),
                  "Adler-32 of %zu bytes in %s", size, isa_name(isa));
        a = (a + data[size]) % 65521;
        b = (b + a) % 65521;
    }
    free(data);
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

#define POINT(kind, name)                                 \
    {                                                     \
#name, kind, offsetof(struct point_kernels, name) \
    }

int main(void)
{
    static const struct {
        const char *name;
        kernel_test *test;
        size_t offset;
    } tests[] = {
        {"weigh", filter_columns, 0},
        {"even", filter_columns, 0},
        {"odd", filter_columns, 0},
        {"reduce", reduce, 0},
        {"reduce_rows", reduce_rows, 0},
        {"expand", expand, 0},
        {"mean_of_four", mean_of_four, 0},
        {"transpose", transpose, 0},
        {"mend_resampled", mend_resampled, 0},
        {"resample", resample, 0},
        {"sum", sum_with_bytes, 0},
        {"halve", halve_bytes, 0},
        {"luma", luma, 0},
        {"multiply_add", multiply_add, 0},
        {"select", select_by_score, 0},
        {"widen", widen, 0},
        POINT(unary, scale),
        POINT(unary, offset),
        POINT(unary, threshold),
        POINT(unary, quantize),
        POINT(unary, saturate),
        POINT(unary, exceeds),
        POINT(unary, to_linear),
        POINT(unary, to_srgb),
        POINT(binary, add),
        POINT(binary, subtract),
        POINT(binary, multiply),
        POINT(binary, maximum),
        POINT(binary, minimum),
        POINT(binary, divide),
        POINT(binary, hypot),
        POINT(binary, angle),
    };
    for (size_t isa = 1; isa <= isa_in_use(); isa++)
        printf("comparing %s with scalar\n", isa_name(isa));
    for (size_t i = 0; i < COUNT(tests); i++)
        compare_at_all_sizes(tests[i].name, tests[i].test, &tests[i].offset);
    for (enum sample_type type = SAMPLE_8; type <= SAMPLE_FLOAT_BE; type++) {
        const float top = type == SAMPLE_8 ? 255 : 65535;
        for (size_t channels = 1; channels <= PLANES; channels++) {
            compare_coding((struct coding){type, channels, 0, top});
            compare_coding((struct coding){type, channels, (top + 1) / 2, (top - 1) / 2});
        }
    }
    check_adler32();
    check_functions();
    return verdict();
}
