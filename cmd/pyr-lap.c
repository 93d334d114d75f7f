#include "common/tool.h"

static bool run(const struct task *task)
{
    return write_image(task, pyr_laplacian(read_image(task, task->inputs[0]), &shared.scheme));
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
        .run = run,
        .suffix = pyramid_suffix,
    };
    return tool_main(&tool, argc, argv);
}
