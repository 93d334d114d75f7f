/*
 * The record that travels with a picture from every reader, through streams, to every writer, and
 * the rules by which it follows the pixels. lib/README.md says how to add a field.
 */
#ifndef META_METADATA_H
#define META_METADATA_H

#include "colour/space.h"
#include "core/plane.h"
#include "meta/placement.h"

/* Metadata that a file may have but a record cannot hold, as bits. Writing warns of them. */
enum uncarried {
    UNCARRIED_GEOTIFF = 1 << 0,
    UNCARRIED_CALIBRATION = 1 << 1,
    UNCARRIED_ATTACHMENTS = 1 << 2, /* a gain map, a depth map, a second view or a video */
    UNCARRIED_PATHS = 1 << 3,
    UNCARRIED_LAYERS = 1 << 4,
    UNCARRIED_CREDENTIALS = 1 << 5,
    UNCARRIED_MAKER_NOTE = 1 << 6,
    UNCARRIED_PRIVATE = 1 << 7, /* a segment, chunk or tag that only its maker knows */
    UNCARRIED_DAMAGED = 1 << 8
};

/* Ways to store pixels that other programs may lack. Inks include L*a*b*. */
enum storage { STORED_PLAINLY, STORED_IN_TILES, STORED_AS_INKS, STORED_AS_PAM };

/* A zeroed record is empty. Its blobs never change, so a plain assignment copies it. */
struct metadata {
    struct colour_space colour;
    struct blob exif; /* from the TIFF byte-order mark on, without "Exif\0\0" */
    struct blob xmp;  /* one packet of XML, of any size */
    struct blob iptc; /* IIM datasets, without Photoshop's wrapping */
    struct blob comment;
    struct blob text;       /* PNG's other texts, each as a keyword, a zero, the text and a zero */
    struct blob attributes; /* OpenEXR's, as attributes.h describes them */
    struct blob map;        /* GeoTIFF's tags, as view.h describes them */
    struct blob precision;  /* "half", if the source's floats had 16 bits */
    struct blob plane;      /* its place in a microscope's stack, as in "channel 1 of 2" */
    struct resolution resolution;
    struct canvas_position position;
    unsigned uncarried;

    /* These are never written. */
    enum pyr_format lossless_in; /* the lossy format that held it without loss */
    int jpeg_quality;            /* as its table suggests, or 0 */
    unsigned stored_orientation; /* the one that reading undid, or 0 or 1 */
    enum storage storage;
    bool is_of_replaced; /* it is that of the input which the result will replace */
};

/* The parts of a record, apart from colour, as bits. A format says which of them it can hold. */
enum metadata_part {
    METADATA_EXIF = 1 << 0,
    METADATA_XMP = 1 << 1,
    METADATA_IPTC = 1 << 2,
    METADATA_RESOLUTION = 1 << 3,
    METADATA_POSITION = 1 << 4,
    METADATA_COMMENT = 1 << 5,
    METADATA_TEXT = 1 << 6,
    METADATA_COMMON = (1 << 7) - 1, /* those above */
    METADATA_ATTRIBUTES = 1 << 7,
    METADATA_MAP = 1 << 8,
    METADATA_ALL = (1 << 9) - 1
};

unsigned metadata_parts(const struct metadata *metadata);

/* Whether it has more than colour, resolution and position. */
bool metadata_says_more(const struct metadata *metadata);

/* ---- The fields as named bytes, which is how Netpbm comments carry them ---- */

enum { METADATA_FIELDS = 15 };

/* Streams store these names, so a released one never changes. */
const char *metadata_field_name(size_t field);

/* Whether a field is a short line of words. The others are any bytes. */
bool metadata_field_is_words(size_t field);

/* An absent field has no bytes. Setting returns false if the words make no sense. */
struct blob metadata_get_field(pyr_job *job, const struct metadata *metadata, size_t field);
bool metadata_set_field(struct metadata *metadata, size_t field, struct blob bytes);

/* ---- Rules ---- */

/* After reading: chooses one resolution, and removes XMP that points to attachments. */
void metadata_normalise(pyr_job *job, struct metadata *metadata);

/*
 * Updates the record for a picture that is about to be turned upright, and returns the orientation
 * to undo: 1 to 8, as in EXIF. If the file's format has `stated` one (not 0), it overrides EXIF's.
 * The size is the stored one.
 */
unsigned metadata_turn_upright(pyr_job *job, struct metadata *metadata, unsigned stated,
                               size_t width, size_t height);

/* Updates it for pixels that have changed: records their size, and drops embedded pictures. */
void metadata_resize(pyr_job *job, struct metadata *metadata, size_t width, size_t height);

/*
 * Updates it for the same view at another size: the focal plane's resolution, the position, the
 * panorama's area, regions and map tags are scaled. The resolution for print keeps its value.
 */
void metadata_scale(pyr_job *job, struct metadata *metadata, size_t old_width, size_t old_height,
                    size_t width, size_t height);

/* Updates it for a crop of a picture of size `old`, which moves all those but the first. */
void metadata_crop(pyr_job *job, struct metadata *metadata, struct size old, struct rectangle crop);

/* The map tags for a picture that shows an area of an old one, counted from that one's edges. */
struct blob map_of_area(pyr_job *job, struct blob map, struct size old, struct bounds area,
                        struct size size);

/* Updates it for pixels that have moved in any other way, which map tags cannot follow. */
void metadata_warp(struct metadata *metadata);

/* Updates it for samples that have been converted to another colour space or depth. */
void metadata_recolour(pyr_job *job, struct metadata *metadata);

/* The size of a whole equirectangular sphere, and the rectangle of it that a picture shows. */
struct panorama_area {
    size_t full_width, full_height;
    struct rectangle shown;
};

/* Whether GPano, or OpenEXR's envmap, says that a picture of this width spans 360 degrees. */
bool metadata_spans_full_turn(pyr_job *job, const struct metadata *metadata, size_t width);

/* For a panorama: replaces GPano, or for NULL removes it, and drops one view's regions. */
void metadata_set_panorama(pyr_job *job, struct metadata *metadata,
                           const struct panorama_area *area);

/*
 * Warns if the input `name` has another position than a result's record, which is its first
 * input's; unless *quiet, which the warning sets. A caller that places its inputs sets it first.
 */
void metadata_merge(pyr_job *job, const char *name, struct metadata *result,
                    const struct metadata *input, bool *quiet);

/*
 * Drops what describes the photograph, or only what is private, from a record for the file `name`.
 * What is needed to show the picture correctly stays.
 */
void metadata_strip(pyr_job *job, const char *name, struct metadata *metadata);
void metadata_strip_private(pyr_job *job, const char *name, struct metadata *metadata);

/* Drops the parts that the file `name` cannot hold in its format, with one warning for all. */
void metadata_fit_format(pyr_job *job, const char *name, struct metadata *metadata,
                         const char *format, unsigned holds);

/* Warns that the file `name` lacks the kinds in `uncarried`, if there are any. */
void metadata_warn_uncarried(pyr_job *job, const char *name, unsigned uncarried);

/* Photoshop's image resources, in which JPEG, PNG and some TIFF files keep IPTC. */

/* Gives a record the IPTC and resolution that it lacks. It points into `resources`. */
void photoshop_read(struct blob resources, struct metadata *metadata);

/* The resources that hold some IPTC and nothing else. */
struct blob photoshop_of_iptc(pyr_job *job, struct blob iptc);

#endif
