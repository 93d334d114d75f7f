/* All that a tool says on standard error: messages, and the line of progress that they erase. */
#ifndef CMD_REPORT_H
#define CMD_REPORT_H

#include <stddef.h>

/* Names the tool and starts the clock. */
void report_as(const char *tool_name);

/* Prints "tool: message" as one line. */
__attribute__((format(printf, 1, 2))) void report(const char *format, ...);

/* The same, marked as a warning, unless --quiet was given. */
__attribute__((format(printf, 1, 2))) void warning(const char *format, ...);

/* A warning from the parsing of options waits for its end, since --quiet may yet follow. */
__attribute__((format(printf, 1, 2))) void defer_warning(const char *format, ...);
void report_deferred_warnings(void);

/* For struct pyr_settings. */
void report_progress(void *user, double fraction);
void report_stage(void *user, const char *stage_name);

void report_frames(size_t done);
void report_files(size_t done, size_t total);
void report_progress_ends(void);

/* Returns its argument; or, for NULL, reports a lack of memory and exits. */
void *must_have(void *memory);

/*
 * hints.c: the library's messages speak of parameters. The tools say the same in terms of their
 * options.
 */

/* Passes a message of the library to report, warning or usage_error, with the options named. */
void say_with_options(void (*say)(const char *format, ...), const char *message);

#endif
