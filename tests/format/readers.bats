#!/usr/bin/env bats
# Odd and damaged files: what can be read is read, and nothing is lost in silence.

load ../support/common
load ../support/formats

@test "a JPEG whose scan ends early is refused; padding does no harm" {
    local mode size
    for mode in quality=90 progressive restarts; do
        scene land 64 64 | decoded | make_jpeg $mode >in.jpg
        size=$(wc -c <in.jpg)
        { head -c $((size - 2)) in.jpg && printf %032d 0 && bytes ffd9; } >over.jpg
        refused over.jpg 'damaged JPEG'
        { head -c $((size - 2)) in.jpg && head -c 70000 /dev/zero && bytes ffd9; } >padded.jpg
        same_output 'silently pyr-collapse padded.jpg' 'pyr-collapse in.jpg'
        bytes "$(hex <in.jpg | sed 's/../& /g; s/ff d[025] /00 00 00 &/g; s/ff d6 /00 00 00 00 00 00 00 00 00 &/g')" >padded.jpg
        same_output 'silently pyr-collapse padded.jpg' 'pyr-collapse in.jpg'
        bytes "$(hex <in.jpg | sed 's/../& /g; s/ff da /00 00 00 &/')" >padded.jpg
        silently pyr-collapse padded.jpg -o out.pam
    done
}

@test "a JPEG is refused if it has lost a segment's marker, or has an invalid Huffman code" {
    exif 6 >six
    flat 16 16 100 | make_jpeg exif=six >in.jpg
    overwrite in.jpg $(($(offset_of in.jpg Exif) - 4)) 00
    refused in.jpg 'damaged JPEG'
    noise 200 200 3 255 | decoded | make_jpeg >in.jpg
    overwrite in.jpg $(($(offset_of in.jpg $'\xff\xda') + 14)) ff00ff00ff00
    refused in.jpg 'bad Huffman code'
}

@test "a JPEG whose end has been replaced by zeros is refused" {
    scene land 160 120 | decoded | make_jpeg quality=90 >in.jpg
    { head -c 1500 in.jpg && head -c 60000 /dev/zero; } >zeroed.jpg
    refused zeroed.jpg 'damaged JPEG'
    bytes ffd9 >>zeroed.jpg
    refused zeroed.jpg 'damaged JPEG'
}

@test "every overwritten JPEG that djpeg complains of is refused" {
    need djpeg
    local at complaints=0
    scene land 160 120 | decoded | make_jpeg quality=90 >in.jpg
    for at in $(seq 700 150 2500); do
        cp in.jpg bad.jpg
        overwrite bad.jpg "$at" "$(printf %064d 0 | tr 0 5)"
        djpeg bad.jpg >/dev/null 2>&1 && continue
        complaints=$((complaints + 1))
        refused bad.jpg damaged
        fails 1 damaged pyr-resize --fill 20x2 bad.jpg
    done
    [ $complaints -gt 0 ]
}

@test "a JPEG that lacks only its end marker is read, and one that lacks a scan is not" {
    local mode cut
    for mode in quality=90 restarts cmyk progressive; do
        scene land 64 64 | decoded | make_jpeg $mode >in.jpg
        pyr-collapse in.jpg -o want.pam
        for cut in 1 2; do
            head -c -$cut in.jpg >open.jpg
            silently pyr-collapse open.jpg -o out.pam
            same out.pam want.pam
        done
        refused_when_cut in.jpg $(($(wc -c <in.jpg) - 6))
    done
    grep -abo $'\xff\xda' in.jpg | cut -d: -f1 | while read -r cut; do
        refused_when_cut in.jpg "$cut" $((cut + 4))
    done
}

@test "JPEG data inside a TIFF is checked too" {
    need_tiff
    flat 8 8 100 | make_jpeg full >in.jpg
    tiny 8 8 6 3 8 "$(head -c -2 in.jpg | hex)$(printf %064d 0)ffd9" 259=7 >in.tif
    refused in.tif 'damaged TIFF'
}

@test "the planes of a PAM that its tuple type does not describe are not alpha or colour" {
    noise 3 1 4 255 >in.pam
    sed 's/RGB_ALPHA/RGB/' in.pam >rgb.pam
    warns 'dropping 1 of its 4 planes' reads_as rgb.pam "$(samples in.pam | cut -d' ' -f1-3,5-7,9-11)"
    noise 2 1 3 65535 >in.pam
    sed 's/TUPLTYPE RGB/TUPLTYPE GRAYSCALE/' in.pam >grey.pam
    warns 'dropping 2 of its 3 planes' reads_as grey.pam "$(samples in.pam | cut -d' ' -f1,4)"
    sed 's/TUPLTYPE RGB/&_ALPHA/' in.pam >short.pam
    refused short.pam 'needs a depth of 4'
}

@test "a TIFF's further grey bands get a warning" {
    need_tiff
    tiny 1 1 1 3 8 0a141e >in.tif
    warns 'dropping 2 of its 3 bands' reads_as in.tif 10
}

@test "a thumbnail before or above the picture is passed over" {
    need_tiff
    for mark in 254=1 255=2; do
        bytes 4d4d002a 0000000c 01020304 "$(grey_page 102 1 8 $mark)" "$(grey_page 0 3 9)" >in.tif
        silently reads_as in.tif '2 3 4'
    done
    bytes 4d4d002a 0000000c 01020304 "$(grey_page 0 1 8 254=1 330=114)" "$(grey_page 0 3 9)" >in.tif
    silently reads_as in.tif '2 3 4'
    bytes 4d4d002a 0000000c 01020304 "$(grey_page 0 1 8 254=1)" >in.tif
    silently reads_as in.tif 1
}

@test "a harmless tag that points past the end gets a warning" {
    need_tiff
    for tag in 305=2:20:90000 65000=1:90000:8; do
        bytes 4d4d002a 0000000c 01020304 "$(grey_page 0 4 8 $tag)" >in.tif
        warns "tag ${tag%=*}" reads_as in.tif '1 2 3 4'
    done
    bytes 4d4d002a 0000000c 01020304 "$(grey_page 0 4 8 320=3:768:90000)" >in.tif
    refused in.tif 'cut short'
}

@test "a broken later page leaves the first, but is no whole stack" {
    need_tiff
    for second in '' 0003ffff "$(directory 0 256=4)"; do
        bytes 4d4d002a 0000000c 01020304 "$(grey_page 90 4 8)" "$second" >in.tif
        warns 'later page is damaged' pyr-collapse in.tif -o first.png
        reads_as first.png '1 2 3 4'
        fails 1 'in.tif.1.: (cut short|damaged)' pyr-collapse in.tif -o all.pam
        fails 1 'in.tif.1.: (cut short|damaged)' pyr-fuse --focus in.tif in.tif
    done
}

@test "TIFF in JBIG is read" {
    need_tiff
    need tiffcp convert
    scene land 75 50 | decoded | convert - -monochrome -depth 1 -compress none plain.tif
    tiffcp -c jbig -r 50 plain.tif jbig.tif
    same_output 'decoded plain.tif' 'decoded jbig.tif'
}

@test "ImageJ's stacks with one directory are frames" {
    need_tiff
    local text frames=(10101010 808080f0 c0208040)
    text=$(printf 'ImageJ=1.54f\nimages=3\n\0\0' | hex)
    bytes 4d4d002a 00000020 "$text" "$(grey_page 0 4 122 270=2:23:8)" "${frames[@]}" >stack.tif
    for i in 0 1 2; do
        tiny 4 1 1 1 8 "${frames[i]}" >$i.tif
    done
    same_output 'pyr-fuse stack.tif' 'pyr-fuse 0.tif 1.tif 2.tif'
    same_output 'pyr-fuse - <stack.tif' 'pyr-fuse 0.tif 1.tif 2.tif'
    same_output 'pyr-collapse stack.tif' 'for i in 0 1 2; do pyr-collapse $i.tif; done'
    warns 'further images' pyr-collapse stack.tif -o first.png
    head -c -1 stack.tif >short.tif
    fails 1 'cut short' pyr-fuse short.tif
    head -c -8 stack.tif >one.tif
    warns 'only one of the 3' reads_as one.tif '16 16 16 16'
}

@test "signed, 32-bit and 64-bit TIFFs keep their type and values" {
    need_tiff
    while read -r bits format big little; do
        tiny 2 2 1 1 "$bits" "$big$big" "339=$format" >in.tif
        for command in 'pyr-resize --factor 1 --filter none in.tif' 'pyr-lap in.tif | pyr-collapse' \
            'pyr-collapse in.tif | pyr-collapse' 'pyr-lap in.tif -f tiff | pyr-collapse' \
            'pyr-blend --split x in.tif in.tif'; do
            silently capture out.tif "$command -f tiff"
            [[ $(hex <out.tif) == *$little$little* ]]
            [[ $(hex <out.tif) == *$(printf '0201030001000000%02x' "$bits")*53010300010000000$format* ]]
        done
    done <<END
8 2 9c64 9c64
16 2 fc1803e8 18fce803
32 2 fffffc18000003e8 18fcffffe8030000
32 1 00000007000186a0 07000000a0860100
64 3 c08f400000000000408f400000000000 0000000000408fc00000000000408f40
END
}

@test "signed samples are shifted, with a warning, in a format that has none" {
    need_tiff
    tiny 3 1 1 1 32 '80000000 00000000 7fffffff' 339=2 >in.tif
    warns 'signed samples' pyr-collapse in.tif -o out.png
    reads_as out.png '0 32768 65535'
}

@test "floats that an integer format clips get a warning that says how many" {
    { printf 'Pf\n4 1\n1.0\n' && bytes 3f000000 43cc0000 c0000000 3f800000; } >in.pfm # 0.5 408 -2 1
    for options in '-f png' '-f jpeg' '-f pam -d 8' '-f pnm -d 16'; do
        read -ra words <<<"$options"
        warns '50% of the samples lie outside 0 to 1, as far as 408' pyr-collapse in.pfm "${words[@]}" -o out
    done
    warns 'are clipped' pyr-view in.pfm -o out.png
    silently pyr-collapse in.pfm -o out.pfm
    noise 9 9 3 255 | pyr-collapse -f pfm | silently pyr-collapse -o out.png
}

# shrinks_harmlessly FILE: it is cut once the first rows have come out, while the pipe is full.
shrinks_harmlessly() {
    pyr-collapse -d 8 "$1" >want.ppm
    if pyr-collapse -j 1 -d 8 "$1" 2>said | { dd bs=1 count=1 && truncate -s 100 "$1" && cat; } >out.ppm; then
        cmp want.ppm out.ppm
    else
        grep -E "$1: .*(cut short|has changed)" said
    fi
}

@test "an OpenEXR file that shrinks while it is read gives its picture or an error" {
    need_built exr
    flat 1000 1500 100 | pyr-collapse -o in.exr
    shrinks_harmlessly in.exr
}

@test "so does a TIFF of one large strip" {
    need_tiff
    need tiffcp
    noise 1700 1700 3 255 >in.pam
    pyr-collapse in.pam -o strips.tif
    tiffcp -c packbits -r 1700 strips.tif in.tif
    shrinks_harmlessly in.tif
    same in.pam want.ppm
}

@test "a file is not replaced if data follows its image, unless that is a camera's padding" {
    local file
    for file in in.png in.jpg; do
        flat 8 8 100 | pyr-collapse -o $file
        head -c 100 /dev/zero >>$file
        silently pyr-collapse $file -o $file
        echo notes >>$file
        silently pyr-collapse $file -o out.ppm
        fails 1 'data that follows its image' pyr-collapse $file -o $file
    done
    printf SEFT >>in.jpg # the end of Samsung's record
    silently pyr-collapse in.jpg -o in.jpg
}
