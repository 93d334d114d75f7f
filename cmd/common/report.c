#include "common/report.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "common/result.h"

#define ERASE_LINE "\r\033[K"

enum { LINE_SIZE = 8192 };
enum severity { ERROR, WARNING };
static const double short_work = 1, terminal_pause = 0.2, log_pause = 1; /* in seconds */

static const char *name = "pyr";
static double started, shown_at;
static bool shown;
static bool counts_frames;       /* in place of a share of the work, which is unknown */
static char stage[64];           /* its name and a comma, if the work has stages */
static double stage_started;     /* seconds after the tool did */
static char deferred[LINE_SIZE]; /* warnings, a line each */

static double now(void)
{
    struct timespec time = {0};
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

void report_as(const char *tool_name)
{
    name = tool_name;
    started = now();
}

__attribute__((format(printf, 2, 0))) static void say(enum severity severity, const char *format,
                                                      va_list arguments)
{
    char line[LINE_SIZE] = "";
    (void)vsnprintf(line, sizeof line, format, arguments);
    for (char *c = line; *c; c++)
        if ((unsigned char)*c < ' ')
            *c = '?';
    (severity == ERROR ? result_error : result_warning)(line);
    if (severity == WARNING && shared.quiet)
        return;
    const char *kind = severity == WARNING ? "warning: " : "";
    /* In a batch, the line of progress is another process's. */
    const bool erase = (shown || shared.output_dir) && isatty(STDERR_FILENO);
    (void)fprintf(stderr, "%s%s: %s%s\n", erase ? ERASE_LINE : "", name, kind, line);
}

void report(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say(ERROR, format, arguments);
    va_end(arguments);
}

void warning(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say(WARNING, format, arguments);
    va_end(arguments);
}

void defer_warning(const char *format, ...)
{
    const size_t used = strlen(deferred);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(deferred + used, sizeof deferred - used, format, arguments);
    va_end(arguments);
    strncat(deferred, "\n", sizeof deferred - strlen(deferred) - 1);
}

void report_deferred_warnings(void)
{
    char *rest = NULL;
    for (char *line = strtok_r(deferred, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest))
        warning("%s", line);
    *deferred = '\0';
}

void usage_error(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say(ERROR, format, arguments);
    va_end(arguments);
    exit(EXIT_USAGE);
}

void *must_have(void *memory)
{
    if (!memory) {
        report("out of memory");
        exit(EXIT_DATA);
    }
    return memory;
}

static bool is_time_to_show(bool last)
{
    const double elapsed = now() - started;
    if (shared.quiet || (!shared.progress && elapsed < short_work))
        return false;
    if (shown && !last && elapsed - shown_at < terminal_pause)
        return false;
    const bool terminal = isatty(STDERR_FILENO);
    if (!shared.progress && !(terminal && tcgetpgrp(STDERR_FILENO) == getpgrp()))
        return false;
    return terminal || !shown || last || elapsed - shown_at >= log_pause;
}

static void show_line(const char *text)
{
    const bool terminal = isatty(STDERR_FILENO);
    (void)fprintf(stderr, "%s%s: %s%s", terminal ? ERASE_LINE : "", name, text,
                  terminal ? "" : "\n");
    shown = true;
    shown_at = now() - started;
}

static void show(double fraction, const char *count)
{
    if (fraction <= 0 || !is_time_to_show(fraction >= 1))
        return;
    const long left = (long)((now() - started - stage_started) * (1 - fraction) / fraction + 0.5);
    char text[2 * sizeof stage];
    (void)snprintf(text, sizeof text, "%s%d%%, %ld:%02ld left", count, (int)(100 * fraction),
                   left / 60, left % 60);
    show_line(text);
}

void report_progress(void *user, double fraction)
{
    (void)user;
    if (!counts_frames)
        show(fraction, stage);
}

void report_frames(size_t done)
{
    counts_frames = true;
    if (shared.output_dir || !is_time_to_show(false))
        return;
    char text[64];
    (void)snprintf(text, sizeof text, "frame %zu", done);
    show_line(text);
}

void report_stage(void *user, const char *stage_name)
{
    (void)user;
    (void)snprintf(stage, sizeof stage, "%s, ", stage_name);
    stage_started = now() - started;
}

void report_files(size_t done, size_t total)
{
    char count[64];
    (void)snprintf(count, sizeof count, "%zu of %zu files, ", done, total);
    show((double)done / (double)total, count);
}

void report_progress_ends(void)
{
    if (shown && isatty(STDERR_FILENO))
        (void)fputs(ERASE_LINE, stderr);
    shown = false;
}
