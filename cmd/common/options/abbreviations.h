/* Abbreviations of long options keep their meaning when a later release adds options. */
#ifndef CMD_OPTIONS_ABBREVIATIONS_H
#define CMD_OPTIONS_ABBREVIATIONS_H

#include <stddef.h>

/*
 * The length of the shortest abbreviation of an option that some release of the tool accepted;
 * or the length of the whole name, if none did.
 */
size_t shortest_released_abbreviation(const char *tool, const char *option);

#endif
