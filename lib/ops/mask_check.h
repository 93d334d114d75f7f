/* Warnings about a mask that turns out to select nothing, or everything. */
#ifndef OPS_MASK_CHECK_H
#define OPS_MASK_CHECK_H

#include "graph/rows.h"

struct mask_warnings {
    const char *name;     /* of the file; or NULL */
    const char *if_black; /* for rows that are 0 throughout, or so near it that it cannot be seen */
    const char *if_white; /* for rows that are 1 throughout; or NULL */
    bool relative;        /* the scale does not matter, so only 0 counts as black */
};

/* The same rows. Once all have been computed, warns if their last channel is black or white. */
struct rows *rows_check_mask(struct rows *rows, struct mask_warnings warnings);

#endif
