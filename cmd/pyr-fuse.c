#include <stdint.h>

#include "common/batch/batch.h"
#include "common/frames.h"
#include "common/hugin/hugin.h"
#include "common/report.h"
#include "common/result.h"
#include "common/weights.h"

#define NO_REFERENCE SIZE_MAX

static struct pyr_fuse fuse = {.reference = NO_REFERENCE};
static const char *depth_map_path;

static const char *const pick_words[] = {[PYR_PICK_BAND] = "band", [PYR_PICK_DEPTH] = "depth"};

static const struct value_type reference_value = WHOLE(0, 1e9, "a frame's number, counted from 0");
static const struct value_type pick_value = CHOICE(pick_words);

static const struct option_spec options[] = {
    {0, "align", NULL, NULL, &fuse.align, "align the frames first, as pyr-align does"},
    {0, "deghost", NULL, NULL, &fuse.deghost,
     "show moving things only as the reference frame does"},
    {0, "reference", "N", &reference_value, &fuse.reference,
     "the reference frame, from 0 (the best exposed)"},
    {0, "focus", NULL, NULL, &fuse.focus, "stack focus, not exposures"},
    {0, "pick", NULL, &pick_value, &fuse.pick, "with --focus: depth suits smooth surfaces (band)"},
    {0, "depth-map", "FILE", &picture_output_value, &depth_map_path,
     "with --focus: also write a map of the depth"},
    {0},
};

static void check(size_t operands)
{
    (void)operands;
    check_grouping();
    check_weights(&fuse);
    fuse.has_reference = fuse.reference != NO_REFERENCE;
    if (fuse.focus && (fuse.exponents || fuse.deghost))
        usage_error("--focus takes no %s", fuse.deghost ? "--deghost" : "exponents");
    if (!fuse.focus && (fuse.pick == PYR_PICK_DEPTH || depth_map_path))
        usage_error("%s needs --focus", depth_map_path ? "--depth-map" : "--pick");
    if (fuse.has_reference && !fuse.align && !fuse.deghost)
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

static bool run(const struct task *task)
{
    const pyr_image *depth_map = NULL;
    struct pyr_fuse chosen = fuse;
    chosen.range = fuse.focus ? fuse.range : range_for(task);
    chosen.depth_map = depth_map_path ? &depth_map : NULL;
    const pyr_frames *frames = read_frames(task);
    chosen.outcomes = result_outcomes();
    result_kind(pyr_frame_count(frames) == 1 ? "single" : fuse.focus ? "focus" : "bracket");
    const pyr_image *fused = pyr_fuse_frames(frames, &chosen);
    return (!depth_map_path || pyr_write(depth_map, depth_map_path, NULL)) &&
           write_image(task, fused);
}

int main(int argc, char **argv)
{
    static const struct option_spec *const tables[] = {
        options,        weight_options, hugin_options, scheme_options, linear_options,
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
