/* Stacking focus. */
#ifndef FUSE_FOCUS_FOCUS_H
#define FUSE_FOCUS_FOCUS_H

#include "align/align.h"
#include "fuse/fusion.h"
#include "measure/small_picture.h"

/* The frames that are to be warped: the selection's own, without the marks of their sensor. */
const pyr_frames *before_warping_stack(const struct selection *selection);

/* Does most of the work, and returns the finished picture. */
struct rows *stack_focus(struct fusion *fusion);

/* What one look at every frame has found. */
struct stack_survey {
    bool is_cut_out; /* alpha is the outline of a subject, and not the area that a frame covers */
    /*
     * A kept map, or NULL if it would be empty. Where farther frames see through a near thing, it
     * holds 1 + the index of the frame in which that thing is sharp. Elsewhere it is 0.
     */
    struct rows *front;
    size_t front_halvings;
    const bool *is_in_front; /* for each frame: whether the map names it */
};

/* Reads the frames. From then on the stack gives them matched in brightness. */
bool survey_stack(struct fusion *fusion, struct stack_survey *survey);

/* Computes the fused pyramid, and returns the rows that collapse it. */
struct rows *stack_by_band(const struct fusion *fusion, const struct stack_survey *survey);

/* The index of the sharpest frame at each place, at half size. It is computed and kept. */
struct rows *find_depth(const struct fusion *fusion, const struct stack_survey *survey);

/* The picture that takes each place from that frame; and the depth at full size, from 0 to 1. */
struct rows *stack_by_depth(const struct fusion *fusion, const struct stack_survey *survey,
                            struct rows *depth);
struct rows *depth_as_picture(const struct fusion *fusion, struct rows *depth);

/* ---- How sharp a frame is at each place, for focus stacking ---- */

/* The square of each level of a frame's colour bands, times the `alpha` pyramid if not NULL. */
const pyr_image *band_power(const pyr_image *bands, const pyr_image *alpha);

/* A score from near surroundings follows fine shapes; one from wide ones is smooth. */
enum surroundings { NEAR_SURROUNDINGS, WIDE_SURROUNDINGS };

/* From that, a score for each band: the power of the finest few, summed over many scales. */
const pyr_image *sharpness_of(const pyr_image *power, enum surroundings surroundings);

/* (score + epsilon) alpha, so that a flat frame beats a transparent one. Alpha may be NULL. */
struct rows *score_where_present(struct rows *score, struct rows *alpha);

/* An empty pyramid for measuring sharpness, whatever scheme and levels the fusion has. */
const pyr_image *sharpness_plan(const struct fusion *fusion);

/* Adds a frame to two entries of a fold: the result's alpha, and for a cut-out its sharpness. */
enum { ALPHA_ENTRIES = 2 };
void add_alpha(const struct fusion *fusion, const struct stack_survey *survey, struct rows *frame,
               struct rows *entry[ALPHA_ENTRIES]);

/* ---- Matching brightness (brightness.c) ---- */

struct flicker;
struct flicker *flicker_new(const struct fusion *fusion);

/* The small rows that describe a frame's brightness. */
enum { BRIGHTNESS_MAPS = 3 };
void brightness_maps(const struct flicker *flicker, struct rows *frame,
                     struct rows *map[BRIGHTNESS_MAPS]);

/* Takes each frame's kept maps in turn. Returns about how much larger its samples are than 0's. */
float flicker_add(struct flicker *flicker, size_t index, struct rows *const map[BRIGHTNESS_MAPS]);

/* After the last frame: has the stack give matched frames, unless the light was steady. */
void remove_flicker(struct flicker *flicker, struct frame_stack *stack);

/* ---- Finding near things that farther frames see through (peaks.c, occlusion.c) ---- */

struct focus_peaks;
struct focus_peaks *focus_peaks_new(const struct fusion *fusion);

/* The small rows that describe a frame's sharpness. */
struct rows *energy_map(const struct focus_peaks *peaks, struct rows *frame);

/* Takes each frame's kept map in turn, with the result of flicker_add. */
void focus_peaks_add(struct focus_peaks *peaks, size_t index, const struct rows *energy,
                     float brightness);

/* After the last frame: the survey's `front`, and its halvings. It has no rows if it is empty. */
struct small_picture find_front(struct focus_peaks *peaks, size_t *halvings);

#endif
