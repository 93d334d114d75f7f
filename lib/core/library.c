#include "core/library.h"

#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

struct cause {
    char text[256];
};

static bool note_loader_error(struct cause *cause)
{
    const char *text = dlerror();
    (void)snprintf(cause->text, sizeof cause->text, "%s", text ? text : "no cause is given");
    return false;
}

/* A library that loads is never closed: its functions serve every job until the process ends. */
static bool resolve_calls(const struct library *library, struct cause *cause)
{
    void *handle = dlopen(library->soname, RTLD_LAZY | RTLD_LOCAL);
    if (!handle)
        return note_loader_error(cause);
    for (size_t i = 0; i < library->count; i++) {
        void *address = dlsym(handle, library->calls[i].symbol);
        if (!address) {
            note_loader_error(cause);
            dlclose(handle);
            return false;
        }
        memcpy(library->calls[i].pointer, &address, sizeof address);
    }
    return true;
}

static bool load_once(struct library *library, struct cause *cause)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&lock);
    if (!library->loaded)
        library->loaded = resolve_calls(library, cause);
    const bool loaded = library->loaded;
    pthread_mutex_unlock(&lock);
    return loaded;
}

bool library_try(struct library *library)
{
    struct cause unused;
    return load_once(library, &unused);
}

bool library_load(pyr_job *job, const char *name, struct library *library)
{
    struct cause cause;
    return load_once(library, &cause) ||
           job_fail(job, name, "cannot load %s, which %s; install %s (%s)", library->soname,
                    library->purpose, library->package, cause.text);
}

bool library_not_built(pyr_job *job, const char *name, const char *feature, const char *package)
{
    return job_fail(job, name, "this build has no %s support; install %s and build again", feature,
                    package);
}
