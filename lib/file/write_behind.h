/* A thread that sends a growing file to the disk, so that the last wait for it is short. */
#ifndef FILE_WRITE_BEHIND_H
#define FILE_WRITE_BEHIND_H

#include <stdbool.h>

struct write_behind;

/* NULL if no thread can be had. The descriptor must stay open until write_behind_stop. */
struct write_behind *write_behind_start(int fd);

/* Asks for what has been written so far to be sent, and does not wait. Takes NULL. */
void write_behind_send(struct write_behind *behind);

/* Ends the thread. Returns false, with errno set, if the disk reported an error. Takes NULL. */
bool write_behind_stop(struct write_behind *behind);

/* Waits until a file's data is on the disk, if its file system can tell. Failure sets errno. */
bool sync_data(int fd);

#endif
