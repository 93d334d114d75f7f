/*
 * Dense motion. A field is rows of two channels: how far each sample of picture A has moved in
 * picture B, in samples, across and down.
 */
#ifndef FLOW_FLOW_H
#define FLOW_FLOW_H

#include "measure/small_picture.h"

enum { MOST_FLOW_LEVELS = 20 };
enum { FLOW_MARGIN = 10 }; /* round each level, in which its edge is repeated */

struct flow_effort {
    size_t warps;     /* of B, in the refinement of each level */
    float smoothness; /* alpha, in refine.c */
};

#define EXACT_FLOW ((struct flow_effort){2, 1.5F})

struct flow_level {
    struct flow_effort effort;
    bool is_coarse;               /* so small that a wide search costs little */
    struct size size;             /* without the margin */
    struct rows *rows[2];         /* of A and B; kept */
    struct small_picture view[2]; /* of those */
};

/* Gaussian pyramids of two pictures' luma, with their exposures matched. The finest is first. */
struct flow_pair {
    size_t levels;
    struct flow_level level[MOST_FLOW_LEVELS];
};

/* A picture's luma, with its alpha if it has any, at a level of its Gaussian pyramid. */
struct rows *luma_reduced(struct rows *picture, size_t halvings);

/* Computes the pyramids of two such lumas of one size. */
bool flow_pair_of(struct flow_pair *pair, struct rows *a, struct rows *b,
                  struct flow_effort effort);

/* The same pyramids, from B to A. */
struct flow_pair flow_pair_reversed(const struct flow_pair *pair);

void flow_pair_discard(const struct flow_pair *pair);

/* The field at the first level, computed and kept. */
struct rows *find_field(const struct flow_pair *pair);

/* The field in a public flow; or NULL, with the job failed, if the image is none. */
struct rows *field_of(const pyr_image *flow);

/* A field at the size that it was halved from. */
struct rows *field_enlarged(struct rows *field, struct size full, size_t halvings);

/* The greatest magnitude in the first two channels of kept rows. */
float field_bound(struct rows *field);

/* Each from 0 to 1, for every sample of a kept field. They read the pair and the field. */
struct field_checks {
    struct rows *returns;  /* the flow from B to A leads back to it, so it is not hidden in B */
    struct rows *likeness; /* the correlation of the gradients round it; 0 where either is flat */
    struct rows *flatness; /* 1 where both are */
};

/* Computes the flow from B to A. `alpha_b` is optional. */
struct field_checks check_field(const struct flow_pair *pair, struct rows *field,
                                struct rows *alpha_b);

/* The steps at one level. `coarser` is the kept field of the next, or NULL. */
struct rows *search_patches(const struct flow_level *level, struct rows *coarser);
struct rows *refine_field(const struct flow_level *level, struct rows *field);

#endif
