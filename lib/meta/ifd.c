/*
 * A directory is a count, that many entries, and the offset of the next directory. An entry is a
 * tag, a type, a count, and the values if they fit in an offset, else their offset.
 */
#include "meta/ifd.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

enum { CLASSIC_MAGIC = 42, BIGTIFF_MAGIC = 43 };

static size_t count_size(bool bigtiff)
{
    return bigtiff ? 8 : 2;
}

static size_t entry_size(bool bigtiff)
{
    return 4 + 2 * ifd_offset_size(bigtiff);
}

struct fraction fraction_near(double value)
{
    uint32_t denominator = 1;
    value = fmin(value, UINT32_MAX);
    while (denominator < 1000000000 && value * denominator * 10 <= INT32_MAX &&
           value * denominator != round(value * denominator))
        denominator *= 10;
    return (struct fraction){(uint32_t)round(value * denominator), denominator};
}

struct fraction fraction_of(uint64_t numerator, uint64_t denominator)
{
    uint64_t divisor = numerator;
    for (uint64_t rest = denominator; rest;) {
        const uint64_t next = divisor % rest;
        divisor = rest;
        rest = next;
    }
    if (!divisor || !denominator)
        return (struct fraction){0};
    numerator /= divisor;
    denominator /= divisor;
    if (numerator <= UINT32_MAX && denominator <= UINT32_MAX)
        return (struct fraction){(uint32_t)numerator, (uint32_t)denominator};
    return fraction_near((double)numerator / (double)denominator);
}

void store_fraction(uint8_t *out, bool big_endian, struct fraction value)
{
    store_number(out, 4, big_endian, value.numerator);
    store_number(out + 4, 4, big_endian, value.denominator);
}

size_t field_unit(unsigned type)
{
    static const uint8_t units[] = {0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8};
    return type < COUNT(units) ? units[type] : type == FIELD_UTF8;
}

bool ifd_fetch(const struct ifd_source *source, size_t at, void *out, size_t size)
{
    if (at > source->size || size > source->size - at)
        return false;
    if (source->data)
        return memcpy(out, source->data + at, size);
    if (source->window.size && at >= source->window_at &&
        at - source->window_at + size <= source->window.size)
        return memcpy(out, source->window.data + (at - source->window_at), size);
    return pread(source->fd, out, size, (off_t)(source->start + at)) == (ssize_t)size;
}

size_t ifd_fetch_number(const struct ifd_source *source, size_t at, size_t size)
{
    uint8_t bytes[8];
    return ifd_fetch(source, at, bytes, size) ? load_number(bytes, size, source->big_endian) : 0;
}

size_t ifd_first(struct ifd_source *source)
{
    char order[2];
    if (!ifd_fetch(source, 0, order, 2) ||
        (memcmp(order, "II", 2) != 0 && memcmp(order, "MM", 2) != 0))
        return 0;
    source->big_endian = order[0] == 'M';
    const size_t magic = ifd_fetch_number(source, 2, 2);
    source->bigtiff = magic == BIGTIFF_MAGIC;
    const size_t word = ifd_offset_size(source->bigtiff);
    return magic == CLASSIC_MAGIC || magic == BIGTIFF_MAGIC ? ifd_fetch_number(source, word, word)
                                                            : 0;
}

size_t ifd_next(const struct ifd_source *source, size_t ifd)
{
    const size_t word = ifd_offset_size(source->bigtiff);
    const size_t entries = ifd_fetch_number(source, ifd, count_size(source->bigtiff));
    return ifd_fetch_number(source, ifd + ifd_table_size(entries, source->bigtiff) - word, word);
}

bool ifd_entry(const struct ifd_source *source, size_t ifd, size_t index, struct ifd_entry *entry)
{
    const bool big = source->big_endian, bigtiff = source->bigtiff;
    const size_t word = ifd_offset_size(bigtiff);
    const size_t at = ifd + count_size(bigtiff) + index * entry_size(bigtiff);
    uint8_t bytes[20];
    if (!ifd || index > UINT16_MAX || index >= ifd_fetch_number(source, ifd, count_size(bigtiff)) ||
        !ifd_fetch(source, at, bytes, entry_size(bigtiff)))
        return false;
    entry->tag = (unsigned)load_number(bytes, 2, big);
    entry->type = (unsigned)load_number(bytes + 2, 2, big);
    entry->count = min_size(load_number(bytes + 4, word, big), UINT32_MAX);
    const bool inside = entry->count * field_unit(entry->type) <= word;
    entry->at = inside ? at + 4 + word : load_number(bytes + 4 + word, word, big);
    return true;
}

void ifd_hold(struct ifd_source *source, size_t ifd, uint8_t window[IFD_WINDOW_SIZE])
{
    const size_t at = min_size(ifd, source->size),
                 size = min_size(IFD_WINDOW_SIZE, source->size - at);
    source->window = (struct blob){0};
    source->window_at = at;
    if (ifd_fetch(source, at, window, size))
        source->window = (struct blob){window, size};
}

bool ifd_find(const struct ifd_source *source, size_t ifd, unsigned tag, struct ifd_entry *entry)
{
    uint8_t window[IFD_WINDOW_SIZE];
    struct ifd_source held = *source;
    if (ifd && !source->data && !(source->window.size && source->window_at == ifd))
        ifd_hold(&held, ifd, window);
    for (size_t i = 0; ifd_entry(&held, ifd, i, entry); i++)
        if (entry->tag == tag)
            return true;
    return false;
}

bool ifd_text_starts(const struct ifd_source *source, size_t ifd, unsigned tag, const char *start)
{
    struct ifd_entry entry;
    if (!ifd_find(source, ifd, tag, &entry) || field_unit(entry.type) != 1)
        return false;
    for (size_t i = 0; start[i]; i++)
        if (entry_nth_number(source, &entry, i) != (unsigned char)start[i])
            return false;
    return true;
}

size_t entry_nth_number(const struct ifd_source *source, const struct ifd_entry *entry, size_t n)
{
    const size_t unit = field_unit(entry->type);
    return n < entry->count ? ifd_fetch_number(source, entry->at + n * unit, unit) : 0;
}

size_t entry_number(const struct ifd_source *source, const struct ifd_entry *entry)
{
    return entry_nth_number(source, entry, 0);
}

size_t ifd_number(const struct ifd_source *source, size_t ifd, unsigned tag)
{
    struct ifd_entry entry;
    return ifd_find(source, ifd, tag, &entry) ? entry_number(source, &entry) : 0;
}

struct fraction ifd_fraction(const struct ifd_source *source, size_t ifd, unsigned tag)
{
    struct ifd_entry entry;
    if (!ifd_find(source, ifd, tag, &entry) || !entry.count)
        return (struct fraction){0};
    if (entry.type == FIELD_SHORT || entry.type == FIELD_LONG)
        return (struct fraction){(uint32_t)entry_number(source, &entry), 1};
    if (entry.type != FIELD_RATIONAL && entry.type != FIELD_SRATIONAL)
        return (struct fraction){0};
    return (struct fraction){(uint32_t)ifd_fetch_number(source, entry.at, 4),
                             (uint32_t)ifd_fetch_number(source, entry.at + 4, 4)};
}

bool ifd_real(const struct ifd_source *source, size_t ifd, unsigned tag, double *value)
{
    struct ifd_entry entry;
    const struct fraction f = ifd_fraction(source, ifd, tag);
    if (!f.denominator || !ifd_find(source, ifd, tag, &entry))
        return false;
    *value = entry.type == FIELD_SRATIONAL ? (double)(int32_t)f.numerator / (int32_t)f.denominator
                                           : fraction_value(f);
    return true;
}

void ifd_set(struct ifd *ifd, struct ifd_field field)
{
    struct ifd_field *place = ifd->fields, *const end = place + ifd->count;
    while (place < end && place->tag < field.tag)
        place++;
    if (place == end || place->tag != field.tag) {
        if (ifd->count == MAX_FIELDS)
            return;
        memmove(place + 1, place, (size_t)(end - place) * sizeof *place);
        ifd->count++;
    }
    *place = field;
}

void ifd_set_fraction(pyr_job *job, struct ifd *ifd, unsigned tag, struct fraction value)
{
    uint8_t *bytes = job_alloc(job, 2, 4);
    if (!bytes)
        return;
    store_fraction(bytes, false, value);
    ifd_set(ifd, (struct ifd_field){tag, FIELD_RATIONAL, 1, bytes, 0});
}

const struct ifd_field *ifd_field(const struct ifd *ifd, unsigned tag)
{
    for (size_t i = 0; i < ifd->count; i++)
        if (ifd->fields[i].tag == tag)
            return &ifd->fields[i];
    return NULL;
}

bool ifd_remove(struct ifd *ifd, unsigned tag)
{
    const struct ifd_field *field = ifd_field(ifd, tag);
    if (field) {
        const size_t i = (size_t)(field - ifd->fields);
        memmove(ifd->fields + i, field + 1, (--ifd->count - i) * sizeof *field);
    }
    return field;
}

size_t ifd_table_size(size_t entries, bool bigtiff)
{
    return count_size(bigtiff) + entries * entry_size(bigtiff) + ifd_offset_size(bigtiff);
}

/* The room that a field's values take after the table. */
static size_t outside_size(const struct ifd_field *field, bool bigtiff)
{
    const size_t size = field->count * field_unit(field->type);
    return size > ifd_offset_size(bigtiff) ? round_up(size, 2) : 0;
}

size_t ifd_size(const struct ifd *ifd, bool bigtiff)
{
    size_t size = ifd_table_size(ifd->count, bigtiff);
    for (size_t i = 0; i < ifd->count; i++)
        size += outside_size(&ifd->fields[i], bigtiff);
    return size;
}

static uint8_t *append(uint8_t *out, size_t size, size_t number)
{
    store_number(out, size, false, number);
    return out + size;
}

static void store_values(const struct ifd_field *field, uint8_t *out)
{
    if (field->values)
        memcpy(out, field->values, field->count * field_unit(field->type));
    else
        for (size_t i = 0; i < field->count; i++)
            out = append(out, field_unit(field->type), field->number);
}

void ifd_store(const struct ifd *ifd, bool bigtiff, size_t at, uint8_t *out)
{
    const size_t word = ifd_offset_size(bigtiff);
    size_t used = ifd_table_size(ifd->count, bigtiff);
    uint8_t *table = append(out, count_size(bigtiff), ifd->count);
    for (const struct ifd_field *f = ifd->fields; f < ifd->fields + ifd->count;
         f++, table += word) {
        table = append(table, 2, f->tag);
        table = append(table, 2, f->type);
        table = append(table, word, f->count);
        const size_t outside = outside_size(f, bigtiff);
        if (outside)
            append(table, word, at + used);
        store_values(f, outside ? out + used : table);
        used += outside;
    }
    append(table, word, 0);
}

void ifd_store_header(bool bigtiff, size_t first, uint8_t *out)
{
    const size_t word = ifd_offset_size(bigtiff);
    out[0] = out[1] = 'I';
    out = append(out + 2, 2, bigtiff ? BIGTIFF_MAGIC : CLASSIC_MAGIC);
    if (bigtiff)
        out = append(out, 4, word);
    append(out, word, first);
}
