#!/usr/bin/env bats
# pyr-tile: the pyramidal TIFF, and the programs that read it.

load ../support/common
load ../support/formats

sizes_of() {
    pyr-info --stored "$1" | awk -F '\t' 'NR > 1 { print $5 "x" $6 }' | xargs
}

# A photograph, and the mean of each of its 4x4 blocks as libvips computes it.
with_photograph() {
    need_tiff
    need vips
    scene land 1100 604 >in.ppm
    vips shrink in.ppm quarter.ppm 4 4
}

near() {
    holds "$(pic psnr "$1" "$2") > $3"
}

@test "libvips opens every level, in each compression" {
    with_photograph
    for compression in deflate=50 lzw=50 packbits=50 none=50 jpeg=30; do
        silently pyr-tile --compression ${compression%=*} in.ppm -o out.tif
        [ "$(for page in 0 1 2 3; do vipsheader -f width "out.tif[page=$page]"; done | xargs)" = '1100 550 275 138' ]
        [ "$(vipsheader -f n-pages out.tif)" = 4 ]
        silently vips copy out.tif full.ppm
        silently vips copy 'out.tif[page=2]' level.ppm
        [ $compression = jpeg=30 ] || same in.ppm full.ppm
        near in.ppm full.ppm ${compression#*=}
        near quarter.ppm level.ppm ${compression#*=}
    done
}

@test "OpenSlide opens every level, in Deflate and in JPEG with and without full chroma" {
    with_photograph
    need openslide-show-properties openslide-write-png
    for options in '50' '30 --compression jpeg' '38 --compression jpeg -q 97'; do
        read -ra words <<<"$options"
        # Debian 12's libtiff gives OpenSlide a wrong part of any level that is lower than its tiles.
        pyr-tile --tile 64 "${words[@]:1}" in.ppm -o out.tif
        openslide-show-properties out.tif | grep -F "level-count: '6'"
        silently openslide-write-png out.tif 0 0 0 1100 604 full.png
        pyr-collapse full.png -f ppm | near in.ppm - "${words[0]}"
        # It places a level by the ratio of the sizes, which is exact here.
        silently openslide-write-png out.tif 0 0 2 275 151 level.png
        pyr-collapse level.png -f ppm | near quarter.ppm - "${words[0]}"
    done
}

@test "GDAL finds the overviews, the place on the map and the value for no data" {
    with_photograph
    need gdal_translate gdalinfo
    gdal_translate -q -a_srs EPSG:32633 -a_ullr 1000 9000 12000 2960 -a_nodata 0 in.ppm map.tif
    silently pyr-tile map.tif -o out.tif
    silently gdalinfo out.tif >info
    grep -F 'Overviews: 550x302, 275x151, 138x76' info
    grep -F 'Block=256x256' info
    grep -F 'NoData Value=0' info
    same_output 'gdalinfo map.tif | grep -E "^(Origin|Pixel Size|Lower Right)"' 'grep -E "^(Origin|Pixel Size|Lower Right)" info'
    silently gdal_translate -q -oo OVERVIEW_LEVEL=1 -of PNM out.tif level.ppm
    near quarter.ppm level.ppm 50
}

@test "each depth and kind of number is kept, and NaN never mixes into a mean" {
    need_tiff
    need_python tifffile
    python -c "
import subprocess, numpy as np, tifffile
rng = np.random.default_rng(1)
for dtype, shape in (('u2', (70, 90, 3)), ('i2', (70, 90)), ('f4', (70, 90, 3)), ('f4', (70, 90)), ('f8', (70, 90))):
    v = rng.uniform(0 if dtype == 'u2' else -3000, 3000, shape).astype('f4').astype(dtype)
    if dtype == 'f4':
        v[11:40, 20:60] = np.nan
    tifffile.imwrite('in.tif', v, metadata=None)
    subprocess.run('pyr-tile --tile 32 --compression none in.tif -o out.tif', shell=True, check=True)
    full, half, quarter = (page.asarray() for page in tifffile.TiffFile('out.tif').pages)
    assert full.dtype == half.dtype == v.dtype and np.array_equal(full, v, equal_nan=True)
    with np.testing.suppress_warnings() as quiet:
        quiet.filter(RuntimeWarning)
        want = np.nanmean(v.reshape(35, 2, 45, 2, *shape[2:]), (1, 3))
    assert np.allclose(half, want, atol=0.51, equal_nan=True), dtype
    assert quarter.shape[:2] == (18, 23)
"
}

@test "the profile and the metadata are kept, unless they are stripped" {
    need_tiff
    need exiftool
    profile 'RGB ' 400 >icc
    exif 1 >tags
    noise 300 40 3 255 | decoded | make_jpeg icc=icc exif=tags >in.jpg
    pyr-tile in.jpg -o out.tif
    [ "$(exiftool -s3 -Make out.tif)" = 'Acme Optics' ]
    exiftool -b -ICC_Profile out.tif | cmp - icc
    pyr-tile --strip in.jpg -o out.tif
    run -1 grep Acme out.tif
}

@test "the bytes are the same in a file and a pipe, on any number of threads" {
    need_tiff
    noise 1300 1100 4 255 >in.pam
    for filter in box lanczos; do
        pyr-tile --filter $filter --tile 128 -j1 in.pam -o file.tif
        pyr-tile --filter $filter --tile 128 -j5 --memory 4M in.pam | cmp - file.tif
    done
}

@test "the levels end with the first that fits one tile, and we read them back" {
    need_tiff
    for spec in '1 1=1x1' '256 256=256x256' '257 3=257x3 129x2' '1 1000=1x1000 1x500 1x250'; do
        # shellcheck disable=SC2086
        noise ${spec%=*} 3 255 >in.pam
        pyr-tile in.pam -o out.tif
        [ "$(sizes_of out.tif)" = "${spec#*=}" ]
        silently pyr-collapse out.tif -o back.pam
        same in.pam back.pam
    done
    pyr-tile -f png --tile 256 in.pam -o out.dzi
    same_output 'pyr-collapse out_files/8/0_0.png | pic dump -' 'pyr-collapse --level 2 out.tif | pic dump -'
}

@test "JPEG does not darken the edge of a picture that ends within a tile" {
    need_tiff
    for size in '272 272' '261 263'; do
        # shellcheck disable=SC2086
        picture $size 3 255 '240 - 100 * c' | pyr-tile --compression jpeg | pyr-collapse | pic dump - |
            all 'abs($3 - 240) + abs($4 - 140) + abs($5 - 40) <= 4'
    done
}

@test "lanczos draws no ring round a lamp in scene light" {
    need_tiff
    picture 64 64 1 255 '255 * ((x - 31) ^ 2 + (y - 30) ^ 2 < 20)' | pyr-lap -n 1 | pyr-edit --gain 0=500 |
        pyr-collapse -f pfm | pyr-tile --filter lanczos --tile 16 -o out.tif
    pyr-collapse --level 1 out.tif | pic range - | all '$1 >= 0 && $2 > 400'
}

@test "a picture is tiled in place, but a failure leaves the old file" {
    need_tiff
    noise 600 600 3 255 | tee in.pam | pyr-collapse -o a.tif
    pyr-tile a.tif -o a.tif
    [ "$(sizes_of a.tif)" = '600x600 300x300 150x150' ]
    cp a.tif before.tif
    head -c -1 in.pam | fails 1 'cut short' pyr-tile -o a.tif
    fails 1 'File too large' bash -c 'ulimit -f 100 && exec pyr-tile in.pam -o a.tif'
    fails 1 'No space left' pyr-tile in.pam -o /dev/full
    cmp a.tif before.tif
}

@test "a slide that is tiled again is still one that OpenSlide opens" {
    need_corpus
    need_tiff
    need openslide-show-properties openslide-write-png
    pyr-tile "$PYR_CORPUS/slides/CMU-1-Small-Region.svs" -o out.tif
    openslide-show-properties out.tif | grep -F "level-count: '5'"
    openslide-write-png "$PYR_CORPUS/slides/CMU-1-Small-Region.svs" 900 1100 0 500 400 a.png
    openslide-write-png out.tif 900 1100 0 500 400 b.png
    near <(pyr-collapse a.png) <(pyr-collapse b.png) 45
    [ "$(sizes_of out.tif)" = '2220x2967 1110x1484 555x742 278x371 139x186' ]
}

@test "the library holds tiles for a commit, reads a stored level once, and names misuse" {
    need_tiff
    tiles_api
    prints_nothing find . -name '.pyr-*'
}
