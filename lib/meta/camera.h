/* What EXIF says of the camera's settings. */
#ifndef META_CAMERA_H
#define META_CAMERA_H

#include "meta/metadata.h"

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

/*
 * The focal length in pixels of a picture of this size, or 0. It comes from the 35 mm equivalent,
 * which survives resizing by other programs, or else from the focal plane's resolution.
 */
double camera_focal_pixels(const struct camera_settings *camera, size_t width, size_t height);

#endif
