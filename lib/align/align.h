/* The steps of alignment, from single patches to a whole set of frames. */
#ifndef ALIGN_ALIGN_H
#define ALIGN_ALIGN_H

#include "align/appearance.h"

/* Measuring how far each patch of picture A lies from where a motion puts it in picture B. */

/* A patch's centre in A and its place in B, in full-size pixels. */
struct observation {
    struct point a, b;
    double xx, xy, yy; /* the inverse covariance of its error, along A's axes; 0 if it has no use */
    double precision;  /* 0 to 1: xx + yy, as a share of the most that a patch can have */
    double contrast;   /* the geometric mean of the roots of the energies */
    double correlation; /* of the two patches' gradients, -1 to 1 */
    double sharpening;  /* the variance, in samples, of the blur that A has more than B */
    double energy[2];   /* of each one's gradient; 0 if either is flat, hidden or outside */
};

/* How many patches a level is divided into. */
size_t patch_count(const struct small_picture *a);

/* Fills in an observation for each patch. It is valid for errors of up to about a sample. */
bool patches_observe(pyr_job *job, const struct small_picture *a, const struct small_picture *b,
                     const struct matrix *motion, struct observation *list);

struct agreement {
    double correlation; /* the mean, over the patches that have detail in both pictures */
    double patches;     /* how many those are, not counting overlaps */
};

struct agreement patches_agreement(const struct small_picture *a, const struct observation *list);

/* Whether a patch matches closely, and has detail in two directions. */
bool patch_matches(const struct observation *observation);

/* Whether both pictures have strong detail, and next to none of it matches. */
bool patches_contradict(const struct observation *list, size_t count, bool may_be_noise);

/* Fitting a motion to observations, some of which belong to things that moved by themselves. */

struct observations {
    const struct observation *list;
    size_t count;
    struct point centre; /* of picture A */
    bool by_contrast;    /* weight the observations by their contrast too */
};

/*
 * Improves a motion from A to B, which is first made one of this model. Returns false, and leaves
 * it alone, if no observation is of any use.
 */
bool fit_motion(const struct observations *observed, enum motion model, struct matrix *motion);

/* The same, as a similarity unless a homography fits clearly better. */
bool fit_simplest_motion(const struct observations *observed, struct matrix *motion);

/* The median squared error, measured by the covariances; but at least 1. */
double median_squared_error(const struct observations *observed, const struct matrix *motion);

/* The median distance, across its edges and in pixels, of detail from where a motion puts it. */
double fit_residual(const struct observations *observed, const struct matrix *motion);

/* The motion of a model that is nearest to any motion around a point. Its last entry is 1. */
struct matrix simplified_motion(const struct matrix *motion, enum motion model, struct point at);

/* A warp_mapping (ops/warp.h) whose context is a struct matrix. */
bool through_matrix(const void *motion, struct point pixel, struct point *place);

bool is_identity(const struct matrix *motion);

/* The quarter turns, 0 to 3, that come nearest to a motion. */
size_t quarter_turns(const struct matrix *motion);

/* The farthest apart that two motions put a corner of a picture with this centre. */
double motion_distance(const struct matrix *a, const struct matrix *b, struct point centre);

/* ---- First guesses at the motion from picture A to picture B ---- */

enum { MOST_GUESSES = 3 };

/*
 * Tries every shift of up to 40% of the picture at the coarsest level, with turns of up to `turns`
 * times 4 degrees each way. Returns the number of guesses, of which the best comes first.
 */
size_t search_motions(const struct luma *a, const struct luma *b, int turns,
                      struct matrix guesses[MOST_GUESSES]);

/* Slower, but for any turn or scale: matches SIFT keypoints. False if too few agree. */
bool match_motion(const struct luma *a, const struct luma *b, struct matrix *guess);

/* ---- The motion between two pictures of one scene ---- */

struct registration {
    struct matrix motion; /* from full-size pixels of A to those of B */
    double score;         /* 0 to 1 */
    double residual;      /* see fit_residual */
    bool is_by_chance; /* broad shapes match, as lines of text do, but the finest detail does not */
    const char *fault; /* why the frame is to be left out, or NULL */
};

/*
 * Finds the motion, as a model or (with PYR_MOTION_AUTO) as a similarity or homography. Returns
 * false if the pictures do not match, which is an ordinary answer: only job_ok tells it from a
 * failure.
 */
bool register_pair(const struct luma *a, const struct luma *b, enum pyr_motion model,
                   struct registration *result);

/* The same with no search for keypoints, so it soon gives up on another scene. */
bool register_upright_pair(const struct luma *a, const struct luma *b, struct registration *result);

/* ---- Two pictures as they lie ---- */

/* Whether the finest detail agrees better through a motion. */
bool motion_helps(const struct luma *a, const struct luma *b, const struct matrix *motion);

/* Whether a fair part of the detail has stayed put, although a motion (if not NULL) would move it.
 */
bool part_stands_still(const struct luma *a, const struct luma *b, const struct matrix *motion);

/* Whether both have detail in so many places that they would register, if they showed one scene. */
bool share_much_detail(const struct luma *a, const struct luma *b);

/* For pictures that do not register: whether they may still show one scene. */
bool pair_may_match(const struct luma *a, const struct luma *b);

/* ---- The motions of all frames of a set ---- */

enum purpose {
    TO_ALIGN,         /* every frame must be aligned */
    TO_FUSE,          /* one that is too white or too black for that is left out */
    TO_FUSE_IF_MOVED, /* and if the camera stood still, no frame needs detail to be aligned by */
    TO_LOOK           /* no frame is moved, or found at fault */
};

struct selection {
    const pyr_frames *held;        /* all the given frames, for frames_let_go */
    const pyr_frames *frames;      /* those that are used */
    size_t reference;              /* among those */
    struct registration *list;     /* for each of them: the motion from the reference */
    struct appearance *appearance; /* likewise; with TO_ALIGN it has no focus */
    bool are_unlike;               /* with TO_LOOK: some frames show different scenes */
    size_t *given;                 /* likewise: its number among the given frames */
};

/* Whether a frame that cannot be aligned may be left out. */
static inline bool may_skip(const struct pyr_align *options, size_t frame)
{
    return options->skip_bad && !(options->has_reference && options->reference == frame);
}

/*
 * Fills in a selection for its frames, and chooses the reference unless the options do. If frames
 * are to be left out, it only sets their faults, and returns false with the job sound.
 */
bool register_frames(struct selection *selection, const struct pyr_align *options,
                     enum purpose purpose);

/* Registers the given frames, or those of them that it can and the purpose allows. */
bool select_frames(struct selection *selection, const pyr_frames *given, struct pyr_align options,
                   enum purpose purpose);

/* Makes another frame the reference. */
bool selection_refer_to(struct selection *selection, size_t reference);

/* ---- Following what motion the matrices leave ---- */

enum bending {
    BEND_NOT,
    BEND_SURELY,  /* only where the flow is sure */
    BEND_SMOOTHLY /* noisy frames, everywhere; the caller leaves out what then does not match */
};

/* As in struct warp. The reference has no field. */
struct bend {
    struct rows *field;
    size_t halvings;
    float bound;
};

/* For each frame, over an area of the reference. They belong to the current scope. */
const struct bend *find_bends(const struct selection *selection, struct rectangle area,
                              enum bending bending);

/* The selected frames, warped onto their reference as pyr_align describes. */
const pyr_frames *warp_frames(const struct selection *selection, const struct pyr_align *options,
                              enum bending bending);

#endif
