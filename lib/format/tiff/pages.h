/*
 * Which of a TIFF's directories are pictures, and the frames of ImageJ's stacks, which have none.
 */
#ifndef FORMAT_TIFF_PAGES_H
#define FORMAT_TIFF_PAGES_H

#include "format/tiff/file.h"

/* Moves from the first directory to the first picture. */
bool tiff_find_first_page(struct tiff_file *directory);

/* Moves to the next picture. False at the end; or at damage, which fails the job. */
bool tiff_find_next_page(struct tiff_file *directory);

/* The same, but damage only gets a warning. */
bool tiff_has_next_page(struct tiff_file *directory);

/* Fails if the end of the file has cut off a tag that the pixels need. Others get a warning. */
bool tiff_check_tags(const struct tiff_file *directory);

/* ImageJ may describe only the first frame of a stack, and store the others right after it. */
struct imagej_stack {
    size_t frames; /* 0 in any other file */
    size_t start, frame_size;
};

struct imagej_stack tiff_find_stack(const struct tiff_file *directory);

#endif
