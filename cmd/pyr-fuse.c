#include <math.h>
#include <stdint.h>

#include "common/batch/batch.h"
#include "common/frames.h"
#include "common/hugin/hugin.h"
#include "common/report.h"
#include "common/result.h"

#define NO_REFERENCE SIZE_MAX

enum { LARGEST_EXPONENT = 10, HARD_MASK_POWER = 4 };

static struct pyr_fuse fuse = {
    .contrast = 1, .saturation = 1, .exposedness = 1, .reference = NO_REFERENCE};
static bool align, hard_mask;
static const char *depth_map_path;

static const char *const range_words[] = {[PYR_RANGE_FIT] = "fit", [PYR_RANGE_CLIP] = "clip"};
static const char *const pick_words[] = {[PYR_PICK_BAND] = "band", [PYR_PICK_DEPTH] = "depth"};

static const struct value_type exponent_value = REAL(0, LARGEST_EXPONENT, "a number from 0 to 10");
static const struct value_type reference_value = WHOLE(0, 1e9, "a frame's number, counted from 0");
static const struct value_type range_value = CHOICE(range_words), pick_value = CHOICE(pick_words);

static const struct option_spec options[] = {
    {0, "align", NULL, NULL, &align, "align the frames first, as pyr-align does"},
    {0, "deghost", NULL, NULL, &fuse.deghost,
     "show moving things only as the reference frame does"},
    {0, "reference", "N", &reference_value, &fuse.reference,
     "the reference frame, from 0 (the best exposed)"},
    {0, "range", NULL, &range_value, &fuse.range,
     "save extreme highlights and shadows, or not (fit)"},
    {0, "contrast", "P", &exponent_value, &fuse.contrast,
     "how much to favour fine detail, 0 to 10 (1)"},
    {0, "saturation", "P", &exponent_value, &fuse.saturation,
     "how much to favour rich colour, 0 to 10 (1)"},
    {0, "exposedness", "P", &exponent_value, &fuse.exposedness,
     "how much to favour mid-tones, 0 to 10 (1)"},
    {0, "focus", NULL, NULL, &fuse.focus, "stack focus, not exposures"},
    {0, "pick", NULL, &pick_value, &fuse.pick, "with --focus: depth suits smooth surfaces (band)"},
    {0, "depth-map", "FILE", &picture_output_value, &depth_map_path,
     "with --focus: also write a map of the depth"},
    {0},
};

static const char fixed_curve[] = "exposure is judged by a fixed curve round mid-grey";
static const char own_contrast[] = "contrast is measured in one fixed way";
static const char no_entropy[] = "entropy is not measured";

static const struct option_spec enfuse_options[] = {
    {0, "exposure-weight", "P", &exponent_value, &fuse.exposedness, NULL},
    {0, "saturation-weight", "P", &exponent_value, &fuse.saturation, NULL},
    {0, "contrast-weight", "P", &exponent_value, &fuse.contrast, NULL},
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
static void harden_weights(void)
{
    fuse.focus = fuse.focus || fuse.contrast > fuse.exposedness;
    double *const exponent[] = {&fuse.contrast, &fuse.saturation, &fuse.exposedness};
    for (size_t i = 0; i < COUNT_OF(exponent); i++)
        *exponent[i] = fuse.focus ? 1 : fmin(HARD_MASK_POWER * *exponent[i], LARGEST_EXPONENT);
}

static void check(size_t operands)
{
    (void)operands;
    check_grouping();
    if (hard_mask)
        harden_weights();
    fuse.exponents = fuse.contrast != 1 || fuse.saturation != 1 || fuse.exposedness != 1;
    fuse.has_reference = fuse.reference != NO_REFERENCE;
    if (fuse.focus && (fuse.exponents || fuse.deghost))
        usage_error("--focus takes no %s", fuse.deghost ? "--deghost" : "exponents");
    if (!fuse.focus && (fuse.pick == PYR_PICK_DEPTH || depth_map_path))
        usage_error("%s needs --focus", depth_map_path ? "--depth-map" : "--pick");
    if (fuse.has_reference && !align && !fuse.deghost)
        usage_error("--reference needs --align or --deghost");

    fuse.scheme = shared.scheme;
    if (hugin.wrap && fuse.scheme.border != PYR_WRAP)
        fuse.scheme.border = PYR_WRAP_X;
    fuse.linear = shared.linear;
    fuse.width = hugin.width;
    fuse.height = hugin.height;
    fuse.x = hugin.x;
    fuse.y = hugin.y;
}

/* The library goes by the frames' depth, but it is the output's that matters. */
static enum pyr_range range_for(const struct task *task)
{
    const struct pyr_output *writing = &task->writing;
    if (fuse.range || fuse.focus)
        return fuse.range;
    if (writing->depth)
        return writing->depth == PYR_DEPTH_FLOAT ? PYR_RANGE_CLIP : PYR_RANGE_FIT;
    const enum pyr_format format =
        writing->format || !task->output ? writing->format : pyr_format_of_name(task->output);
    if (!format || format == PYR_PNM || format == PYR_TIFF)
        return PYR_RANGE_AUTO;
    return format == PYR_PFM || format == PYR_EXR ? PYR_RANGE_CLIP : PYR_RANGE_FIT;
}

/* Aligns the frames, and has the fusion follow the same reference. */
static const pyr_frames *aligned(const pyr_frames *frames, struct pyr_fuse *chosen)
{
    struct pyr_alignment first = {0};
    frames = pyr_align(frames, &(struct pyr_align){.has_reference = fuse.has_reference,
                                                   .reference = fuse.reference,
                                                   .outcomes = chosen->outcomes});
    chosen->has_reference = pyr_alignment(frames, 0, &first);
    chosen->reference = first.reference;
    return frames;
}

static bool run(const struct task *task)
{
    const pyr_image *depth_map = NULL;
    const char *displaced = NULL;
    struct pyr_fuse chosen = fuse;
    chosen.range = range_for(task);
    chosen.depth_map = depth_map_path ? &depth_map : NULL;
    chosen.displaced = align ? NULL : &displaced;
    const pyr_frames *frames = read_frames(task);
    chosen.outcomes = result_outcomes();
    result_kind(pyr_frame_count(frames) == 1 ? "single" : fuse.focus ? "focus" : "bracket");
    if (align)
        frames = aligned(frames, &chosen);
    const pyr_image *fused = pyr_fuse_frames(frames, &chosen);
    if (displaced)
        warning("%s: is not aligned with the other frames; give --align", displaced);
    return (!depth_map_path || pyr_write(depth_map, depth_map_path, NULL)) &&
           write_image(task, fused);
}

int main(int argc, char **argv)
{
    static const struct option_spec *const tables[] = {
        options,        enfuse_options, hugin_options, scheme_options, linear_options,
        output_options, image_options,  group_options, batch_options,  NULL};
    static const struct tool tool = {
        .name = "pyr-fuse",
        .usage = "FILE|FOLDER...",
        .summary = "Fuse an exposure bracket, or a focus stack, into one picture.",
        .examples = "pyr-fuse --align --deghost dark.jpg normal.jpg bright.jpg -o fused.jpg\n"
                    "pyr-fuse --focus stack/ -o sharp.png",
        .options = tables,
        .kind = "bracket",
        .most_inputs = SIZE_MAX,
        .check = check,
        .run = run,
        .group = next_group,
    };
    return tool_main(&tool, argc, argv);
}
