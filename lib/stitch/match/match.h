/* Finding the views that overlap. The calls that take a scratch job may run on any thread. */
#ifndef STITCH_MATCH_MATCH_H
#define STITCH_MATCH_MATCH_H

#include "stitch/scene.h"

/* ---- What is matched. The luma is that of the reduced picture, and is kept ---- */

void view_find_features(struct scope *owner, struct view *view, struct rows *luma,
                        enum pyr_depth depth);

/* Keypoints on the stars of a night sky, brightest first. Other pictures have none. */
const pyr_keypoints *find_stars(struct rows *luma);

void view_keep_detail(struct scope *owner, struct view *view, struct rows *luma,
                      enum pyr_depth depth);

/* For some bands of columns, the row at which the sky ends. */
enum { SKY_BANDS = 32 };
struct skyline {
    double row[SKY_BANDS];
};

struct skyline skyline_of(const struct view *view);

static inline bool is_in_sky(const struct view *view, const struct skyline *skyline, struct point p)
{
    return p.y < skyline->row[grid_cell(p.x, view->width, SKY_BANDS)];
}

/* ---- An index of all views' keypoints, which tells which views are likely to overlap ---- */

struct keypoint_index {
    const struct scene *scene;
    struct index_entry *entries; /* view by view */
    size_t count, *first;        /* of each view's, and then their end */
};

bool index_build(struct keypoint_index *index, const struct scene *scene);

/* Finds for each keypoint a near one among those of the views that its own may be paired with. */
bool index_search(const struct keypoint_index *index,
                  bool (*may_pair)(const void *context, size_t a, size_t b), const void *context);

/* After a search: adds the votes of a view's keypoints to a number for each view. */
void index_add_votes(const struct keypoint_index *index, size_t view, double *votes);

/* ---- Some of the matches from view A. These take and pass on NULL ---- */

const pyr_matches *coherent_matches(const pyr_matches *all);

enum match_side { FAR_FROM_IT, NEAR_IT };
const pyr_matches *matches_by_motion(const pyr_matches *all, enum match_side side,
                                     const struct matrix *motion, double distance);

/* With a motion, also those in the sky that follow it. */
const pyr_matches *matches_on_land(const pyr_matches *all, const struct view *a,
                                   const struct matrix *motion, double distance);

/* Whether they cover more of the picture than a date stamp or a logo does. Not for NULL. */
bool are_all_over(const pyr_matches *matches, const struct view *a);

/* ---- Pairs ---- */

/*
 * Matches a pair's views in full; or, once there are cameras, where those expect them to overlap.
 * If they do, the pair gets points that last as long as the scene.
 */
void verify_pair(pyr_job *scratch, const struct scene *scene, struct view_pair *pair);

/* Adds the pairs that were missed, and that the cameras now predict. */
bool scene_add_predicted_pairs(struct scene *scene);

/* The pairs that a scene has room for, for each view. */
enum { PAIRS_A_VIEW = 32 };

/* ---- Comparing the pixels of two views, in small windows of their detail pictures ---- */

enum { WINDOW_SAMPLES = 12, MOST_WINDOW_REACH = 4 }; /* a side; and of the search round a place */

/* A motion near one pixel of A, in full-size pixels. */
struct local_motion {
    struct point to;
    struct jacobian jacobian;
};

struct view_mapping {
    const struct view *a, *b;
    bool (*at)(const struct view_mapping *mapping, struct point pixel, struct local_motion *motion);
    const void *context;
    bool has_overlay;      /* some things stay put on the screen, and say nothing of the motion */
    struct bounds support; /* of the matches in A, which suggest the motion */
    bool has_clouds;       /* the sky need not follow it */
};

/* By the cameras and the bends. */
struct view_mapping mapping_of_fit(const struct scene *scene, size_t a, size_t b);

struct window_match {
    struct point a, b;          /* its centre, and the place in B that is most like it */
    float mean[2], contrast[2]; /* in A and in B */
    float score;                /* the correlation there */
    /* The same two for the changes along its edges, which tell one line of text from another. */
    float fine_contrast, fine_score;
    bool is_peak; /* that place lies inside the search */
    /* How well it fixes the place, from 0 to 1 in each direction. An edge fixes only one. */
    struct weight_matrix certainty;
    struct jacobian jacobian; /* of the motion */
};

/* False if the window leaves either picture. */
bool compare_window(const struct view_mapping *mapping, struct point at, size_t reach,
                    struct window_match *match);

bool window_correlates(const struct window_match *match);

/* Counts of windows, from all over an overlap. Those that say nothing are in none. */
struct testimony {
    double agree;    /* they show the same */
    double rough;    /* they do, but for their finest detail */
    double alike;    /* they do not, but have the same tone and contrast, as waves and leaves do */
    double differ;   /* they show different things */
    double equal;    /* of those that agree, the ones whose tone is the same as well */
    double miss;     /* the mean of 1 - correlation, over all */
    double gain;     /* the median ratio of B's tones to A's */
    bool is_blurred; /* one view has far less detail than the other */
    size_t closed_sides; /* of the support, beyond which most windows do not agree */
};

struct testimony testimony_of(const struct view_mapping *mapping);

static inline double testimony_count(struct testimony t)
{
    return t.agree + t.rough + t.alike + t.differ;
}

#define EXACT_MISS 0.004 /* rounding alone may leave this much */

static inline bool is_far_closer(double miss, double other)
{
    return 2 * miss + EXACT_MISS < other;
}

/* The weight of the evidence for a motion. It is above 0 if the pixels bear that out. */
double testimony_weight(struct testimony testimony, bool flat);

#endif
