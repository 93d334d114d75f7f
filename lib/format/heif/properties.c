/*
 * A file is a tree of boxes, each a size, a type and a body. In "meta", "pitm" names the primary
 * item, "iprp/ipco" lists properties, and "iprp/ipma" says which apply to each item, in order.
 * libheif 1.15 mirrors only 8-bit images, and misstates the size when a turn is listed first; so
 * the crop, turn and mirror are read here, and applied as EXIF's orientation is.
 */
#include "format/heif/codec.h"

#include <math.h>
#include <string.h>

struct iso_box {
    char type[5];
    struct blob body;
    bool cut_short;
};

/* The stored image is transposed if `swap`, and then flipped. */
struct heif_transform {
    bool swap, flip_x, flip_y;
};

static struct blob take_bytes(struct blob *bytes, size_t size)
{
    const struct blob front = {bytes->data, size < bytes->size ? size : bytes->size};
    if (front.size)
        *bytes = (struct blob){bytes->data + front.size, bytes->size - front.size};
    return front;
}

static size_t take_number(struct blob *bytes, size_t size)
{
    const struct blob front = take_bytes(bytes, size);
    return load_number(front.data, front.size, true);
}

/* A size of 0 means the rest, and one of 1 is followed by a longer size. */
static bool take_box(struct blob *bytes, struct iso_box *box)
{
    if (bytes->size < 8)
        return false;
    const size_t before = bytes->size;
    size_t size = take_number(bytes, 4);
    *box = (struct iso_box){0};
    memcpy(box->type, take_bytes(bytes, 4).data, 4);
    size = size == 1 ? take_number(bytes, 8) : size ? size : before;
    box->cut_short = size > before;
    box->body = take_bytes(bytes, size - (before - bytes->size));
    return true;
}

static struct blob find_box(struct blob bytes, const char *type)
{
    for (struct iso_box box; take_box(&bytes, &box);)
        if (!strcmp(box.type, type))
            return box.body;
    return (struct blob){0};
}

bool is_heif_cut_short(struct blob file)
{
    bool has_meta = false;
    for (struct iso_box box; take_box(&file, &box);) {
        const bool is_meta = !strcmp(box.type, "meta");
        if (box.cut_short)
            return !has_meta || !strcmp(box.type, "mdat");
        has_meta = has_meta || is_meta;
    }
    return false;
}

static double take_fraction(struct blob *bytes)
{
    const double numerator = (int32_t)take_number(bytes, 4);
    const size_t denominator = take_number(bytes, 4);
    return denominator ? numerator / (double)denominator : NAN;
}

/* Narrows an axis to a size, whose centre is `offset` from the present one. */
static bool crop_axis(ptrdiff_t *start, size_t *size, double wanted, double offset, bool flipped)
{
    const double kept = round(wanted), margin = (double)*size - kept;
    const double before = floor(margin / 2 + offset);
    if (!(kept >= 1 && before >= 0 && before <= margin))
        return false;
    *start += (ptrdiff_t)(flipped ? margin - before : before);
    *size = (size_t)kept;
    return true;
}

static bool crop(struct blob body, struct heif_transform transform, struct rectangle *area)
{
    const double width = take_fraction(&body), height = take_fraction(&body);
    const double right = take_fraction(&body), down = take_fraction(&body);
    if (transform.swap)
        return crop_axis(&area->y, &area->height, width, right, transform.flip_x) &&
               crop_axis(&area->x, &area->width, height, down, transform.flip_y);
    return crop_axis(&area->x, &area->width, width, right, transform.flip_x) &&
           crop_axis(&area->y, &area->height, height, down, transform.flip_y);
}

static bool apply_property(struct iso_box box, struct heif_transform *transform,
                           struct heif_view *view)
{
    const uint8_t *body = box.body.data;
    if (!box.body.size)
        return true;
    for (int turns = strcmp(box.type, "irot") ? 0 : body[0] & 3; turns--;) /* anticlockwise */
        *transform =
            (struct heif_transform){!transform->swap, transform->flip_y, !transform->flip_x};
    if (!strcmp(box.type, "imir"))
        *(body[0] & 1 ? &transform->flip_x : &transform->flip_y) ^= true;
    return strcmp(box.type, "clap") != 0 || crop(box.body, *transform, &view->crop);
}

/* Properties count from 1. */
static struct iso_box property_at(struct blob list, size_t index)
{
    for (struct iso_box box; index && take_box(&list, &box);)
        if (!--index)
            return box;
    return (struct iso_box){0};
}

/* A walk through the links from items to their properties. */
struct property_links {
    struct blob rest, list;
    size_t primary, item_size, index_size;
    size_t item, left; /* the present item, and its links still to come */
};

static struct blob meta_boxes(struct blob file)
{
    struct blob meta = find_box(file, "meta");
    take_bytes(&meta, 4); /* a version and flags, as most boxes in it have too */
    return meta;
}

static struct property_links find_links(struct blob file)
{
    const struct blob meta = meta_boxes(file);
    const struct blob properties = find_box(meta, "iprp");
    struct blob primary = find_box(meta, "pitm");
    struct property_links links = {.rest = find_box(properties, "ipma"),
                                   .list = find_box(properties, "ipco")};
    const size_t id_size = take_number(&primary, 4) >> 24 ? 4 : 2;
    links.primary = take_number(&primary, id_size);
    links.item_size = take_number(&links.rest, 1) ? 4 : 2;
    links.index_size = 1 + (take_number(&links.rest, 3) & 1);
    take_bytes(&links.rest, 4); /* the number of items */
    return links;
}

static bool next_link(struct property_links *links, struct iso_box *property)
{
    while (!links->left && links->rest.size) {
        links->item = take_number(&links->rest, links->item_size);
        links->left = take_number(&links->rest, 1);
    }
    if (links->rest.size < links->index_size)
        return false;
    links->left--;
    const size_t index = take_number(&links->rest, links->index_size);
    *property = property_at(links->list, index & (links->index_size == 1 ? 0x7f : 0x7fff));
    return true;
}

/* AV1 and HEVC each have a name for alpha. */
static bool is_map(struct iso_box property)
{
    const struct blob urn = property.body;
    return !strcmp(property.type, "auxC") && urn.size &&
           !memmem(urn.data, urn.size, ":alpha", sizeof ":alpha") &&
           !memmem(urn.data, urn.size, ":auxid:1", sizeof ":auxid:1");
}

/* A gain map of ISO 21496-1 is no auxiliary image. An item of type "tmap" joins it to the photo. */
static bool has_tone_map(struct blob file)
{
    struct blob items = find_box(meta_boxes(file), "iinf");
    const size_t count_size = take_number(&items, 4) >> 24 ? 4 : 2;
    take_bytes(&items, count_size);
    for (struct iso_box item; take_box(&items, &item);) {
        const size_t id_size = take_number(&item.body, 4) >> 24 > 2 ? 4 : 2;
        if (HOLDS(item.body.data, item.body.size, id_size + 2, "tmap"))
            return true;
    }
    return false;
}

/* For a grid, the first tile, as "iref" lists them. Any other item is coded itself. */
static size_t coded_item(struct blob file, size_t item)
{
    struct blob references = find_box(meta_boxes(file), "iref");
    const size_t id_size = take_number(&references, 4) >> 24 ? 4 : 2;
    for (struct iso_box box; take_box(&references, &box);)
        if (!strcmp(box.type, "dimg") && take_number(&box.body, id_size) == item &&
            take_number(&box.body, 2))
            return take_number(&box.body, id_size);
    return item;
}

/* The bytes from the start of an item on. "iloc" places its extents in the file, or in "idat". */
static struct blob item_data(struct blob file, size_t wanted)
{
    struct blob list = find_box(meta_boxes(file), "iloc");
    const size_t version = take_number(&list, 4) >> 24, sizes = take_number(&list, 2);
    const size_t offset_size = sizes >> 12, length_size = sizes >> 8 & 15;
    const size_t base_size = sizes >> 4 & 15, index_size = version ? sizes & 15 : 0;
    const size_t id_size = version < 2 ? 2 : 4;
    take_bytes(&list, id_size); /* the number of items */
    while (list.size) {
        const size_t item = take_number(&list, id_size);
        const bool in_idat = version && take_number(&list, 2);
        take_bytes(&list, 2); /* which file */
        const size_t base = take_number(&list, base_size), extents = take_number(&list, 2);
        if (item == wanted) {
            struct blob data = in_idat ? find_box(meta_boxes(file), "idat") : file;
            take_bytes(&list, index_size);
            take_bytes(&data, base + take_number(&list, offset_size));
            return data;
        }
        take_bytes(&list, extents * (index_size + offset_size + length_size));
    }
    return (struct blob){0};
}

/* "hvcC" ends with a list of units for each type. */
static struct blob sequence_parameter_set(struct blob body)
{
    enum { LISTS_AT = 23, WANTED_TYPE = 33 };
    for (take_bytes(&body, LISTS_AT); body.size;) {
        const size_t type = take_number(&body, 1) & 0x3f;
        for (size_t count = take_number(&body, 2); count && body.size; count--) {
            const struct blob unit = take_bytes(&body, take_number(&body, 2));
            if (type == WANTED_TYPE)
                return unit;
        }
    }
    return (struct blob){0};
}

static void read_coding(struct blob file, size_t item, struct iso_box box, struct heif_view *view)
{
    if (view->av1 || view->hevc)
        return;
    if (!strcmp(box.type, "av1C") && box.body.size > 2) {
        view->av1 = true;
        view->grey = box.body.data[2] & 0x10;
        view->bitstream_codes = codes_of_av1(item_data(file, item), &view->lossless);
    } else if (!strcmp(box.type, "hvcC") && box.body.size > 16) {
        view->hevc = true;
        view->grey = !(box.body.data[16] & 3);
        view->bitstream_codes = codes_of_hevc(sequence_parameter_set(box.body));
    }
}

bool read_heif_view(struct blob file, size_t width, size_t height, struct heif_view *view)
{
    static const unsigned orientations[2][2][2] = {{{1, 4}, {2, 3}}, {{5, 8}, {6, 7}}};
    struct property_links links = find_links(file);
    struct heif_transform transform = {0};
    const size_t coded = coded_item(file, links.primary);
    *view = (struct heif_view){.crop = {0, 0, width, height},
                               .bitstream_codes = NO_HEIF_CODES,
                               .has_attachments = has_tone_map(file) || find_box(file, "mpvd").size,
                               .has_tracks = find_box(file, "moov").size};
    for (struct iso_box property; next_link(&links, &property);) {
        view->has_attachments |= is_map(property);
        if (links.item == coded)
            read_coding(file, coded, property, view);
        if (links.item == links.primary && !apply_property(property, &transform, view))
            return false;
    }
    view->orientation = orientations[transform.swap][transform.flip_x][transform.flip_y];
    return true;
}

static bool is_transform(const struct iso_box *box)
{
    return !strcmp(box->type, "irot") || !strcmp(box->type, "imir") || !strcmp(box->type, "clap");
}

/* A reader ignores a property of an unknown type, unless the top bit of its link is set. */
void unlink_heif_transforms(uint8_t *file, size_t size)
{
    static const uint8_t unknown[] = {'n', 'o', 'n', 'e'};
    struct property_links links = find_links((struct blob){file, size});
    for (struct iso_box box; next_link(&links, &box);)
        if (is_transform(&box))
            file[(size_t)(links.rest.data - file) - links.index_size] &= 0x7f;
    for (struct iso_box box; links.list.size;) {
        uint8_t *start = file + (links.list.data - file);
        if (!take_box(&links.list, &box))
            break;
        if (is_transform(&box))
            memcpy(start + 4, unknown, sizeof unknown);
    }
}

/* After "nclx" come the primaries, the curve and the matrix, of 2 bytes each, and the range. */
bool state_heif_identity(uint8_t *file, size_t size)
{
    static const uint8_t identity[] = {0, 0, 0x80};
    enum { MATRIX_AT = 8 };
    struct blob list = find_links((struct blob){file, size}).list;
    bool found = false;
    for (struct iso_box box; take_box(&list, &box);)
        if (!strcmp(box.type, "colr") && box.body.size >= MATRIX_AT + sizeof identity &&
            HOLDS(box.body.data, box.body.size, 0, "nclx")) {
            memcpy(file + (box.body.data - file) + MATRIX_AT, identity, sizeof identity);
            found = true;
        }
    return found;
}
