#ifndef OPS_RINGING_H
#define OPS_RINGING_H

#include "graph/rows.h"

/* Light that a sharp filter gave, but that of a filter with no negative weights where it rings. */
struct rows *rows_without_ringing(struct rows *sharp, struct rows *soft);

#endif
