/* Camera raw files, which LibRaw unpacks and demosaics. */
#ifndef FORMAT_RAW_CODEC_H
#define FORMAT_RAW_CODEC_H

#include "format/codec.h"

struct decoder *raw_decoder(struct input *in);

/* ---- container.c: what LibRaw does not tell about the file round the sensor's data ---- */

bool raw_sniff(const uint8_t *head, size_t size);

/* For an input that starts as a TIFF does: the raw format if it holds a sensor's data, or NULL. */
const struct format *raw_variant_of_tiff(struct input *in);

/* Whether a file ends before its data does. `sensor_pixels` is 0 if that is not known. */
bool raw_is_cut(struct blob file, size_t sensor_pixels);

/* Whether a DNG's sensor data lie in uncompressed tiles, which LibRaw 0.20 reads as rows. */
bool raw_has_plain_tiles(struct blob file);

/* Where another file starts that has been joined to one; or its size. */
size_t raw_joined_file(struct blob file);

/* As ifd_first, for bytes in memory. Olympus and Panasonic have magic numbers of their own. */
size_t raw_first_directory(struct ifd_source *source);

/* ---- metadata.c ---- */

/* What LibRaw has found, perhaps in a maker's own tags. What it has not is 0 or empty. */
struct raw_settings {
    const char *make, *model, *artist, *lens;
    double exposure_time, f_number, iso, focal_length, focal_length_35mm;
    time_t time; /* the camera's clock, taken as local time */
};

/* Gives a record the file's EXIF, XMP and IPTC. The settings fill in what its EXIF lacks. */
void raw_read_metadata(struct input *in, struct blob file, const struct raw_settings *settings,
                       struct metadata *metadata);

/* ---- colour.c: from the camera's colours to scene light ---- */

enum { CAMERA_CHANNELS = 4, CAMERA_WHITE = UINT16_MAX };

typedef uint16_t camera_pixel[CAMERA_CHANNELS];

struct camera_colours {
    size_t count;                      /* 1, 3 or 4 */
    float balance[CAMERA_CHANNELS];    /* the gains that the samples have had; the least is 1 */
    float to_srgb[3][CAMERA_CHANNELS]; /* each row sums to 1 */
    bool is_companded;
    float clip; /* no sample counts for more */
};

/* Applies the curve under which pixels are demosaiced. */
void compand_pixels(uint16_t *pixels, size_t count);

/* The level at which the sensor saturated, if that shows and is below CAMERA_WHITE; else that. */
float saturation_level(const struct camera_colours *colours, const uint16_t *pixels, size_t count);

/* Adds `gain` times the light of each pixel x to pixel x >> shift of `out`, in grey or RGB. */
void add_scene_light(const struct camera_colours *colours, const uint16_t *pixels, size_t count,
                     unsigned shift, float gain, float *out);

#endif
