/* Changing the curve or the colour space of grey or RGB rows. Alpha passes unchanged. */
#ifndef OPS_COLOUR_H
#define OPS_COLOUR_H

#include "colour/model.h"
#include "graph/rows.h"

/* From samples to light, and back. NULL is the sRGB curve. */
struct rows *rows_undo_curves(struct rows *in, const struct colour_curves *curves);
struct rows *rows_redo_curves(struct rows *in, const struct colour_curves *curves);

/*
 * The samples that give the same colours in another space. With `clip`, those that lie outside it
 * are clipped. Grey stays grey if that space allows. `name` is for messages.
 */
struct rows *rows_convert_colours(struct rows *in, const struct colour_model *from,
                                  const struct colour_model *to, bool clip, const char *name);

#endif
