#include "common/tool.h"

static bool json;

static const struct option_spec options[] = {
    {0, "json", NULL, NULL, &json, "print JSON, not tab-separated lines"},
    {0},
};

static void check(size_t operands)
{
    (void)operands;
    shared.writes_text = true;
}

static bool run(const struct task *task)
{
    return pyr_write_info(pyr_read(task->job, task->inputs[0]), task->output, json);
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
    static const struct tool tool = {
        .name = "pyr-info",
        .usage = "[FILE]",
        .summary = "Print the size, blur and statistics of each level of a pyramid.",
        .examples = "pyr-lap photo.jpg | pyr-info\n"
                    "pyr-info --json photo.jpg",
        .options = tables,
        .most_inputs = 1,
        .check = check,
        .run = run,
        .suffix = suffix,
    };
    return tool_main(&tool, argc, argv);
}
