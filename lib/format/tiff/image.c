/*
 * The pixels of one directory. Its transparency mask is an image of its own, in which 0 is
 * transparent, and becomes alpha.
 */
#include "format/codec.h"

#ifdef HAVE_TIFF
#include "format/tiff/rows.h"

static bool open_mask(struct tiff_image *image, const struct tiff_file *directory)
{
    struct page *page = &image->mask_page;
    *page = (struct page){.width = tiff_long(directory->lib, TIFFTAG_IMAGEWIDTH),
                          .height = tiff_long(directory->lib, TIFFTAG_IMAGELENGTH)};
    image->mask.page = page;
    if (!tiff_check_tags(directory) || !tiff_describe_pixels(directory, &image->mask, page))
        return false;
    if (page->width != image->unmasked.width || page->height != image->unmasked.height ||
        page_row_bytes(page) != page->width)
        return job_fail(directory->in->job, directory->in->name,
                        "its transparency mask is not supported: it must have the picture's size, "
                        "and one sample of at most 8 bits");
    image->mask_row = job_alloc(directory->in->job, page->width, 1);
    return image->mask_row && tiff_rows_open(&image->mask, directory);
}

bool tiff_image_open(struct tiff_image *image, const struct tiff_file *directory, size_t mask,
                     struct page *page)
{
    image->rows.pixels.masked = mask;
    if (!tiff_describe_pixels(directory, &image->rows, page))
        return false;
    image->unmasked = *page;
    image->rows.page = &image->unmasked;
    page->layout.channels += mask && !has_alpha(page->layout.channels);
    image->layout = page->layout;
    struct tiff_file own = {.in = directory->in, .source = directory->source};
    const bool opened = tiff_rows_open(&image->rows, directory) &&
                        (!mask || (tiff_open(&own, mask) && open_mask(image, &own)));
    tiff_close(&own);
    return opened;
}

void tiff_image_aim(struct tiff_image *image, struct rectangle part)
{
    tiff_rows_aim(&image->rows, part);
    tiff_rows_aim(&image->mask, part);
}

/* Brings a row to the layout with alpha, in place. */
static bool apply_mask(struct tiff_image *image, uint8_t *row)
{
    const struct layout *layout = &image->layout;
    const size_t size = sample_bytes(layout->type), pixel = layout->channels * size;
    uint8_t opaque[sizeof(float)];
    if (layout->type == PYR_DEPTH_FLOAT)
        memcpy(opaque, &(float){1}, size);
    else
        store_number(opaque, size, HOST_BIG_ENDIAN, layout->maxval);
    if (!tiff_rows_read(&image->mask, image->mask_row))
        return false;
    for (size_t x = image->mask.columns.end - image->mask.columns.first; x--;) {
        uint8_t *alpha = row + (x + 1) * pixel - size;
        if (layout->channels > image->unmasked.layout.channels) {
            memmove(row + x * pixel, row + x * (pixel - size), pixel - size);
            memcpy(alpha, opaque, size);
        }
        if (!image->mask_row[x])
            memset(alpha, 0, size);
    }
    return true;
}

size_t tiff_image_read(struct tiff_image *image, uint8_t *rows, size_t count, size_t pitch)
{
    size_t done = 0;
    for (; done < count; done++, rows += pitch)
        if (!tiff_rows_read(&image->rows, rows) || (image->mask.page && !apply_mask(image, rows)))
            break;
    return done;
}

void tiff_image_close(struct tiff_image *image)
{
    tiff_rows_close(&image->rows);
    tiff_rows_close(&image->mask);
}
#endif
