#include <stdint.h>
#include <string.h>

#include "common/frames.h"
#include "common/report.h"
#include "common/tool.h"

#define NO_REFERENCE SIZE_MAX

static struct pyr_fuse fuse = {
    .contrast = 1, .saturation = 1, .exposedness = 1, .reference = NO_REFERENCE};
static const char *depth_map_path;

static const char *const range_words[] = {[PYR_RANGE_FIT] = "fit", [PYR_RANGE_CLIP] = "clip"};
static const char *const pick_words[] = {[PYR_PICK_BAND] = "band", [PYR_PICK_DEPTH] = "depth"};

static const struct value_type exponent_value = REAL(0, 10, "a number from 0 to 10");
static const struct value_type reference_value = WHOLE(0, 1e9, "a frame's number, counted from 0");
static const struct value_type range_value = CHOICE(range_words), pick_value = CHOICE(pick_words);

static const struct option_spec options[] = {
    {0, "deghost", NULL, NULL, &fuse.deghost, "take what moved from the reference frame alone"},
    {0, "reference", "N", &reference_value, &fuse.reference,
     "that frame, from 0 (the best exposed)"},
    {0, "range", NULL, &range_value, &fuse.range,
     "keep detail beyond black and white, or not (fit)"},
    {0, "contrast", "P", &exponent_value, &fuse.contrast, "exponent of local contrast (1)"},
    {0, "saturation", "P", &exponent_value, &fuse.saturation, "exponent of saturation (1)"},
    {0, "exposedness", "P", &exponent_value, &fuse.exposedness,
     "exponent of closeness to mid-grey (1)"},
    {0, "focus", NULL, NULL, &fuse.focus, "stack focus, not exposures"},
    {0, "pick", NULL, &pick_value, &fuse.pick, "choose frames in each band, or by depth (band)"},
    {0, "depth-map", "FILE", &picture_output_value, &depth_map_path, "also write the depth"},
    {0},
};

/* The library goes by the frames' depth. The output's may differ, and it is what decides. */
static enum pyr_range range_for(const struct task *task)
{
    if (fuse.range || fuse.focus)
        return fuse.range;
    if (task->writing.depth)
        return task->writing.depth == PYR_DEPTH_FLOAT ? PYR_RANGE_CLIP : PYR_RANGE_FIT;
    const enum pyr_format format = task->writing.format || !task->output
                                       ? task->writing.format
                                       : pyr_format_of_name(task->output);
    if (format == PYR_FORMAT_AUTO || format == PYR_PNM || format == PYR_TIFF)
        return PYR_RANGE_AUTO;
    return format == PYR_PFM ? PYR_RANGE_CLIP : PYR_RANGE_FIT;
}

static bool run(const struct task *task)
{
    const pyr_image *depth_map = NULL;
    struct pyr_fuse chosen = fuse;
    chosen.scheme = shared.scheme;
    chosen.linear = shared.linear;
    chosen.exponents = fuse.contrast != 1 || fuse.saturation != 1 || fuse.exposedness != 1;
    chosen.has_reference = fuse.reference != NO_REFERENCE;
    chosen.range = range_for(task);
    chosen.depth_map = depth_map_path ? &depth_map : NULL;
    return write_image(task, pyr_fuse_frames(read_frames(task), &chosen)) &&
           (!depth_map_path || pyr_write(depth_map, depth_map_path, NULL));
}

int main(int argc, char **argv)
{
    static const struct option_spec *const tables[] = {
        options, scheme_options, linear_options, output_options, image_options, NULL};
    static const struct tool tool = {
        .name = "pyr-fuse",
        .usage = "FILE|FOLDER...",
        .summary = "Fuse frames of one scene: the best exposed, or the sharpest, of each part.",
        .examples = "pyr-fuse dark.jpg normal.jpg bright.jpg -o fused.jpg\n"
                    "pyr-fuse --focus stack/ -o sharp.png",
        .options = tables,
        .most_inputs = SIZE_MAX,
        .run = run,
    };
    return tool_main(&tool, argc, argv);
}
