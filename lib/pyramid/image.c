#include "pyramid/image.h"

#include "graph/scheduler.h"
#include "ops/ops.h"
#include "pyramid/reduced.h"

bool level_is_signed(const pyr_image *image, size_t level)
{
    return image->kind == PYR_DERIVATIVE || image->kind == PYR_ANGLE ||
           (image->kind == PYR_LAPLACIAN && level + 1 < image_levels(image));
}

pyr_image *image_like(const pyr_image *like, enum pyr_kind kind, size_t levels)
{
    pyr_image *image = like ? job_copy(like->job, like, sizeof *like) : NULL;
    if (!image)
        return NULL;
    image->kind = kind;
    image->scheme.levels = levels;
    image->progressive = false;
    image->shortcuts = NULL;
    image->strength = NULL;
    image->level = job_alloc(like->job, levels, sizeof(struct rows *));
    return image->level ? image : NULL;
}

pyr_image *image_copy(const pyr_image *like, enum pyr_kind kind)
{
    pyr_image *image = like ? image_like(like, kind, image_levels(like)) : NULL;
    for (size_t l = 0; image && l < image_levels(image); l++)
        image->level[l] = like->level[l];
    return image;
}

pyr_image *picture_like(const pyr_image *like, struct rows *rows)
{
    pyr_image *image = rows ? image_like(like, PYR_PICTURE, 1) : NULL;
    if (image) {
        image->scheme = (struct pyr_scheme){.levels = 1};
        image->width = rows->width;
        image->height = rows->height;
        image->precise = false;
        image->level[0] = rows;
    }
    return image;
}

const pyr_image *image_done(const pyr_image *image)
{
    return image_ok(image) ? image : NULL;
}

/* PQ and HLG have their shadows far below any line that would help, so they get no real limit. */
bool image_set_linear_by_own_curve(pyr_image *image, unsigned slope_limit)
{
    struct colour_space *space = &image->metadata.colour;
    const struct colour_model *model =
        colour_space_is_tagged(space) ? colour_model_of(image->job, image->name, space) : NULL;
    space->linear = true;
    space->undone = model && model->curves
                        ? colour_curves_limit(image->job, model->curves,
                                              model->hdr ? LARGEST_SLOPE_LIMIT : slope_limit)
                        : NULL;
    return space->undone;
}

/* Floats near white are rounded by 1e-7, which these limits keep below half a step of the depth. */
void image_set_linear(pyr_image *image, bool linear)
{
    if (!linear) {
        image->metadata.colour.linear = false;
        image->metadata.colour.undone = NULL;
    } else if (!image_is_linear(image)) {
        image_set_linear_by_own_curve(image, image->depth == PYR_DEPTH_8 ? 2048 : 32);
    }
}

struct rows *linear_rows(const pyr_image *image, struct rows *rows)
{
    return image ? rows_undo_curves(rows, image->metadata.colour.undone) : NULL;
}

struct rows *encoded_rows(const pyr_image *image, struct rows *rows)
{
    return image_is_linear(image) ? rows_redo_curves(rows, image->metadata.colour.undone) : rows;
}

struct rows *level_as_stored(const pyr_image *image, struct rows *rows)
{
    const bool is_picture = image->kind == PYR_PICTURE || image->kind == PYR_GAUSSIAN;
    return is_picture ? encoded_rows(image, rows) : rows;
}

bool check_level(const pyr_image *image, size_t level)
{
    if (!image_ok(image))
        return false;
    return level < image_levels(image) ||
           job_fail(image->job, image->name, "there is no level %zu; this %s has levels 0 to %zu",
                    level, kind_phrase(image->kind), image_levels(image) - 1);
}

bool check_same_job(const pyr_image *image, const pyr_image *other)
{
    pyr_job *first = image ? image->job : NULL, *second = other ? other->job : NULL;
    if (second)
        job_check_owner(second, first, "an image");
    return first && job_check_owner(first, second, "an image");
}

bool check_same_size(const pyr_image *image, const pyr_image *other)
{
    if (!check_same_job(image, other))
        return false;
    return (image->width == other->width && image->height == other->height) ||
           job_fail(image->job, image->name,
                    "is %zux%zu, but %s is %zux%zu; the sizes must match, so "
                    "resize or crop one of them",
                    image->width, image->height, other->name ? other->name : "another input",
                    other->width, other->height);
}

static const struct {
    const char *word, *phrase;
} kinds[] = {
    [PYR_PICTURE] = {"picture", "plain picture"},
    [PYR_GAUSSIAN] = {"gaussian", "Gaussian pyramid"},
    [PYR_LAPLACIAN] = {"laplacian", "Laplacian pyramid"},
    [PYR_MAGNITUDE] = {"magnitude", "gradient magnitude"},
    [PYR_DERIVATIVE] = {"derivative", "derivative"},
    [PYR_ANGLE] = {"angle", "gradient angle"},
};

const char *kind_phrase(enum pyr_kind kind)
{
    return kinds[kind].phrase;
}

const char *kind_word(enum pyr_kind kind)
{
    return kinds[kind].word;
}

bool pyr_shape(const pyr_image *image, size_t level, struct pyr_shape *shape)
{
    if (!check_level(image, level))
        return false;
    if (!shape)
        return job_misuse(image->job, NULL, "the shape to fill in is NULL");
    const struct rows *rows = image->level[level];
    *shape = (struct pyr_shape){image->kind, image->format, image->depth,  image_levels(image),
                                rows->width, rows->height,  rows->channels};
    return true;
}

const pyr_image *pyr_keep(const pyr_image *image)
{
    return image && graph_run_and_keep(image->job, image->level, image_levels(image)) ? image
                                                                                      : NULL;
}

const pyr_image *pyr_linear(const pyr_image *image)
{
    if (image_ok(image) && !image_is_linear(image))
        image = image_guess_light(image);
    if (!image_ok(image) || image_is_linear(image) || is_gradient(image->kind))
        return image_done(image);
    if (image->kind == PYR_LAPLACIAN) {
        job_fail(image->job, image->name,
                 "these bands were not built in linear light; build them from a linear image");
        return NULL;
    }
    pyr_image *linear = image_like(image, image->kind, image_levels(image));
    if (!linear)
        return NULL;
    image_set_linear(linear, true);
    for (size_t l = 0; l < image_levels(image); l++)
        linear->level[l] = linear_rows(linear, image->level[l]);
    pass_on_parts(linear, image);
    return image_done(linear);
}
