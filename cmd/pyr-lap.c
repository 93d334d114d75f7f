#include "common/tool.h"

static const pyr_image *transform(const struct task *task, const pyr_image *image)
{
    (void)task;
    return pyr_laplacian(in_chosen_light(image), &shared.scheme);
}

int main(int argc, char **argv)
{
    static const struct option_spec *const tables[] = {scheme_options,
                                                       linear_options,
                                                       stream_options,
                                                       output_options,
                                                       image_options,
                                                       batch_options,
                                                       NULL};
    static const struct tool tool = {
        .name = "pyr-lap",
        .usage = "[FILE]",
        .summary = "Build a Laplacian pyramid: a picture split into bands of detail.",
        .examples = "pyr-lap photo.jpg | pyr-collapse -o same.png\n"
                    "pyr-lap photo.jpg | pyr-view -o bands.png\n"
                    "pyr-lap -n 4 photo.jpg -o band-%d.png",
        .options = tables,
        .most_inputs = 1,
        .transform = transform,
        .suffix = pyramid_suffix,
    };
    return tool_main(&tool, argc, argv);
}
