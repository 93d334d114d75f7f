#!/usr/bin/env bats
# OpenEXR and Radiance, which hold linear light.

load ../support/common
load ../support/formats

# radiance SIZE HEX...
radiance() {
    printf '#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n%s\n' "$1"
    bytes "${@:2}"
}

# 128.5 / 256 and 128.5 / 1024 are 188 and 99 through the sRGB curve.
@test "Radiance goes through the sRGB curve, in the order that it states" {
    radiance '-Y 1 +X 2' 80808080 8080807e >in.hdr
    reads_as in.hdr '188 188 188 99 99 99' -d 8
    radiance '-Y 1 -X 2' 80808080 8080807e >in.hdr
    reads_as in.hdr '99 99 99 188 188 188' -d 8
    radiance '+X 1 +Y 2' 80808080 8080807e >in.hdr
    reads_as in.hdr '99 99 99 188 188 188' -d 8
    [ "$(pic sizes read.pam)" = 1x2 ]
}

@test "both kinds of Radiance runs are read, and bad ones refused" {
    radiance '-Y 1 +X 8' 02020008 8880 8880 8880 8880 >new.hdr
    radiance '-Y 1 +X 8' 80808080 01010107 >old.hdr
    flat 8 1 274 >expected.ppm
    for file in new.hdr old.hdr; do
        pyr-collapse $file -d 8 -o out.ppm
        same expected.ppm out.ppm
        refused_when_cut $file 20 $(($(wc -c <$file) - 1))
    done
    radiance '-Y 1 +X 8' 02020008 8980 >bad.hdr
    refused bad.hdr 'does not fit'
}

@test "OpenEXR keeps 8 bits in halves, in every compression that is exact" {
    need_built exr
    need exrmaketiled
    for channels in 1 3; do
        scene noise 70 50 1 $channels 255 >in.pam
        pyr-collapse in.pam -f exr | cat >in.exr
        for compression in none rle zip piz pxr24; do
            exrmaketiled -z $compression -t 32 16 in.exr tiled.exr
            pyr-collapse <tiled.exr -d 8 -o out.pam
            same in.pam out.pam
        done
    done
}

@test "OpenEXR holds premultiplied linear light, as OpenCV reads it" {
    need_built exr
    need_python cv2
    picture 40 40 4 255 'c == 3 ? 51 : c == 0 ? 188 : 255' >in.pam
    pyr-collapse in.pam -d float -o out.exr
    OPENCV_IO_ENABLE_OPENEXR=1 python -c 'import cv2; print(*cv2.imread("out.exr", -1)[20, 20])' |
        all "abs(\$1 - 0.2) + abs(\$3 - 0.2 * 0.50289) + abs(\$4 - 0.2) < 1e-4"
    pyr-collapse out.exr -d 8 -o out.pam
    same in.pam out.pam
}

@test "OpenEXR that is cut short, or too large, is refused" {
    need_built exr
    noise 40 30 3 255 | pyr-collapse -o in.exr
    refused_when_cut in.exr 50 1000 $(($(wc -c <in.exr) - 1))
    fails 1 40x30 pyr-collapse in.exr --max-pixels 1000 -o out.png
}

@test "OpenEXR's density and pixel aspect are its resolution" {
    need_built exr
    need exrstdattr exrheader exiftool
    noise 40 30 3 255 | pyr-collapse -o plain.exr
    exrstdattr -xDensity 300 -pixelAspectRatio 2 plain.exr in.exr
    pyr-collapse in.exr -o out.jpg
    [ "$(exiftool -p '$XResolution $YResolution' out.jpg)" = '300 600' ]
    silently pyr-collapse out.jpg --strip -o out.exr
    exrheader out.exr >header
    grep -x 'xDensity (type float): 300' header
    grep -x 'pixelAspectRatio (type float): 2' header
}

@test "every half float has the value that IEEE 754 gives it, and ties round to even" {
    half
}
