/* The frames in which each cell of a small map is sharp. There may be several. */
#ifndef FUSE_FOCUS_PEAKS_H
#define FUSE_FOCUS_PEAKS_H

#include "fuse/focus/focus.h"

struct peak {
    float energy; /* 0 if there is none */
    uint32_t frame;
};

struct cell {
    struct peak end[2]; /* the first and the last; while rising, the last is the best so far */
    float valley;       /* the least energy since the last peak; 0 while rising */
    float least;        /* over all frames */
    uint32_t peaks;
};

struct focus_peaks {
    pyr_job *job;
    size_t frames, halvings;
    struct size size;
    struct cell *cell;
    float noise; /* the least that any frame has shown so far */
    enum pyr_border border;
};

#endif
