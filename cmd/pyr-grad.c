#include <math.h>

#include "common/tool.h"

enum mode { UNSET, MAGNITUDE, X, Y, ANGLE, QUIVER };

static enum mode mode;
static struct pyr_gradient gradient = {.direction = NAN};
static struct pyr_quiver quiver;
static struct pyr_region crop;

static const char *const modes[] = {
    [MAGNITUDE] = "magnitude", [X] = "x", [Y] = "y", [ANGLE] = "angle", [QUIVER] = "quiver"};
static const struct value_type mode_value = CHOICE(modes);
static const struct value_type degrees_value = REAL(-1e6, 1e6, "an angle in degrees");
static const struct value_type side_value =
    WHOLE(1, PYR_MAX_SIDE, "a whole number from 1 to 1048576");

static const struct option_spec options[] = {
    {'m', "mode", NULL, &mode_value, &mode, "what to compute (magnitude)"},
    {0, "direction", "DEG", &degrees_value, &gradient.direction,
     "the slope at this angle, clockwise from the right"},
    {0, "sigma", "S", &sigma_value, &gradient.sigma,
     "blur in pixels; more finds broader edges (1)"},
    {0, "per-channel", NULL, NULL, &gradient.per_channel,
     "work on each colour, not on the brightness"},
    {0, "scale", "auto|FACTOR", &scale_value, &shared.writing.scale,
     "multiply viewable output and arrows by this (auto)"},
    {0, "step", "N", &side_value, &quiver.step, "quiver: pixels between arrows"},
    {0, "zoom", "N", &side_value, &quiver.zoom, "quiver: enlarge the picture N times"},
    {0, "crop", "WxH+X+Y", &region_value, &crop, "quiver: show only this part"},
    {0},
};

static void check(size_t operands)
{
    (void)operands;
    if (mode && !isnan(gradient.direction))
        usage_error("give --mode or --direction, not both");
    if (mode != QUIVER && (quiver.step || quiver.zoom || crop.width))
        usage_error("--step, --zoom and --crop go only with --mode quiver");
    if (mode == QUIVER && gradient.per_channel)
        usage_error("--mode quiver shows the luma, and takes no --per-channel");
}

static const pyr_image *draw_arrows(const pyr_image *image)
{
    const struct pyr_quiver chosen = {
        gradient.sigma, quiver.step, quiver.zoom, crop.x,
        crop.y,         crop.width,  crop.height, shared.writing.scale};
    return pyr_quiver(image, &chosen);
}

static const pyr_image *differentiate(const pyr_image *image)
{
    struct pyr_gradient chosen = gradient;
    const bool has_direction = !isnan(gradient.direction);
    if (!has_direction)
        chosen.direction = mode == Y ? 90 : 0;
    const enum pyr_kind kind = has_direction || mode == X || mode == Y ? PYR_DERIVATIVE
                               : mode == ANGLE                         ? PYR_ANGLE
                                                                       : PYR_MAGNITUDE;
    return pyr_gradient(image, kind, &chosen);
}

static const pyr_image *transform(const struct task *task, const pyr_image *image)
{
    (void)task;
    return (mode == QUIVER ? draw_arrows : differentiate)(in_chosen_light(image));
}

static bool is_pyramid(const struct pyr_shape *shape)
{
    return shape->levels > 1;
}

int main(int argc, char **argv)
{
    static const struct option_spec *const tables[] = {
        options, linear_options, stream_options, output_options, image_options, batch_options,
        NULL};
    static const struct tool tool = {
        .name = "pyr-grad",
        .usage = "[FILE]",
        .summary = "Find edges: take the gradient of a picture, or of each level of a pyramid.",
        .examples = "pyr-grad --sigma 2 photo.jpg -o edges.png\n"
                    "pyr-grad -m quiver photo.jpg -o arrows.png\n"
                    "pyr-gauss photo.jpg | pyr-grad -o edges-%d.png",
        .options = tables,
        .most_inputs = 1,
        .check = check,
        .transform = transform,
        .suffix = same_suffix,
        .is_pyramid = is_pyramid,
    };
    return tool_main(&tool, argc, argv);
}
