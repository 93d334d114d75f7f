/*
 * EXIF travels as bytes. pyr patches a few tags in place, so that a maker note's offsets hold. It
 * takes it apart only where that note is left out.
 */
#ifndef META_EXIF_H
#define META_EXIF_H

#include "meta/metadata.h"

/* What precedes EXIF in a JPEG, and by mistake in some PNGs. Its final zero is part of it. */
#define EXIF_PREFIX "Exif\0"

/* The size of that prefix if the data starts with it, else 0. */
size_t exif_prefix_size(const uint8_t *data, size_t size);

/* Returns the orientation, 1 to 8 (1 if absent or damaged), and makes *exif a copy that says 1. */
unsigned exif_take_orientation(pyr_job *job, struct blob *exif);

/* A copy without its thumbnails, and with zeros for any preview in its maker note. */
struct blob exif_without_previews(pyr_job *job, struct blob exif);

/* A copy that does not say where the subject is, for a picture whose pixels have moved. */
struct blob exif_without_subject(pyr_job *job, struct blob exif);

/* A copy that states this size. */
struct blob exif_resize(pyr_job *job, struct blob exif, size_t width, size_t height);

/* A copy with the values across and down exchanged, for a picture that gets a quarter turn. */
struct blob exif_transpose(pyr_job *job, struct blob exif);

/* A copy whose focal-plane resolution gives the same field of view at the new size. */
struct blob exif_scale(pyr_job *job, struct blob exif, size_t old_width, size_t old_height,
                       size_t width, size_t height);

/*
 * slide.c: if its description is a slide's, a copy in which that has the scale of a picture `zoom`
 * times as large, or for 0 no scale; and with `only_scale`, nothing private.
 */
#define SLIDE_SIGNATURE "Aperio "
struct blob exif_with_slide_scale(pyr_job *job, struct blob exif, double zoom, bool only_scale);

/* Setting a resolution makes EXIF if there is none. It returns false if the EXIF is damaged. */
struct resolution exif_resolution(struct blob exif);
bool exif_set_resolution(pyr_job *job, struct blob *exif, struct resolution resolution);

enum { MAX_VALUES_SIZE = 32 * 1024 }; /* of one tag; so all of them make a blob within its limit */

/* An image's directory, its EXIF and GPS subdirectories, and EXIF's for interoperability. */
struct tags {
    struct ifd image, camera, gps, interop;
};

typedef bool tag_filter(unsigned tag);

/* Copies some of a directory's tags. Returns false if one is lost to damage or its size. */
bool tags_copy(pyr_job *job, const struct ifd_source *source, size_t ifd, tag_filter *wanted,
               struct ifd *out);

/*
 * The same for EXIF's directories, apart from GPS. The filters must refuse tags that hold offsets.
 */
bool exif_take_apart(pyr_job *job, struct blob exif, tag_filter *of_image, tag_filter *of_camera,
                     struct tags *tags);

/* Shrinks EXIF to `limit` bytes. Returns the bits of enum uncarried for what that loses. */
unsigned exif_shrink(pyr_job *job, struct blob *exif, size_t limit);

/*
 * Gathers the tags that describe the photograph, and not its storage. Returns the bits of enum
 * uncarried for what had to be left.
 */
unsigned tags_read(pyr_job *job, const struct ifd_source *source, size_t ifd, struct tags *tags);

/* Whether a tag of the main directory is one that tags_read takes. */
bool is_descriptive_tag(unsigned tag);

/* Whether one of EXIF's own is. The others hold offsets, or are for JPEG alone. */
bool is_valid_in_tiff(unsigned tag);

/* Those of is_descriptive_tag, and the ones that a JPEG's EXIF has for its size, resolution and
 * colours. */
bool is_exif_image_tag(unsigned tag);

/* As ifd_size and ifd_store, for all of them. The first adds their links, and must come first. */
size_t tags_size(struct tags *tags, bool bigtiff);
void tags_store(struct tags *tags, bool bigtiff, size_t at, uint8_t *out);

/* The tags as EXIF. Absent if there are none. */
struct blob exif_of_tags(pyr_job *job, struct tags *tags);

/* What EXIF says of the camera's settings. */

/* A value that is absent or senseless is 0. */
struct camera_settings {
    double time;          /* seconds since 1970 on the camera's clock, with their fraction */
    double exposure_time; /* seconds */
    double f_number, iso;
    double bias;                            /* stops */
    double focal_length, focal_length_35mm; /* millimetres */
    double focal_plane_x;                   /* pixels in a millimetre of the sensor */
    size_t recorded_width, recorded_height; /* the size that it refers to */
};

struct camera_settings camera_settings(const struct metadata *metadata);

/* The factor by which time, aperture and speed multiply the light; 0 if the time is unknown. */
double camera_exposure(const struct camera_settings *camera);

/*
 * The focal length in pixels of a picture of this size, or 0. It comes from the 35 mm equivalent,
 * which survives resizing by other programs, or else from the focal plane's resolution.
 */
double camera_focal_pixels(const struct camera_settings *camera, size_t width, size_t height);

#endif
