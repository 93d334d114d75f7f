#include <stdint.h>
#include <stdlib.h>

#include "common/report.h"
#include "common/text.h"
#include "common/tool.h"

static struct tool tool;
static bool json, stored;

static const struct option_spec options[] = {
    {0, "stored", NULL, NULL, &stored, "list the frames and levels in files, without decoding"},
    {0, "json", NULL, NULL, &json, "print JSON, not tab-separated lines"},
    {0},
};

static void check(size_t operands)
{
    (void)operands;
    tool.most_inputs = stored ? SIZE_MAX : 1;
    shared.writes_text = true;
}

static void print_image(FILE *text, const char *path, const struct pyr_stored *image, bool is_first)
{
    static const char *const depths[] = {
        [PYR_DEPTH_8] = "8", [PYR_DEPTH_16] = "16", [PYR_DEPTH_FLOAT] = "float"};
    struct pyr_format_info format = {.name = ""};
    (void)pyr_format_info(image->format, &format);
    if (json)
        put_json_text(text, is_first ? "\n  {\"file\": " : ",\n  {\"file\": ", path);
    else
        put_field(text, path);
    (void)fprintf(text,
                  json ? ", \"frame\": %zu, \"level\": %.4g, \"format\": \"%s\", \"width\": %zu, "
                         "\"height\": %zu, \"channels\": %zu, \"depth\": \"%s\"}"
                       : "\t%zu\t%.4g\t%s\t%zu\t%zu\t%zu\t%s\n",
                  image->frame, image->level, format.name, image->width, image->height,
                  image->channels, depths[image->depth]);
}

/* Each file has a job of its own, so that a bad one does not hide the rest. */
static bool print_file(FILE *text, const char *path, size_t *printed)
{
    struct pyr_settings settings = shared.settings;
    settings.max_pixels = SIZE_MAX;
    pyr_job *job = pyr_begin(&settings);
    size_t count = 0;
    const struct pyr_stored *images = pyr_list_stored(job, path, &count);
    for (size_t i = 0; i < count; i++)
        print_image(text, path, &images[i], !(*printed)++);
    if (!images)
        say_with_options(report, pyr_message(job));
    pyr_end(job);
    return count;
}

static bool list_stored(const struct task *task)
{
    char *lines = NULL;
    size_t size = 0, printed = 0;
    bool all_read = true;
    FILE *text = must_have(open_memstream(&lines, &size));
    (void)fputs(json ? "[" : "# file\tframe\tlevel\tformat\twidth\theight\tchannels\tdepth\n",
                text);
    for (size_t i = 0; i < task->count; i++)
        all_read &= print_file(text, task->inputs[i], &printed);
    (void)fputs(json ? "\n]\n" : "", text);
    const bool whole = !ferror(text) && !fclose(text);
    const bool written =
        printed && pyr_write_text(task->job, must_have(whole ? lines : NULL), task->output);
    free(lines);
    return written && all_read;
}

static bool run(const struct task *task)
{
    return stored ? list_stored(task)
                  : pyr_write_info(pyr_read(task->job, task->inputs[0]), task->output, json);
}

static struct suffix suffix(const char *of_format, bool from_stream)
{
    (void)of_format, (void)from_stream;
    return (struct suffix){.extension = json ? ".json" : ".tsv"};
}

int main(int argc, char **argv)
{
    static const struct option_spec *const tables[] = {options, output_options, batch_options,
                                                       NULL};
    tool = (struct tool){
        .name = "pyr-info",
        .usage = "[FILE]\n--stored FILE...",
        .summary = "Print the size, blur and statistics of each level of a pyramid.",
        .examples = "pyr-lap photo.jpg | pyr-info\n"
                    "pyr-info --json photo.jpg\n"
                    "pyr-info --stored photos/*.jpg",
        .options = tables,
        .check = check,
        .run = run,
        .suffix = suffix,
    };
    return tool_main(&tool, argc, argv);
}
