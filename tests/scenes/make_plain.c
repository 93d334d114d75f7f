/*
 * make_plain [icc | exif] < FILE
 *
 * Has libpng or libjpeg decode a file to Netpbm, or to the bytes of its profile or its EXIF.
 * Fails on any warning.
 */
#include "make_common.h"

#include <jpeglib.h>
#include <png.h>

static void on_png_complaint(png_structp png, const char *message)
{
    (void)png;
    fprintf(stderr, "libpng: %s\n", message);
    exit(1);
}

static void write_png_pixels(png_structp png, png_infop info)
{
    const size_t height = png_get_image_height(png, info);
    write_netpbm_header(stdout, png_get_image_width(png, info), height, png_get_channels(png, info),
                        (1u << png_get_bit_depth(png, info)) - 1);
    for (size_t y = 0; y < height; y++)
        fwrite(png_get_rows(png, info)[y], 1, png_get_rowbytes(png, info), stdout);
}

static bool decode_png(char **argv)
{
    png_structp png = need(
        png_create_read_struct(PNG_LIBPNG_VER_STRING, NULL, on_png_complaint, on_png_complaint));
    png_infop info = need(png_create_info_struct(png));
    png_init_io(png, stdin);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_read_png(png, info, PNG_TRANSFORM_EXPAND, NULL);
    png_bytep data = NULL;
    png_uint_32 size = 0;
    if (option(argv, "icc"))
        png_get_iCCP(png, info, &(png_charp){NULL}, &(int){0}, &data, &size);
    else if (option(argv, "exif"))
        png_get_eXIf_1(png, info, &size, &data);
    else
        write_png_pixels(png, info);
    if (size)
        fwrite(data, 1, size, stdout);
    png_destroy_read_struct(&png, &info, NULL);
    return true;
}

static void write_jpeg_pixels(struct jpeg_decompress_struct *jpeg)
{
    jpeg_start_decompress(jpeg);
    const size_t channels = (size_t)jpeg->output_components;
    JSAMPROW row = need(calloc(jpeg->output_width, channels));
    write_netpbm_header(stdout, jpeg->output_width, jpeg->output_height, channels, 255);
    while (jpeg->output_scanline < jpeg->output_height && jpeg_read_scanlines(jpeg, &row, 1))
        fwrite(row, channels, jpeg->output_width, stdout);
    jpeg_finish_decompress(jpeg);
    free(row);
}

static bool decode_jpeg(char **argv)
{
    struct jpeg_error_mgr errors;
    struct jpeg_decompress_struct jpeg = {.err = jpeg_std_error(&errors)};
    jpeg_create_decompress(&jpeg);
    jpeg_stdio_src(&jpeg, stdin);
    jpeg_save_markers(&jpeg, JPEG_APP0 + (option(argv, "icc") ? 2 : 1), UINT16_MAX);
    jpeg_read_header(&jpeg, TRUE);
    JOCTET *profile = NULL;
    unsigned size = 0;
    if (option(argv, "icc")) {
        if (jpeg_read_icc_profile(&jpeg, &profile, &size))
            fwrite(profile, 1, size, stdout);
    } else if (option(argv, "exif")) {
        if (jpeg.marker_list && !strcmp((const char *)jpeg.marker_list->data, "Exif"))
            fwrite(jpeg.marker_list->data + 6, 1, jpeg.marker_list->data_length - 6, stdout);
    } else {
        write_jpeg_pixels(&jpeg);
    }
    free(profile);
    jpeg_destroy_decompress(&jpeg);
    return !errors.num_warnings;
}

int main(int argc, char **argv)
{
    (void)argc;
    const bool ok = ungetc(getchar(), stdin) == 0xff ? decode_jpeg(argv) : decode_png(argv);
    return !ok || fflush(stdout);
}
