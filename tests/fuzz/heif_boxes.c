/* Any bytes, as the boxes of a HEIF file, give a view inside the image, which can be taken off. */
#include <stdlib.h>
#include <string.h>

#include "format/heif/codec.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum { WIDTH = 40, HEIGHT = 31 };

static void require(bool promise)
{
    if (!promise)
        abort();
}

static bool lies_within(size_t start, size_t size, size_t whole)
{
    return size >= 1 && size <= whole && start <= whole - size;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct heif_view view;
    (void)is_heif_cut_short((struct blob){data, size});
    (void)codes_of_av1((struct blob){data, size}, &view.lossless);
    (void)codes_of_hevc((struct blob){data, size});
    if (read_heif_view((struct blob){data, size}, WIDTH, HEIGHT, &view))
        require(lies_within((size_t)view.crop.x, view.crop.width, WIDTH) &&
                lies_within((size_t)view.crop.y, view.crop.height, HEIGHT) &&
                view.orientation >= 1 && view.orientation <= 8);

    uint8_t *plain = size ? malloc(size) : NULL;
    if (!plain)
        return 0;
    memcpy(plain, data, size);
    state_heif_identity(plain, size);
    unlink_heif_transforms(plain, size);
    require(read_heif_view((struct blob){plain, size}, WIDTH, HEIGHT, &view) &&
            view.crop.width == WIDTH && view.crop.height == HEIGHT && view.orientation == 1);
    free(plain);
    return 0;
}
