#include <stdint.h>

#include "common/frames.h"
#include "common/tool.h"

static struct pyr_fuse fuse = {.contrast = 1, .saturation = 1, .exposedness = 1};

static const struct value_type exponent_value = REAL(0, 10, "a number from 0 to 10");

static const struct option_spec options[] = {
    {0, "focus", NULL, NULL, &fuse.focus, "stack focus, not exposures"},
    {0, "contrast", "P", &exponent_value, &fuse.contrast, "exponent of local contrast (1)"},
    {0, "saturation", "P", &exponent_value, &fuse.saturation, "exponent of saturation (1)"},
    {0, "exposedness", "P", &exponent_value, &fuse.exposedness,
     "exponent of closeness to mid-grey (1)"},
    {0},
};

static bool run(const struct task *task)
{
    struct pyr_fuse chosen = fuse;
    chosen.scheme = shared.scheme;
    chosen.linear = shared.linear;
    chosen.exponents = fuse.contrast != 1 || fuse.saturation != 1 || fuse.exposedness != 1;
    return write_image(task, pyr_fuse_frames(read_frames(task), &chosen));
}

int main(int argc, char **argv)
{
    static const struct option_spec *const tables[] = {
        options, scheme_options, linear_options, output_options, image_options, NULL};
    static const struct tool tool = {
        .name = "pyr-fuse",
        .usage = "FILE|FOLDER...",
        .summary = "Fuse aligned frames: the best exposed, or the sharpest, of each part.",
        .examples = "pyr-fuse dark.jpg normal.jpg bright.jpg -o fused.jpg\n"
                    "pyr-fuse --focus stack/ -o sharp.png",
        .options = tables,
        .most_inputs = SIZE_MAX,
        .run = run,
    };
    return tool_main(&tool, argc, argv);
}
