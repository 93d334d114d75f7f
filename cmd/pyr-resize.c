#include "common/tool.h"

static struct pyr_resize resize;
static struct box size, fit;

static const char *const filters[] = {
    [PYR_FILTER_GAUSS] = "gauss", [PYR_FILTER_LANCZOS] = "lanczos", [PYR_FILTER_NONE] = "none"};
static const struct value_type filter_value = CHOICE(filters);
static const struct value_type factor_value = {
    .takes = "a number above 0 and up to 1048576, such as 0.25, 1/30 or 25%",
    .parse = parse_ratio,
    .least = ABOVE_ZERO,
    .most = PYR_MAX_SIDE};

static const struct option_spec options[] = {
    {0, "factor", "F", &factor_value, &resize.factor, "multiply each side by F: 0.25, 1/30, 25%"},
    {0, "size", "WxH", &size_value, &size, "this size; Wx or xH keeps the aspect"},
    {0, "fit", "WxH", &size_value, &fit, "shrink into this box; never enlarge"},
    {0, "filter", NULL, &filter_value, &resize.filter, "soft, sharp or aliased (gauss)"},
    {0, "sigma", "S", &sigma_value, &resize.sigma, "gauss: the blur before shrinking (1.6 / F)"},
    {'b', "border", NULL, &border_value, &resize.border, "what lies outside (mirror)"},
    {0},
};

static void check(size_t operands)
{
    (void)operands;
    if ((resize.factor > 0) + (size.width || size.height) + (fit.width || fit.height) != 1)
        usage_error("give one of --factor F, --size WxH and --fit WxH");
    if (resize.sigma > 0 && resize.filter != PYR_FILTER_GAUSS)
        usage_error("--sigma goes only with --filter gauss");
}

static bool run(const struct task *task)
{
    struct pyr_resize chosen = resize;
    chosen.fit = fit.width || fit.height;
    chosen.width = chosen.fit ? fit.width : size.width;
    chosen.height = chosen.fit ? fit.height : size.height;
    return write_image(task, pyr_resize(read_picture(task, task->inputs[0]), &chosen));
}

int main(int argc, char **argv)
{
    static const struct option_spec *const tables[] = {
        options, linear_options, output_options, image_options, batch_options, NULL};
    static const struct tool tool = {
        .name = "pyr-resize",
        .usage = "--factor F|--size WxH|--fit WxH [FILE]",
        .summary = "Shrink or enlarge a picture.",
        .examples = "pyr-resize --factor 1/4 photo.jpg -o quarter.png\n"
                    "pyr-resize --fit 1600x1600 --filter lanczos -O web/ photos/",
        .options = tables,
        .most_inputs = 1,
        .check = check,
        .run = run,
    };
    return tool_main(&tool, argc, argv);
}
