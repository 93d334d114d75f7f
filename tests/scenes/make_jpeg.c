/*
 * make_jpeg [OPTION]... < FILE.pnm > FILE.jpg
 *
 * Has libjpeg encode an 8-bit P5 or P6 file in one piece. Options: quality=N, full (no chroma
 * subsampling), progressive, restarts, icc=FILE, exif=FILE; cmyk or ycck, which store inks as
 * Adobe does; unmarked, which leaves Adobe's marker out; upright, which stores 0 for no ink; and
 * lie, which makes the header say 40000x40000.
 */
#include "make_common.h"

#include <jpeglib.h>

static bool read_header(struct jpeg_compress_struct *jpeg)
{
    int magic = 0;
    if (scanf("P%d %u %u 255", &magic, &jpeg->image_width, &jpeg->image_height) != 3)
        return false;
    jpeg->input_components = magic == 5 ? 1 : 3;
    jpeg->in_color_space = magic == 5 ? JCS_GRAYSCALE : JCS_RGB;
    return getchar() == '\n';
}

static void configure(struct jpeg_compress_struct *jpeg, char **argv)
{
    if (option(argv, "cmyk") || option(argv, "ycck")) {
        jpeg->input_components = 4;
        jpeg->in_color_space = JCS_CMYK;
    }
    jpeg_set_defaults(jpeg);
    if (option(argv, "ycck"))
        jpeg_set_colorspace(jpeg, JCS_YCCK);
    if (option(argv, "unmarked"))
        jpeg->write_Adobe_marker = FALSE;
    if (option(argv, "quality="))
        jpeg_set_quality(jpeg, atoi(option(argv, "quality=")), TRUE);
    if (option(argv, "full"))
        jpeg->comp_info[0].h_samp_factor = jpeg->comp_info[0].v_samp_factor = 1;
    if (option(argv, "progressive"))
        jpeg_simple_progression(jpeg);
    if (option(argv, "restarts"))
        jpeg->restart_in_rows = 1;
}

static void write_metadata(struct jpeg_compress_struct *jpeg, char **argv)
{
    size_t size = 0;
    const uint8_t *data = read_file(option(argv, "exif="), &size);
    if (data) {
        jpeg_write_m_header(jpeg, JPEG_APP0 + 1, (unsigned)size + 6);
        for (size_t i = 0; i < size + 6; i++)
            jpeg_write_m_byte(jpeg, i < 6 ? "Exif\0"[i] : data[i - 6]);
    }
    if ((data = read_file(option(argv, "icc="), &size)))
        jpeg_write_icc_profile(jpeg, data, (unsigned)size);
}

/* As inks, a picture is cyan, magenta and yellow, with no black. */
static void write_rows(struct jpeg_compress_struct *jpeg, bool upright)
{
    const size_t length = (size_t)jpeg->input_components * jpeg->image_width;
    JSAMPROW row = need(malloc(length));
    while (jpeg->next_scanline < jpeg->image_height) {
        for (size_t i = 0; i < length; i++) {
            const int value = jpeg->input_components == 4 && i % 4 == 3 ? 255 : getchar();
            row[i] = (JSAMPLE)(upright ? 255 - value : value);
        }
        jpeg_write_scanlines(jpeg, &row, 1);
    }
    free(row);
}

static void enlarge_frame(uint8_t *segment)
{
    while (segment[1] != 0xc0 && segment[1] != 0xc2)
        segment += 2 + (segment[2] << 8 | segment[3]);
    memcpy(segment + 5, "\x9c\x40\x9c\x40", 4);
}

int main(int argc, char **argv)
{
    (void)argc;
    struct jpeg_error_mgr errors;
    struct jpeg_compress_struct jpeg = {.err = jpeg_std_error(&errors)};
    unsigned char *data = NULL;
    unsigned long size = 0;
    jpeg_create_compress(&jpeg);
    if (!read_header(&jpeg))
        return 2;
    jpeg_mem_dest(&jpeg, &data, &size);
    configure(&jpeg, argv);
    jpeg_start_compress(&jpeg, TRUE);
    write_metadata(&jpeg, argv);
    write_rows(&jpeg, option(argv, "upright"));
    jpeg_finish_compress(&jpeg);
    jpeg_destroy_compress(&jpeg);
    if (option(argv, "lie"))
        enlarge_frame(data + 2);
    fwrite(data, 1, size, stdout);
    free(data);
    return fflush(stdout) != 0;
}
