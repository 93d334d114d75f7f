/* A user's text, in what a tool prints. The caller checks the stream for errors. */
#ifndef CMD_TEXT_H
#define CMD_TEXT_H

#include <stdio.h>

/* Writes `before` as it is, and then the text as a string of JSON. */
void put_json_text(FILE *json, const char *before, const char *text);

/* Writes text that keeps to its field of a table, in a form that printf's %b undoes. */
void put_field(FILE *table, const char *text);

#endif
