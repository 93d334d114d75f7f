/* A tool is a table of options and one function. This does all the rest. */
#ifndef CMD_TOOL_H
#define CMD_TOOL_H

#include "common/options/values.h"
#include "pyr.h"

enum exit_status { EXIT_DONE, EXIT_DATA, EXIT_USAGE };

/*
 * A table ends with a zeroed entry. Parsing, --help and completion are all made from it. An option
 * replaces one of the same name in a later table, and takes the letter from one that shares it.
 * If `value` starts with "[=", the value is optional, and its parser gets "" for none.
 */
struct option_spec {
    char letter; /* or 0 */
    const char *name;
    const char *value;             /* its name in --help; NULL for a flag or a choice */
    const struct value_type *type; /* NULL for a flag, which sets a bool */
    void *target;
    const char *help; /* NULL hides it from --help */
};

/* One run of a tool: the whole command, or one file or group of a batch. */
struct task {
    pyr_job *job;
    const char *const *inputs; /* there is at least one; "-" is standard input */
    size_t count;
    const char *output;        /* NULL for standard output */
    const char *replaced;      /* the operand whose only copy the output replaces; or NULL */
    struct pyr_output writing; /* how write_image writes it */

    /* Private to cmd/common. */
    const struct tool *tool;
    const struct files *files;                /* with -O and `one_task`: the inputs */
    const struct output_name *pyramid_output; /* replaces `output` if a pipe brings a pyramid */
    bool reports;                             /* it writes --report's file itself */
    const pyr_image *const *kept;             /* for each option input: its image, if it is piped */
};

/* How a batch ends an output's name. */
struct suffix {
    const char *extension; /* with its dot; NULL keeps the input's */
    bool numbered;         /* one file a level: "-%d" comes before the extension */
    bool appended;         /* it follows the input's extension, and does not replace it */
};

#define NO_TASK ((size_t)-1)

struct tool {
    const char *name;
    const char *usage; /* operands; further forms follow on lines of their own */
    const char *summary;
    const char *examples;
    const struct option_spec *const *options; /* tables; NULL ends them */
    const char *kind;                         /* of a result that combines frames, for --report */
    size_t most_inputs;                       /* outside a batch */
    bool flattens;                            /* see `flatten` in struct pyr_output */

    /* Optional. Before any file is opened: calls usage_error if options do not fit together. */
    void (*check)(size_t operands);
    /* For a tool that makes an image from an image: it is called for each frame of the input. */
    const pyr_image *(*transform)(const struct task *task, const pyr_image *image);
    /* For any other. Returns whether it worked. If not, the job says why. */
    bool (*run)(const struct task *task);
    /*
     * Optional, for batches. Chooses an output's suffix, given the extension that -f implies (or
     * NULL) and whether the input is a .pyr file.
     */
    struct suffix (*suffix)(const char *of_format, bool from_stream);
    /* Optional, for batches. An input of such a shape is named as a .pyr file would be. */
    bool (*is_pyramid)(const struct pyr_shape *shape);
    /*
     * Optional, for batches. Sorts some files, from the first on, into tasks, and returns how many
     * it has sorted. For each, `firsts` gets the number of the file that its task is named after,
     * which is the task's first; or NO_TASK. The files are what is left of one folder, or of a run
     * of named files. Returns 0, after reporting why, to leave them all out and fail the batch.
     */
    size_t (*group)(const char *const *paths, size_t count, size_t *firsts);
    bool one_task; /* with -O too, all inputs form one task; see write_frames in frames.h */
};

enum { MOST_OPTION_INPUTS = 512, MOST_OPTION_OUTPUTS = 8 };

enum output_kind { OUTPUT_RESULT, OUTPUT_PICTURE, OUTPUT_SERIES, OUTPUT_TEXT };

struct declared_output {
    const char *path;
    enum output_kind kind;
    const void *target; /* of its option, which may be given again */
};

/* What the tables below set. A tool lists those that it takes; every tool has general_options. */
struct shared_options {
    const char *output;
    struct pyr_output writing;
    bool strip_given;
    bool linear, hdr;
    struct pyr_scheme scheme;
    struct pyr_region region;
    const char *output_dir, *files0_from, *report;
    bool recursive, skip_existing, raw;
    struct pyr_settings settings;
    bool progress, quiet, help, version;
    const char *option_inputs[MOST_OPTION_INPUTS]; /* all that input_value has parsed */
    size_t option_input_count;
    struct declared_output option_outputs[MOST_OPTION_OUTPUTS];
    size_t option_output_count;
    bool writes_text;              /* a tool's `check` sets it if the output is no image */
    bool skips_output;             /* or this, if it writes only the files that its options name */
    const struct pyr_tiles *tiles; /* or this, if the output is a pyramid of tiles */
};

extern struct shared_options shared;

extern const struct option_spec scheme_options[];  /* -n -s -a -b --factor --sigma --pad */
extern const struct option_spec linear_options[];  /* --linear */
extern const struct option_spec region_options[];  /* --region */
extern const struct option_spec output_options[];  /* -o */
extern const struct option_spec image_options[];   /* -f -d -q --strip */
extern const struct option_spec stream_options[];  /* --progressive */
extern const struct option_spec batch_options[];   /* -O -r --files0-from --skip-existing --raw */
extern const struct option_spec report_options[];  /* implied by batch_options, or by a `kind` */
extern const struct option_spec general_options[]; /* -j --memory ... -h -V */
extern const struct value_type border_value;
extern const struct value_type input_value;        /* const char *: a file that an option reads */
extern const struct value_type image_format_value; /* enum pyr_format */
extern const struct value_type quality_value, compression_value; /* those of struct pyr_output */

/*
 * const char *: a further output. It is checked before the work, and may not be an input. Write it
 * before the result, whose reader may stop early.
 */
extern const struct value_type picture_output_value, text_output_value;
extern const struct value_type series_output_value; /* pictures, whose name may hold %d */

/*
 * For another program's options, which --help leaves out. `help` is the reason, for a warning (or
 * NULL for none) or for the refusal. They take a value only if `value` names one.
 */
extern const struct value_type ignored_value, refused_value;

int tool_main(const struct tool *tool, int argc, char **argv);

/* Prints "tool: message" and exits with EXIT_USAGE. */
_Noreturn __attribute__((format(printf, 1, 2))) void usage_error(const char *format, ...);

/* An image in the light that the shared options ask for. The second collapses it first. */
const pyr_image *in_chosen_light(const pyr_image *image);
const pyr_image *as_picture(const pyr_image *image);

/* The format in which write_image would write an image like this one; and whether with floats. */
enum pyr_format destination_format_of(const struct task *task, const pyr_image *image);
bool writes_floats(const struct task *task, const pyr_image *image);

/* pyr_write, as the shared options ask. */
bool write_image(const struct task *task, const pyr_image *image);

/* What stands in for a missing `run`: reads, transforms and writes each frame before the next. */
bool transform_frames(const struct task *task, const struct pyr_levels *levels);

/* For `transform`: the image in a file that an option names, or NULL if `path` is. */
const pyr_image *option_image(const struct task *task, const char *path);

/* Suffix rules for a tool that makes a picture (the default), a pyramid, or what it is given. */
struct suffix picture_suffix(const char *of_format, bool from_stream);
struct suffix radiance_suffix(const char *of_format, bool from_stream); /* with --hdr */
struct suffix pyramid_suffix(const char *of_format, bool from_stream);
struct suffix same_suffix(const char *of_format, bool from_stream);

#endif
