/* Counts the samples that an integer format cannot hold, so that one warning can say how many. */
#ifndef IO_CLIPPING_H
#define IO_CLIPPING_H

#include "graph/rows.h"

struct clipping;

/* Passes rows through, and adds them to a list that starts as NULL. */
struct rows *rows_count_clipped(struct rows *samples, struct clipping **list);

/* Once the rows have been computed: warns if any lay outside 0..1. */
void warn_of_clipping(pyr_job *job, const char *name, const struct clipping *list);

#endif
