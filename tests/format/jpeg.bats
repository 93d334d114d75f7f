#!/usr/bin/env bats
# JPEG.

load ../support/common
load ../support/formats

photo() {
    scene land "$1" "$2" | decoded
}

@test "JPEG decodes to libjpeg's pixels" {
    local kind
    photo 123 77 >in.ppm
    for kind in baseline full progressive restarts; do
        make_jpeg $kind <in.ppm >in.jpg
        silently decoded in.jpg | cmp - <(make_plain <in.jpg)
    done
    noise 31 9 1 255 | decoded | make_jpeg >grey.jpg
    decoded grey.jpg | cmp - <(make_plain <grey.jpg)
}

@test "a progressive JPEG is read when its coefficients pass the memory budget" {
    photo 1200 900 | make_jpeg progressive full >in.jpg
    decoded --memory 2M in.jpg | cmp - <(make_plain <in.jpg)
}

@test "the public JPEGs decode as in djpeg, or are refused by name" {
    need_corpus
    need djpeg
    local file
    for file in "$PYR_CORPUS"/jpeg/*.jpg; do
        case $file in
        */12bit.jpg) refused "$file" '12-bit JPEG is not supported' ;;
        */lossless*) # libjpeg-turbo 3 reads it, but never scales it
            if djpeg -pnm "$file" >full.pnm; then
                same_output 'decoded <(pyr-resize --fit 16 "$file")' 'pyr-resize --fit 16 full.pnm'
            else
                refused "$file" 'lossless JPEG is not supported'
            fi
            ;;
        *) decoded "$file" | cmp - <(djpeg -pnm "$file") ;;
        esac
    done
}

# frame FILE: the offset of a baseline JPEG's frame header.
frame() {
    offset_of "$1" $'\xff\xc0'
}

@test "12-bit and hierarchical JPEG are refused by name" {
    flat 8 8 1 | make_jpeg >in.jpg
    cp in.jpg deep.jpg
    overwrite deep.jpg $(($(frame in.jpg) + 4)) 0c
    refused deep.jpg '12-bit JPEG is not supported'
    overwrite in.jpg "$(frame in.jpg)" ffc5
    refused in.jpg 'hierarchical JPEG is not supported'
}

@test "stray bytes before a marker, and data after the image, do no harm" {
    photo 40 40 | make_jpeg >in.jpg
    local at
    at=$(frame in.jpg)
    { head -c "$at" in.jpg; printf abc; tail -c +$((at + 1)) in.jpg; echo trailer; cat in.jpg; } >odd.jpg
    silently decoded odd.jpg | cmp - <(make_plain <in.jpg)
}

@test "a JPEG is refused if it is cut, or has lost data in its middle" {
    local kind size
    photo 200 200 >in.ppm
    for kind in baseline progressive restarts; do
        make_jpeg $kind <in.ppm >in.jpg
        size=$(wc -c <in.jpg)
        refused_when_cut in.jpg 3 100 $((size / 2)) $((size - 4))
        { head -c $((size / 2)) in.jpg; tail -c 20 in.jpg; } >holed.jpg
        refused holed.jpg 'damaged JPEG'
    done
}

@test "a lying JPEG header costs nothing" {
    flat 16 16 100 | make_jpeg lie >lie.jpg
    refused_cheaply lie.jpg 'damaged JPEG'
    flat 16 16 100 | make_jpeg lie progressive >lie.jpg
    refused_cheaply lie.jpg 'damaged JPEG'
}

@test "CMYK and YCCK become RGB" {
    picture 16 16 3 255 '40 + c * 90' | decoded >want.ppm
    for kind in cmyk ycck; do
        make_jpeg $kind quality=100 <want.ppm | silently pyr-collapse -o out.ppm
        same out.ppm want.ppm 1
    done
}

@test "blank CMYK paper is white or refused, never a negative" {
    flat 16 16 377 >white.ppm
    make_jpeg cmyk <white.ppm >in.jpg
    silently decoded in.jpg | cmp - white.ppm
    make_jpeg cmyk unmarked upright <white.ppm >in.jpg
    silently decoded in.jpg | cmp - white.ppm
    make_jpeg cmyk unmarked <white.ppm >in.jpg
    refused in.jpg 'may be a negative'
    make_jpeg ycck unmarked <white.ppm >in.jpg
    refused in.jpg 'no Adobe marker'
    flat 16 16 120 | make_jpeg cmyk unmarked >in.jpg
    refused in.jpg 'may be a negative'
}

@test "CMYK whose profile cannot be applied is refused" {
    profile CMYK 300 >icc
    flat 8 8 377 | make_jpeg cmyk icc=icc >in.jpg
    refused in.jpg 'colours cannot be converted'
}

@test "a profile that lacks a part is refused" {
    profile 'RGB ' 70000 >icc
    flat 8 8 377 | make_jpeg icc=icc >in.jpg
    overwrite in.jpg "$(offset_of in.jpg ICC_PROFILE)" 00
    refused in.jpg 'profile is damaged'
}

# encodes_as_libjpeg FILE QUALITY [OPTION]: in strips, to the pixels that one piece gives.
encodes_as_libjpeg() {
    pyr-collapse "$1" -q "$2" -o out.jpg && make_plain <out.jpg >out.pnm &&
        make_jpeg quality="$2" "${@:3}" <"$1" | make_plain | cmp - out.pnm
}

@test "JPEG strips join to the pixels of one piece, with full chroma from quality 90" {
    local size
    for size in '1 1' '17 9000' '2100 300' '2049 33' '65500 1'; do
        noise "${size% *}" "${size#* }" 3 255 | decoded >in.ppm
        encodes_as_libjpeg in.ppm 89
        encodes_as_libjpeg in.ppm 90 full
    done
    noise 2100 70 1 1 | decoded >in.pgm
    encodes_as_libjpeg in.pgm 100
    encodes_as_libjpeg in.pgm 1
}

@test "our JPEG decodes as cjpeg's, and does not depend on the threads" {
    need cjpeg djpeg
    photo 900 500 >in.ppm
    pyr-collapse in.ppm -j 1 -o one.jpg
    pyr-collapse in.ppm -j 5 -o five.jpg
    cmp one.jpg five.jpg
    djpeg one.jpg | cmp - <(cjpeg -quality 92 -sample 1x1 in.ppm | djpeg)
}

@test "a side past JPEG's limit is refused" {
    flat 65501 1 1 >wide.ppm
    fails 1 'out.jpg: 65501x1 is too large for JPEG' pyr-collapse wide.ppm -o out.jpg
    [ ! -e out.jpg ]
}

@test "EXIF that is too large for JPEG keeps its tags, without the bytes that none uses" {
    { exif 1; head -c $((65527 - 50)) /dev/zero; } >tags
    make_png 0 8 4 4 exif=tags | silently pyr-collapse -o out.jpg
    make_plain exif <out.jpg | cmp - tags
    echo >>tags
    make_png 0 8 4 4 exif=tags | silently pyr-collapse -o out.jpg
    make_plain exif <out.jpg >kept
    grep -aq 'Acme Optics' kept
}

@test "shrinking while decoding gives the picture that a full decode does" {
    local factor
    scene apple 643 481 | decoded | make_jpeg quality=95 full >in.jpg
    for factor in 0.25 0.12 0.06; do
        pyr-resize --filter lanczos --factor $factor in.jpg -o quick.ppm
        make_plain <in.jpg | pyr-resize --filter lanczos --factor $factor -o full.ppm
        holds "$(pic psnr quick.ppm full.ppm) > 38"
    done
}
