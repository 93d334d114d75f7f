/*
 * Samples that are no measurements: NaN, infinities, and the value that a map names as "no data".
 * Operations on rows see finite numbers only. A copy goes round them, to the samples as they were.
 */
#ifndef OPS_MISSING_H
#define OPS_MISSING_H

#include "graph/rows.h"

/*
 * Finite rows. Infinity becomes the brightest light: 65504, which is the largest half float, or the
 * greatest sample of its row if that is more. Minus infinity becomes the least, or 0.
 *
 * With alpha, a pixel that holds NaN becomes transparent. Without, a stray NaN is interpolated
 * along its row, with a warning; but a wider gap fails the job. `name` is for those messages.
 */
struct rows *rows_finite(struct rows *in, const char *name);

/* These three change only rows that come straight from rows_finite. The first gives its input. */
struct rows *rows_as_read(struct rows *rows);

/* For display light: infinity becomes 1, or the greatest sample of its row. */
struct rows *rows_infinity_as_white(struct rows *rows);

/* For an integer format: every NaN that alpha cannot hide becomes 0, with a warning. */
struct rows *rows_nan_as_black(struct rows *rows);

bool is_finite_row(const float *row, const struct rows *rows);

/* ---- no_data.c ---- */

/* The sample that stands for a missing pixel. */
struct no_data {
    float value;
    float step; /* between integers; 0 for floats */
};

/*
 * Adds alpha. A pixel is hidden if any float, as it was read, is NaN or that value; or if all
 * integers are. Floats then pass through rows_finite again.
 */
struct rows *rows_hide_no_data(struct rows *in, struct no_data no_data, const char *name);

/* Drops alpha again: a pixel that is less than half opaque gets that value, and no other does. */
struct rows *rows_mark_no_data(struct rows *in, struct no_data no_data);

#endif
