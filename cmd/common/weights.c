#include "common/weights.h"

#include <math.h>

enum { LARGEST_EXPONENT = 10, HARD_MASK_POWER = 4 };

static struct pyr_fuse chosen = {.contrast = 1, .saturation = 1, .exposedness = 1};
static bool hard_mask;

static const char *const range_words[] = {[PYR_RANGE_FIT] = "fit", [PYR_RANGE_CLIP] = "clip"};
static const struct value_type exponent_value = REAL(0, LARGEST_EXPONENT, "a number from 0 to 10");
static const struct value_type range_value = CHOICE(range_words);

static const char fixed_curve[] = "exposure is judged by a fixed curve round mid-grey";
static const char own_contrast[] = "contrast is measured in one fixed way";
static const char no_entropy[] = "entropy is not measured";

const struct option_spec weight_options[] = {
    {0, "range", NULL, &range_value, &chosen.range,
     "save extreme highlights and shadows, or not (fit)"},
    {0, "contrast", "P", &exponent_value, &chosen.contrast,
     "how much to favour fine detail, 0 to 10 (1)"},
    {0, "saturation", "P", &exponent_value, &chosen.saturation,
     "how much to favour rich colour, 0 to 10 (1)"},
    {0, "exposedness", "P", &exponent_value, &chosen.exposedness,
     "how much to favour mid-tones, 0 to 10 (1)"},
    {0, "exposure-weight", "P", &exponent_value, &chosen.exposedness, NULL},
    {0, "saturation-weight", "P", &exponent_value, &chosen.saturation, NULL},
    {0, "contrast-weight", "P", &exponent_value, &chosen.contrast, NULL},
    {0, "hard-mask", NULL, NULL, &hard_mask, NULL},
    {0, "soft-mask", NULL, &ignored_value, NULL, NULL},
    {0, "contrast-window-size", "N", &ignored_value, NULL, own_contrast},
    {0, "contrast-edge-scale", "SCALE", &ignored_value, NULL, own_contrast},
    {0, "contrast-min-curvature", "C", &ignored_value, NULL, own_contrast},
    {0, "gray-projector", "NAME", &ignored_value, NULL, own_contrast},
    {0, "exposure-optimum", "V", &refused_value, NULL, fixed_curve},
    {0, "exposure-width", "W", &refused_value, NULL, fixed_curve},
    {0, "exposure-cutoff", "CUT", &refused_value, NULL, fixed_curve},
    {0, "exposure-weight-function", "NAME", &refused_value, NULL, fixed_curve},
    {0, "entropy-weight", "P", &refused_value, NULL, no_entropy},
    {0, "entropy-cutoff", "CUT", &refused_value, NULL, no_entropy},
    {0, "entropy-window-size", "N", &refused_value, NULL, no_entropy},
    {0},
};

/* With contrast as the chief weight, a hard mask is enfuse's way to stack focus. */
static void harden_weights(struct pyr_fuse *fuse)
{
    fuse->focus = fuse->focus || chosen.contrast > chosen.exposedness;
    double *const exponent[] = {&chosen.contrast, &chosen.saturation, &chosen.exposedness};
    for (size_t i = 0; i < COUNT_OF(exponent); i++)
        *exponent[i] = fuse->focus ? 1 : fmin(HARD_MASK_POWER * *exponent[i], LARGEST_EXPONENT);
}

void check_weights(struct pyr_fuse *fuse)
{
    if (hard_mask)
        harden_weights(fuse);
    fuse->contrast = chosen.contrast;
    fuse->saturation = chosen.saturation;
    fuse->exposedness = chosen.exposedness;
    fuse->exponents = chosen.contrast != 1 || chosen.saturation != 1 || chosen.exposedness != 1;
    fuse->range = chosen.range;
}

/* The library goes by the frames' depth, but it is the output's that matters. */
enum pyr_range range_for(const struct task *task)
{
    const struct pyr_output *writing = &task->writing;
    if (chosen.range)
        return chosen.range;
    if (writing->depth)
        return writing->depth == PYR_DEPTH_FLOAT ? PYR_RANGE_CLIP : PYR_RANGE_FIT;
    const enum pyr_format format =
        writing->format || !task->output ? writing->format : pyr_format_of_name(task->output);
    if (!format || format == PYR_PNM || format == PYR_TIFF)
        return PYR_RANGE_AUTO;
    return format == PYR_PFM || format == PYR_EXR ? PYR_RANGE_CLIP : PYR_RANGE_FIT;
}
