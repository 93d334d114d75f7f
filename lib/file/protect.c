/* The files that no output of a job may replace, under whichever name. */
#include <search.h>
#include <string.h>
#include <unistd.h>

#include "file/output.h"

struct identity {
    dev_t device;
    ino_t inode;
};

static int by_identity(const void *first, const void *second)
{
    const struct identity *a = first, *b = second;
    if (a->device != b->device)
        return a->device < b->device ? -1 : 1;
    return (a->inode > b->inode) - (a->inode < b->inode);
}

static void keep_key(void *key)
{
    (void)key; /* it belongs to the job's arena */
}

static void free_tree(void *job)
{
    tdestroy(((pyr_job *)job)->protected, keep_key);
    ((pyr_job *)job)->protected = NULL;
}

bool pyr_protect(pyr_job *job, const char *path)
{
    struct stat status;
    if (!job_ok(job))
        return false;
    if ((!path || !strcmp(path, "-") ? fstat(STDIN_FILENO, &status) : stat(path, &status)) ||
        !S_ISREG(status.st_mode))
        return true;
    struct identity *key = scope_alloc(job->lasting, 1, sizeof *key);
    if (!key)
        return false;
    *key = (struct identity){status.st_dev, status.st_ino};
    const bool is_first = !job->protected;
    if (!tsearch(key, &job->protected, by_identity))
        return job_out_of_memory(job);
    return !is_first || scope_defer(job->lasting, free_tree, job);
}

bool is_protected(const pyr_job *job, const struct stat *status)
{
    return tfind(&(struct identity){status->st_dev, status->st_ino}, &job->protected, by_identity);
}
