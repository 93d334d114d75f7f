#include "kernel/sample.h"
#include "ops/missing.h"
#include "ops/ops.h"

enum { BYTE_TO_WORD = 257 };

struct sample_conversion {
    struct coding coding;
    bool is_signed;
    const char *name;
};

static struct coding coding_of(const struct layout *layout, bool is_signed)
{
    const bool big = layout->big_endian;
    const enum sample_type type = layout->type == PYR_DEPTH_8    ? SAMPLE_8
                                  : layout->type == PYR_DEPTH_16 ? (big ? SAMPLE_16BE : SAMPLE_16LE)
                                  : big                          ? SAMPLE_FLOAT_BE
                                                                 : SAMPLE_FLOAT_LE;
    const unsigned full = type == SAMPLE_8 ? UINT8_MAX : UINT16_MAX;
    const unsigned white = layout->maxval ? layout->maxval : full;
    const unsigned zero = is_signed ? (white + 1) / 2 : 0;
    return (struct coding){type, layout->channels, (float)zero, (float)max_size(white - zero, 1)};
}

static void unpack_row(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *rows = cursor->rows;
    const struct sample_conversion *c = rows->state;
    sample_kernels()->unpack(out, rows->stride, cursor_row(cursor->input[0], y), &c->coding,
                             rows->width);
}

static const struct rows_ops unpack_ops = {.row = unpack_row};

struct rows *rows_unpack(struct rows *bytes, const struct layout *layout, bool is_signed,
                         const char *name)
{
    struct sample_conversion c = {coding_of(layout, is_signed), is_signed, name};
    if (layout->type == PYR_DEPTH_8) {
        c.coding.zero *= BYTE_TO_WORD;
        c.coding.unit *= BYTE_TO_WORD;
    }
    struct rows *rows = rows_from(bytes, &unpack_ops, layout->channels, &c, sizeof c);
    if (rows)
        rows->unpacked = layout->type == PYR_DEPTH_8 && !is_signed && c.coding.unit == UINT16_MAX &&
                         !has_alpha(layout->channels);
    if (layout->type == PYR_DEPTH_FLOAT)
        return rows_finite(rows, name);
    const bool can_pass_white = !is_signed && c.coding.unit < UINT16_MAX;
    return can_pass_white ? rows_clamp(rows, 1) : rows;
}

static void pack_row(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *rows = cursor->rows;
    sample_kernels()->pack(out, cursor_row(cursor->input[0], y), rows->stride, rows->state,
                           rows->width);
}

/* Whether packing would only give back the samples that were unpacked. */
static bool is_round_trip(const struct rows *samples, const struct coding *coding, bool is_signed)
{
    const struct sample_conversion *c = samples->state;
    if (samples->ops != &unpack_ops || samples->kept || c->coding.type != coding->type)
        return false;
    return coding->type > SAMPLE_16BE ||
           (c->is_signed == is_signed &&
            c->coding.unit == coding->unit * (coding->type == SAMPLE_8 ? (float)BYTE_TO_WORD : 1));
}

struct rows *rows_prefer_bytes(struct rows *samples)
{
    return samples && samples->unpacked && !samples->kept ? samples->input[0].from : samples;
}

struct rows *rows_pack(struct rows *samples, const struct layout *layout, bool is_signed)
{
    static const struct rows_ops ops = {.row = pack_row};
    if (!samples)
        return NULL;
    const struct coding coding = coding_of(layout, is_signed);
    if (is_round_trip(samples, &coding, is_signed))
        return samples->input[0].from;
    return rows_of_bytes(rows_from(samples, &ops, samples->channels, &coding, sizeof coding),
                         samples->width * layout->channels * sample_bytes(layout->type));
}

static void clipping_row(struct cursor *cursor, size_t y, void *out)
{
    const float slack = 0.5F / UINT8_MAX;
    const struct rows *rows = cursor->rows;
    const struct sample_conversion *c = rows->state;
    const float *plane = out, least = c->is_signed ? -1 - slack : -slack;
    bool clipped = false;
    cursor_copy_row(cursor->input[0], y, out);
    for (size_t i = 0; i < rows->channels; i++, plane += rows->stride)
        for (size_t x = 0; x < rows->width; x++)
            clipped |= plane[x] < least || plane[x] > 1 + slack;
    struct format_list floats;
    if (clipped)
        job_fail(rows->job, c->name,
                 "would clip this level; %s can hold it whole, and pyr-view can show it",
                 format_list(&floats, name_if_float, COMMONEST_FIRST, ", ", " and "));
}

struct rows *rows_refuse_clipping(struct rows *samples, bool is_signed, const char *name)
{
    static const struct rows_ops ops = {.row = clipping_row};
    const struct sample_conversion c = {.is_signed = is_signed, .name = name};
    return rows_from(samples, &ops, samples->channels, &c, sizeof c);
}
