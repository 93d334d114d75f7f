#include "common/tool.h"

static const pyr_image *transform(const struct task *task, const pyr_image *image)
{
    (void)task;
    return pyr_gaussian(as_picture(image), &shared.scheme);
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
        .name = "pyr-gauss",
        .usage = "[FILE]",
        .summary = "Build a Gaussian pyramid: ever smaller and softer copies of a picture.",
        .examples = "pyr-gauss photo.jpg -o level-%d.png\n"
                    "pyr-gauss --factor 0.8 photo.jpg | pyr-view -o sheet.png",
        .options = tables,
        .most_inputs = 1,
        .transform = transform,
        .suffix = pyramid_suffix,
    };
    return tool_main(&tool, argc, argv);
}
