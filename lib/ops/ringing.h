#ifndef OPS_RINGING_H
#define OPS_RINGING_H

#include "graph/rows.h"

/* `sharp`, but fading to `soft` where it rings. The soft filter has no negative weights. */
struct rows *rows_without_ringing(struct rows *sharp, struct rows *soft);

#endif
