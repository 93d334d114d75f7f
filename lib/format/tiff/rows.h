/* The rows of one TIFF page, from strips or tiles, in one plane or several. */
#ifndef FORMAT_TIFF_ROWS_H
#define FORMAT_TIFF_ROWS_H

#include "format/tiff/file.h"
#include "format/tiff/pixels.h"

struct tiff_rows {
    const struct page *page;
    struct tiff_pixels pixels;
    bool as_rgba; /* libtiff converts the colours, to 8 bits */
    size_t shift; /* as in struct tiff_file */

    /* Private to rows.c. A block is a tile, a strip, a row of one, or a band of RGBA rows. */
    struct tiff_file files[MAX_PLANES]; /* one a plane, as a strip can only be read onward */
    size_t planes, y;
    bool tiled, by_strips;
    size_t block_width, block_height, block_size;
    size_t across;
    uint8_t **blocks; /* the current ones: `across` groups of `planes` */
};

/* Starts on the current page of `directory`. The first members are filled in, and the rest zero. */
bool tiff_rows_open(struct tiff_rows *rows, const struct tiff_file *directory);
bool tiff_rows_read(struct tiff_rows *rows, uint8_t *out);
void tiff_rows_close(struct tiff_rows *rows);

/* Has a JPEG-compressed page deliver RGB, not YCbCr. Returns whether it is such a page. */
bool tiff_ask_for_rgb(TIFF *lib);

/*
 * colours.c: what a TIFF page's samples mean: their colour model, their alpha and their kind of
 * number.
 */

/* Fills in the pixels and `as_rgba` of some rows, and the layout and colour space of their page. */
bool tiff_describe_pixels(const struct tiff_file *directory, struct tiff_rows *rows,
                          struct page *page);

#endif
