/* Fusing the exposures of a still scene. */
#ifndef FUSE_BRACKET_H
#define FUSE_BRACKET_H

#include "fuse/fusion.h"

/* Why the options for a bracket do not fit together; or NULL. */
const char *bracket_options_error(const struct pyr_fuse *options);

/* Does most of the work, and returns the finished picture. */
struct rows *fuse_bracket(struct fusion *fusion);

/* Computes the fused pyramid, and returns the rows that collapse it. */
struct rows *fuse_exposures(const struct fusion *fusion);

/* Compresses the overshoots of encoded rows into 0..1. It computes the rows once now. */
struct rows *fit_range(const struct fusion *fusion, struct rows *picture);

#endif
