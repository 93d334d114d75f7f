#include <stdint.h>

#include "common/frames.h"
#include "common/result.h"

static struct pyr_align align = {.reference = SIZE_MAX};
static bool matrices;

static const struct option_spec options[] = {
    {0, "reference", "N", &frame_value, &align.reference,
     "align to frame N, from 0 (best exposed, or middle)"},
    {0, "model", NULL, &motion_value, &align.model, "how frames may have moved (auto)"},
    {0, "local", NULL, NULL, &align.local, "also bend them, to follow parallax and slow movement"},
    {0, "no-crop", NULL, NULL, &align.no_crop,
     "keep the full size; uncovered areas are transparent"},
    {0, "skip-bad", NULL, NULL, &align.skip_bad, "leave out frames that cannot be aligned"},
    {0, "matrices", NULL, NULL, &matrices, "only print each frame's matrix, score and name"},
    {0},
};

static void check(size_t operands)
{
    (void)operands;
    if (matrices && shared.output_dir)
        usage_error("--matrices prints one table; give -o FILE, not -O");
    if (matrices && align.local)
        usage_error("--local bends the frames, which no matrix can say");
    shared.writes_text = matrices;
    align.has_reference = align.reference != SIZE_MAX;
    align.no_crop = align.no_crop || matrices; /* then the frames need share no part */
}

static bool run(const struct task *task)
{
    const pyr_frames *frames = read_frames(task);
    align.outcomes = result_outcomes();
    const pyr_frames *aligned = pyr_align(frames, &align);
    return matrices ? pyr_write_alignment(aligned, task->output)
                    : write_frames(task, frames, aligned);
}

int main(int argc, char **argv)
{
    static const struct option_spec *const tables[] = {options, output_options, image_options,
                                                       batch_options, NULL};
    static const struct tool tool = {
        .name = "pyr-align",
        .usage = "FILE|FOLDER...",
        .summary = "Align frames of one scene: a hand-held bracket, a focus stack or a burst.",
        .examples = "pyr-align -O aligned/ dark.jpg normal.jpg bright.jpg\n"
                    "pyr-align stack/ | pyr-fuse --focus -o sharp.png",
        .options = tables,
        .kind = "alignment",
        .most_inputs = SIZE_MAX,
        .check = check,
        .run = run,
        .one_task = true,
    };
    return tool_main(&tool, argc, argv);
}
