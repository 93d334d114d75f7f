/* An image: the rows of each level, and the description that gives their samples a meaning. */
#ifndef PYRAMID_IMAGE_H
#define PYRAMID_IMAGE_H

#include "format/format.h"
#include "ops/resample.h"

struct pyr_image {
    pyr_job *job;
    const char *name; /* of the file that it comes from, for messages; or NULL */
    enum pyr_kind kind;
    struct pyr_scheme scheme; /* with no defaults left; scheme.levels counts `level` */
    size_t width, height;     /* of the source; padding makes level 0 larger */
    enum pyr_depth depth;     /* of the source */
    bool precise;             /* 16 bits would clip the levels, or spoil their collapse */
    bool pixels_changed;      /* the pixels have changed, so EXIF's size and thumbnail are stale */
    bool progressive;         /* its stream has the coarsest level first */
    bool overshoots;        /* computed samples may lie outside 0..1, though the source's did not */
    bool shows_floats;      /* a sheet of float pictures: its depth is less, but it may pass 0..1 */
    enum pyr_format format; /* of the source */
    struct metadata metadata; /* with the colour space */
    struct rows **level;
    struct rows **strength; /* optional, with PYR_ANGLE: the magnitudes, to shade its hues */

    const struct shortcuts *shortcuts; /* optional */
    void *source;                      /* for those */
};

/*
 * What a picture's source can give for less than all of level 0 costs. Each is optional, and may
 * use the picture up. They are for reduced.c and region.c alone.
 */
struct shortcuts {
    /*
     * Level 0 at 1/2, 1/4 or 1/8 of its size, with the axes converted from full-size pixels to
     * those. If it cannot, it gives level 0 and leaves them.
     */
    struct rows *(*shrunk)(const pyr_image *image, unsigned divisor, struct axis *x,
                           struct axis *y);
    /* Describes a stored level, upright and counted from the finest. False past the last. */
    bool (*level)(const pyr_image *image, size_t index, struct stored_level *level);
    /* With `level`: a rectangle of one of those. */
    struct rows *(*part)(const pyr_image *image, size_t index, struct rectangle part);
};

static inline bool image_ok(const pyr_image *image)
{
    return image && job_ok(image->job);
}

static inline size_t image_levels(const pyr_image *image)
{
    return image->scheme.levels;
}

static inline struct size source_size(const pyr_image *image)
{
    return (struct size){image->width, image->height};
}

static inline size_t image_channels(const pyr_image *image)
{
    return image->level[0]->channels;
}

/* Whether the samples are proportional to light, with the transfer curve undone. */
static inline bool image_is_linear(const pyr_image *image)
{
    return image->metadata.colour.linear;
}

/*
 * Marks an image that is being built as linear, or not. It changes no sample. The curve that counts
 * as undone is the image's own, so its tags and its depth must be final.
 */
void image_set_linear(pyr_image *image, bool linear);

/* The same, with a given limit to the curve's slope. False if the image has no curve of its own. */
bool image_set_linear_by_own_curve(pyr_image *image, unsigned slope_limit);

/* A description with which linear_rows and encoded_rows undo and redo the image's own curve. */
static inline pyr_image linear_description(const pyr_image *image)
{
    pyr_image linear = *image;
    if (!image_is_linear(image))
        image_set_linear(&linear, true);
    return linear;
}

/* For an image that is being built of scene light, fitted and encoded: it gets 16 bits. */
void image_describe_as_display(pyr_image *image);

static inline bool is_gradient(enum pyr_kind kind)
{
    return kind == PYR_MAGNITUDE || kind == PYR_DERIVATIVE || kind == PYR_ANGLE;
}

/* A gradient is signed, or far from filling 0..1: as a picture it needs floats. */
static inline enum pyr_depth picture_depth(const pyr_image *image)
{
    return is_gradient(image->kind) ? PYR_DEPTH_FLOAT : image->depth;
}

static inline enum light image_light(const pyr_image *image)
{
    return is_gradient(image->kind) ? LIGHT_UNSTATED
                                    : light_of(&image->metadata.colour, image->depth);
}

/*
 * Whether a sample near 1 may be clipped, and one above it may be clipped to it. Floats keep what
 * passes white, in either light.
 */
static inline bool image_has_white(const pyr_image *image)
{
    return picture_depth(image) != PYR_DEPTH_FLOAT;
}

/* Whether zero is the middle of a level's range. */
bool level_is_signed(const pyr_image *image, size_t level);

/* A copy of an image's description with a new kind, and `levels` rows to be filled in. */
pyr_image *image_like(const pyr_image *like, enum pyr_kind kind, size_t levels);

/* The same, with the levels of `like`. */
pyr_image *image_copy(const pyr_image *like, enum pyr_kind kind);

/* A picture of these rows, with the depth, metadata and colour space of `like`. */
pyr_image *picture_like(const pyr_image *like, struct rows *rows);

/* Returns a filled-in image, or NULL if the job has failed meanwhile. */
const pyr_image *image_done(const pyr_image *image);

/* Rows that have the transfer curve of an image's files, with that curve undone. */
struct rows *linear_rows(const pyr_image *image, struct rows *rows);

/* Rows of an image as people should see them: with their curve, even if it is linear. */
struct rows *encoded_rows(const pyr_image *image, struct rows *rows);

/* Rows of an image as its files hold them: only pictures and Gaussian levels get the curve. */
struct rows *level_as_stored(const pyr_image *image, struct rows *rows);

/* Whether two arguments are images of one sound job. If not, each job that there is has failed. */
bool check_same_job(const pyr_image *image, const pyr_image *other);

/* These fail with a message that says what was expected. */
bool check_level(const pyr_image *image, size_t level);
bool check_same_size(const pyr_image *image, const pyr_image *other);

/* "Laplacian pyramid" and so on, for messages; and the one word that streams and pyr-info use. */
const char *kind_phrase(enum pyr_kind kind);
const char *kind_word(enum pyr_kind kind);

/* ---- Taking a whole image to another colour space ---- */

/*
 * The image with the colours, the light and the numbers that `space` describes; or the image
 * itself, if its samples are right as they are. A pyramid is collapsed, converted and built again.
 */
const pyr_image *image_in_space(const pyr_image *image, const struct colour_space *space);

/* The same samples, under another description. */
pyr_image *image_with_space(const pyr_image *image, const struct colour_space *space);

/* The image as scene light, in which white is 1. Floats that state nothing keep their values. */
const pyr_image *image_as_scene(const pyr_image *image);

/* The image in sRGB, untagged. It stays in linear light, if it is. */
const pyr_image *image_in_srgb(const pyr_image *image);

/* The image with its samples in 0..1, and without the name of its source's numbers. */
const pyr_image *image_with_usual_numbers(const pyr_image *image);

/* ---- Guessing the light of floats that state none ---- */

/* What stands for infinity in arithmetic on light. Sums of its squares do not overflow. */
#define BRIGHTEST_LIGHT 1e15F

/* Sharpening or fusion can take display light past 1, but not by a whole stop. */
#define BRIGHTEST_DISPLAY_LIGHT 2.F

/* In a picture of display light that was just read, infinity becomes white. It passes on NULL. */
pyr_image *image_bound_infinity(pyr_image *image);

/*
 * For a tool that must know: the image with its light decided. If that takes a guess, the image is
 * computed and kept. A guess changes no value in a file of floats.
 */
const pyr_image *image_guess_light(const pyr_image *image);

/* The same in place, for inputs that are to be mixed: a lamp in one makes all scene light. */
bool images_guess_light(const pyr_image **images, size_t count);

/* Its steps, for a caller that can read an image twice. Weighing computes the image. */
bool image_needs_guess(const pyr_image *image);
enum light_hint { HINT_NONE, HINT_LAMP, HINT_SIGNED, HINT_STATED_SCENE }; /* the later prevails */
enum light_hint weigh_light(enum light_hint so_far, const pyr_image *image);
enum light light_of_hint(enum light_hint hint);
const pyr_image *image_with_guess(const pyr_image *image, enum light guess);

/* The image with its light unstated again, if that was guessed. */
const pyr_image *image_without_guess(const pyr_image *image);

#endif
