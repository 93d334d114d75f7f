/*
 * Regions and levels of a picture, for as little decoding as its file allows. Pixel i of a level of
 * step s covers pixels s i to s (i + 1) of level 0, whichever way the level's size was rounded.
 */
#include "ops/missing.h"
#include "ops/ops.h"
#include "pyramid/pyramid.h"
#include "pyramid/reduced.h"

/* How far repeated REDUCE, and a Gaussian of its width, reach; in pixels of their result. */
enum { REDUCE_REACH = 2, BLUR_REACH = 3 };

bool region_rectangle(const pyr_image *image, const struct pyr_region *region,
                      struct rectangle *rectangle)
{
    *rectangle = (struct rectangle){0, 0, image->width, image->height};
    if (!region || !(region->x || region->y || region->width || region->height))
        return true;
    if (!region->width || !region->height)
        return job_misuse(image->job, NULL, "a region needs a width and a height");
    if (region->width > image->width || region->x > image->width - region->width ||
        region->height > image->height || region->y > image->height - region->height)
        return job_fail(image->job, image->name,
                        "is %zux%zu, and the region %zux%zu+%zu+%zu does not lie within it",
                        image->width, image->height, region->width, region->height, region->x,
                        region->y);
    *rectangle = (struct rectangle){(ptrdiff_t)region->x, (ptrdiff_t)region->y, region->width,
                                    region->height};
    return true;
}

/* A level that was rounded down lacks the last few pixels. Its last one stands in for them. */
static struct span covering_span(ptrdiff_t start, size_t length, double step, size_t side)
{
    const double first = floor(fmax((double)start, 0) / step);
    const double end = ceil(((double)start + (double)length) / step);
    return (struct span){min_size((size_t)first, side - 1), min_size((size_t)end, side)};
}

static struct rectangle covering_by_axis(struct rectangle r, struct point step, struct size size)
{
    const struct span x = covering_span(r.x, r.width, step.x, size.width),
                      y = covering_span(r.y, r.height, step.y, size.height);
    return (struct rectangle){(ptrdiff_t)x.first, (ptrdiff_t)y.first, x.end - x.first,
                              y.end - y.first};
}

static struct rectangle covering(struct rectangle r, double step, struct size size)
{
    return covering_by_axis(r, (struct point){step, step}, size);
}

/* A rectangle with a margin, in pixels that are `zoom` times smaller. */
static struct rectangle enlarged(struct rectangle r, size_t margin, size_t zoom)
{
    const ptrdiff_t m = (ptrdiff_t)margin, z = (ptrdiff_t)zoom;
    return rectangle_between((r.x - m) * z, (r.y - m) * z, (rectangle_right(r) + m) * z,
                             (rectangle_bottom(r) + m) * z);
}

/* A copy of floats keeps their NaN. */
static struct rows *cropped(const pyr_image *image, struct rows *rows, struct rectangle r)
{
    if (!rows || same_size(size_of(rows), (struct size){r.width, r.height}))
        return rows;
    struct rows *as_read = rows_as_read(rows);
    struct rows *part = rows_crop(as_read, r.x, r.y, r.width, r.height, PYR_REPLICATE);
    if (as_read == rows)
        return part;
    part = rows_finite(part, image->name);
    return image_light(image) == LIGHT_DISPLAY ? rows_infinity_as_white(part) : part;
}

static bool stored_level(const pyr_image *picture, size_t index, struct stored_level *level)
{
    const struct shortcuts *shortcuts = picture->shortcuts;
    return shortcuts && shortcuts->level && shortcuts->level(picture, index, level);
}

static struct rows *part_of_level(const pyr_image *picture, size_t index, struct rectangle part)
{
    const bool is_whole = !index && rectangle_area(part) == picture->width * picture->height;
    return !is_whole && stored_level(picture, index, &(struct stored_level){0})
               ? picture->shortcuts->part(picture, index, part)
               : cropped(picture, picture->level[0], part);
}

/* Finds the coarsest stored level whose step is at most `step`, and returns its index. */
static size_t choose_level(const pyr_image *picture, double step, struct stored_level *level)
{
    size_t index = 0;
    *level = (struct stored_level){.size = source_size(picture), .step = 1, .pitch = {1, 1}};
    for (struct stored_level next; stored_level(picture, index + 1, &next) && next.step <= step;
         index++)
        *level = next;
    return index;
}

static void convert_axis(struct axis *axis, ptrdiff_t corner, ptrdiff_t first, double pitch)
{
    const double centre = (double)first * pitch + (pitch - 1) / 2 - (double)corner;
    axis->origin = (axis->origin - centre) / pitch;
    axis->step /= pitch;
}

struct rows *picture_excerpt(const pyr_image *picture, struct rectangle rectangle, double step,
                             struct axis *x, struct axis *y)
{
    struct stored_level level;
    size_t index = choose_level(picture, step, &level);
    if (level.has_few_greys)
        index = choose_level(picture, 1, &level);
    const struct rectangle part = covering_by_axis(rectangle, level.pitch, level.size);
    convert_axis(x, rectangle.x, part.x, level.pitch.x);
    convert_axis(y, rectangle.y, part.y, level.pitch.y);
    return part_of_level(picture, index, part);
}

/* A part of a level, and the size of all of it. */
struct level_part {
    struct rows *rows;
    struct size whole;
    struct rectangle part;
    /* The whole level's, in level 0; or zero if it spans that exactly. */
    struct point corner, pitch;
};

static struct size divided(struct size size, size_t divisor)
{
    return (struct size){ceil_div(size.width, divisor), ceil_div(size.height, divisor)};
}

/* With its margin, a part gets the very samples that it has in the whole level. */
static struct rows *reduced_part(const pyr_image *picture, size_t index, struct size stored,
                                 size_t divisor, struct rectangle part)
{
    struct pyr_scheme scheme = {0};
    scheme_complete(&scheme);
    const size_t margin = divisor > 1 ? REDUCE_REACH : 0;
    const struct rectangle fine = covering(enlarged(part, margin, divisor), 1, stored);
    struct rows *rows = part_of_level(picture, index, fine);
    if (divisor > 1)
        rows = picture_rows(picture_like(picture, rows));
    for (size_t l = 0; l < floor_log2(divisor); l++)
        rows = step_down(&scheme, rows, l);
    part.x -= fine.x / (ptrdiff_t)divisor;
    part.y -= fine.y / (ptrdiff_t)divisor;
    return cropped(picture, rows, part);
}

/* For stored levels whose steps are no powers of 2. */
static struct rows *resampled_part(const pyr_image *picture, size_t step, struct rectangle part)
{
    const double s = (double)step, origin = BLUR_REACH * s + (s - 1) / 2;
    struct axis x = {part.width, origin, s, PYR_FILTER_GAUSS, 0},
                y = {part.height, origin, s, PYR_FILTER_GAUSS, 0};
    struct rows *rows = picture_excerpt(picture, enlarged(part, BLUR_REACH, step), s, &x, &y);
    x.sigma = y.sigma = sqrt(fmax(x.step * x.step - 1, 0) / 3); /* as REDUCE has, for a step of 2 */
    return rows_unpremultiply(rows_resample(rows_premultiply(rows), x, y, PYR_MIRROR));
}

static struct level_part part_of_picture(const pyr_image *picture, size_t level,
                                         struct rectangle rectangle)
{
    const size_t last = halvings_to(max_size(picture->width, picture->height), 1);
    if (level > last) {
        job_fail(picture->job, picture->name,
                 "there is no level %zu; a picture of %zux%zu has levels 0 to %zu", level,
                 picture->width, picture->height, last);
        return (struct level_part){0};
    }
    const size_t step = (size_t)1 << level;
    struct stored_level stored;
    const size_t index = choose_level(picture, (double)step, &stored);
    const size_t divisor = step / (size_t)stored.step;
    const bool halves = (double)divisor * stored.step == (double)step;
    const struct size whole =
        halves ? divided(stored.size, divisor) : divided(source_size(picture), step);
    const struct rectangle part = covering(rectangle, (double)step, whole);
    if (!halves)
        return (struct level_part){
            resampled_part(picture, step, part), whole, part, {0, 0}, {(double)step, (double)step}};
    /* REDUCE leaves the centre of the first pixel where it is. */
    const struct point fine = stored.pitch,
                       pitch = {fine.x * (double)divisor, fine.y * (double)divisor};
    return (struct level_part){reduced_part(picture, index, stored.size, divisor, part),
                               whole,
                               part,
                               {(fine.x - pitch.x) / 2, (fine.y - pitch.y) / 2},
                               pitch};
}

static struct level_part part_of_pyramid(const pyr_image *pyramid, size_t level,
                                         struct rectangle rectangle)
{
    struct rows *rows = NULL;
    if (check_level(pyramid, level))
        rows = pyramid->kind == PYR_LAPLACIAN ? collapse_to(pyramid, level) : pyramid->level[level];
    if (!(rows = without_padding(pyramid, rows, level)))
        return (struct level_part){0};
    const struct size whole = size_of(rows);
    const double power = ldexp(1, (int)level);
    const struct point step = pyramid->scheme.method == PYR_BURT
                                  ? (struct point){power, power}
                                  : (struct point){(double)pyramid->width / (double)whole.width,
                                                   (double)pyramid->height / (double)whole.height};
    const struct rectangle part = covering_by_axis(rectangle, step, whole);
    return (struct level_part){.rows = cropped(pyramid, rows, part), .whole = whole, .part = part};
}

static struct bounds area_of(const struct level_part *at)
{
    return (struct bounds){at->corner.x + at->pitch.x * (double)at->part.x,
                           at->corner.x + at->pitch.x * (double)rectangle_right(at->part),
                           at->corner.y + at->pitch.y * (double)at->part.y,
                           at->corner.y + at->pitch.y * (double)rectangle_bottom(at->part)};
}

static const pyr_image *level_within(const pyr_image *image, size_t level,
                                     struct rectangle rectangle)
{
    const bool is_picture = image->kind == PYR_PICTURE && image_levels(image) == 1;
    const bool crops = rectangle_area(rectangle) < image->width * image->height;
    if (is_picture && !level && !crops)
        return image;
    const struct level_part at =
        (is_picture ? part_of_picture : part_of_pyramid)(image, level, rectangle);
    pyr_image *picture = picture_like(image, at.rows);
    if (!picture)
        return NULL;
    picture->pixels_changed = image->pixels_changed || level > 0 || crops;
    metadata_scale(image->job, &picture->metadata, image->width, image->height, at.whole.width,
                   at.whole.height);
    metadata_crop(image->job, &picture->metadata, at.whole, at.part);
    if (at.pitch.x > 0) /* on a map, a part of a pixel counts */
        picture->metadata.map = map_of_area(image->job, image->metadata.map, source_size(image),
                                            area_of(&at), source_size(picture));
    picture->overshoots = image->overshoots || image->kind == PYR_LAPLACIAN;
    if (is_gradient(image->kind)) {
        picture->kind = image->kind;
        picture->precise = image->precise;
    }
    return picture;
}

const pyr_image *pyr_region(const pyr_image *image, size_t level, const struct pyr_region *region)
{
    struct rectangle rectangle;
    return image_ok(image) && region_rectangle(image, region, &rectangle)
               ? level_within(image, level, rectangle)
               : NULL;
}

const pyr_image *pyr_collapse(const pyr_image *image, size_t level)
{
    return pyr_region(image, level, NULL);
}

/* The reduced levels of a file were most likely not made in linear light, and are passed over. */
static bool linear_level(const pyr_image *linear, size_t index, struct stored_level *level)
{
    return !index && stored_level(linear->source, 0, level);
}

static struct rows *linear_part(const pyr_image *linear, size_t index, struct rectangle part)
{
    return linear_rows(linear, part_of_level(linear->source, index, part));
}

void pass_on_parts(pyr_image *linear, const pyr_image *encoded)
{
    static const struct shortcuts shortcuts = {.level = linear_level, .part = linear_part};
    if (encoded->shortcuts && (linear->source = job_copy(linear->job, encoded, sizeof *encoded)))
        linear->shortcuts = &shortcuts;
}
