#include "graph/fold.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "core/buffer.h"
#include "file/descriptor.h"
#include "graph/scheduler.h"

#define LEAST_ROOM (6 * MIB) /* so that the small maps of a few frames need no file */

struct shelf {
    struct scope *scope;
    size_t room, in_memory, in_file; /* bytes */
    int fd;
};

/* Where the first of some rows lies: in memory, or else in a file. */
struct shelf_place {
    unsigned char *memory;
    int fd;
    size_t offset;
};

struct shelf *shelf_new(pyr_job *job, size_t room)
{
    const struct shelf shelf = {.scope = job->scope, .room = max_size(room, LEAST_ROOM), .fd = -1};
    return job_copy(job, &shelf, sizeof shelf);
}

static void fetch_row(struct cursor *cursor, size_t y, void *out)
{
    const struct shelf_place *place = cursor->rows->state;
    const size_t size = cursor->rows->row_bytes;
    if (place->memory)
        memcpy(out, place->memory + y * size, size);
    else if (pread(place->fd, out, size, (off_t)(place->offset + y * size)) != (ssize_t)size)
        job_fail(cursor->rows->job, "TMPDIR", "cannot read a temporary file back");
}

static struct shelf_place put_rows(struct shelf *shelf, const struct rows *kept)
{
    const size_t size = kept->height * kept->row_bytes;
    const bool fits = shelf->in_memory + size <= shelf->room;
    if (!fits && shelf->fd < 0)
        shelf->fd = temporary_file(kept->job);
    const struct shelf_place place = {fits ? job_alloc(kept->job, size, 1) : NULL, shelf->fd,
                                      shelf->in_file};
    for (size_t y = 0; y < kept->height && job_ok(kept->job); y++)
        if (place.memory)
            memcpy(place.memory + y * kept->row_bytes, rows_kept_row(kept, y), kept->row_bytes);
        else if (!write_all(shelf->fd, rows_kept_row(kept, y), kept->row_bytes))
            job_fail(kept->job, "TMPDIR", "cannot write a temporary file: %s", strerror(errno));
    *(fits ? &shelf->in_memory : &shelf->in_file) += size;
    return place;
}

struct rows *shelf_put_rows(struct shelf *shelf, const struct rows *kept)
{
    static const struct rows_ops ops = {.row = fetch_row};
    if (!shelf || !kept || !job_ok(kept->job))
        return NULL;
    struct scope *current = scope_visit(shelf->scope);
    const struct shelf_place place = put_rows(shelf, kept);
    struct rows *rows = rows_like(kept, &ops, kept->channels, NULL, 0, &place, sizeof place);
    scope_visit(current);
    return rows_of_bytes(rows, kept->row_bytes);
}

const void *shelf_put(struct shelf *shelf, const void *data, size_t size)
{
    void *copy = shelf && data ? scope_alloc(shelf->scope, size, 1) : NULL;
    return copy ? memcpy(copy, data, size) : NULL;
}

struct rows *rows_keep_decoded(struct rows *rows, size_t *room)
{
    while (rows && !rows->stored && rows->inputs == 1)
        rows = rows->input->from;
    if (!rows || !rows->stored || rows->kept || (rows->store && !rows_are_complete(rows)) ||
        rows->row_bytes * rows->height > *room)
        return NULL;
    *room -= rows->row_bytes * rows->height;
    rows->kept = true;
    return rows;
}
