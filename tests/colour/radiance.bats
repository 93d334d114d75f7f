#!/usr/bin/env bats
# Radiance maps through the tools, and through the pipes between them.

load ../support/common
load ../support/formats
load ../support/colour

# rgbe WIDTH HEIGHT MANTISSA EXPONENT: a Radiance file. The two are formulas, as for `picture`.
rgbe() {
    printf '#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y %d +X %d\n' "$2" "$1"
    picture "$1" "$2" 4 255 "c < 3 ? $3 : $4" | tail -c $(($1 * $2 * 4))
}

@test "a radiance map is tone-mapped alike from its file and through a pipe" {
    for exponent in 120 128; do
        rgbe 64 48 '130 + 40 * c + (x * y) % 23' "$exponent + int(x / 12)" >in.hdr
        pyr-tone in.hdr -o expected.pam
        pyr-collapse in.hdr | pyr-tone -o out.pam
        same expected.pam out.pam 1
        pyr-lap in.hdr | pyr-collapse -d float | pyr-resize --factor 1 | pyr-tone -o out.pam
        same expected.pam out.pam 1
    done
}

# The sky is 128.5 / 512, which is 137 through the sRGB curve; 30% less light is 117.
@test "a sharp resize leaves no black ring round the sun" {
    rgbe 64 48 128 'x == 30 && y == 21 ? 145 : 127' >in.hdr
    for size in 20 47 100; do
        pyr-resize --fill $size in.hdr -d 8 --quiet | pic dump /dev/stdin | all "\$3 >= 117"
    done
}

@test "levels in OpenEXR files collapse to the light that they came from" {
    need_built exr
    rgbe 64 48 '130 + 40 * c + (x * y) % 23' '124 + int(x / 16)' >in.hdr
    pyr-collapse in.hdr -d 8 -o expected.pam
    for tool in pyr-lap pyr-gauss; do
        $tool in.hdr -n 3 -d float -o $tool%d.exr
        pyr-collapse "$tool"?.exr -d 8 -o out.pam
        same expected.pam out.pam 1
    done
}

@test "a float TIFF of a radiance map states its light, so that it is tone-mapped alike" {
    need_tiff
    need_built lcms
    rgbe 64 48 '130 + 40 * c + (x * y) % 23' '128 + int(x / 12)' >in.hdr
    pyr-tone in.hdr -o expected.pam
    pyr-collapse in.hdr -o in.tif
    pyr-tone in.tif -o out.pam
    same expected.pam out.pam 1
}

@test "any program's name may follow Radiance's #?" {
    rgbe 1 1 128 130 | sed 1s/RADIANCE/pfstools/ | silently pyr-collapse -o out.pfm
    near out.pfm '2.0078 2.0078 2.0078' 0.0001
}

@test "a radiance map that is clipped points to pyr-tone" {
    rgbe 8 8 128 134 >in.hdr
    warns 'pyr-tone can fit them' pyr-collapse in.hdr -o out.png
}
