#include "common/tool.h"

static double scale;

static const struct option_spec options[] = {
    {0, "scale", "auto|FACTOR", &scale_value, &scale,
     "multiply bands and gradients by this (auto)"},
    {0},
};

static const pyr_image *transform(const struct task *task, const pyr_image *image)
{
    (void)task;
    return pyr_sheet(in_chosen_light(image), scale);
}

int main(int argc, char **argv)
{
    static const struct option_spec *const tables[] = {
        options, linear_options, output_options, image_options, batch_options, NULL};
    static const struct tool tool = {
        .name = "pyr-view",
        .usage = "[FILE]",
        .summary = "Lay all levels of a pyramid out on one sheet.",
        .examples = "pyr-lap photo.jpg | pyr-view -o bands.png\n"
                    "pyr-gauss photo.jpg | pyr-grad | pyr-view --scale 4 -o edges.png",
        .options = tables,
        .most_inputs = 1,
        .transform = transform,
    };
    return tool_main(&tool, argc, argv);
}
