#include "io/source.h"

/* Stands in for the file's own decoder, and passes calls on to it once it exists. */
struct proxy {
    struct decoder decoder;
    const struct deferred_page *page;
    unsigned divisor; /* by which to shrink; 0 for none */
    struct decoder *real;
};

static bool fail_as_changed(pyr_job *job, const struct deferred_page *page)
{
    return job_fail(job, page->name, "has changed while it was in use");
}

static struct input *deferred_input(pyr_job *job, const struct deferred_page *page)
{
    const char *path = page->described->path;
    struct input *in = page->fd < 0 ? input_open_at(job, path, page->offset)
                                    : input_from_descriptor(job, path, page->fd, page->offset);
    if (!in)
        return NULL;
    in->name = page->name;
    in->version = page->version;
    return input_check_version(in) ? in : NULL;
}

static bool same_page(const struct page *a, const struct page *b)
{
    return same_size(page_size(a), page_size(b)) && same_layout(&a->layout, &b->layout);
}

static bool open_real(struct proxy *proxy)
{
    const struct deferred_page *page = proxy->page;
    struct input *placeholder = proxy->decoder.in;
    const struct format *format = NULL;
    struct input *in = deferred_input(placeholder->job, page);
    if (in)
        in->pixels_only = !page->described->has_header;
    struct decoder *real = format_decoder(in, &format);
    if (!real)
        return false;
    real->in->hint = placeholder->hint;
    proxy->decoder.in = real->in;
    proxy->real = real;
    const bool seeks = page->described->index && !format->joins;
    const bool unchanged = format == page->described->format &&
                           (!seeks || real->seek_page(real, page->page.bookmark)) &&
                           (!proxy->divisor || real->shrink(real, proxy->divisor)) &&
                           same_page(&real->page, &proxy->decoder.page);
    return unchanged || fail_as_changed(placeholder->job, page);
}

static size_t read_rows(struct decoder *decoder, uint8_t *rows, size_t count)
{
    struct proxy *proxy = (struct proxy *)decoder;
    return proxy->real || open_real(proxy) ? proxy->real->read(proxy->real, rows, count) : 0;
}

static bool next_page(struct decoder *decoder)
{
    struct decoder *real = ((struct proxy *)decoder)->real;
    const bool has_more = real && real->next_page && real->next_page(real);
    if (has_more)
        decoder->page = real->page;
    return has_more;
}

static bool shrink(struct decoder *decoder, unsigned divisor)
{
    ((struct proxy *)decoder)->divisor = divisor;
    decoder->page.width = ceil_div(decoder->page.width, divisor);
    decoder->page.height = ceil_div(decoder->page.height, divisor);
    return true;
}

static void close_real(struct decoder *decoder)
{
    struct decoder *real = ((struct proxy *)decoder)->real;
    if (real && real->close)
        real->close(real);
}

struct source *deferred_source(pyr_job *job, const struct deferred_page *page)
{
    const struct proxy model = {
        .decoder = {.in = input_from_memory(job, page->name, "", 0),
                    .page = page->page,
                    .read = read_rows,
                    .next_page = next_page,
                    .shrink = page->described->decoder->shrink ? shrink : NULL,
                    .close = close_real},
        .page = page};
    struct proxy *proxy = job_copy(job, &model, sizeof model);
    struct source *source = proxy ? job_copy(job, page->described, sizeof *source) : NULL;
    if (source) {
        source->name = page->name;
        source->decoder = &proxy->decoder;
        source->sequel = source_is_frame(source) ? SEQUEL_KNOWN : SEQUEL_IGNORED;
    }
    return source;
}
