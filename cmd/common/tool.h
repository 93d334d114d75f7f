/* A tool is a table of options and one function. This does all the rest. */
#ifndef CMD_TOOL_H
#define CMD_TOOL_H

#include "pyr.h"
#include "values.h"

enum exit_status { EXIT_DONE, EXIT_DATA, EXIT_USAGE };

/* A table ends with a zeroed entry. Parsing, --help and completion are all made from it. */
struct option_spec {
    char letter; /* or 0 */
    const char *name;
    const char *value;             /* its name in --help; NULL for a flag or a choice */
    const struct value_type *type; /* NULL for a flag, which sets a bool */
    void *target;
    const char *help;
};

/* One run of a tool: the whole command, or one file of a batch. */
struct task {
    pyr_job *job;
    const char *const *inputs; /* there is at least one; "-" is standard input */
    size_t count;
    const char *output;        /* NULL for standard output */
    struct pyr_output writing; /* how write_image writes it */
};

/* How a batch ends an output's name. */
struct suffix {
    const char *extension; /* with its dot; NULL keeps the input's */
    bool numbered;         /* one file a level: "-%d" comes before the extension */
    bool appended;         /* it follows the input's extension, and does not replace it */
};

struct tool {
    const char *name;
    const char *usage; /* operands; further forms follow on lines of their own */
    const char *summary;
    const char *examples;
    const struct option_spec *const *options; /* tables; NULL ends them */
    size_t most_inputs;                       /* outside a batch */
    bool flattens;                            /* see `flatten` in struct pyr_output */

    /* Optional. Before any file is opened: calls usage_error if options do not fit together. */
    void (*check)(size_t operands);
    /* Returns whether it worked. If not, the job says why. */
    bool (*run)(const struct task *task);
    /*
     * Optional, for batches. Chooses an output's suffix, given the extension that -f implies (or
     * NULL) and whether the input is a .pyr file.
     */
    struct suffix (*suffix)(const char *of_format, bool from_stream);
};

enum { MOST_OPTION_INPUTS = 512 };

/* What the tables below set. A tool lists those that it takes; every tool has general_options. */
struct shared_options {
    const char *output;
    struct pyr_output writing;
    bool linear;
    struct pyr_scheme scheme;
    const char *output_dir, *files0_from;
    bool recursive, skip_existing;
    struct pyr_settings settings;
    bool progress, quiet, help, version;
    const char *option_inputs[MOST_OPTION_INPUTS]; /* all that input_value has parsed */
    size_t option_input_count;
};

extern struct shared_options shared;

extern const struct option_spec scheme_options[];  /* -n -s -a -b --factor --sigma --pad */
extern const struct option_spec linear_options[];  /* --linear */
extern const struct option_spec output_options[];  /* -o */
extern const struct option_spec image_options[];   /* -f -d -q --strip */
extern const struct option_spec stream_options[];  /* --progressive */
extern const struct option_spec batch_options[];   /* -O -r --files0-from --skip-existing */
extern const struct option_spec general_options[]; /* -j --memory ... -h -V */
extern const struct value_type border_value;
extern const struct value_type input_value; /* const char *: a file that an option reads */

int tool_main(const struct tool *tool, int argc, char **argv);

/* Prints "tool: message" and exits with EXIT_USAGE. */
_Noreturn __attribute__((format(printf, 1, 2))) void usage_error(const char *format, ...);

/* pyr_read and pyr_write, as the shared options ask. */
const pyr_image *read_image(const struct task *task, const char *path);
const pyr_image *read_picture(const struct task *task, const char *path); /* collapses it */
const pyr_image *in_chosen_light(const pyr_image *image);
bool write_image(const struct task *task, const pyr_image *image);

/* Suffix rules for a tool that makes a picture (the default), a pyramid, or what it is given. */
struct suffix picture_suffix(const char *of_format, bool from_stream);
struct suffix pyramid_suffix(const char *of_format, bool from_stream);
struct suffix same_suffix(const char *of_format, bool from_stream);

#endif
