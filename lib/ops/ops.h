/* Operations on rows. Like all constructors of rows, they take and pass on NULL. */
#ifndef OPS_OPS_H
#define OPS_OPS_H

#include "colour/model.h"
#include "format/format.h"
#include "kernel/point.h"
#include "ops/resample.h"

/* ---- Each pixel by itself. Operands have one size; one channel stands for any number ---- */

/* A kernel on every channel, or on all but alpha. */
struct rows *rows_map(unary_kernel *kernel, struct rows *in, float k);
struct rows *rows_map_colour(unary_kernel *kernel, struct rows *in, float k);

struct rows *rows_combine(binary_kernel *kernel, struct rows *a, struct rows *b);
struct rows *rows_add(struct rows *a, struct rows *b);
struct rows *rows_subtract(struct rows *a, struct rows *b);
struct rows *rows_multiply(struct rows *a, struct rows *b);
struct rows *rows_divide(struct rows *a, struct rows *b); /* 0 unless b > 0 */
struct rows *rows_max(struct rows *a, struct rows *b);
struct rows *rows_min(struct rows *a, struct rows *b);

struct rows *rows_scale(struct rows *in, float factor);
struct rows *rows_offset(struct rows *in, float addend);
struct rows *rows_clamp(struct rows *in, float most);      /* to 0..most */
struct rows *rows_above(struct rows *in, float threshold); /* 1 above it, else 0 */
struct rows *rows_complement(struct rows *in);             /* 1 - in */

/* From 0 at `from` to 1 at `to`, and constant outside. */
struct rows *rows_ramp(struct rows *in, float from, float to);

/* sum + weight x value, where a NULL sum is zero unless the job has failed. */
struct rows *rows_multiply_add(struct rows *sum, struct rows *weight, struct rows *value);

/* a + t (b - a) */
struct rows *rows_mix(struct rows *a, struct rows *b, struct rows *t);

/* a where its score is higher than b's, else b. Scores have one channel. */
struct rows *rows_select_by_score(struct rows *a, struct rows *score_a, struct rows *b,
                                  struct rows *score_b);

/* Rows of one value, as large as `like`. */
struct rows *rows_constant_like(const struct rows *like, size_t channels, float value);
struct rows *rows_constant(pyr_job *job, size_t width, size_t height, size_t channels, float value);

/* Taking channels apart and putting them together. Alpha is straight unless a name says not. */

/* `count` channels from `first` on; the channels of a, then those of b. */
struct rows *rows_take_channels(struct rows *in, size_t first, size_t count);
struct rows *rows_join_channels(struct rows *a, struct rows *b);

struct rows *rows_colour(struct rows *in);
struct rows *rows_alpha(struct rows *in); /* all ones, if it has none */
struct rows *rows_luma(struct rows *in);  /* Rec. 709, of the colour */
struct rows *rows_greatest_channel(struct rows *in);

/* Makes grey colour, and adds or drops alpha, to have this many channels. */
struct rows *rows_with_channels(struct rows *in, size_t channels);

/* Colour times alpha, and back (black where alpha is 0). Rows without alpha pass through. */
struct rows *rows_premultiply(struct rows *in);
struct rows *rows_unpremultiply(struct rows *in);

/* The colour, seen over a background of one grey. */
struct rows *rows_flatten(struct rows *in, float background);

/* A mask's weight: its grey value times its alpha. */
struct rows *rows_mask_weight(struct rows *in);

/* ---- Changing the curve or the colour space of grey or RGB rows. Alpha passes unchanged ---- */

/* From samples to light, and back. NULL is the sRGB curve. */
struct rows *rows_undo_curves(struct rows *in, const struct colour_curves *curves);
struct rows *rows_redo_curves(struct rows *in, const struct colour_curves *curves);

/*
 * The samples that give the same colours in another space. With `clip`, those that lie outside it
 * are clipped. Grey stays grey if that space allows. `name` is for messages.
 */
struct rows *rows_convert_colours(struct rows *in, const struct colour_model *from,
                                  const struct colour_model *to, bool clip, const char *name);

/* ---- Cropping, padding and magnifying, which move pixels without changing them ---- */

/* The width x height pixels from (x, y) on, taken from the border where they lie outside. */
struct rows *rows_crop(struct rows *in, ptrdiff_t x, ptrdiff_t y, size_t width, size_t height,
                       enum pyr_border border);

/* Each pixel as a square of this side. */
struct rows *rows_magnify(struct rows *in, size_t zoom);

/* ---- Layers: rows that have a rectangle on a canvas ---- */

/* Its rectangle has the size of its rows. */
struct layer {
    struct rows *rows;
    struct rows *weight; /* one channel of the same size; or NULL, for 1 */
    ptrdiff_t x, y;
};

/*
 * The sum of weight x rows over the layers, in order; zero where there is none. A row reads only
 * the layers that cross it, so time and memory follow the layers' own area. All layers have the
 * same channels. With PYR_WRAP_X what leaves the canvas at one side enters it at the other; with
 * PYR_ZERO it is cut off.
 */
struct rows *rows_sum_layers(const struct layer *layers, size_t count, size_t width, size_t height,
                             enum pyr_border border);

/* Separable convolution at the same size. All channels are treated alike: premultiply first. */

/* Half of a kernel: weight[k] applies at +k, and at -k too (with its sign changed, if odd). */
struct stencil {
    size_t radius;
    const float *weight; /* belongs to the current scope; NULL if the job has failed */
    bool odd;
};

/* Sampled out to ceil(3.5 sigma), and summing to 1. A sigma of 0 changes nothing. */
struct stencil gaussian_stencil(pyr_job *job, double sigma);

struct rows *rows_convolve(struct rows *in, struct stencil x, struct stencil y,
                           enum pyr_border border);
struct rows *rows_gaussian_blur(struct rows *in, double sigma, enum pyr_border border);

/* The mean of one channel over a square of this width, which need not be whole. */
struct rows *rows_box_blur(struct rows *in, double width, enum pyr_border border);

/* ---- The two components of the gradient, as rows ---- */

struct slopes {
    struct rows *x, *y;
};

/*
 * Derivatives of Gaussian of a level's luma, or of each colour, as seen over black.
 * A sigma of 0 means 1.
 */
struct slopes slopes_of(struct rows *level, double sigma, bool per_channel);

/* Those of its luma, as two channels. */
struct rows *rows_gradient(struct rows *level, double sigma);

/* Maps that are decided at a small size and applied at full size, by steps of REDUCE and EXPAND. */

/* The halvings that bring a side down to at most `most`, which is above 0. */
size_t halvings_to(size_t side, size_t most);

/* All channels are treated alike. Any border but one that wraps is taken as a mirror. */
struct rows *map_reduce(struct rows *rows, size_t halvings, enum pyr_border border);
struct rows *map_expand(struct rows *map, struct size full, size_t halvings,
                        enum pyr_border border);
struct rows *map_blur(struct rows *map, double sigma, enum pyr_border border);

/* Reduces the values that have weight, and continues them smoothly to where none has. */
struct rows *map_spread(struct rows *values, struct rows *weight, size_t halvings,
                        enum pyr_border border);

/* Computes rows and keeps them. Returns them, or NULL on failure. */
struct rows *map_keep(struct rows *map);

/* The border that these calls use in place of a given one. */
enum pyr_border map_border(enum pyr_border border);

/* ---- Filling the holes in a picture or a map smoothly from the values round them ---- */

/*
 * weight x values + (1 - weight) x a smooth continuation of the values that have weight. The weight
 * has one channel, from 0 to 1. Every row depends on all rows of both, so they are held meanwhile.
 */
struct rows *rows_fill(struct rows *values, struct rows *weight, enum pyr_border border);

/* ---- Brightening and darkening by a factor that varies smoothly over the picture ---- */

/* How samples follow the light, apart from a power. kernel/gain.h has the formulas. */
enum tone_curve {
    CURVE_POWER,
    CURVE_SRGB,    /* they lie a little below a power */
    CURVE_SHOULDER /* those near 1 are compressed, as by a camera */
};

struct response {
    enum tone_curve curve;
    bool has_white; /* 1 is anything brighter too; without one, the curve is a power */
};

struct gain {
    /* Asked on a coarse grid that passes the picture's end, on any thread. It must be finite. */
    double (*at)(const void *context, struct point pixel);
    const void *context; /* must last as long as the rows */
    float colour[3];     /* a further factor for each channel but alpha */
    struct response response;
};

struct rows *rows_gain(struct rows *in, const struct gain *gain);

/* ---- Warnings about a mask that turns out to select nothing, or everything ---- */

struct mask_warnings {
    const char *name;     /* of the file; or NULL */
    const char *if_black; /* for rows that are 0 throughout, or so near it that it cannot be seen */
    const char *if_white; /* for rows that are 1 throughout; or NULL */
    bool relative;        /* the scale does not matter, so only 0 counts as black */
};

/* The same rows. Once all have been computed, warns if their last channel is black or white. */
struct rows *rows_check_mask(struct rows *rows, struct mask_warnings warnings);

/* ---- Between a codec's rows of bytes and rows of samples ---- */

/* Signed integers have mid-grey as zero: 32768 + 32767 v, or 128 + 127 v. Floats pass through
 * rows_finite (missing.h). */
struct rows *rows_unpack(struct rows *bytes, const struct layout *layout, bool is_signed,
                         const char *name);
struct rows *rows_pack(struct rows *samples, const struct layout *layout, bool is_signed);

/* The 8-bit grey or RGB bytes that these samples are merely unpacked from; or else the samples. */
struct rows *rows_prefer_bytes(struct rows *samples);

/* The same rows. The job fails if packing them as integers would saturate any. */
struct rows *rows_refuse_clipping(struct rows *samples, bool is_signed, const char *name);

/* ---- The eight turns and mirrorings of EXIF ---- */

/* The source's axes are reversed as these say, and then swapped. */
struct turn {
    bool reverse_x, reverse_y, swap;
};

/* The turn that makes a picture upright, given its EXIF orientation. */
struct turn orientation_turn(unsigned orientation);

/* Takes a point of the turned picture, which has this size, back to the stored picture. */
void turn_back_point(struct turn turn, size_t width, size_t height, double *x, double *y);

/* Turns rows of bytes. */
struct rows *rows_orient(struct rows *in, struct turn turn);

#endif
