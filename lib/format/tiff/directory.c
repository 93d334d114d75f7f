#include <stdlib.h>

#include "format/jpeg/codec.h"
#include "format/tiff/codec.h"

enum { TAG_CHROMA_STEPS = 530, TAG_BLACK_AND_WHITE = 532 };

/* The values of tags. */
enum { REDUCED = 1, INTERLEAVED = 1, STRAIGHT_ALPHA = 2 };
enum { GREY = 1, RGB = 2, YCBCR = 6 };
enum { UNSIGNED = 1, SIGNED = 2, FLOAT = 3 };

static void set_shorts(struct ifd *ifd, unsigned tag, size_t count, size_t number)
{
    ifd_set(ifd, (struct ifd_field){tag, FIELD_SHORT, count, NULL, number});
}

static void set_long(struct ifd *ifd, unsigned tag, size_t number)
{
    ifd_set(ifd, (struct ifd_field){tag, FIELD_LONG, 1, NULL, number});
}

static unsigned sample_format(const struct layout *layout)
{
    if (layout->number == NUMBER_INT8 || layout->number == NUMBER_INT16 ||
        layout->number == NUMBER_INT32)
        return SIGNED;
    return layout->type == PYR_DEPTH_FLOAT && layout->number != NUMBER_UINT32 ? FLOAT : UNSIGNED;
}

static void describe_samples(struct ifd *ifd, const struct page *page)
{
    const size_t channels = page->layout.channels;
    set_long(ifd, TAG_WIDTH, page->width);
    set_long(ifd, TAG_HEIGHT, page->height);
    set_shorts(ifd, TAG_SAMPLES, 1, channels);
    set_shorts(ifd, TAG_BITS, channels, 8 * layout_sample_bytes(&page->layout));
    set_shorts(ifd, TAG_SAMPLE_FORMAT, channels, sample_format(&page->layout));
    set_shorts(ifd, TAG_PHOTOMETRIC, 1, colour_channels(channels) == 1 ? GREY : RGB);
    if (has_alpha(channels))
        set_shorts(ifd, TAG_EXTRA_SAMPLES, 1, STRAIGHT_ALPHA);
    set_shorts(ifd, TAG_PLANAR, 1, INTERLEAVED);
}

static void describe_no_data(pyr_job *job, struct ifd *ifd, struct blob no_data)
{
    char *text = no_data.size ? job_alloc(job, no_data.size + 1, 1) : NULL;
    if (text)
        ifd_set(ifd, (struct ifd_field){TAG_NO_DATA, FIELD_ASCII, no_data.size + 1,
                                        memcpy(text, no_data.data, no_data.size), 0});
}

/* JPEG's own YCbCr, in which each component has the full range. */
static void describe_chroma(const struct encoder *encoder, const struct page *page, struct ifd *ifd)
{
    static const uint8_t ranges[6][8] = {{0, [4] = 1},   {255, [4] = 1}, {128, [4] = 1},
                                         {255, [4] = 1}, {128, [4] = 1}, {255, [4] = 1}};
    set_shorts(ifd, TAG_PHOTOMETRIC, 1, YCBCR);
    set_shorts(ifd, TAG_CHROMA_STEPS, 2, jpeg_halves_chroma(encoder, page) ? 2 : 1);
    ifd_set(ifd, (struct ifd_field){TAG_BLACK_AND_WHITE, FIELD_RATIONAL, COUNT(ranges), ranges, 0});
}

static void describe_compression(const struct encoder *encoder, const struct page *page,
                                 struct ifd *ifd)
{
    const enum pyr_compression compression = encoder->compression;
    set_shorts(ifd, TAG_COMPRESSION, 1, tiff_compression_code(compression));
    if (tiff_predictor_code(compression, page) > 1)
        set_shorts(ifd, TAG_PREDICTOR, 1, tiff_predictor_code(compression, page));
    if (compression == PYR_COMPRESSION_JPEG && page->layout.channels > 1)
        describe_chroma(encoder, page, ifd);
}

static void set_list(pyr_job *job, struct ifd *ifd, unsigned tag, bool bigtiff,
                     const size_t *numbers, size_t count)
{
    const unsigned type = bigtiff ? FIELD_LONG8 : FIELD_LONG;
    const size_t word = field_unit(type);
    uint8_t *bytes = job_alloc(job, count, word);
    for (size_t i = 0; bytes && i < count; i++)
        store_number(bytes + i * word, word, false, numbers[i]);
    ifd_set(ifd, (struct ifd_field){tag, type, count, bytes, 0});
}

static void describe_striles(const struct encoder *encoder, const struct page *page,
                             const struct tiff_striles *s, bool bigtiff, struct ifd *ifd)
{
    if (s->reduced) {
        set_long(ifd, TAG_SUBFILE_TYPE, REDUCED);
        ifd_set(ifd, (struct ifd_field){TAG_SOFTWARE, FIELD_ASCII, sizeof OWN_SOFTWARE,
                                        OWN_SOFTWARE, 0});
    }
    if (s->tile_side) {
        set_long(ifd, TAG_TILE_WIDTH, s->tile_side);
        set_long(ifd, TAG_TILE_HEIGHT, s->tile_side);
    } else {
        set_long(ifd, TAG_STRIP_ROWS, tiff_strip_rows(encoder, page));
    }
    set_list(encoder->job, ifd, s->tile_side ? TAG_TILE_OFFSETS : TAG_STRIP_OFFSETS, bigtiff,
             s->offsets, s->count);
    set_list(encoder->job, ifd, s->tile_side ? TAG_TILE_SIZES : TAG_STRIP_SIZES, bigtiff, s->sizes,
             s->count);
}

bool tiff_make_striles(pyr_job *job, size_t count, struct tiff_striles *striles)
{
    *striles = (struct tiff_striles){.count = count,
                                     .offsets = job_alloc(job, count, sizeof(size_t)),
                                     .sizes = job_alloc(job, count, sizeof(size_t))};
    return striles->offsets && striles->sizes;
}

bool tiff_lay_out_directory(const struct encoder *encoder, const struct page *page,
                            const struct tiff_striles *striles, bool bigtiff, size_t at,
                            struct tiff_directory *directory)
{
    struct tags tags = {0};
    tiff_describe_metadata(encoder, page, &tags);
    describe_samples(&tags.image, page);
    describe_no_data(encoder->job, &tags.image, page->metadata.colour.no_data);
    describe_compression(encoder, page, &tags.image);
    describe_striles(encoder, page, striles, bigtiff, &tags.image);
    if (!job_ok(encoder->job))
        return false;
    free(directory->bytes);
    directory->size = tags_size(&tags, bigtiff);
    directory->next_at = ifd_table_size(tags.image.count, bigtiff) - ifd_offset_size(bigtiff);
    if (!(directory->bytes = calloc(directory->size, 1)))
        return job_out_of_memory(encoder->job);
    tags_store(&tags, bigtiff, at, directory->bytes);
    return true;
}
