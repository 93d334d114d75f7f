/* Where output goes: the format that a name implies, and the names of numbered files. */
#ifndef IO_DESTINATION_H
#define IO_DESTINATION_H

#include "file/output.h"

/* PYR_FORMAT_AUTO is Netpbm of whichever kind fits. An unknown extension is misuse. */
enum pyr_format destination_format(pyr_job *job, const char *path, enum pyr_format requested);

/* Whether a path holds %d or %0Nd; and the path with the last of them replaced by a number. */
bool is_numbered(const char *path);
const char *numbered_path(pyr_job *job, const char *path, size_t number);

/*
 * The numbered name of a picture or frame, or NULL if its path is meant as typed. Here %d counts
 * only in the file's own name, and only with no letter after it.
 */
const char *numbered_picture_path(pyr_job *job, const char *path, size_t number);

/* output_check, for a path that may be numbered. */
bool destination_check(pyr_job *job, const char *path, bool numbered, enum content content);

#endif
