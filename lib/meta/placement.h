/* How large a picture's pixels are on paper, and where the picture lies on a canvas. */
#ifndef META_PLACEMENT_H
#define META_PLACEMENT_H

#include "meta/ifd.h"

/* These are TIFF's numbers. Without a unit, a resolution gives only the shape of a pixel. */
enum resolution_unit { RESOLUTION_UNKNOWN, NO_UNIT, PER_INCH, PER_CENTIMETRE };

/* Pixels in a unit of length, across and down. */
struct resolution {
    enum resolution_unit unit;
    struct fraction x, y;
};

/* Where a picture's top-left pixel lies on a larger canvas. */
struct canvas_position {
    bool known;
    ptrdiff_t x, y;
    size_t canvas_width, canvas_height; /* 0 if unknown; nona and enblend state them */
};

/* A resolution from a file's values. It is unknown if they are invalid, or say nothing. */
struct resolution resolution_of(struct fraction x, struct fraction y, size_t unit);

/* The resolution that a TIFF or EXIF directory states; and the tags that state one. */
struct resolution resolution_of_ifd(const struct ifd_source *source, size_t ifd);
void resolution_to_ifd(pyr_job *job, struct resolution resolution, struct ifd *ifd);

/* PNG counts whole pixels in a metre. A count that is a whole dpi, rounded, is read as that dpi. */
struct resolution resolution_from_metres(uint32_t x, uint32_t y);

/* One of a resolution's two values in pixels a metre; or as it is, if there is no unit. */
double pixels_per_metre(struct fraction value, enum resolution_unit unit);

/* The resolution across, divided by the resolution down. */
struct fraction pixel_shape(struct resolution resolution);

/* A relative difference of resolutions below this does not show in print. */
#define SAME_RESOLUTION 1e-4

/* Whether two resolutions differ by at most `tolerance` times the larger. */
bool resolutions_within(struct resolution a, struct resolution b, double tolerance);

/* The better of what a file's own header and its EXIF state. Either may be unknown. */
struct resolution resolution_choose(struct resolution header, struct resolution exif);

/* The text that streams carry: "600/1 600/1 inch", and "X Y CANVAS_WIDTH CANVAS_HEIGHT". */
struct blob resolution_text(pyr_job *job, struct resolution resolution);
struct blob position_text(pyr_job *job, struct canvas_position position);

/* These return false if the text is not of that form. */
bool resolution_parse(struct blob text, struct resolution *resolution);
bool position_parse(struct blob text, struct canvas_position *position);

#endif
