#include <string.h>
#include <strings.h>

#include "common/report.h"
#include "common/tool.h"

enum form { COLOURS, FLOATS, MIDDLEBURY, QUIVER, WARP };

static struct pyr_flow flow;
static bool quiver, warp;

static const struct value_type level_value = WHOLE(0, 30, "a level's number, from 0");

static const struct option_spec options[] = {
    {0, "quiver", NULL, NULL, &quiver, "draw the motion as arrows over A"},
    {0, "warp", NULL, NULL, &warp, "write B as warped onto A"},
    {'l', "level", "K", &level_value, &flow.level, "stop at this level, which is faster (0)"},
    {0},
};

static bool names_flo(const char *path)
{
    const char *extension = path ? strrchr(path, '.') : NULL;
    return extension && !strcasecmp(extension, ".flo");
}

static enum form form_of(const char *path, const struct pyr_output *writing)
{
    if (quiver || warp)
        return quiver ? QUIVER : WARP;
    if (names_flo(path) && !writing->format)
        return MIDDLEBURY;
    const enum pyr_format format =
        writing->format || !path ? writing->format : pyr_format_of_name(path);
    const bool floats = writing->depth ? writing->depth == PYR_DEPTH_FLOAT
                                       : format == PYR_TIFF || format == PYR_PFM;
    return floats ? FLOATS : COLOURS;
}

static void check(size_t operands)
{
    if (operands != 2)
        usage_error("give two pictures, A and B");
    if (quiver && warp)
        usage_error("give --quiver or --warp, not both");
    const enum form form = form_of(shared.output, &shared.writing);
    if (names_flo(shared.output) && form != MIDDLEBURY)
        usage_error("a .flo file holds the motion, and no picture");
    if (form == FLOATS && shared.writing.srgb)
        usage_error("--srgb is for pictures, and floats hold the motion");
    shared.writes_text = form == MIDDLEBURY;
    flow.no_confidence = form != FLOATS;
}

static bool run(const struct task *task)
{
    const enum form form = form_of(task->output, &task->writing);
    const pyr_frames *frames = pyr_read_frames(task->job, task->inputs, task->count);
    if (pyr_frame_count(frames) > 2) {
        report("there are %zu frames, and a flow is between two", pyr_frame_count(frames));
        return false;
    }
    const pyr_image *found = pyr_flow(pyr_frame(frames, 0), pyr_frame(frames, 1), &flow);
    if (form == MIDDLEBURY)
        return pyr_write_flo(found, task->output);
    return write_image(task, form == FLOATS   ? found
                             : form == QUIVER ? pyr_flow_quiver(pyr_frame(frames, 0), found)
                             : form == WARP   ? pyr_flow_warp(pyr_frame(frames, 1), found)
                                              : pyr_flow_colours(found));
}

int main(int argc, char **argv)
{
    static const struct option_spec *const tables[] = {options, output_options, image_options,
                                                       NULL};
    static const struct tool tool = {
        .name = "pyr-flow",
        .usage = "A B",
        .summary = "Find where each pixel of picture A has moved to in picture B.",
        .examples = "pyr-flow a.png b.png -o motion.flo\n"
                    "pyr-flow --quiver a.png b.png -o arrows.png",
        .options = tables,
        .most_inputs = 2,
        .check = check,
        .run = run,
    };
    return tool_main(&tool, argc, argv);
}
