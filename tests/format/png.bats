#!/usr/bin/env bats
# PNG.

load ../support/common
load ../support/formats

# reads_back ARGUMENT...: pyr reads what make_png makes of these.
reads_back() {
    make_png "$@" expected=want.pnm >in.png && silently pyr-collapse in.png -o out.pam &&
        same_when_visible out.pam want.pnm
}

# writes_exactly FILE: libpng finds a picture's samples in our PNG of it.
writes_exactly() {
    pyr-collapse "$1" -o out.png && make_plain <out.png >back.pnm && same back.pnm "$1"
}

@test "every PNG colour type and depth is read, interlaced or not" {
    local kind
    for kind in 0:{1,2,4,8,16} 2:{8,16} 3:{1,2,4,8} 4:{8,16} 6:{8,16}; do
        reads_back "${kind%:*}" "${kind#*:}" 19 11
        reads_back "${kind%:*}" "${kind#*:}" 19 11 interlaced
    done
}

@test "tRNS becomes alpha" {
    local kind
    for kind in 0:{1,4,16} 2:{8,16} 3:{2,8}; do
        reads_back "${kind%:*}" "${kind#*:}" 19 11 trns
    done
}

@test "interlaced PNGs are read at sizes that leave passes empty, and over many strips" {
    local size
    for size in 1x1 1x9 9x1 2x2 3x4 5x3 30x700; do
        reads_back 2 8 "${size%x*}" "${size#*x}" interlaced
    done
}

@test "a PNG may be wider than libpng's default limit" {
    make_png 0 8 1048576 1 expected=want.pgm | pyr-collapse -o out.png
    make_plain <out.png | cmp - want.pgm
    make_png 0 1 1048577 1 >wide.png
    refused wide.png 'past the limit'
}

@test "PngSuite reads as in ImageMagick, and its damaged files are refused" {
    need_corpus
    need convert
    local file good=("$PYR_CORPUS"/pngsuite/[!x]*.png)
    silently pyr-collapse -f pam --strip -O out "${good[@]}"
    seen_by_magick "${good[@]}" >want
    seen_by_magick out/*.pam | cmp - want
    for file in "$PYR_CORPUS"/pngsuite/x*.png; do
        refused "$file" 'damaged PNG: .'
    done
}

@test "a PNG is refused if it is cut or damaged, and read if it lacks only its end marker" {
    local layout size
    for layout in plain interlaced; do
        make_png 2 8 40 40 $layout >in.png
        size=$(wc -c <in.png)
        refused_when_cut in.png 6 20 33 $((size / 2)) $((size - 13))
        decoded in.png >want.ppm
        head -c -12 in.png | silently decoded | cmp - want.ppm
        head -c -1 in.png | silently decoded | cmp - want.ppm
        overwrite in.png $((size / 2)) 00000000
        refused in.png 'damaged PNG'
    done
}

@test "a lying PNG header costs nothing" {
    make_png 2 8 40000 40000 lie >lie.png
    refused_cheaply lie.png 'damaged PNG'
    make_png 2 8 40000 40000 lie interlaced >lie.png
    refused_cheaply lie.png 'damaged PNG'
}

@test "a chunk with a bad checksum is refused, early or late, and so is one that is cut" {
    local type
    exif 6 >six
    make_png 2 8 4 4 colour trns late-exif=six >good.png
    for type in gAMA tRNS eXIf; do
        cp good.png in.png
        overwrite in.png $(($(offset_of in.png $type) + 4)) 01
        refused in.png "$type: CRC error"
        fails 1 "$type: CRC error" pyr-collapse < <(cat in.png)
    done
    refused_when_cut good.png $(($(offset_of good.png eXIf) + 9))
}

# chunk FILE TYPE SIZE: a chunk's type, data and checksum.
chunk() {
    od -An -v -tx1 -j "$(offset_of "$1" "$2")" -N $(($3 + 8)) "$1"
}

@test "colour chunks pass through piped stages, and change no sample" {
    make_png 2 8 20 20 colour expected=want.ppm >in.png
    pyr-gauss in.png | pyr-lap | pyr-collapse -o out.png
    make_plain <out.png | cmp - want.ppm
    same_output 'chunk in.png gAMA 4' 'chunk out.png gAMA 4'
    same_output 'chunk in.png cHRM 32' 'chunk out.png cHRM 32'
    same_output 'chunk in.png sRGB 1' 'chunk out.png sRGB 1'
}

@test "a PNG gets no sRGB beside a profile, and no chunks but sound colour ones" {
    {
        echo P2
        profile GRAY 200 | base64 | sed 's/^/# pyr-icc /'
        printf '\0\0\0\1sRGB\0\0\0\0\0IEND\0\0\0\4cICP\1\15\0\1\0\0\0\4gAMA\0' | base64 |
            sed 's/^/# pyr-chunks /'
        echo 1 1 255 7
    } | pyr-collapse -o out.png
    [ "$(grep -aoE 'iCCP|sRGB|cICP|gAMA|IEND' out.png | paste -sd' ')" = 'iCCP cICP IEND' ]
}

@test "EXIF after a PNG's pixels is applied, from a file and to each frame of a pipe" {
    exif 6 >six
    make_png 0 8 3 2 exif=six >early.png
    make_png 0 8 3 2 late-exif=six >late.png
    same_output 'silently pyr-collapse late.png' 'pyr-collapse early.png'
    same_output 'cat late.png late.png | silently pyr-collapse' 'cat early.png early.png | pyr-collapse'
}

@test "libpng reads our PNGs of every depth and channel count" {
    local channels maxval
    for channels in 1 2 3 4; do
        for maxval in 255 65535; do
            picture 71 9 $channels $maxval "1 + (x * x * 977 + y * 31 + c * 5003) % $maxval" >in.pam
            writes_exactly in.pam
        done
    done
}

@test "PNG strips join, be they noise, photograph, pattern or flat" {
    local file
    noise 1 1 1 255 >dot.pam
    noise 1 5000 3 65535 >column.pam
    noise 700 600 3 255 >noise.pam
    scene land 700 600 >land.ppm
    flat 700 600 377 >flat.ppm
    # Repeats of many lengths, at many distances.
    { printf 'P5 1000 1200 255\n'; seq 300000 | sed 's/7/7777777777/g'; } >long
    head -c $((17 + 1200000)) long >digits.pgm
    # Counts that halve from value to value need codes longer than deflate allows.
    picture 60000 1 1 255 'sum = (sum + int(log(1 + (x * 7919) % 60000) / log(1.7))) % 256' >skew.pam
    for file in dot.pam column.pam noise.pam land.ppm flat.ppm digits.pgm skew.pam; do
        writes_exactly $file
    done
    pyr-collapse land.ppm -j 1 -o one.png
    pyr-collapse land.ppm -j 5 -o five.png
    cmp one.png five.png
}

@test "masks shrink a hundredfold as PNG, and noise hardly grows" {
    picture 600 400 1 255 '((x - 300) ^ 2 + (y - 200) ^ 2 < 150 ^ 2) * 255' | pyr-collapse -o a.png
    holds "$(wc -c <a.png) < 600 * 400 / 100"
    noise 600 400 3 255 | pyr-collapse -o b.png
    holds "$(wc -c <b.png) < 600 * 400 * 3 * 1.01"
}

@test "a level's fields travel in its PNG" {
    noise 33 20 3 255 >in.pam
    pyr-lap -a 0.5 in.pam -o band-%d.png
    make_plain <band-0.png >/dev/null
    pyr-collapse band-*.png -o out.pam
    same out.pam in.pam
}
