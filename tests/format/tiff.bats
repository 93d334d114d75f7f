#!/usr/bin/env bats
# TIFF.

load ../support/common
load ../support/formats

# tiny_reads_as SAMPLES DEPTH ARGUMENT...
tiny_reads_as() {
    tiny "${@:3}" >in.tif && silently reads_as in.tif "$1" -d "$2"
}

# bats test_tags=plain
@test "a build without libtiff names the package" {
    MAKEFLAGS='' make -s -j "$(nproc)" -C "$ROOT" BUILD="$PWD/bare" TIFF=no CFLAGS=-O0 "$PWD/bare/bin/pyr-collapse"
    PATH=$PWD/bare/bin:$PATH
    tiny 1 1 1 1 8 00 >in.tif
    refused in.tif libtiff-dev
    flat 1 1 1 >in.ppm
    fails 1 libtiff-dev pyr-collapse in.ppm -o out.tif
    [ ! -e out.tif ]
}

@test "TIFF integers of any width are read" {
    need_tiff
    tiny_reads_as '255 0 255 0 255 0' 8 3 2 1 1 1 'a0 40'
    tiny_reads_as '0 255 0' 8 3 1 0 1 1 a0
    tiny_reads_as '0 85 170 255' 8 4 1 1 1 2 1b
    tiny_reads_as '238 17' 8 2 1 0 1 4 1e
    tiny_reads_as '65535 21845 0' 16 3 1 1 1 12 'fff555 0000'
    tiny_reads_as '258 772 1286' 16 1 1 2 3 16 '0102 0304 0506'
    tiny_reads_as '16384' 16 1 1 1 1 24 400000
    tiny_reads_as '16384' 16 1 1 1 1 32 40000000
    tiny_reads_as '0 32768 65535' 16 3 1 1 1 16 '8000 0000 7fff' 339=2
}

@test "TIFF floats of 16, 32 and 64 bits are read" {
    need_tiff
    tiny_reads_as '0.25 -2' float 2 1 1 1 16 '3400 c000' 339=3
    tiny_reads_as '2' 16 1 1 1 1 16 0200 339=3 # the subnormal 2^-15
    tiny_reads_as '0.25 -2' float 2 1 1 1 32 '3e800000 c0000000' 339=3
    tiny_reads_as '0.25 -2' float 2 1 1 1 64 '3fd0000000000000 c000000000000000' 339=3
    tiny 2 1 1 1 16 '7e00 fc00' 339=3 >in.tif
    [[ $(pyr-collapse in.tif -f pfm | hex) == *0000c07f000080ff ]]
}

@test "TIFF inks become RGB, and extra samples are alpha only if they say so" {
    need_tiff
    tiny_reads_as '255 255 255 0 204 170' 8 2 1 5 4 8 '00000000 ff002a33'
    tiny_reads_as '10 20 30 51' 8 1 1 2 4 8 0a141e33 338=2
    tiny_reads_as '50 100 255 51' 8 1 1 2 4 8 0a144033 338=1
    tiny 2 1 2 4 8 '0a141e33 01020304' 338=0 >in.tif
    warns 'dropping 1 of its 4 bands' reads_as in.tif '10 20 30 1 2 3'
    tiny_reads_as '10 20 30 51' 8 1 1 2 4 8 0a141e33
}

@test "a TIFF's orientation is applied once" {
    need_tiff
    tiny 3 2 1 1 8 '010203 040506' 274=6 | pyr-collapse -o out.tif
    reads_as out.tif '4 1 5 2 6 3'
}

@test "the public TIFFs read as in ImageMagick, from a file and from a pipe" {
    need_tiff
    need_corpus
    need convert
    local file
    for file in "$PYR_CORPUS"/tiff/*.tif "$PYR_CORPUS"/focus/*/*.tif; do
        pyr-collapse "$file" -d 16 -o out.pam
        pyr-collapse <(cat "$file") -d 16 | uncommented >piped.pam
        same out.pam piped.pam
        rm -f {out,want}-*.pam
        pyr-collapse "$file" -d 16 -o 'out-%d.pam'
        convert -quiet "$file" -strip -depth 16 +adjoin 'want-%d.pam'
        for page in want-*.pam; do
            same "${page/want/out}" "$page" 0.004
        done
    done
}

@test "tiles, planes, palettes and compressions read as in ImageMagick" {
    need_tiff
    need convert
    local options
    scene land 75 50 | decoded >in.ppm
    while read -ra options; do
        convert in.ppm "${options[@]}" in.tif
        silently pyr-collapse in.tif -o out.pam
        convert in.tif -colorspace sRGB -depth "$(identify -format %z out.pam)" want.pam
        same out.pam want.pam 1
    done <<'END'
-compress lzw -interlace plane -define tiff:rows-per-strip=7
-compress zip -interlace plane -define tiff:tile-geometry=32x16 -depth 16
-compress rle -define tiff:tile-geometry=16x32 -alpha set -channel A -evaluate set 40%
-colors 200 -type palette
-colors 16 -type palette -define tiff:tile-geometry=16x16
-colorspace cmyk -interlace plane
-colorspace ycbcr -compress jpeg -define tiff:tile-geometry=32x32
END
    convert in.ppm -monochrome -compress group4 fax.tif
    pyr-collapse fax.tif -o out.pam
    same_to_magick out.pam fax.tif
    convert in.ppm TIFF64:big.tif
    decoded big.tif | cmp - in.ppm
}

@test "subsampled YCbCr is read" {
    need_tiff
    tiny_reads_as '16 16 16 32 32 32 48 48 48 64 64 64' 8 2 2 6 3 8 '10203040 8080'
}

@test "a TIFF that is cut, damaged or lying is refused" {
    need_tiff
    noise 50 50 3 255 | pyr-collapse -o in.tif
    local size
    size=$(wc -c <in.tif)
    refused_when_cut in.tif 4 8 $((size / 2)) $((size - 60)) $((size - 1))
    tiny 40000 40000 2 3 8 01020304 >lie.tif
    refused_cheaply lie.tif '(cut short|damaged TIFF)'
    tiny 40000 40000 2 3 8 01020304 259=5 >lie.tif
    refused_cheaply lie.tif 'damaged TIFF'
    tiny 64 64 0 1 1 ff00 259=4 >fax.tif
    refused fax.tif 'damaged TIFF'
    tiny 1 1 1 1 8 00 259=999 >odd.tif
    refused odd.tif 'compression 999'
    tiny 1 1 1 1 8 00 339=3 >odd.tif
    refused odd.tif 'not supported'
    tiny 1 1 1 1 8 00 254=1 330=8 >raw.tif
    refused raw.tif 'camera raw'
}

@test "libtiff reads our TIFFs of every depth and channel count, also from a pipe" {
    need_tiff
    local channels maxval
    for channels in 1 2 3 4; do
        for maxval in 255 65535; do
            picture 7 5 $channels $maxval "1 + (x * x * 977 + y * 31 + c * 5003) % $maxval" >in.pam
            pyr-collapse in.pam -f tiff | silently pyr-collapse -o out.pam
            same out.pam in.pam
        done
        pyr-collapse in.pam -d float -f tiff | pyr-collapse -d 16 -o out.pam
        same out.pam in.pam
    done
}

@test "ImageMagick reads our TIFFs without a complaint" {
    need_tiff
    need convert
    local depth
    picture 301 333 4 255 '1 + (x * 7 + y * y + c * 50) % 255' >in.pam
    for depth in 8 16 float; do
        pyr-collapse in.pam -d $depth -o out.tif
        silently identify out.tif
        same_to_magick out.tif in.pam
    done
    pyr-lap -n 3 in.pam -o bands.tif
    [ "$(identify -format '%wx%h ' bands.tif)" = '301x333 151x167 76x84 ' ]
}

@test "a pyramid goes through one TIFF, with its profile and EXIF" {
    need_tiff
    profile 'RGB ' 3001 >icc
    exif 1 MM >tags
    make_png 2 8 33 21 icc=icc exif=tags expected=want.ppm | pyr-lap -a 0.5 -o bands.tif
    silently pyr-collapse bands.tif -o out.png
    make_plain <out.png | cmp - want.ppm
    make_plain icc <out.png | cmp - icc
    make_plain exif <out.png >back
    grep -q 'Acme Optics' back
}

@test "camera and GPS tags go into a TIFF and out again, as exiftool reads them" {
    need_tiff
    need exiftool
    local file tags=(-n -s3 -Artist -ExposureTime -ISO -LensModel -GPSLatitude)
    flat 8 8 1 | make_jpeg >in.jpg
    exiftool -q -ExifByteOrder=MM -Artist=Ann -ExposureTime=1/8 -ISO=400 -LensModel=Wide \
        -GPSLatitude=51.5 in.jpg
    pyr-collapse in.jpg -o out.tif
    pyr-collapse out.tif -o out.jpg
    for file in out.tif out.jpg; do
        [ "$(exiftool "${tags[@]}" $file | paste -sd' ')" = 'Ann 0.125 400 Wide 51.5' ]
    done
}
