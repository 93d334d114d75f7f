/*
 * Merging a bracket into a radiance map (Debevec and Malik 1997). A frame's sample z stands for the
 * light f(z) / e, where f undoes the camera's curve and e is the frame's exposure. The stages are:
 *
 *     survey.c     the order of the frames, and their white
 *     links.c      which samples of neighbouring exposures stand for the same light
 *     response.c   f, from those
 *     exposures.c  each e, from those too; what EXIF or the caller states is checked against them
 *     merge.c      the mean of the frames' light, each weighted by its noise
 *
 * Samples are those of frame_rows, so even scene light has sRGB's curve here.
 */
#ifndef FUSE_RADIANCE_RADIANCE_H
#define FUSE_RADIANCE_RADIANCE_H

#include "fuse/fusion.h"

/* ---- survey.c ---- */

enum { LINK_QUANTILES = 96 };

/* Two samples that stand for the same light. */
struct tone_pair {
    float darker, brighter;
    float weight; /* above 0 */
    unsigned channel;
};

/* From a frame to the next brighter one. It has no pairs if they share no well-exposed tones. */
struct tone_link {
    float weight; /* of all pairs; one that is typical and well exposed has 1 */
    size_t count;
    struct tone_pair pair[3 * LINK_QUANTILES];
};

struct surveyed_frame {
    size_t index;  /* in the stack */
    double stated; /* its exposure in stops; NaN if nobody states it */
    bool is_blank; /* next to none of it is well exposed */
    struct tone_link link;
};

struct bracket_survey {
    const pyr_frames *frames;
    struct surveyed_frame *frame; /* the darkest first */
    size_t count;
    float black[3]; /* the sample of no light, in each channel; above 0 for film and video */
    float white;    /* the sample at which frames are clipped; or a little less */
    float greatest; /* sample */
    bool is_given;  /* the stated exposures are the caller's, and not EXIF's */
};

/* Reads the frames, into the current scope. `stops` has the exposure of each, or is NULL. */
bool survey_bracket(struct bracket_survey *survey, const struct frame_stack *stack,
                    const double *stops);

/* ---- response.c ---- */

struct camera_response {
    struct curve light;           /* f, from a channel's black to `range` */
    struct curve assumed;         /* the same, by the files' own curve */
    float black[3], white, range; /* samples */
    bool is_known;                /* the frames are scene light, so f is the assumed curve */
};

/* Fits one response to some brackets from one camera, whose colour space is the model's. */
bool fit_response(struct camera_response *response, const pyr_image *model,
                  const struct bracket_survey *surveys, size_t count);

/* f of a sample. */
float response_light(const struct camera_response *response, size_t channel, float sample);

/* Raises f to a power, about mid-grey. */
void raise_response(struct camera_response *response, double power);

/* The stops from one frame to the next, by a link that has pairs. */
double link_stops(const struct camera_response *response, const struct tone_link *link);

/* ---- exposures.c ---- */

/*
 * The pixels fix a response only up to a power. Returns the one that the stated exposures imply, or
 * else 1. Stated exposures that contradict the pixels fail the job if the caller gave them, and are
 * otherwise forgotten.
 */
double check_exposures(const struct camera_response *response, const pyr_image *model,
                       struct bracket_survey *surveys, size_t count);

/* Each frame's exposure, in stops from the middle one's; NaN if it is to be left out. */
double *find_exposures(const struct camera_response *response, const struct bracket_survey *survey);

/* ---- merge.c ---- */

/* Both of those fits, in turn. */
bool calibrate(struct camera_response *response, const pyr_image *model,
               struct bracket_survey *surveys, size_t count);

/* The radiance map of a stack. It reads the first few frames only when it is computed. */
const pyr_image *merge_radiance(const struct fusion *fusion, const struct camera_response *response,
                                const double *stops);

/* Makes a description that of a radiance map with the same primaries. */
void describe_radiance(pyr_image *image);

/* As pyr_fuse_frames with `hdr`, for frames whose camera's response is known. In fuse/fuse.c. */
const pyr_image *fuse_with_response(const pyr_frames *frames, const struct pyr_fuse *options,
                                    const struct camera_response *response);

#endif
