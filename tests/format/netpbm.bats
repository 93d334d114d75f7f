#!/usr/bin/env bats
# Netpbm and PFM.

load ../support/common
load ../support/formats

# given TEXT SAMPLES [OPTION]...: a file, written as for printf's %b, reads as those samples.
given() {
    printf '%b' "$1" >in.pnm
    reads_as in.pnm "${@:2}" && reads_as <(cat in.pnm) "${@:2}"
}

# damaged TEXT PATTERN
damaged() {
    printf '%b' "$1" >in.pnm
    refused in.pnm "$2"
}

@test "P1 to P7 are read" {
    given 'P1 3 2 1 0 1\n010' '0 255 0 255 0 255'
    given 'P2 2 1 255 7 200' '7 200'
    given 'P3 1 1 65535 1 256 65535\n' '1 256 65535'
    given 'P4 9 2\n\x81\x80\x7f\x7f' '0 255 255 255 255 255 255 0 0 255 0 0 0 0 0 0 0 255'
    given 'P5 2 1 65535\n\x01\x02\xff\x00' '258 65280'
    given 'P6 1 1 255 \n #' '10 32 35'
    given 'P7\nWIDTH 1\nHEIGHT 1\nDEPTH 2\nMAXVAL 255\nTUPLTYPE GRAYSCALE_ALPHA\nENDHDR\nAB' '65 66'
    given 'P7\nMAXVAL 1\nDEPTH 1\nHEIGHT 1\nWIDTH 2\nENDHDR\n\x00\x01' '0 255'
}

@test "a tuple type that is unknown is refused" {
    printf 'P7\nWIDTH 1\nHEIGHT 1\nDEPTH 3\nMAXVAL 255\nTUPLTYPE YCbCr\nENDHDR\nABC' >in.pam
    refused in.pam 'tuple type YCbCr is not supported; if it means RGB'
}

@test "any maxval is white" {
    given 'P5 3 1 15\n\x00\x01\x0f' '0 17 255'
    given 'P2 3 1 1285 0 1 1285' '0 51 65535'
    given 'P5 2 1 256\n\x01\x00\x00\x01' '65535 256'
}

@test "comments may stand wherever white space may" {
    given 'P2#a\n#b 9\n2#c\n 1 # pyramid\n255\n1 #d\n2\n# the end' '1 2'
    given 'P5 1 1 255#a\nA' 65
    given "P5\\n#$(seq -s ' ' 20000)\\n1 1 255\\nA" 65
}

@test "CR LF is one separator, except where lines end in CR" {
    given 'P5\r\n# a\r\n2 1\r\n255\r\n\nA' '10 65'
    given 'P5 2 1 255\r\nAB' '65 66'
    given 'P5\r2 1\r255\r\nA' '10 65'
    given 'P5\n2 1\n255\n\r\n' '13 10'
    given 'P7\r\nWIDTH 1\r\nHEIGHT 1\r\nDEPTH 1\r\nMAXVAL 255\r\nENDHDR\r\n\n' 10
}

@test "white space after an image is no page, and other data gets a warning" {
    printf 'P5 1 1 255\nA\r\n\n' >in.pgm
    silently reads_as in.pgm 65
    echo junk >>in.pgm
    warns 'ignoring what follows' reads_as in.pgm 65
}

@test "damaged headers and samples are refused with the cause" {
    damaged 'P5 -1 1 255\nA' "'-1' is no width"
    damaged 'P5 1 99999999999999999999999 255\nA' 'is no height'
    damaged 'P5 0 1 255\n' 'sides go from 1'
    damaged 'P5 1048577 1 255\n' 'past the limit'
    damaged 'P5 1000000 1000000 255\n' 'raise --max-pixels'
    damaged 'P5 1 1 0\nA' 'maxval is 0'
    damaged 'P5 1 1 65536\nAAAA' 'maxval is 65536'
    damaged 'P2 2 1 255 1 256' 'from 0 to 255'
    damaged 'P1 2 1 1 x' 'from 0 to 1'
    damaged 'P5\n# pyr-icc a*b=\n1 1 255\nA' 'not base64'
    damaged 'P5\n# pyr-icc YWJj\0ZA==\n1 1 255\nA' 'not base64'
    damaged "P5\\n# pyr $(seq -s ' ' 400)\\n1 1 255\\nA" 'too long'
    local pam='P7\nWIDTH 1\nHEIGHT 1\nMAXVAL 255\n'
    damaged "${pam}DEPTH 5\\nENDHDR\\nAAAAA" '5 channels'
    damaged "${pam}DEPTH 4\\nTUPLTYPE CMYK\\nENDHDR\\nAAAA" CMYK
    damaged "${pam}DEPTH 2\\nTUPLTYPE PYR_FLOAT32_GRAYSCALE\\nENDHDR\\nAAAA" 'floats need'
    damaged "${pam}COLOUR 1\\nENDHDR\\nA" "'COLOUR' is no PAM keyword"
    damaged 'Pf 1 1 0.0\nAAAA' 'is no scale'
}

@test "a Netpbm or PFM file that is cut at any byte is refused" {
    local text
    for text in 'P7\nWIDTH 2\nHEIGHT 1\nDEPTH 1\nMAXVAL 255\nTUPLTYPE A\nENDHDR\nAB' 'P4 9 1\nAB' \
        'P6\n# a\n1 1 255\nABC' 'P2 2 1 9 1 2' 'Pf 1 1 -1\nABCD'; do
        printf '%b' "$text" >whole
        # shellcheck disable=SC2046 # one word for each size
        refused_when_cut whole $(seq 2 $(($(wc -c <whole) - 1)))
    done
}

@test "a lying Netpbm or PFM header costs nothing" {
    printf 'P6 40000 40000 255\nABC' >lie.ppm
    refused_cheaply lie.ppm 'cut short'
    printf 'PF 40000 40000 -1\nABC' >lie.pfm
    refused_cheaply lie.pfm 'cut short'
}

@test "written headers are the usual ones" {
    printf 'P2 2 1 255 65 66' | pyr-collapse | cmp - <(printf 'P5\n2 1\n255\nAB')
    printf 'P3 1 1 65535 1 2 258' | pyr-collapse | cmp - <(printf 'P6\n1 1\n65535\n\0\1\0\2\1\2')
    printf 'P2 1 1 255 65' | pyr-collapse -f pam |
        cmp - <(printf 'P7\nWIDTH 1\nHEIGHT 1\nDEPTH 1\nMAXVAL 255\nTUPLTYPE GRAYSCALE\nENDHDR\nA')
}

@test "floats in PAM are big-endian pairs of samples" {
    {
        printf 'P7\nWIDTH 2\nHEIGHT 1\nDEPTH 2\nMAXVAL 65535\n'
        printf 'TUPLTYPE PYR_FLOAT32_GRAYSCALE\nENDHDR\n'
        bytes 3e800000 c0000000
    } >want.pam
    { printf 'Pf\n2 1\n-1.0\n'; bytes 0000803e 000000c0; } >want.pfm
    pyr-collapse want.pfm -f pam | cmp - want.pam
    pyr-collapse want.pam -f pfm | cmp - want.pfm
}

@test "metadata of any length is base64 in short lines" {
    local size
    for size in 170 171 172 500000; do
        profile GRAY $size >icc
        { echo P5; base64 -w 60 icc | sed 's/^/# pyr-icc /'; printf '1 1 255\nA'; } >in.pgm
        pyr-collapse in.pgm >out.pnm
        sed -n 's/^# pyr-icc //p' out.pnm | cmp - <(base64 -w 76 icc)
    done
}

@test "Netpbm and ImageMagick read headers that hold a 500 KB profile" {
    need pamtopnm pamfile convert
    local format
    profile 'RGB ' 500000 >icc
    make_png 2 8 9 7 icc=icc expected=want.ppm >in.png
    for format in pnm pam; do
        pyr-collapse in.png -o out.$format
        pamtopnm out.$format | cmp - want.ppm
        convert out.$format -strip ppm:- | cmp - want.ppm
    done
    [ "$(pyr-lap -n 3 in.png | pamfile -allimages | grep -c 'Image [0-9]')" = 3 ]
}

@test "libvips and OpenCV read a PNM that holds a profile" {
    need vips
    need_python cv2
    profile 'RGB ' 5000 >icc
    make_png 2 8 9 7 icc=icc expected=want.ppm | pyr-collapse -o out.ppm
    grep -q pyr-icc out.ppm
    vips copy out.ppm vips.ppm
    same vips.ppm want.ppm
    python -c 'import cv2; cv2.imwrite("opencv.ppm", cv2.imread("out.ppm"))'
    same opencv.ppm want.ppm
}

@test "PFM is read in both byte orders, from the bottom up" {
    given 'Pf\n1 2\n-1.0\n\x00\x00\x80\x3f\x00\x00\x80\x3e' '64 255' -d 8
    given 'Pf\r\n1 2\r\n2.5e0\r\n\x3f\x80\x00\x00\x3e\x80\x00\x00' '64 255' -d 8
    given 'PF 1 1 1\n\x3f\x80\x00\x00\x3e\x80\x00\x00\x00\x00\x00\x00' '255 64 0' -d 8
}

@test "ImageMagick reads our PFM" {
    need convert
    make_png 2 16 9 7 expected=want.ppm | pyr-collapse -o out.pfm
    same_to_magick out.pfm want.ppm
}
