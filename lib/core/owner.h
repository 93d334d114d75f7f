/* Checks that a public call has all its arguments, and that they belong to one job. */
#ifndef CORE_OWNER_H
#define CORE_OWNER_H

#include "core/job.h"

/*
 * Lists of keypoints and of matches have their job as their first member, so that code to which
 * they are opaque can check them too. These give NULL for NULL.
 */
static inline pyr_job *owner_of_keypoints(const pyr_keypoints *keypoints)
{
    return keypoints ? *(pyr_job *const *)(const void *)keypoints : NULL;
}

static inline pyr_job *owner_of_matches(const pyr_matches *matches)
{
    return matches ? *(pyr_job *const *)(const void *)matches : NULL;
}

struct argument {
    pyr_job *owner;   /* NULL if the argument is */
    const char *what; /* for the message */
};

/* Whether all belong to one job that has not failed. If not, each job among them has failed. */
static inline bool owner_check_all(const struct argument *arguments, size_t count)
{
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; arguments[i].owner && k < count; k++)
            job_check_owner(arguments[i].owner, arguments[k].owner, arguments[k].what);
    return job_ok(arguments[0].owner);
}

/* For memory of the caller's, which has no job: checks the job, and that it is not NULL. */
static inline bool owner_check_pointer(pyr_job *job, const void *pointer, const char *what)
{
    return job && job_check_owner(job, pointer ? job : NULL, what) && pointer;
}

#endif
