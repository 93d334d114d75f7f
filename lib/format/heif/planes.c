/*
 * Turns the planes that a codec gives into rows, where libheif's own conversion is wrong: for
 * YCgCo, and for grey and RGB of a narrow range. The equations are those of ITU-T H.273.
 */
#include "format/heif/codec.h"

#ifdef HAVE_HEIF
bool needs_planes(struct heif_codes codes, int bits)
{
    return (codes.matrix == heif_matrix_coefficients_YCgCo && (codes.narrow || bits > 8)) ||
           (codes.matrix == heif_matrix_coefficients_RGB_GBR && codes.narrow);
}

/* In 8 bits, the narrow range has black at 16 and white at 235. */
static size_t full_range(ptrdiff_t code, int bits, bool narrow)
{
    const size_t white = ((size_t)1 << bits) - 1;
    const ptrdiff_t black = narrow ? (ptrdiff_t)16 << (bits - 8) : 0;
    const size_t span = narrow ? (size_t)219 << (bits - 8) : white;
    return code <= black ? 0 : min_size(((size_t)(code - black) * white + span / 2) / span, white);
}

static ptrdiff_t code_at(const struct heif_plane *plane, size_t x, size_t y)
{
    const size_t size = plane->bits > 8 ? 2 : 1;
    const uint8_t *row = plane->data + (y >> plane->y_shift) * plane->stride;
    return (ptrdiff_t)load_number(row + (x >> plane->x_shift) * size, size, HOST_BIG_ENDIAN);
}

/* Red, green and blue, still in the range of the codes. */
static void colour_at(const struct heif_plane *planes, unsigned matrix, size_t x, size_t y,
                      ptrdiff_t rgb[3])
{
    const ptrdiff_t luma = rgb[0] = rgb[1] = rgb[2] = code_at(&planes[PLANE_Y], x, y);
    if (!planes[PLANE_CB].data)
        return;
    rgb[2] = code_at(&planes[PLANE_CB], x, y);
    rgb[0] = code_at(&planes[PLANE_CR], x, y);
    if (matrix != heif_matrix_coefficients_YCgCo)
        return;
    const ptrdiff_t zero = (ptrdiff_t)1 << (planes->bits - 1);
    const ptrdiff_t green = rgb[2] - zero, orange = rgb[0] - zero;
    rgb[0] = luma - green + orange;
    rgb[1] = luma + green;
    rgb[2] = luma - green - orange;
}

void row_from_planes(const struct heif_plane planes[PLANE_COUNT], struct heif_codes codes,
                     const struct page *page, size_t left, size_t y, uint8_t *out)
{
    const size_t channels = page->layout.channels, size = sample_bytes(page->layout.type);
    const size_t white = ((size_t)1 << planes->bits) - 1;
    const struct heif_plane *alpha = &planes[PLANE_ALPHA];
    const size_t opaque = ((size_t)1 << alpha->bits) - 1;
    for (size_t x = left; x < left + page->width; x++) {
        ptrdiff_t rgb[3];
        colour_at(planes, codes.matrix, x, y, rgb);
        for (size_t c = 0; c < min_size(colour_channels(channels), COUNT(rgb)); c++, out += size)
            store_number(out, size, false, full_range(rgb[c], planes->bits, codes.narrow));
        if (!alpha->data)
            continue;
        store_number(out, size, false,
                     ((size_t)code_at(alpha, x, y) * white + opaque / 2) / opaque);
        out += size;
    }
}
#endif
