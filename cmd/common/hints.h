/* The library's messages speak of parameters. The tools say the same in terms of their options. */
#ifndef CMD_HINTS_H
#define CMD_HINTS_H

/* Passes a message of the library to report, warning or usage_error, with the options named. */
void say_with_options(void (*say)(const char *format, ...), const char *message);

#endif
