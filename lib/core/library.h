/*
 * Optional libraries. Each is loaded when it is first needed, so that a tool which never needs it
 * starts no slower, and runs where it is not installed. .make/libraries.mk finds their headers.
 */
#ifndef CORE_LIBRARY_H
#define CORE_LIBRARY_H

#include "core/job.h"

struct library_call {
    const char *symbol;
    void *pointer; /* the address of the function pointer that receives it */
};

struct library {
    const char *soname;
    const char *purpose; /* completes "cannot load libtiff.so.6, which ..." */
    const char *package; /* the Debian package that installs it */
    const struct library_call *calls;
    size_t count;
    bool loaded; /* private to library.c */
};

/*
 * Loads a library and fills in all of its function pointers, unless that has been done. Otherwise
 * fails the job, naming the file `name`, and the package or the loader's reason. Thread-safe.
 */
bool library_load(pyr_job *job, const char *name, struct library *library);

/* The same, for a library that the job can do without. It only returns whether it is loaded. */
bool library_try(struct library *library);

/* Fails the job because this build was made without the headers in `package`. Returns false. */
bool library_not_built(pyr_job *job, const char *name, const char *feature, const char *package);

#endif
