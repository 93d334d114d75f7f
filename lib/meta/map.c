/*
 * GeoTIFF ties the raster to a map by a pixel's size and one tie point, by many tie points, by a
 * matrix, or by a satellite's rational polynomials (RPC). All are doubles.
 */
#include "meta/view.h"

enum {
    TAG_PIXEL_SCALE = 33550,
    TAG_TIE_POINTS = 33922,
    TAG_TRANSFORMATION = 34264,
    TAG_GEO_KEYS = 34735,
    TAG_GEO_DOUBLES = 34736,
    TAG_GEO_TEXT = 34737,
    TAG_GDAL_METADATA = 42112,
    TAG_RPC = 50844
};

enum { KEY_WORDS = 4, KEY_RASTER_TYPE = 1025, PIXEL_IS_POINT = 2 };
enum { TIE_POINT_SIZE = 6, MATRIX_SIDE = 4, RPC_COLUMN_OFFSET = 3, RPC_COLUMN_SCALE = 8 };

bool is_map_tag(unsigned tag)
{
    return tag == TAG_PIXEL_SCALE || tag == TAG_TIE_POINTS || tag == TAG_TRANSFORMATION ||
           (tag >= TAG_GEO_KEYS && tag <= TAG_GEO_TEXT) || tag == TAG_GDAL_METADATA ||
           tag == TAG_RPC;
}

static struct blob pack(pyr_job *job, struct tags *tags, struct size size)
{
    if (!tags->image.count)
        return (struct blob){0};
    ifd_set(&tags->image, (struct ifd_field){TAG_WIDTH, FIELD_LONG, 1, NULL, size.width});
    ifd_set(&tags->image, (struct ifd_field){TAG_HEIGHT, FIELD_LONG, 1, NULL, size.height});
    return exif_of_tags(job, tags);
}

/* Adds copies of the tags to a directory, and returns the size that they fit. */
static struct size unpack(pyr_job *job, struct blob map, struct ifd *ifd)
{
    struct ifd_source source = {.data = map.data, .size = map.size};
    const size_t first = ifd_first(&source);
    tags_copy(job, &source, first, is_map_tag, ifd);
    return (struct size){ifd_number(&source, first, TAG_WIDTH),
                         ifd_number(&source, first, TAG_HEIGHT)};
}

void map_read(pyr_job *job, const struct ifd_source *source, size_t ifd, struct size size,
              struct metadata *metadata)
{
    struct tags tags = {0};
    if (!tags_copy(job, source, ifd, is_map_tag, &tags.image))
        metadata->uncarried |= UNCARRIED_GEOTIFF;
    metadata->map = pack(job, &tags, size);
}

bool map_describe(pyr_job *job, struct blob map, struct size size, struct ifd *ifd)
{
    struct ifd own = {0};
    if (!same_size(unpack(job, map, &own), size))
        return !map.size;
    for (size_t i = 0; i < own.count; i++)
        ifd_set(ifd, own.fields[i]);
    return true;
}

/* The values of a tag, which may be changed in place. */
struct doubles {
    uint8_t *bytes;
    size_t count;
};

static struct doubles doubles_of(pyr_job *job, struct ifd *ifd, unsigned tag)
{
    const struct ifd_field *field = ifd_field(ifd, tag);
    uint8_t *bytes = field && field->type == FIELD_DOUBLE
                         ? job_copy(job, field->values, field->count * sizeof(double))
                         : NULL;
    if (!bytes)
        return (struct doubles){0};
    ifd_set(ifd, (struct ifd_field){tag, FIELD_DOUBLE, field->count, bytes, 0});
    return (struct doubles){bytes, field->count};
}

static double double_at(struct doubles list, size_t index)
{
    double value = 0;
    if (index < list.count)
        memcpy(&value, &(uint64_t){load_number(list.bytes + 8 * index, 8, false)}, sizeof value);
    return value;
}

static void multiply_add(struct doubles list, size_t index, double factor, double term)
{
    const double value = double_at(list, index) * factor + term;
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    if (index < list.count)
        store_number(list.bytes + 8 * index, 8, false, bits);
}

/* How far the raster's origin lies inside its first pixel. */
static double raster_origin(const struct ifd *ifd)
{
    const struct ifd_field *keys = ifd_field(ifd, TAG_GEO_KEYS);
    for (size_t i = KEY_WORDS; keys && keys->type == FIELD_SHORT && i + KEY_WORDS <= keys->count;
         i += KEY_WORDS) {
        const uint8_t *key = (const uint8_t *)keys->values + 2 * i;
        if (load_number(key, 2, false) == KEY_RASTER_TYPE)
            return load_number(key + 6, 2, false) == PIXEL_IS_POINT ? 0.5 : 0;
    }
    return 0;
}

/* An old pixel coordinate, from the picture's edge, is step * new + start. */
static void follow_axis(pyr_job *job, struct ifd *ifd, size_t axis, double step, double start)
{
    const struct doubles scale = doubles_of(job, ifd, TAG_PIXEL_SCALE),
                         ties = doubles_of(job, ifd, TAG_TIE_POINTS),
                         matrix = doubles_of(job, ifd, TAG_TRANSFORMATION),
                         rpc = doubles_of(job, ifd, TAG_RPC);
    const double offset = start + (step - 1) * raster_origin(ifd);
    if (scale.count && ties.count == TIE_POINT_SIZE) { /* many readers expect it at pixel 0, 0 */
        const double moved = (step - 1) * double_at(ties, axis) + offset;
        multiply_add(ties, 3 + axis, 1, (axis ? -moved : moved) * double_at(scale, axis));
    } else {
        for (size_t i = axis; i < ties.count; i += TIE_POINT_SIZE)
            multiply_add(ties, i, 1 / step, -offset / step);
    }
    multiply_add(scale, axis, step, 0);
    for (size_t row = 0; row < matrix.count; row += MATRIX_SIDE) {
        multiply_add(matrix, row + MATRIX_SIDE - 1, 1, offset * double_at(matrix, row + axis));
        multiply_add(matrix, row + axis, step, 0);
    }
    /* RPC counts from the first pixel's centre, and has rows before columns. */
    multiply_add(rpc, RPC_COLUMN_OFFSET - axis, 1 / step, (0.5 - start) / step - 0.5);
    multiply_add(rpc, RPC_COLUMN_SCALE - axis, 1 / step, 0);
}

struct blob map_follow(pyr_job *job, struct blob map, const struct view_change *change)
{
    struct tags tags = {0};
    if (!same_size(unpack(job, map, &tags.image), change->from))
        return pack(job, &tags, (struct size){0});
    for (size_t axis = 0; axis < 2; axis++) {
        const double span = size_along(change->from, axis) / change->scale[axis];
        follow_axis(job, &tags.image, axis, span / size_along(change->to, axis),
                    -change->shift[axis] * span);
    }
    return pack(job, &tags, change->to);
}
