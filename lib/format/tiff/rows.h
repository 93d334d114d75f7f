/* The rows of one TIFF page, from strips or tiles, in one plane or several. */
#ifndef FORMAT_TIFF_ROWS_H
#define FORMAT_TIFF_ROWS_H

#include "format/tiff/codec.h"
#include "format/tiff/file.h"
#include "format/tiff/pixels.h"

/* checksum.c: verifies Deflate. A strile is libtiff's word for a strip or a tile. */

enum { EMPTY_ADLER = 1 };
enum { SUMMED_TOGETHER = 16384 }; /* bytes; a tile's row is too short to be worth a sum */

struct tiff_checksum {
    struct tiff_prediction prediction;
    size_t row_bytes;
    uint8_t *spare; /* room for two rows, and for SUMMED_TOGETHER */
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

    /* Private to rows.c. A block is a tile, a strip, or a row of one. */
    struct tiff_file files[MAX_PLANES]; /* one a plane, as a strip can only be read onward */
    size_t planes, y;
    struct span columns; /* of pixels */
    bool tiled, by_strips, deflated;
    struct tiff_checksum sums[MAX_PLANES];
    size_t striles; /* that the directory lists */
    size_t block_width, block_height, block_size;
    size_t across;
    uint8_t **blocks; /* the current ones, from the first column on: groups of `planes` */
};

/* Starts on the current page of `directory`. The first members are filled in, and the rest zero. */
bool tiff_rows_open(struct tiff_rows *rows, const struct tiff_file *directory);

/* The size of a tile or strip, as libtiff presents them. */
struct size tiff_strile_size(const struct tiff_rows *rows);

/* From now on, reads the columns of a part that starts at the corner of one, from its top. */
void tiff_rows_aim(struct tiff_rows *rows, struct rectangle part);

bool tiff_rows_read(struct tiff_rows *rows, uint8_t *out);
void tiff_rows_close(struct tiff_rows *rows);

/* Has JPEG deliver RGB, and LogLuv floats. Returns the photometric interpretation that results. */
unsigned tiff_choose_decoding(TIFF *lib);

/* image.c: a directory's pixels, with its transparency mask as alpha. */

struct tiff_image {
    struct page unmasked; /* as `rows` gives it */
    struct tiff_rows rows;
    struct layout layout; /* with the mask */
    struct page mask_page;
    struct tiff_rows mask; /* if they have a page */
    uint8_t *mask_row;
};

/*
 * Starts on the current directory, whose size `page` has, and describes its pixels there. `mask` is
 * the directory of its mask, or 0.
 */
bool tiff_image_open(struct tiff_image *image, const struct tiff_file *directory, size_t mask,
                     struct page *page);
void tiff_image_aim(struct tiff_image *image, struct rectangle part);

/* Reads the next rows, `pitch` bytes apart. Returns how many it could. */
size_t tiff_image_read(struct tiff_image *image, uint8_t *rows, size_t count, size_t pitch);
void tiff_image_close(struct tiff_image *image);

/* levels.c: the reduced copies of a page, and reading parts of them. */

/* Gives the page that an image has opened its `levels`, from beneath it and perhaps after it. */
bool tiff_list_levels(const struct tiff_file *directory, const struct tiff_image *image,
                      size_t mask, bool with_followers, struct page *page);

/* What one thread needs to read parts. It starts zeroed. */
struct tiff_part_reader {
    struct tiff_part_reader *next;
    size_t level; /* the directory that is open, or 0 */
    struct tiff_file directory;
    struct tiff_image image;
};

/* As `read_part` in struct decoder, for a level of the page that `whole` has opened. */
bool tiff_read_part(struct tiff_part_reader *reader, const struct tiff_image *whole,
                    const struct stored_level *level, struct rectangle part, uint8_t *rows,
                    size_t pitch);
void tiff_close_part_reader(struct tiff_part_reader *reader);

/*
 * colours.c: what a TIFF page's samples mean: their colour model, their alpha and their kind of
 * number.
 */

/* Fills in the pixels and `as_rgba` of some rows, and the layout and colour space of their page. */
bool tiff_describe_pixels(const struct tiff_file *directory, struct tiff_rows *rows,
                          struct page *page);

#endif
