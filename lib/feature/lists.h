/* Lists of keypoints and of matches. */
#ifndef FEATURE_LISTS_H
#define FEATURE_LISTS_H

#include "core/order.h"
#include "core/owner.h"
#include "core/plane.h"

/* Keypoints are rounded to the decimals of their files, so a file is as good as its picture. */
enum { POSITION_DECIMALS = 3, RESPONSE_DECIMALS = 6 };

#define DEFAULT_MATCH_RATIO 0.8

struct pyr_keypoints {
    pyr_job *job;
    const char *name;            /* of their file, for messages; or NULL */
    size_t width, height;        /* of their picture; 0 if they come from text */
    unsigned stored_orientation; /* of that picture, as in EXIF; 0 if it is unknown */
    enum pyr_norm norm;          /* PYR_NORM_AUTO if it is unknown */
    struct pyr_keypoint *list;
    size_t count, capacity;
};

struct pyr_matches {
    pyr_job *job;
    const pyr_keypoints *a, *b;
    struct pyr_match *list;
    size_t count;
};

_Static_assert(offsetof(pyr_keypoints, job) == 0 && offsetof(pyr_matches, job) == 0,
               "core/owner.h finds the job in the first member");

static inline struct point place_of(const struct pyr_keypoint *keypoint)
{
    return (struct point){keypoint->x, keypoint->y};
}

static inline bool keypoints_ok(const pyr_keypoints *keypoints)
{
    return keypoints && job_ok(keypoints->job);
}

static inline bool matches_ok(const pyr_matches *matches)
{
    return matches && job_ok(matches->job);
}

/* Empty lists, which belong to the current scope. That of matches has room for `capacity`. */
pyr_keypoints *keypoints_new(pyr_job *job, const char *name);
pyr_matches *matches_new(const pyr_keypoints *a, const pyr_keypoints *b, size_t capacity);

bool keypoints_append(pyr_keypoints *keypoints, const struct pyr_keypoint *keypoint);

/* Keeps the first `most`, or all if that is 0. Returns the list, or NULL if the job has failed. */
const pyr_keypoints *keypoints_done(pyr_keypoints *keypoints, size_t most);

/* Drops the empty entries of a list that has one for each keypoint of A. NULL after a failure. */
const pyr_matches *matches_drop_empty(pyr_matches *matches);

/* The first `count` keypoints, or all if there are fewer. It shares their memory. */
const pyr_keypoints *keypoints_first(const pyr_keypoints *keypoints, size_t count);

/* A job for lists that are soon dropped. At its end, any failure passes to the parent. */
pyr_job *begin_scratch(const pyr_job *parent, size_t threads);
void end_scratch(pyr_job *parent, pyr_job *scratch);

#endif
