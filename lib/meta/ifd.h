/* Image file directories: the tables of tagged values that both TIFF and EXIF are made of. */
#ifndef META_IFD_H
#define META_IFD_H

#include "core/bytes.h"
#include "core/job.h"

/* The unsigned rational numbers of TIFF and EXIF. */
struct fraction {
    uint32_t numerator, denominator;
};

/* It is 0 if the denominator is. */
static inline double fraction_value(struct fraction fraction)
{
    return fraction.denominator ? (double)fraction.numerator / fraction.denominator : 0;
}

/* A quotient in lowest terms; rounded, if they would not fit. */
struct fraction fraction_of(uint64_t numerator, uint64_t denominator);

/* A fraction for a value that is not negative, to about nine digits. */
struct fraction fraction_near(double value);

void store_fraction(uint8_t *out, bool big_endian, struct fraction value);

enum field_type {
    FIELD_BYTE = 1,
    FIELD_ASCII = 2,
    FIELD_SHORT = 3,
    FIELD_LONG = 4,
    FIELD_RATIONAL = 5,
    FIELD_UNDEFINED = 7,
    FIELD_SRATIONAL = 10,
    FIELD_DOUBLE = 12,
    FIELD_LONG8 = 16,
    FIELD_UTF8 = 129
};

enum {
    TAG_SUBFILE_TYPE = 254,
    TAG_WIDTH = 256,
    TAG_HEIGHT = 257,
    TAG_BITS = 258,
    TAG_COMPRESSION = 259,
    TAG_PHOTOMETRIC = 262,
    TAG_DOCUMENT_NAME = 269,
    TAG_DESCRIPTION = 270,
    TAG_MAKE = 271,
    TAG_MODEL = 272,
    TAG_STRIP_OFFSETS = 273,
    TAG_ORIENTATION = 274,
    TAG_SAMPLES = 277,
    TAG_STRIP_ROWS = 278,
    TAG_STRIP_SIZES = 279,
    TAG_X_RESOLUTION = 282,
    TAG_Y_RESOLUTION = 283,
    TAG_PLANAR = 284,
    TAG_PAGE_NAME = 285,
    TAG_X_POSITION = 286,
    TAG_Y_POSITION = 287,
    TAG_RESOLUTION_UNIT = 296,
    TAG_TRANSFER_FUNCTION = 301,
    TAG_SOFTWARE = 305,
    TAG_DATE = 306,
    TAG_ARTIST = 315,
    TAG_COMPUTER = 316,
    TAG_PREDICTOR = 317,
    TAG_WHITE_POINT = 318,
    TAG_PRIMARIES = 319,
    TAG_TILE_WIDTH = 322,
    TAG_TILE_HEIGHT = 323,
    TAG_TILE_OFFSETS = 324,
    TAG_TILE_SIZES = 325,
    TAG_SUB_IFDS = 330,
    TAG_EXTRA_SAMPLES = 338,
    TAG_SAMPLE_FORMAT = 339,
    TAG_THUMBNAIL = 513,
    TAG_THUMBNAIL_SIZE = 514,
    TAG_LUMA_WEIGHTS = 529,
    TAG_CHROMA_SITING = 531,
    TAG_XMP = 700,
    TAG_RATING = 18246,
    TAG_RATING_PERCENT = 18249,
    TAG_CANVAS_WIDTH = 33300,
    TAG_CANVAS_HEIGHT = 33301,
    TAG_COPYRIGHT = 33432,
    TAG_EXPOSURE_TIME = 33434,
    TAG_F_NUMBER = 33437,
    TAG_IPTC = 33723,
    TAG_PHOTOSHOP = 34377,
    TAG_EXIF_IFD = 34665,
    TAG_ICC = 34675,
    TAG_GPS_IFD = 34853,
    TAG_ISO = 34855,
    TAG_EXPOSURE_INDEX = 34866,
    TAG_DATE_TAKEN = 36867,
    TAG_DATE_DIGITISED = 36868,
    TAG_COMPONENTS = 37121,
    TAG_COMPRESSED_BITS_PER_PIXEL = 37122,
    TAG_APEX_SHUTTER = 37377,
    TAG_APEX_APERTURE = 37378,
    TAG_EXPOSURE_BIAS = 37380,
    TAG_FOCAL_LENGTH = 37386,
    TAG_SUBJECT_AREA = 37396,
    TAG_MAKER_NOTE = 37500,
    TAG_USER_COMMENT = 37510,
    TAG_SUBSECONDS = 37520,
    TAG_SUBSECONDS_TAKEN = 37521,
    TAG_SUBSECONDS_DIGITISED = 37522,
    TAG_WINDOWS_TITLE = 40091,
    TAG_WINDOWS_SUBJECT = 40095,
    TAG_PIXEL_X_DIMENSION = 40962,
    TAG_PIXEL_Y_DIMENSION = 40963,
    TAG_INTEROP_IFD = 40965,
    TAG_FOCAL_PLANE_X = 41486,
    TAG_FOCAL_PLANE_Y = 41487,
    TAG_FOCAL_PLANE_UNIT = 41488,
    TAG_SUBJECT_LOCATION = 41492,
    TAG_FOCAL_LENGTH_35MM = 41989
};

/* The bytes of a TIFF structure: in memory, or else in a file from `start` on. */
struct ifd_source {
    const uint8_t *data;
    int fd;
    size_t start, size;
    bool big_endian, bigtiff; /* set by ifd_first */
    struct blob window; /* optional: a copy of the bytes from `window_at` on, which saves reads */
    size_t window_at;
};

/* A directory's entry, as it was found. */
struct ifd_entry {
    unsigned tag, type;
    size_t count;
    size_t at; /* the offset of its values */
};

/* Copies bytes, if they are all there; or reads a number of up to 8 bytes, which is 0 if not. */
bool ifd_fetch(const struct ifd_source *source, size_t at, void *out, size_t size);
size_t ifd_fetch_number(const struct ifd_source *source, size_t at, size_t size);

/* Reads the header. Returns the offset of the first directory, or 0. */
size_t ifd_first(struct ifd_source *source);

/* The directory that another links to; or 0. */
size_t ifd_next(const struct ifd_source *source, size_t ifd);

/* Gives a source a window at a directory, so that the file is not read entry by entry. */
enum { IFD_WINDOW_SIZE = 2048 };
void ifd_hold(struct ifd_source *source, size_t ifd, uint8_t window[IFD_WINDOW_SIZE]);

/* Reads an entry of the directory at offset `ifd`. False past the last, or if it is cut short. */
bool ifd_entry(const struct ifd_source *source, size_t ifd, size_t index, struct ifd_entry *entry);
bool ifd_find(const struct ifd_source *source, size_t ifd, unsigned tag, struct ifd_entry *entry);

/* The bytes of one value; 0 if the type is unknown. */
size_t field_unit(unsigned type);

/* The first or the n-th value of an entry of integers, or 0. */
size_t entry_number(const struct ifd_source *source, const struct ifd_entry *entry);
size_t entry_nth_number(const struct ifd_source *source, const struct ifd_entry *entry, size_t n);

/* The first value of a tag. The first two give zeros, and the last false, if it has none. */
size_t ifd_number(const struct ifd_source *source, size_t ifd, unsigned tag);
struct fraction ifd_fraction(const struct ifd_source *source, size_t ifd, unsigned tag);
bool ifd_real(const struct ifd_source *source, size_t ifd, unsigned tag, double *value);

/* Whether a tag's text starts so. */
bool ifd_text_starts(const struct ifd_source *source, size_t ifd, unsigned tag, const char *start);

enum { MAX_FIELDS = 128 };

/* A directory to be written, always little-endian. */
struct ifd {
    size_t count;
    struct ifd_field {
        unsigned tag, type;
        size_t count;
        const void *values; /* little-endian; or NULL, for `count` times `number` */
        size_t number;
    } fields[MAX_FIELDS];
};

/* Adds a field in the order of tags, or replaces its namesake. A full directory stays as it is. */
void ifd_set(struct ifd *ifd, struct ifd_field field);
void ifd_set_fraction(pyr_job *job, struct ifd *ifd, unsigned tag, struct fraction value);

/* A field, or NULL. */
const struct ifd_field *ifd_field(const struct ifd *ifd, unsigned tag);

/* Removes a field. Returns whether it was there. */
bool ifd_remove(struct ifd *ifd, unsigned tag);

/* The size of a directory's table, which ends with its link; and with its values too. Both even. */
size_t ifd_table_size(size_t entries, bool bigtiff);
size_t ifd_size(const struct ifd *ifd, bool bigtiff);

/* Lays it out in zeroed memory, for offset `at` of a file. It links to no other. */
void ifd_store(const struct ifd *ifd, bool bigtiff, size_t at, uint8_t *out);

/* The size of a file's header, and of an offset. */
static inline size_t ifd_header_size(bool bigtiff)
{
    return bigtiff ? 16 : 8;
}

static inline size_t ifd_offset_size(bool bigtiff)
{
    return bigtiff ? 8 : 4;
}

void ifd_store_header(bool bigtiff, size_t first, uint8_t *out);

#endif
