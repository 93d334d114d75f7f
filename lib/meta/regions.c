/*
 * XMP has three kinds of region, each an item of a list: the Metadata Working Group's, which gives
 * a rectangle's centre, and Microsoft's and IPTC's, which give its top-left corner.
 */
#include <math.h>

#include "meta/view.h"

#define MWG_REGIONS "http://www.metadataworkinggroup.com/schemas/regions/"
#define MWG_AREA "http://ns.adobe.com/xmp/sType/Area#"
#define DIMENSIONS XMP_PREFIX "sType/Dimensions#"
#define MICROSOFT_PHOTO "http://ns.microsoft.com/photo/1.2/"
#define MICROSOFT_REGION MICROSOFT_PHOTO "t/Region#"
#define IPTC_EXTENSION "http://iptc.org/std/Iptc4xmpExt/2008-02-29/"

enum { X, Y, WIDTH, HEIGHT, BOX_NUMBERS };

enum region_fate { REGION_MOVED, REGION_OUTSIDE, REGION_UNKNOWN };

struct region_layout {
    const char *space, *names[BOX_NUMBERS], *unit;
    double anchor; /* where X and Y lie in the rectangle: 0 at its corner, 1/2 at its centre */
};

/* Moves a rectangle, and clips it to the picture. False if its centre is outside. */
static bool move_box(double box[BOX_NUMBERS], double anchor, bool in_pixels,
                     const struct view_change *change)
{
    const double old[] = {box[X], box[Y], box[WIDTH], box[HEIGHT]};
    for (size_t axis = 0; axis < 2; axis++) {
        const size_t from = change->transposes ? !axis : axis;
        const double scale = change->scale[axis] / (in_pixels ? size_along(change->from, from) : 1);
        const double centre =
            (old[from] + (0.5 - anchor) * old[WIDTH + from]) * scale + change->shift[axis];
        if (centre < 0 || centre > 1)
            return false;
        const double half = fabs(old[WIDTH + from] * scale) / 2;
        const double first = fmax(centre - half, 0), length = fmin(centre + half, 1) - first;
        const double unit = in_pixels ? size_along(change->to, axis) : 1;
        box[axis] = (first + anchor * length) * unit;
        box[WIDTH + axis] = length * unit;
    }
    for (size_t i = 0; in_pixels && i < BOX_NUMBERS; i++)
        box[i] = round(box[i]);
    return true;
}

static bool only_scales(const struct view_change *change)
{
    return !change->transposes && change->scale[0] == 1 && change->scale[1] == 1;
}

/* Circles and polygons are not moved. */
static enum region_fate move_fields(const struct xmp_tree *tree, const struct xmp_node *area,
                                    const struct region_layout *layout,
                                    const struct view_change *change)
{
    const struct xmp_node *unit = xmp_find(tree, area, layout->space, layout->unit);
    const bool in_pixels = unit && blob_is(unit->value, "pixel");
    if (!in_pixels && only_scales(change))
        return REGION_MOVED;
    struct xmp_node *fields[BOX_NUMBERS];
    double box[BOX_NUMBERS] = {0};
    size_t found = 0;
    for (size_t i = 0; i < BOX_NUMBERS; i++) {
        fields[i] = xmp_find(tree, area, layout->space, layout->names[i]);
        found += xmp_numbers(fields[i], &box[i], 1);
    }
    const bool is_point = layout->anchor > 0 && found == 2 && !fields[WIDTH] && !fields[HEIGHT] &&
                          !xmp_find(tree, area, layout->space, "d");
    if (found < BOX_NUMBERS && !is_point)
        return REGION_UNKNOWN;
    if (!move_box(box, layout->anchor, in_pixels, change))
        return REGION_OUTSIDE;
    for (size_t i = 0; i < BOX_NUMBERS; i++)
        xmp_set_numbers(tree, fields[i], &box[i], 1);
    return REGION_MOVED;
}

static enum region_fate move_rectangle(const struct xmp_tree *tree, struct xmp_node *rectangle,
                                       const struct view_change *change)
{
    double box[BOX_NUMBERS];
    if (xmp_numbers(rectangle, box, BOX_NUMBERS) < BOX_NUMBERS)
        return REGION_UNKNOWN;
    if (!move_box(box, 0, false, change))
        return REGION_OUTSIDE;
    xmp_set_numbers(tree, rectangle, box, BOX_NUMBERS);
    return REGION_MOVED;
}

static void drop_item(const struct xmp_tree *tree, struct xmp_node *area)
{
    struct xmp_node *item = area;
    while (item->parent && !xmp_is(item, XMP_RDF, "li"))
        item = &tree->nodes[item->parent];
    (item->parent ? item : area)->dropped = true;
}

void regions_follow(const struct xmp_tree *tree, const struct view_change *change)
{
    static const struct region_layout mwg = {MWG_AREA, {"x", "y", "w", "h"}, "unit", 0.5},
                                      iptc = {IPTC_EXTENSION,
                                              {"rbX", "rbY", "rbW", "rbH"},
                                              "rbUnit",
                                              0};
    for (size_t i = 0; i < tree->count; i++) {
        struct xmp_node *node = &tree->nodes[i];
        enum region_fate fate = REGION_MOVED;
        if (xmp_is(node, MWG_REGIONS, "Area"))
            fate = move_fields(tree, node, &mwg, change);
        else if (xmp_is(node, IPTC_EXTENSION, "RegionBoundary"))
            fate = move_fields(tree, node, &iptc, change);
        else if (xmp_is(node, MICROSOFT_REGION, "Rectangle") && !only_scales(change))
            fate = move_rectangle(tree, node, change);
        if (fate == REGION_UNKNOWN)
            job_warn(tree->job, NULL, "dropping a region in XMP, which is no rectangle");
        if (fate != REGION_MOVED)
            drop_item(tree, node);
    }
    const struct xmp_node *size = xmp_find(tree, NULL, MWG_REGIONS, "AppliedToDimensions");
    for (size_t axis = 0; size && axis < 2; axis++)
        xmp_set_numbers(tree, xmp_find(tree, size, DIMENSIONS, axis ? "h" : "w"),
                        &(double){size_along(change->to, axis)}, 1);
}

bool is_list_of_regions(const struct xmp_node *node)
{
    return xmp_is(node, MWG_REGIONS, "Regions") || xmp_is(node, IPTC_EXTENSION, "ImageRegion") ||
           xmp_is(node, MICROSOFT_PHOTO, "RegionInfo");
}
