/*
 * A page's transparency mask is an image of its own, in which 0 is transparent. It becomes alpha.
 */
#include "format/codec.h"

#ifdef HAVE_TIFF
#include "format/tiff/rows.h"

static bool open_rows(struct tiff_mask *mask, const struct tiff_file *directory,
                      const struct page *masked)
{
    struct page *page = &mask->page;
    *page = (struct page){.width = tiff_long(directory->lib, TIFFTAG_IMAGEWIDTH),
                          .height = tiff_long(directory->lib, TIFFTAG_IMAGELENGTH)};
    mask->rows.page = page;
    if (!tiff_check_tags(directory) || !tiff_describe_pixels(directory, &mask->rows, page))
        return false;
    if (page->width != masked->width || page->height != masked->height ||
        page_row_bytes(page) != page->width)
        return job_fail(directory->in->job, directory->in->name,
                        "its transparency mask is not supported: it must have the picture's size, "
                        "and one sample of at most 8 bits");
    mask->row = job_alloc(directory->in->job, page->width, 1);
    return mask->row && tiff_rows_open(&mask->rows, directory);
}

bool tiff_mask_open(struct tiff_mask *mask, const struct tiff_file *directory, size_t ifd,
                    struct page *page)
{
    struct tiff_file own = {.in = directory->in, .source = directory->source};
    const bool opened = tiff_open(&own, ifd) && open_rows(mask, &own, page);
    tiff_close(&own);
    mask->adds_alpha = !has_alpha(page->layout.channels);
    page->layout.channels += mask->adds_alpha;
    return opened;
}

bool tiff_mask_apply(struct tiff_mask *mask, const struct layout *layout, uint8_t *row)
{
    const size_t size = sample_bytes(layout->type), pixel = layout->channels * size;
    uint8_t opaque[sizeof(float)];
    if (layout->type == PYR_DEPTH_FLOAT)
        memcpy(opaque, &(float){1}, size);
    else
        store_number(opaque, size, HOST_BIG_ENDIAN, layout->maxval);
    if (!tiff_rows_read(&mask->rows, mask->row))
        return false;
    for (size_t x = mask->page.width; x--;) {
        uint8_t *alpha = row + (x + 1) * pixel - size;
        if (mask->adds_alpha) {
            memmove(row + x * pixel, row + x * (pixel - size), pixel - size);
            memcpy(alpha, opaque, size);
        }
        if (!mask->row[x])
            memset(alpha, 0, size);
    }
    return true;
}
#endif
