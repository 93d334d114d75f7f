/* Warnings about a mask that turns out to select nothing, or everything. */
#ifndef OPS_WATCH_H
#define OPS_WATCH_H

#include "graph/rows.h"

struct mask_warnings {
    const char *name;     /* of the file; or NULL */
    const char *if_black; /* for rows that are 0 throughout, or so near it that it cannot be seen */
    const char *if_white; /* for rows that are 1 throughout; or NULL */
    bool relative;        /* the scale does not matter, so only 0 counts as black */
};

/* The same rows. Once all have been computed, their last channel may have earned a warning. */
struct rows *rows_watch_mask(struct rows *rows, struct mask_warnings warnings);

#endif
