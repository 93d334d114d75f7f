/* The colour space, depth and metadata that a set of views gives to its panorama. */
#ifndef STITCH_TRAITS_H
#define STITCH_TRAITS_H

#include "blend/output_traits.h"
#include "stitch/survey.h"

/* Of the survey's views, only the frame numbers need be known. */
bool survey_traits(const struct survey *survey, struct output_traits *traits);

/* Reads the thumbnails again if their colour space came from a picture that is now left out. */
bool survey_conform_thumbnails(struct survey *survey, const struct output_traits *traits);

#endif
