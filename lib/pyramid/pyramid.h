/* Pyramids: their schemes, the steps between their levels, and building and collapsing them. */
#ifndef PYRAMID_PYRAMID_H
#define PYRAMID_PYRAMID_H

#include "pyramid/image.h"

/* A scheme's parameters: their defaults, their ranges, and the sizes that follow from them. */

/* Fills in every default but the count of levels. Returns what is wrong with it, or NULL. */
const char *scheme_complete(struct pyr_scheme *scheme);

/* The same for a caller's request, which may be NULL. What is wrong is misuse. */
bool scheme_accept(pyr_job *job, const struct pyr_scheme *request, struct pyr_scheme *scheme);

/* Fails, saying how, if an image differs from what `wanted` sets. `source` says who wants it. */
bool scheme_agrees(const pyr_image *image, const struct pyr_scheme *wanted, const char *source);

/* The count of levels for a source of this size: the default, or the request capped. */
size_t scheme_levels(const struct pyr_scheme *scheme, struct size source);

struct size level_size(const struct pyr_scheme *scheme, struct size source, size_t level);

/* The blur of a Gaussian level, in pixels of level 0. */
double level_sigma(const struct pyr_scheme *scheme, size_t level);

/* With a above 1/2 the kernel has negative lobes, and levels overshoot. */
static inline bool has_lobes(const struct pyr_scheme *scheme)
{
    return scheme->center_weight > 0.5;
}

const char *border_word(enum pyr_border border);

/* A method is a size rule, a down and an up. Everything else is written once, over these. */

/* The finer of two levels. */
struct fine_level {
    const struct pyr_scheme *scheme;
    size_t number;
    struct size size;
};

/* Channels are filtered alike. */
struct method {
    const char *word;
    struct size (*coarser)(struct fine_level fine);
    /* The default count of levels from this level 0, and the most that it allows. */
    size_t (*usual_levels)(struct fine_level fine);
    size_t (*most_levels)(struct fine_level fine);
    /* The variance that `down` adds, in squared pixels of level 0. It needs no size. */
    double (*variance)(struct fine_level fine);

    struct rows *(*down)(struct fine_level fine, struct rows *rows);
    /* base + sign x up(coarse), where the sign is 1 or -1. A NULL base is zero, with sign 1. */
    struct rows *(*up)(struct fine_level fine, struct rows *coarse, struct rows *base, float sign);
};

const struct method *method_of(const struct pyr_scheme *scheme);

/* What `up` does after it has enlarged, for a method that cannot do both in one pass. */
struct rows *add_to_base(struct rows *base, float sign, struct rows *rows);

/*
 * One step between two levels of a pyramid, in its scheme. Levels hold straight alpha, and a step
 * weights colour by it. So a band is a difference of true colours even where alpha is tiny, which
 * a difference of premultiplied floats could not resolve.
 */

/* Level `level` + 1, stored, from level `level`. */
struct rows *step_down(const struct pyr_scheme *scheme, struct rows *fine, size_t level);

/* base + sign x up(coarse), at level `level` of `pyramid`. A NULL base is zero, with sign 1. */
struct rows *step_up(const pyr_image *pyramid, struct rows *coarse, size_t level, struct rows *base,
                     float sign);

/* A coarse level, rounded as step_up rounds: build bands from these. */
struct rows *step_round(const pyr_image *pyramid, struct rows *rows);

/* ---- Building and collapsing pyramids. All take and pass on NULL ---- */

/* An empty Gaussian pyramid for `like`, in a complete scheme whose levels are still a request. */
pyr_image *pyramid_plan(const pyr_image *like, const struct pyr_scheme *scheme);

/* The Gaussian pyramid of any rows of the source's size, in the scheme and levels of `plan`. */
const pyr_image *gaussian_of(const pyr_image *plan, struct rows *rows);

/* band l = G(l) - up(G(l + 1)) */
const pyr_image *bands_of(const pyr_image *gaussian);

/* Rebuilds a Laplacian pyramid from `level` on, given a new Gaussian level there. */
void rebuild_from(pyr_image *laplacian, size_t level, struct rows *gaussian);

/* The rows of the picture that an image stands for, in 0..1 if a file of its depth would be. */
struct rows *picture_rows(const pyr_image *image);

/* A mask's weights, in 0..1: its grey as stored, whatever its light, times its alpha. */
struct rows *mask_rows(const pyr_image *mask);

/* A Laplacian pyramid's Gaussian level, with any padding. */
struct rows *collapse_to(const pyr_image *laplacian, size_t level);

/* Multiplies each band by the alpha of its Gaussian level. Other images pass unchanged. */
const pyr_image *visible_bands(const pyr_image *image);

/* Cuts the padding off rows of a level's size. */
struct rows *without_padding(const pyr_image *pyramid, struct rows *rows, size_t level);

/* ---- The statistics of each level's samples, as pyr-info prints them ---- */

/* Over all of a level's channels, of its samples as a stream holds them. */
struct statistics {
    double least, greatest, mean, rms;
    double entropy; /* in bits a sample, once rounded to steps of the source's depth */
};

/* Computes every level. Returns an entry for each, which belongs to the current scope; or NULL. */
const struct statistics *measure_levels(const pyr_image *image);

/* ---- Edits of scene light (edit_light.c) ---- */

/* The bands of the lamps, or NULL if these edits need not spare them. */
const pyr_image *bands_of_lamps(const pyr_image *bands, const struct pyr_edit *edits, size_t count);

/* After a gain, undoes it for the lamps. */
void spare_lamps(pyr_image *bands, const pyr_image *lamps, const struct pyr_edit *edit);

/* After all edits, restores the light that they took too much of. */
void keep_light(pyr_image *bands, const pyr_image *old, const struct pyr_edit *edits, size_t count);

#endif
