#include "format/heif/codec.h"

#ifdef HAVE_HEIF
#include "meta/colour_tags.h"
#include "meta/exif.h"

enum { MOST_METADATA_BLOCKS = 32 };

struct primary_image {
    const struct input *in;
    const struct heif_image_handle *handle;
};

static bool check(const struct primary_image *image, struct heif_error error)
{
    return libheif_check(image->in->job, image->in->name, "damaged HEIF", error);
}

static struct blob read_block(const struct primary_image *image, heif_item_id id, const char *what)
{
    const size_t size = libheif.image_handle_get_metadata_size(image->handle, id);
    uint8_t *data = blob_alloc(image->in, what, size);
    if (!data || !check(image, libheif.image_handle_get_metadata(image->handle, id, data)))
        return (struct blob){0};
    return (struct blob){data, size};
}

/* The block starts with the offset of the TIFF header in the rest of it. */
static struct blob exif_of_block(struct blob block)
{
    size_t start = block.size < 4 ? block.size : 4 + load_number(block.data, 4, true);
    if (start >= block.size)
        return (struct blob){0};
    start += exif_prefix_size(block.data + start, block.size - start);
    return (struct blob){block.data + start, block.size - start};
}

/* Cameras pad XMP with zeros, which XML does not allow. */
static struct blob without_padding(struct blob text)
{
    while (text.size && !text.data[text.size - 1])
        text.size--;
    return text;
}

static void read_metadata(const struct primary_image *image, struct metadata *metadata)
{
    heif_item_id ids[MOST_METADATA_BLOCKS];
    const int count = libheif.image_handle_get_list_of_metadata_block_IDs(image->handle, NULL, ids,
                                                                          (int)COUNT(ids));
    for (int i = 0; i < count; i++) {
        const char *type = libheif.image_handle_get_metadata_type(image->handle, ids[i]);
        const char *content = libheif.image_handle_get_metadata_content_type(image->handle, ids[i]);
        if (!metadata->exif.size && type && !strcmp(type, "Exif"))
            metadata->exif = exif_of_block(read_block(image, ids[i], "EXIF"));
        if (!metadata->xmp.size && content && !strcmp(content, "application/rdf+xml"))
            metadata->xmp = without_padding(read_block(image, ids[i], "XMP"));
    }
}

/* Viewers show a still with a video camera's curve, or with none stated, by the sRGB curve. */
static unsigned transfer_as_shown(unsigned transfer)
{
    const bool as_srgb = transfer == heif_transfer_characteristic_unspecified ||
                         transfer == heif_transfer_characteristic_ITU_R_BT_709_5 ||
                         transfer == heif_transfer_characteristic_ITU_R_BT_601_6;
    return as_srgb ? heif_transfer_characteristic_IEC_61966_2_1 : transfer;
}

void apply_heif_codes(struct decoder *decoder, struct heif_codes codes)
{
    const bool known = codes.primaries != heif_color_primaries_unspecified;
    colour_space_from_cicp(decoder->in->job, &decoder->page.metadata.colour,
                           known ? codes.primaries : heif_color_primaries_ITU_R_BT_709_5,
                           transfer_as_shown(codes.transfer));
}

static struct heif_codes read_colour(const struct primary_image *image, struct colour_space *space)
{
    const size_t size = libheif.image_handle_get_raw_color_profile_size(image->handle);
    uint8_t *icc = blob_alloc(image->in, COLOUR_PROFILE, size);
    if (icc && check(image, libheif.image_handle_get_raw_color_profile(image->handle, icc)))
        space->icc = (struct blob){icc, size};
    struct heif_color_profile_nclx *nclx = NULL;
    const struct heif_error error =
        libheif.image_handle_get_nclx_color_profile(image->handle, &nclx);
    if (error.code != heif_error_Color_profile_does_not_exist &&
        (!size || error.subcode == heif_suberror_Unknown_NCLX_matrix_coefficients))
        check(image, error);
    struct heif_codes codes = NO_HEIF_CODES;
    if (nclx && !error.code)
        codes = (struct heif_codes){true, nclx->color_primaries, nclx->transfer_characteristics,
                                    nclx->matrix_coefficients, !nclx->full_range_flag};
    /* Before version 1.17, libheif hands the profile over even when it refuses its codes. */
    if (nclx)
        libheif.nclx_color_profile_free(nclx);
    return codes;
}

struct heif_codes read_heif_metadata(struct decoder *decoder,
                                     const struct heif_image_handle *handle)
{
    const struct primary_image image = {decoder->in, handle};
    struct page *page = &decoder->page;
    read_metadata(&image, &page->metadata);
    struct blob exif = page->metadata.exif;
    if (exif_take_orientation(image.in->job, &exif) > 1 && page->orientation == 1)
        job_note_loss(image.in->job, image.in->name,
                      "dropping its EXIF orientation, which does not count in HEIF");
    return read_colour(&image, &page->metadata.colour);
}
#endif
