/* Between a value that means "no data" and alpha. */
#include "ops/missing.h"

#include "kernel/maths.h"

/* Whether a pixel, of planes up to `end`, would be stored as the value for no data. */
static bool is_no_data(const struct no_data *no_data, const float *pixel, size_t stride, size_t end)
{
    bool any = false, all = true;
    for (size_t i = 0; i < end; i += stride) {
        any |= isnan(pixel[i]) || pixel[i] == no_data->value;
        all &= fabsf(clamp(pixel[i], 0, 1) - no_data->value) <= no_data->step / 2;
    }
    return no_data->step > 0 ? all : any;
}

static void hide_row(struct cursor *cursor, size_t y, void *row)
{
    const struct rows *rows = cursor->rows;
    const struct no_data no_data = *(const struct no_data *)rows->state;
    const size_t stride = rows->stride, alpha = (rows->channels - 1) * stride;
    float *out = row;
    cursor_copy_row(cursor->input[0], y, out);
    if (isnan(no_data.value) && is_finite_row(out, cursor->input[0]->rows)) {
        for (float *block = out + alpha; block < out + alpha + stride; block += PLANE_BLOCK)
            for (size_t x = 0; x < PLANE_BLOCK; x++)
                block[x] = 1;
        return;
    }
    for (size_t x = 0; x < rows->width; x++) {
        const bool missing = is_no_data(&no_data, out + x, stride, alpha);
        for (size_t i = x; missing && i < alpha; i += stride)
            out[i] = 0;
        out[alpha + x] = missing ? 0 : 1;
    }
}

static const struct rows_ops hide_ops = {.row = hide_row};

struct rows *rows_hide_no_data(struct rows *in, struct no_data no_data, const char *name)
{
    if (!in)
        return NULL;
    struct rows *rows =
        rows_from(rows_as_read(in), &hide_ops, in->channels + 1, &no_data, sizeof no_data);
    return no_data.step > 0 ? rows : rows_finite(rows, name);
}

static void mark_row(struct cursor *cursor, size_t y, void *row)
{
    const struct rows *rows = cursor->rows;
    const struct no_data no_data = *(const struct no_data *)rows->state;
    const size_t stride = rows->stride, alpha = rows->channels * stride;
    const float *in = cursor_row(cursor->input[0], y);
    const float beside = no_data.value + (no_data.value < 0.5F ? no_data.step : -no_data.step);
    float *out = row;
    for (size_t x = 0; x < rows->width; x++) {
        const bool present = in[alpha + x] >= 0.5F;
        const bool clashes = no_data.step > 0 && is_no_data(&no_data, in + x, stride, alpha);
        for (size_t i = x; i < alpha; i += stride)
            out[i] = !present ? no_data.value : clashes ? beside : in[i];
    }
}

struct rows *rows_mark_no_data(struct rows *in, struct no_data no_data)
{
    static const struct rows_ops ops = {.row = mark_row};
    if (in && in->ops == &hide_ops && !in->kept &&
        bits_of(((const struct no_data *)in->state)->value) == bits_of(no_data.value))
        return in->input[0].from;
    return in ? rows_from(in, &ops, in->channels - 1, &no_data, sizeof no_data) : NULL;
}
