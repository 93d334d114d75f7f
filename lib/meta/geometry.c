/* The rules by which a record follows pixels that are turned, scaled, cropped or changed. */
#include <stdio.h>

#include "meta/attributes.h"
#include "meta/exif.h"
#include "meta/xmp.h"

enum { FIRST_TRANSPOSING = 5 }; /* orientations from this one on exchange rows and columns */

/* XMP's properties that have a value across and a value down. */
struct xmp_pair {
    const char *space, *name[2];
};

static const struct xmp_pair
    image_size = {XMP_TIFF, {"ImageWidth", "ImageLength"}},
    recorded_size = {XMP_EXIF, {"PixelXDimension", "PixelYDimension"}},
    print_resolution = {XMP_TIFF, {"XResolution", "YResolution"}},
    focal_plane = {XMP_EXIF, {"FocalPlaneXResolution", "FocalPlaneYResolution"}},
    sphere_size = {XMP_PANORAMA, {"FullPanoWidthPixels", "FullPanoHeightPixels"}},
    area_size = {XMP_PANORAMA, {"CroppedAreaImageWidthPixels", "CroppedAreaImageHeightPixels"}},
    area_corner = {XMP_PANORAMA, {"CroppedAreaLeftPixels", "CroppedAreaTopPixels"}};

static void swap_pair(pyr_job *job, struct blob *xmp, const struct xmp_pair *pair)
{
    const struct blob old = *xmp;
    for (size_t axis = 0; axis < 2; axis++)
        xmp_set(job, xmp, pair->space, pair->name[axis],
                xmp_get(old, pair->space, pair->name[!axis]));
}

static void set_integer(pyr_job *job, struct blob *xmp, const char *space, const char *name,
                        long long value)
{
    char text[32];
    (void)snprintf(text, sizeof text, "%lld", value);
    xmp_set(job, xmp, space, name, blob_of_text(text));
}

static void set_pair(pyr_job *job, struct blob *xmp, const struct xmp_pair *pair, size_t x,
                     size_t y)
{
    set_integer(job, xmp, pair->space, pair->name[0], (long long)x);
    set_integer(job, xmp, pair->space, pair->name[1], (long long)y);
}

/* Makes a count of pixels `factor` times itself, plus `shift`. */
static void map_pixels(pyr_job *job, struct blob *xmp, const struct xmp_pair *pair, size_t axis,
                       double factor, double shift)
{
    double old = 0;
    if (xmp_get_number(*xmp, pair->space, pair->name[axis], &old))
        set_integer(job, xmp, pair->space, pair->name[axis], llround(old * factor + shift));
}

static void transpose(pyr_job *job, struct metadata *metadata)
{
    const struct resolution old = metadata->resolution;
    metadata->resolution = (struct resolution){old.unit, old.y, old.x};
    metadata->exif = exif_transpose(job, metadata->exif);
    swap_pair(job, &metadata->xmp, &print_resolution);
    swap_pair(job, &metadata->xmp, &focal_plane);
}

/* The canvas turns with the picture. If its size is unknown, the axes can only be swapped. */
static struct canvas_position turn_position(struct canvas_position at, unsigned orientation,
                                            size_t width, size_t height)
{
    const bool from_right = orientation == 2 || orientation == 3 || orientation >= 7;
    const bool from_bottom =
        orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;
    if (from_right && at.canvas_width)
        at.x = (ptrdiff_t)at.canvas_width - (ptrdiff_t)width - at.x;
    if (from_bottom && at.canvas_height)
        at.y = (ptrdiff_t)at.canvas_height - (ptrdiff_t)height - at.y;
    if (orientation < FIRST_TRANSPOSING)
        return at;
    return (struct canvas_position){at.known, at.y, at.x, at.canvas_height, at.canvas_width};
}

unsigned metadata_turn_upright(pyr_job *job, struct metadata *metadata, unsigned stated,
                               size_t width, size_t height)
{
    const unsigned tagged = exif_take_orientation(job, &metadata->exif);
    const unsigned orientation = stated ? stated : tagged;
    if (orientation > 1 || tagged > 1)
        set_integer(job, &metadata->xmp, XMP_TIFF, "Orientation", 1);
    if (orientation >= FIRST_TRANSPOSING)
        transpose(job, metadata);
    metadata->position = turn_position(metadata->position, orientation, width, height);
    metadata->stored_orientation = orientation;
    return orientation;
}

void metadata_resize(pyr_job *job, struct metadata *metadata, size_t width, size_t height)
{
    metadata->exif = exif_resize(job, metadata->exif, width, height);
    set_pair(job, &metadata->xmp, &image_size, width, height);
    set_pair(job, &metadata->xmp, &recorded_size, width, height);
    xmp_remove(job, &metadata->xmp, XMP_BASIC, "Thumbnails");
    metadata->attributes = attributes_after(job, metadata->attributes, CHANGE_PIXELS);
}

void metadata_recolour(pyr_job *job, struct metadata *metadata)
{
    metadata->attributes = attributes_after(job, metadata->attributes, CHANGE_COLOURS);
}

static void scale_xmp(pyr_job *job, struct blob *xmp, size_t axis, double factor)
{
    map_pixels(job, xmp, &sphere_size, axis, factor, 0);
    map_pixels(job, xmp, &area_size, axis, factor, 0);
    map_pixels(job, xmp, &area_corner, axis, factor, 0);
    double old = 0;
    if (!xmp_get_number(*xmp, focal_plane.space, focal_plane.name[axis], &old) || old <= 0)
        return;
    char text[32];
    const struct fraction scaled = fraction_near(old * factor);
    (void)snprintf(text, sizeof text, "%u/%u", scaled.numerator, scaled.denominator);
    xmp_set(job, xmp, focal_plane.space, focal_plane.name[axis], blob_of_text(text));
}

static ptrdiff_t scale_coordinate(double value, double factor)
{
    return lround(fmax(fmin(value * factor, INT32_MAX), INT32_MIN));
}

void metadata_scale(pyr_job *job, struct metadata *metadata, size_t old_width, size_t old_height,
                    size_t width, size_t height)
{
    if (width == old_width && height == old_height)
        return;
    const double x = (double)width / (double)old_width, y = (double)height / (double)old_height;
    metadata->exif = exif_scale(job, metadata->exif, old_width, old_height, width, height);
    metadata->attributes = attributes_after(job, metadata->attributes, CHANGE_SCALE);
    scale_xmp(job, &metadata->xmp, 0, x);
    scale_xmp(job, &metadata->xmp, 1, y);
    struct canvas_position *at = &metadata->position;
    at->x = scale_coordinate((double)at->x, x);
    at->y = scale_coordinate((double)at->y, y);
    at->canvas_width = (size_t)scale_coordinate((double)at->canvas_width, x);
    at->canvas_height = (size_t)scale_coordinate((double)at->canvas_height, y);
}

void metadata_crop(pyr_job *job, struct metadata *metadata, struct rectangle crop)
{
    metadata->attributes = attributes_after(job, metadata->attributes, CHANGE_VIEW);
    if (metadata->position.known) {
        metadata->position.x += crop.x;
        metadata->position.y += crop.y;
    }
    map_pixels(job, &metadata->xmp, &area_corner, 0, 1, (double)crop.x);
    map_pixels(job, &metadata->xmp, &area_corner, 1, 1, (double)crop.y);
    set_pair(job, &metadata->xmp, &area_size, crop.width, crop.height);
}

void metadata_set_panorama(pyr_job *job, struct metadata *metadata,
                           const struct panorama_area *area)
{
    xmp_remove(job, &metadata->xmp, XMP_PANORAMA, "");
    if (!area)
        return;
    char text[1024];
    (void)snprintf(text, sizeof text,
                   "<rdf:Description rdf:about=\"\" xmlns:GPano=\"" XMP_PANORAMA "\"\n"
                   " GPano:ProjectionType=\"equirectangular\" GPano:UsePanoramaViewer=\"True\"\n"
                   " GPano:FullPanoWidthPixels=\"%zu\" GPano:FullPanoHeightPixels=\"%zu\"\n"
                   " GPano:CroppedAreaLeftPixels=\"%td\" GPano:CroppedAreaTopPixels=\"%td\"\n"
                   " GPano:CroppedAreaImageWidthPixels=\"%zu\""
                   " GPano:CroppedAreaImageHeightPixels=\"%zu\"/>\n",
                   area->full_width, area->full_height, area->shown.x, area->shown.y,
                   area->shown.width, area->shown.height);
    if (xmp_append(job, &metadata->xmp, blob_of_text(text)))
        return;
    metadata->uncarried |= UNCARRIED_DAMAGED;
    metadata->xmp = (struct blob){0};
    xmp_append(job, &metadata->xmp, blob_of_text(text));
}
