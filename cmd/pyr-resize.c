#include "common/tool.h"

enum { UNCHOSEN = PYR_FILTER_NONE + 1 };

static struct pyr_resize resize;
static struct box size, fit, fill;
static unsigned filter = UNCHOSEN;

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
    {0, "size", "WxH", &size_value, &size, "make this size; Wx or xH keeps the aspect ratio"},
    {0, "fit", "N|WxH", &fit_value, &fit, "shrink to fit within this size; never enlarge"},
    {0, "fill", "N|WxH", &fill_value, &fill, "make exactly this size, cropping what is left over"},
    {0, "filter", NULL, &filter_value, &filter, "soft, sharp or aliased (lanczos)"},
    {0, "sigma", "S", &sigma_value, &resize.sigma, "gauss: the blur before shrinking (1.6 / F)"},
    {'b', "border", NULL, &border_value, &resize.border,
     "how to extend the picture past its edge (mirror)"},
    {0},
};

static bool is_given(struct box box)
{
    return box.width || box.height;
}

static void check(size_t operands)
{
    (void)operands;
    if ((resize.factor > 0) + is_given(size) + is_given(fit) + is_given(fill) != 1)
        usage_error("give one of --factor F, --size WxH, --fit WxH and --fill WxH");
    resize.filter = filter != UNCHOSEN ? (enum pyr_filter)filter
                    : resize.sigma > 0 ? PYR_FILTER_GAUSS
                                       : PYR_FILTER_LANCZOS;
    if (resize.sigma > 0 && resize.filter != PYR_FILTER_GAUSS)
        usage_error("--sigma goes only with --filter gauss");
    shared.settings.reads_parts = true;
}

static const pyr_image *transform(const struct task *task, const pyr_image *image)
{
    (void)task;
    struct pyr_resize chosen = resize;
    chosen.region = shared.region;
    chosen.fit = is_given(fit);
    chosen.fill = is_given(fill);
    const struct box box = chosen.fit ? fit : chosen.fill ? fill : size;
    chosen.width = box.width;
    chosen.height = box.height;
    return pyr_resize(as_picture(image), &chosen);
}

/* --fit and --fill make copies for other people, unless the result takes the original's place. */
static bool run(const struct task *task)
{
    struct task own = *task;
    if (!shared.strip_given && (is_given(fit) || is_given(fill)))
        own.writing.strip_private = !task->replaced;
    return transform_frames(&own, NULL);
}

int main(int argc, char **argv)
{
    static const struct option_spec *const tables[] = {
        options, region_options, linear_options, output_options, image_options, batch_options,
        NULL};
    static const struct tool tool = {
        .name = "pyr-resize",
        .usage = "--factor F|--size WxH|--fit WxH|--fill WxH [FILE]",
        .summary = "Shrink or enlarge a picture, and keep it sharp.\n"
                   "--fit and --fill imply --strip=private, unless they replace their input.",
        .examples = "pyr-resize --factor 1/4 photo.jpg -o quarter.png\n"
                    "pyr-resize --fit 1600 --srgb -O web/ photos/\n"
                    "pyr-resize --fill 200x200 photo.jpg -o square.jpg",
        .options = tables,
        .most_inputs = 1,
        .check = check,
        .transform = transform,
        .run = run,
    };
    return tool_main(&tool, argc, argv);
}
