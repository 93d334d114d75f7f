#include <math.h>
#include <stdint.h>

#include "common/tool.h"

static size_t level;
static bool partial, steps;

static const struct value_type level_value = WHOLE(0, INFINITY, "a whole number from 0 up");

static const struct option_spec options[] = {
    {'l', "level", "K", &level_value, &level, "write the smaller picture of level K (0)"},
    {0, "partial", NULL, NULL, &partial, "accept a progressive stream that is cut short"},
    {0, "steps", NULL, NULL, &steps, "write ever sharper pictures, to -o step-%d.png"},
    {'n', "levels", "N", &levels_value, &shared.scheme.levels, NULL}, /* check refuses it */
    {0},
};

static void check(size_t operands)
{
    if (partial && operands > 1 && !shared.output_dir)
        usage_error("--partial takes one stream");
    if (steps && shared.region.width)
        usage_error("--steps and --region do not go together");
    if (shared.scheme.levels)
        usage_error("the input says how many levels there are; use --level K to stop early");
    shared.settings.reads_parts = true;
}

/* A plain picture is reduced in the default scheme, unless the options name another. */
static const pyr_image *in_given_scheme(const pyr_image *image)
{
    struct pyr_scheme s = shared.scheme;
    struct pyr_shape shape;
    const bool is_given =
        s.method || s.border || s.pad || s.center_weight > 0 || s.factor > 0 || s.sigma > 0;
    s.levels = level < PYR_MAX_LEVELS ? level + 1 : PYR_MAX_LEVELS;
    return level && is_given && pyr_shape(image, 0, &shape) && shape.kind == PYR_PICTURE
               ? pyr_gaussian(image, &s)
               : image;
}

static const pyr_image *transform(const struct task *task, const pyr_image *image)
{
    (void)task;
    image = in_chosen_light(image);
    return steps ? pyr_steps(image, level)
                 : pyr_region(in_given_scheme(image), level, &shared.region);
}

static bool run(const struct task *task)
{
    const struct pyr_levels assumed = {.scheme = shared.scheme, .linear = shared.linear};
    if (!partial && task->count == 1)
        return transform_frames(task, &assumed);
    const pyr_image *pyramid =
        partial ? pyr_read_partial(task->job, task->inputs[0])
                : pyr_read_levels(task->job, task->inputs, task->count, &assumed);
    return write_image(task, transform(task, pyramid));
}

static struct suffix suffix(const char *of_format, bool from_stream)
{
    if (steps)
        return of_format ? pyramid_suffix(of_format, from_stream)
                         : (struct suffix){.extension = ".png", .numbered = true};
    return picture_suffix(of_format, from_stream);
}

int main(int argc, char **argv)
{
    static const struct option_spec *const tables[] = {
        options,        region_options, scheme_options, linear_options,
        output_options, image_options,  batch_options,  NULL};
    static const struct tool tool = {
        .name = "pyr-collapse",
        .usage = "[FILE]\nLEVEL-FILE...",
        .summary = "Turn a pyramid back into a picture, take a level or a part of a picture,\n"
                   "or convert it to another format.",
        .examples = "pyr-lap photo.jpg | pyr-collapse -o same.png\n"
                    "pyr-lap -n 4 photo.jpg -o band-%d.png && pyr-collapse band-*.png -o same.png\n"
                    "pyr-collapse --level 1 --region 200x100+40+60 photo.jpg -o part.png",
        .options = tables,
        .most_inputs = SIZE_MAX,
        .check = check,
        .transform = transform,
        .run = run,
        .suffix = suffix,
    };
    return tool_main(&tool, argc, argv);
}
