/* First guesses at the motion from picture A to picture B. */
#ifndef ALIGN_SEARCH_H
#define ALIGN_SEARCH_H

#include "align/luma.h"

enum { MOST_GUESSES = 3 };

/*
 * Tries every shift of up to 40% of the picture at the coarsest level, with turns of up to `turns`
 * times 4 degrees each way. Returns the number of guesses, of which the best comes first.
 */
size_t search_motions(const struct luma *a, const struct luma *b, int turns,
                      struct matrix guesses[MOST_GUESSES]);

/* Slower, but for any turn or scale: matches SIFT keypoints. False if too few agree. */
bool match_motion(const struct luma *a, const struct luma *b, struct matrix *guess);

#endif
