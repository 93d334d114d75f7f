#include "io/number_formats.h"

#include "kernel/maths.h"

struct recoding {
    struct layout layout;
    double no_data; /* NaN if there is none */
    const char *name;
    atomic_bool warned;
};

static struct recoding recoding_of(const struct layout *layout, const struct metadata *metadata)
{
    struct recoding recoding = {.layout = *layout};
    if (!no_data_of(&metadata->colour, &recoding.no_data))
        recoding.no_data = NAN;
    return recoding;
}

/* What a wide number is multiplied by, to become a sample. */
static double unit_of(enum number_format number)
{
    return number == NUMBER_INT32 || number == NUMBER_UINT32 ? 0x1p-32 : 1;
}

static double load_wide(enum number_format number, const uint8_t *row, size_t i)
{
    double value = 0;
    uint32_t word = 0;
    if (number == NUMBER_DOUBLE) {
        memcpy(&value, row + i * sizeof value, sizeof value);
        return value;
    }
    memcpy(&word, row + i * sizeof word, sizeof word);
    return number == NUMBER_INT32 ? (double)(int32_t)word : (double)word;
}

static void narrow_row(struct cursor *cursor, size_t y, void *row)
{
    const struct rows *rows = cursor->rows;
    struct recoding *recoding = rows->state;
    const enum number_format number = recoding->layout.number;
    const uint8_t *in = cursor_row(cursor->input[0], y);
    float *out = row;
    bool rounds = false;
    for (size_t i = 0; i < rows->width * rows->channels; i++) {
        const double value = load_wide(number, in, i), sample = value * unit_of(number);
        out[i] = (float)sample;
        rounds |= islessgreater(out[i], sample) && value != recoding->no_data;
    }
    if (rounds && !atomic_exchange(&recoding->warned, true))
        job_warn(rows->job, recoding->name,
                 "its samples are rounded to 24 significant bits; only a copy from TIFF to TIFF "
                 "keeps them all");
}

static const struct rows_ops narrow_ops = {.row = narrow_row};

struct rows *rows_from_number_format(struct rows *bytes, const struct layout *layout,
                                     const pyr_image *image)
{
    if (!bytes || layout->number == NUMBER_USUAL)
        return bytes;
    struct recoding recoding = recoding_of(layout, &image->metadata);
    recoding.name = image->name;
    return rows_of_bytes(rows_from(bytes, &narrow_ops, SAME_CHANNELS, &recoding, sizeof recoding),
                         bytes->width * layout->channels * sizeof(float));
}

static uint64_t whole_number(double value, double least, double most)
{
    return (uint64_t)llrint(fmin(fmax(value, least), most));
}

static uint64_t recode(const struct recoding *recoding, uint64_t packed)
{
    const enum number_format number = recoding->layout.number;
    const float sample = float_of((uint32_t)packed);
    const double value = sample == (float)(recoding->no_data * unit_of(number))
                             ? recoding->no_data
                             : sample / unit_of(number);
    switch (number) {
    case NUMBER_INT8:
        return packed ^ 0x80;
    case NUMBER_INT16:
        return packed ^ 0x8000;
    case NUMBER_INT32:
        return whole_number(value, INT32_MIN, INT32_MAX);
    case NUMBER_UINT32:
        return whole_number(value, 0, UINT32_MAX);
    default:
        memcpy(&packed, &value, sizeof packed);
        return packed;
    }
}

static void recode_row(struct cursor *cursor, size_t y, void *row)
{
    const struct recoding *recoding = cursor->rows->state;
    const struct layout *layout = &recoding->layout;
    const size_t from = sample_bytes(layout->type), to = layout_sample_bytes(layout);
    const uint8_t *in = cursor_row(cursor->input[0], y);
    uint8_t *out = row;
    for (size_t i = 0; i < cursor->rows->width * layout->channels; i++)
        store_number(out + i * to, to, false,
                     recode(recoding, load_number(in + i * from, from, false)));
}

struct rows *rows_in_number_format(struct rows *bytes, const struct page *page)
{
    static const struct rows_ops ops = {.row = recode_row};
    if (!bytes || page->layout.number == NUMBER_USUAL)
        return bytes;
    if (bytes->ops == &narrow_ops &&
        ((const struct recoding *)bytes->state)->layout.number == page->layout.number)
        return bytes->input[0].from;
    const struct recoding recoding = recoding_of(&page->layout, &page->metadata);
    return rows_of_bytes(rows_from(bytes, &ops, SAME_CHANNELS, &recoding, sizeof recoding),
                         page_row_bytes(page));
}

bool find_no_data(const pyr_image *image, struct no_data *no_data)
{
    const enum number_format number = number_format_of(&image->metadata.colour);
    double value = 0;
    if (!no_data_of(&image->metadata.colour, &value))
        return false;
    if (image->depth == PYR_DEPTH_FLOAT) {
        *no_data = (struct no_data){(float)(value * unit_of(number)), 0};
        return true;
    }
    const double white = image->depth == PYR_DEPTH_8 ? UINT8_MAX : UINT16_MAX;
    if (number == NUMBER_INT8 || number == NUMBER_INT16)
        value += (white + 1) / 2;
    *no_data = (struct no_data){(float)(value / white), (float)(1 / white)};
    return value >= 0 && value <= white && value == floor(value);
}
