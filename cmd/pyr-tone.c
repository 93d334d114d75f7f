#include "common/tool.h"

static struct pyr_tone tone;
static const char *mask;

static bool parse_detail(const struct value_type *type, const char *text, void *target)
{
    tone.has_detail = true;
    return parse_real(type, text, target);
}

static bool parse_saturation(const struct value_type *type, const char *text, void *target)
{
    tone.has_saturation = true;
    return parse_real(type, text, target);
}

static const struct value_type saturation_value = {
    .takes = "a number from 0 to 10", .parse = parse_saturation, .most = PYR_MAX_DETAIL};
static const struct value_type stops_value =
    REAL(-PYR_MAX_STOPS, PYR_MAX_STOPS, "stops from -20 to 20");
static const struct value_type detail_value = {
    .takes = "a number from -1 to 10", .parse = parse_detail, .least = -1, .most = PYR_MAX_DETAIL};
static const struct value_type contrast_value =
    REAL(ABOVE_ZERO, PYR_MAX_DETAIL, "a number above 0, up to 10");
static const struct value_type threshold_value = REAL(0.01, 1, "a number from 0.01 to 1");

static const struct option_spec options[] = {
    {0, "detail", "D", &detail_value, &tone.detail, "above 0 adds clarity; -1 smooths"},
    {0, "contrast", "B", &contrast_value, &tone.contrast,
     "below 1 lifts shadows and holds highlights"},
    {0, "exposure", "STOPS", &stops_value, &tone.exposure, "brighten; or, below 0, darken"},
    {0, "saturation", "S", &saturation_value, &tone.saturation,
     "multiply the colour; 0 gives grey"},
    {0, "sigma", "S", &threshold_value, &tone.sigma,
     "contrast above this is an edge, not detail (0.15)"},
    {'n', "levels", "N", &levels_value, &tone.levels,
     "pyramid levels; fewer change only finer detail"},
    {'b', "border", NULL, &border_value, &tone.border,
     "past the edge (mirror; wrap-x for a full turn)"},
    {0, "mask", "FILE", &input_value, &mask, "change the picture only where this mask is white"},
    {0},
};

static const pyr_image *transform(const struct task *task, const pyr_image *image)
{
    return pyr_tone(as_picture(image), option_image(task, mask), &tone);
}

int main(int argc, char **argv)
{
    static const struct option_spec *const tables[] = {options, output_options, image_options,
                                                       batch_options, NULL};
    static const struct tool tool = {
        .name = "pyr-tone",
        .usage = "[FILE]",
        .summary = "Add clarity, lift shadows, or tone-map a radiance map, without halos.",
        .examples = "pyr-tone photo.jpg -o lifted.jpg\n"
                    "pyr-tone --detail 0.6 photo.jpg -o clear.jpg\n"
                    "pyr-tone --contrast 0.6 -O open/ photos/",
        .options = tables,
        .most_inputs = 1,
        .transform = transform,
    };
    return tool_main(&tool, argc, argv);
}
