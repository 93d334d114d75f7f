/* The rows of one TIFF page, from strips or tiles, in one plane or several. */
#ifndef FORMAT_TIFF_ROWS_H
#define FORMAT_TIFF_ROWS_H

#include "format/tiff/codec.h"
#include "format/tiff/file.h"
#include "format/tiff/pixels.h"

/* checksum.c: verifies Deflate. A strile is libtiff's word for a strip or a tile. */

enum { EMPTY_ADLER = 1 };

struct tiff_checksum {
    struct tiff_prediction prediction;
    size_t row_bytes;
    uint8_t *spare; /* room for two rows */
    bool big_endian;
    uint32_t adler; /* of the strile so far */
    size_t size;    /* likewise */
};

enum strile_state { STRILE_DAMAGED, STRILE_PADDED, STRILE_SOUND };

/* Takes the decoded rows of a strile, and then its number. Damage fails the job. */
void tiff_sum_rows(struct tiff_checksum *sum, const uint8_t *rows, size_t count);
enum strile_state tiff_check_sum(struct tiff_checksum *sum, struct tiff_file *file,
                                 uint32_t strile);

/* Checks a strile without its rows, which takes longer. Returns 0 if it is damaged. */
size_t tiff_inflated_size(struct tiff_file *file, uint32_t strile);

struct tiff_rows {
    const struct page *page;
    struct tiff_pixels pixels;
    bool as_rgba; /* libtiff converts the colours, to 8 bits */
    size_t shift; /* as in struct tiff_file */

    /* Private to rows.c. A block is a tile, a strip, a row of one, or a band of RGBA rows. */
    struct tiff_file files[MAX_PLANES]; /* one a plane, as a strip can only be read onward */
    size_t planes, y;
    bool tiled, by_strips, deflated;
    struct tiff_checksum sums[MAX_PLANES];
    size_t striles; /* that the directory lists */
    size_t block_width, block_height, block_size;
    size_t across;
    uint8_t **blocks; /* the current ones: `across` groups of `planes` */
};

/* Starts on the current page of `directory`. The first members are filled in, and the rest zero. */
bool tiff_rows_open(struct tiff_rows *rows, const struct tiff_file *directory);
bool tiff_rows_read(struct tiff_rows *rows, uint8_t *out);
void tiff_rows_close(struct tiff_rows *rows);

/* Has JPEG deliver RGB, and LogLuv floats. Returns the photometric interpretation that results. */
unsigned tiff_choose_decoding(TIFF *lib);

/* mask.c: a transparency mask. */

struct tiff_mask {
    struct page page;
    struct tiff_rows rows;
    uint8_t *row;
    bool adds_alpha;
};

/* Starts on the mask in directory `ifd`, and gives its page an alpha channel if that has none. */
bool tiff_mask_open(struct tiff_mask *mask, const struct tiff_file *directory, size_t ifd,
                    struct page *page);

/* Brings the next row of that page to its layout with alpha, in place. */
bool tiff_mask_apply(struct tiff_mask *mask, const struct layout *layout, uint8_t *row);

/*
 * colours.c: what a TIFF page's samples mean: their colour model, their alpha and their kind of
 * number.
 */

/* Fills in the pixels and `as_rgba` of some rows, and the layout and colour space of their page. */
bool tiff_describe_pixels(const struct tiff_file *directory, struct tiff_rows *rows,
                          struct page *page);

#endif
