/* From the command line to one task, or a batch of them. */
#include <errno.h>
#include <fcntl.h>
#include <malloc.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/batch/batch.h"
#include "common/options/options.h"
#include "common/report.h"
#include "common/task.h"

static void die_tidily(int signal_number)
{
    pyr_abandon();
    (void)raise(signal_number);
}

static void handle_signals(void)
{
    static const int fatal[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU};
    const struct sigaction tidy = {.sa_handler = die_tidily, .sa_flags = (int)SA_RESETHAND};
    for (size_t i = 0; i < COUNT_OF(fatal); i++) {
        struct sigaction before;
        if (!sigaction(fatal[i], NULL, &before) && before.sa_handler != SIG_IGN) /* as by nohup */
            sigaction(fatal[i], &tidy, NULL);
    }
    /* These become errors of write, which clean up as others do. */
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
}

/* If a standard descriptor were closed, a file would take its number, and get our messages. */
static void occupy_standard_descriptors(void)
{
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
        if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", fd ? O_RDONLY : O_WRONLY) < 0)
            exit(EXIT_DATA);
}

/* glibc sets 64 MiB of address space aside for each thread's heap, which `ulimit -v` counts. */
static void spare_address_space(void)
{
#ifdef M_ARENA_MAX
    struct rlimit limit;
    if (!getrlimit(RLIMIT_AS, &limit) && limit.rlim_cur != RLIM_INFINITY)
        mallopt(M_ARENA_MAX, 1);
#endif
}

/*
 * libjpeg allocates and frees its rows for each strip. By default glibc returns those pages to the
 * kernel each time, which interrupts every other thread to flush its address translations.
 */
static void keep_freed_pages(void)
{
#ifdef M_TRIM_THRESHOLD
    enum { LARGEST_FROM_HEAP = 2 << 20 };
    mallopt(M_MMAP_THRESHOLD, LARGEST_FROM_HEAP);
    mallopt(M_TRIM_THRESHOLD, 2 * LARGEST_FROM_HEAP);
#endif
}

static void read_environment(void)
{
    static const char *const sets[] = {"scalar", "sse2", "avx2", "avx512", "neon"};
    static const struct value_type set_value = CHOICE(sets);
    const char *memory = getenv("PYR_MEMORY"), *set = getenv("PYR_SIMD");
    unsigned unused = 0;
    if (memory && *memory && !shared.settings.memory)
        parse_value("", "PYR_MEMORY", &bytes_value, memory, &shared.settings.memory);
    if (set && *set)
        parse_value("", "PYR_SIMD", &set_value, set, &unused);
}

static enum exit_status print_about(const struct tool *tool)
{
    if (shared.help)
        print_help(tool);
    else
        printf("%s from %s", tool->name, pyr_about());
    if ((fflush(stdout) || ferror(stdout)) && errno != EPIPE) {
        report("standard output: %s", strerror(errno));
        return EXIT_DATA;
    }
    return EXIT_DONE;
}

_Noreturn static void short_usage(const struct tool *tool)
{
    print_usage(stderr, tool);
    (void)fprintf(stderr, "Try %s --help.\n", tool->name);
    exit(EXIT_USAGE);
}

/* Asks the library, on one pixel, so that a bad scheme is refused once and before any waiting. */
static void check_scheme(void)
{
    static const float pixel = 0;
    struct pyr_scheme scheme = shared.scheme;
    scheme.levels = 1;
    pyr_job *job = begin_small_job();
    if (!pyr_gaussian(pyr_from_floats(job, &pixel, 1, 1, 1), &scheme) &&
        pyr_status(job) == PYR_MISUSE)
        say_with_options(usage_error, pyr_message(job));
    pyr_end(job);
}

/* Two slips that other programs' habits lead to: `tool in out`, and a folder for -o. */
static bool names_output_wrongly(const struct tool *tool, const char *const *inputs, size_t count)
{
    struct stat status;
    const char *last = count > 1 ? inputs[count - 1] : "-";
    if (!shared.output && strcmp(last, "-") != 0 && lstat(last, &status) && errno == ENOENT) {
        report("%s: %s; it is read as an input, so to write it, use -o %s", last, strerror(ENOENT),
               last);
        return true;
    }
    if (!shared.output || !takes_options(tool, batch_options) || !strcmp(shared.output, "-") ||
        (*base_name(shared.output) && (stat(shared.output, &status) || !S_ISDIR(status.st_mode))))
        return false;
    report("%s: is a folder; name a file in it, or use -O %s to keep the inputs' names",
           shared.output, shared.output);
    return true;
}

/* A tool that takes one picture takes a folder only as a batch. */
static bool lacks_output_folder(const struct tool *tool, const char *const *inputs, size_t count)
{
    struct stat status;
    if (count != 1 || tool->most_inputs != 1 || !takes_options(tool, batch_options) ||
        !strcmp(inputs[0], "-") || stat(inputs[0], &status) || !S_ISDIR(status.st_mode))
        return false;
    report("%s: is a folder; use -O DIR to work on each picture in it", inputs[0]);
    return true;
}

static void check_single(const struct tool *tool, const char *const *inputs, size_t count)
{
    if (shared.recursive || shared.files0_from || shared.skip_existing)
        usage_error("-r, --files0-from and --skip-existing go with -O DIR");
    if (count > tool->most_inputs)
        usage_error("%zu files are too many; use -o FILE for the output%s", count,
                    takes_options(tool, batch_options) ? ", or -O DIR for a batch" : "");
    size_t standard = !count;
    for (size_t i = 0; i < shared.option_input_count; i++)
        standard += !strcmp(shared.option_inputs[i], "-");
    for (size_t i = 0; i < count; i++)
        standard += !strcmp(inputs[i], "-");
    if (standard > 1)
        usage_error("standard input can be only one of the inputs");
}

static enum exit_status run_single(const struct tool *tool, const char *const *inputs, size_t count)
{
    static const char *const standard_input[] = {"-"};
    check_single(tool, inputs, count);
    if (names_output_wrongly(tool, inputs, count) || lacks_output_folder(tool, inputs, count))
        return EXIT_DATA;
    struct task task = {.inputs = count ? inputs : standard_input,
                        .count = count ? count : 1,
                        .output = shared.output,
                        .writing = shared.writing};
    task.writing.numbered = true;
    return run_only_task(tool, task);
}

static enum exit_status run_on(const struct tool *tool, const char *const *inputs, size_t count)
{
    if (!count && !shared.output_dir && isatty(STDIN_FILENO))
        short_usage(tool);
    check_scheme();
    if (tool->check)
        tool->check(count);
    report_deferred_warnings();
    return shared.output_dir ? run_batch(tool, inputs, count) : run_single(tool, inputs, count);
}

int tool_main(const struct tool *tool, int argc, char **argv)
{
    static struct files operands; /* a usage error exits while they are in use */
    report_as(tool->name);
    occupy_standard_descriptors();
    handle_signals();
    spare_address_space();
    keep_freed_pages();
    const int first = parse_options(tool, argc, argv);
    read_environment();
    if (shared.help || shared.version)
        return (int)print_about(tool);

    for (int i = first; i < argc; i++)
        add_operand(&operands, argv[i]);
    const enum exit_status status =
        operands.incomplete ? EXIT_DATA : run_on(tool, files_paths(&operands), operands.count);
    files_free(&operands);
    return (int)status;
}
