/* Separable convolution at the same size. All channels are treated alike: premultiply first. */
#ifndef OPS_BLUR_H
#define OPS_BLUR_H

#include "graph/rows.h"

/* Half of a kernel: weight[k] applies at +k, and at -k too (with its sign changed, if odd). */
struct stencil {
    size_t radius;
    const float *weight; /* belongs to the current scope; NULL if the job has failed */
    bool odd;
};

/* Sampled out to ceil(3.5 sigma), and summing to 1. A sigma of 0 changes nothing. */
struct stencil gaussian_stencil(pyr_job *job, double sigma);

/* u exp(-u^2 / 2 sigma^2) over the same samples, scaled so that a ramp gives its slope. */
struct stencil derivative_stencil(pyr_job *job, double sigma);

struct rows *rows_convolve(struct rows *in, struct stencil x, struct stencil y,
                           enum pyr_border border);
struct rows *rows_gaussian_blur(struct rows *in, double sigma, enum pyr_border border);

#endif
