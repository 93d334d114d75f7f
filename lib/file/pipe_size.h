/* Large pipes, within a share of the user's quota. */
#ifndef FILE_PIPE_SIZE_H
#define FILE_PIPE_SIZE_H

/*
 * Makes a pipe large if it can, as small pipes spend their time waking the other end. If it did,
 * returns a descriptor to close when the pipe is done with; else -1.
 */
int enlarge_pipe(int fd);

#endif
