#include "io/write.h"

#include <math.h>

#include "kernel/maths.h"

static uint64_t whole_number(float sample, double least, double most)
{
    return (uint64_t)llrint(fmin(fmax(sample * 0x1p32, least), most));
}

static uint64_t recode(enum number_format number, uint64_t packed)
{
    const float sample = float_of((uint32_t)packed);
    switch (number) {
    case NUMBER_INT8:
        return packed ^ 0x80;
    case NUMBER_INT16:
        return packed ^ 0x8000;
    case NUMBER_INT32:
        return whole_number(sample, INT32_MIN, INT32_MAX);
    case NUMBER_UINT32:
        return whole_number(sample, 0, UINT32_MAX);
    default:
        memcpy(&packed, &(double){sample}, sizeof packed);
        return packed;
    }
}

struct recoding {
    struct layout layout;
    const char *name;
    atomic_bool warned;
};

static bool passes_24_bits(const float *samples, size_t count)
{
    bool passes = false;
    for (size_t i = 0; i < count; i++)
        passes |= fabsf(samples[i]) > 0x1p-8F;
    return passes;
}

static void recode_row(struct cursor *cursor, size_t y, void *row)
{
    struct recoding *recoding = cursor->rows->state;
    const struct layout *layout = &recoding->layout;
    const size_t from = sample_bytes(layout->type), to = layout_sample_bytes(layout);
    const uint8_t *in = cursor_row(cursor->input[0], y);
    uint8_t *out = row;
    if ((layout->number == NUMBER_INT32 || layout->number == NUMBER_UINT32) &&
        passes_24_bits((const void *)in, cursor->rows->width * layout->channels) &&
        !atomic_exchange(&recoding->warned, true))
        job_warn(cursor->rows->job, recoding->name,
                 "its 32-bit samples keep only their first 24 significant bits");
    for (size_t i = 0; i < cursor->rows->width * layout->channels; i++)
        store_number(out + i * to, to, false,
                     recode(layout->number, load_number(in + i * from, from, false)));
}

struct rows *rows_in_number_format(struct rows *bytes, const struct layout *layout,
                                   const char *name)
{
    const struct recoding recoding = {*layout, name, false};
    static const struct rows_ops ops = {.row = recode_row};
    if (!bytes || layout->number == NUMBER_USUAL)
        return bytes;
    return rows_of_bytes(rows_like(bytes, &ops, bytes->channels, &(struct link){bytes, 0}, 1,
                                   &recoding, sizeof recoding),
                         bytes->width * layout->channels * layout_sample_bytes(layout));
}
