/* The rules by which a record follows pixels that are turned, scaled, cropped or changed. */
#include <stdio.h>

#include "meta/attributes.h"
#include "meta/hidden.h"
#include "meta/view.h"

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

static struct xmp_node *member(const struct xmp_tree *tree, const struct xmp_pair *pair,
                               size_t axis)
{
    return xmp_find(tree, NULL, pair->space, pair->name[axis]);
}

static void swap_pair(const struct xmp_tree *tree, const struct xmp_pair *pair)
{
    struct xmp_node *across = member(tree, pair, 0), *down = member(tree, pair, 1);
    if (!across || !down || across->has_elements || down->has_elements)
        return;
    xmp_set_text(tree, across, down->value);
    xmp_set_text(tree, down, across->value);
}

static void set_pair(const struct xmp_tree *tree, const struct xmp_pair *pair, struct size size)
{
    for (size_t axis = 0; axis < 2; axis++)
        xmp_set_numbers(tree, member(tree, pair, axis), &(double){size_along(size, axis)}, 1);
}

/* Makes a count of pixels `factor` times itself, plus `shift`. */
static void map_pixels(const struct xmp_tree *tree, struct xmp_node *node, double factor,
                       double shift)
{
    double old = 0;
    if (xmp_numbers(node, &old, 1))
        xmp_set_numbers(tree, node, &(double){round(old * factor + shift)}, 1);
}

/*
 * GPano may count the pixels of a larger or smaller copy. Afterwards it counts the picture's own.
 */
static void follow_on_sphere(const struct xmp_tree *tree, const struct view_change *change)
{
    for (size_t axis = 0; axis < 2; axis++) {
        const double side = size_along(change->to, axis);
        double shown = 0;
        if (!xmp_numbers(member(tree, &area_size, axis), &shown, 1) || shown <= 0)
            shown = size_along(change->from, axis);
        const double factor = side * change->scale[axis] / shown;
        map_pixels(tree, member(tree, &sphere_size, axis), factor, 0);
        map_pixels(tree, member(tree, &area_corner, axis), factor, -change->shift[axis] * side);
    }
    set_pair(tree, &area_size, change->to);
}

static void follow_view(pyr_job *job, struct metadata *metadata, const struct xmp_tree *tree,
                        const struct view_change *change)
{
    follow_on_sphere(tree, change);
    regions_follow(tree, change);
    metadata->exif = exif_without_subject(job, metadata->exif);
    metadata->map = map_follow(job, metadata->map, change);
}

static struct view_change turning(unsigned orientation, size_t width, size_t height)
{
    const bool transposes = orientation >= FIRST_TRANSPOSING;
    const bool mirrors_x =
        orientation == 2 || orientation == 3 || orientation == 6 || orientation == 7;
    const bool mirrors_y = orientation == 3 || orientation == 4 || orientation >= 7;
    return (struct view_change){.from = {width, height},
                                .to = {transposes ? height : width, transposes ? width : height},
                                .transposes = transposes,
                                .scale = {mirrors_x ? -1 : 1, mirrors_y ? -1 : 1},
                                .shift = {mirrors_x, mirrors_y}};
}

/* The canvas turns with the picture. If its size is unknown, the axes can only be swapped. */
static struct canvas_position turn_position(struct canvas_position at,
                                            const struct view_change *turn)
{
    if (turn->transposes)
        at = (struct canvas_position){at.known, at.y, at.x, at.canvas_height, at.canvas_width};
    if (turn->scale[0] < 0 && at.canvas_width)
        at.x = (ptrdiff_t)at.canvas_width - (ptrdiff_t)turn->to.width - at.x;
    if (turn->scale[1] < 0 && at.canvas_height)
        at.y = (ptrdiff_t)at.canvas_height - (ptrdiff_t)turn->to.height - at.y;
    return at;
}

static void transpose(pyr_job *job, struct metadata *metadata, const struct xmp_tree *tree)
{
    const struct resolution old = metadata->resolution;
    metadata->resolution = (struct resolution){old.unit, old.y, old.x};
    metadata->exif = exif_transpose(job, metadata->exif);
    swap_pair(tree, &print_resolution);
    swap_pair(tree, &focal_plane);
}

unsigned metadata_turn_upright(pyr_job *job, struct metadata *metadata, unsigned stated,
                               size_t width, size_t height)
{
    const unsigned tagged = exif_take_orientation(job, &metadata->exif);
    const unsigned orientation = stated ? stated : tagged;
    metadata->stored_orientation = orientation;
    if (orientation <= 1 && tagged <= 1)
        return orientation;
    struct xmp_tree tree = xmp_open(job, metadata->xmp);
    xmp_set_text(&tree, xmp_find(&tree, NULL, XMP_TIFF, "Orientation"), blob_of_text("1"));
    /* Regions refer to the stored pixels, even if a HEIF's decoder has turned those already. */
    struct view_change turn = turning(orientation > 1 ? orientation : tagged, width, height);
    if (orientation <= 1)
        turn = turning(tagged, turn.to.width, turn.to.height);
    regions_follow(&tree, &turn);
    metadata->exif = exif_without_subject(job, metadata->exif);
    if (orientation > 1) {
        metadata->position = turn_position(metadata->position, &turn);
        metadata_warp(metadata);
    }
    if (orientation >= FIRST_TRANSPOSING)
        transpose(job, metadata, &tree);
    metadata->xmp = xmp_close(&tree);
    return orientation;
}

void metadata_warp(struct metadata *metadata)
{
    if (metadata->map.size)
        metadata->uncarried |= UNCARRIED_GEOTIFF;
    metadata->map = (struct blob){0};
}

void metadata_resize(pyr_job *job, struct metadata *metadata, size_t width, size_t height)
{
    metadata_drop_previews(job, metadata);
    metadata->exif = exif_resize(job, metadata->exif, width, height);
    struct xmp_tree tree = xmp_open(job, metadata->xmp);
    set_pair(&tree, &image_size, (struct size){width, height});
    set_pair(&tree, &recorded_size, (struct size){width, height});
    metadata->xmp = xmp_close(&tree);
}

void metadata_recolour(pyr_job *job, struct metadata *metadata)
{
    metadata->attributes = attributes_after(job, metadata->attributes, CHANGE_COLOURS);
}

static void scale_focal_plane(const struct xmp_tree *tree, size_t axis, double factor)
{
    struct xmp_node *node = member(tree, &focal_plane, axis);
    double old = 0;
    if (!xmp_numbers(node, &old, 1) || old <= 0)
        return;
    char text[32];
    const struct fraction scaled = fraction_near(old * factor);
    (void)snprintf(text, sizeof text, "%u/%u", scaled.numerator, scaled.denominator);
    xmp_set_text(tree, node, blob_of_text(text));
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
    const bool keeps_shape = fabs(x - y) <= 1 / (double)old_width + 1 / (double)old_height;
    const double zoom = old_width > old_height ? x : y;
    metadata->exif = exif_with_slide_scale(job, metadata->exif, keeps_shape ? zoom : 0, false);
    metadata->attributes = attributes_after(job, metadata->attributes, CHANGE_SCALE);
    const struct view_change change = {
        .from = {old_width, old_height}, .to = {width, height}, .scale = {1, 1}};
    struct xmp_tree tree = xmp_open(job, metadata->xmp);
    follow_view(job, metadata, &tree, &change);
    scale_focal_plane(&tree, 0, x);
    scale_focal_plane(&tree, 1, y);
    metadata->xmp = xmp_close(&tree);
    struct canvas_position *at = &metadata->position;
    at->x = scale_coordinate((double)at->x, x);
    at->y = scale_coordinate((double)at->y, y);
    at->canvas_width = (size_t)scale_coordinate((double)at->canvas_width, x);
    at->canvas_height = (size_t)scale_coordinate((double)at->canvas_height, y);
}

struct blob map_of_area(pyr_job *job, struct blob map, struct size old, struct bounds area,
                        struct size size)
{
    const double width = area.right - area.left, height = area.bottom - area.top;
    return map_follow(
        job, map,
        &(struct view_change){.from = old,
                              .to = size,
                              .scale = {(double)old.width / width, (double)old.height / height},
                              .shift = {-area.left / width, -area.top / height}});
}

void metadata_crop(pyr_job *job, struct metadata *metadata, struct size old, struct rectangle crop)
{
    if (!crop.x && !crop.y && crop.width == old.width && crop.height == old.height)
        return;
    metadata->attributes = attributes_after(job, metadata->attributes, CHANGE_VIEW);
    if (metadata->position.known) {
        metadata->position.x += crop.x;
        metadata->position.y += crop.y;
    }
    const double width = (double)crop.width, height = (double)crop.height;
    const struct view_change change = {
        .from = old,
        .to = {crop.width, crop.height},
        .scale = {(double)old.width / width, (double)old.height / height},
        .shift = {(double)-crop.x / width, (double)-crop.y / height}};
    struct xmp_tree tree = xmp_open(job, metadata->xmp);
    follow_view(job, metadata, &tree, &change);
    metadata->xmp = xmp_close(&tree);
}

static bool describes_panorama(const struct xmp_node *node)
{
    return node->kind != XMP_DECLARATION && blob_is(node->space, XMP_PANORAMA);
}

void metadata_set_panorama(pyr_job *job, struct metadata *metadata,
                           const struct panorama_area *area)
{
    struct xmp_tree tree = xmp_open(job, metadata->xmp);
    const bool sound = tree.count || !metadata->xmp.size;
    xmp_drop_if(&tree, describes_panorama);
    xmp_drop_if(&tree, is_list_of_regions);
    metadata->xmp = xmp_close(&tree);
    metadata_warp(metadata);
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
    if (sound && xmp_append(job, &metadata->xmp, blob_of_text(text)))
        return;
    metadata->uncarried |= UNCARRIED_DAMAGED;
    metadata->xmp = (struct blob){0};
    xmp_append(job, &metadata->xmp, blob_of_text(text));
}

bool metadata_spans_full_turn(pyr_job *job, const struct metadata *metadata, size_t width)
{
    enum { LATITUDE_AND_LONGITUDE = 0 };
    struct attribute a;
    for (struct blob list = metadata->attributes; attribute_next(&list, &a);)
        if (!strcmp(a.type, "envmap") && a.value.size == 1)
            return *a.value.data == LATITUDE_AND_LONGITUDE;
    struct xmp_tree tree = xmp_open(job, metadata->xmp);
    double full = 0, shown = (double)width;
    xmp_numbers(member(&tree, &sphere_size, 0), &full, 1);
    xmp_numbers(member(&tree, &area_size, 0), &shown, 1);
    xmp_close(&tree);
    return full > 0 && shown >= full - 1; /* each may have been rounded */
}
