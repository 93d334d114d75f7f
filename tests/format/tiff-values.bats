#!/usr/bin/env bats
# A TIFF's samples are read as they were meant, or refused.

load ../support/common
load ../support/formats

# stored HEX ADLER: a zlib stream that holds under 256 bytes as they are.
stored() {
    printf '780101%02x00%02xff%s%s' $((${#1} / 2)) $((255 - ${#1} / 2)) "$1" "$2"
}

@test "Deflate's checksum is verified, even where a strip or tile decodes to too much" {
    need_tiff
    # The Adler-32 of 1, 2, 3, 4 is 0018000b.
    tiny 4 1 1 1 8 "$(stored 01020304 0018000b)" 259=8 >in.tif
    silently reads_as in.tif '1 2 3 4'
    tiny 3 1 1 1 8 "$(stored 01020304 0018000b)" 259=8 >in.tif
    silently reads_as in.tif '1 2 3'
    tiny 3 1 1 1 8 "$(stored 01090304 0018000b)" 259=8 >in.tif
    refused in.tif 'damaged TIFF'
    tiny 2 2 1 1 8 "$(stored 0109030405 0018000b)" 259=8 317=2 >in.tif
    refused in.tif 'damaged TIFF'
    tiny 2 2 6 3 8 "$(stored 10203040808000 0018000b)" 259=8 >in.tif
    refused in.tif 'damaged TIFF'
    bytes 4d4d002a 00000114 7801010101fefe "$(printf %0514d 1)" 12345678 \
        "$(directory 0 256=16 257=16 258=8 259=8 262=1 322=16 323=16 324=8 325=268)" >in.tif
    refused in.tif 'damaged TIFF'
}

@test "a PackBits run that passes the end of its strip is damage" {
    need_tiff
    tiny 4 1 1 1 8 f007 259=32773 >in.tif
    refused in.tif 'damaged TIFF'
}

@test "a sparse strip reads as the value for no data, or as 0, but a list that is too short is damage" {
    need_tiff
    local page=("256=2" "257=2" "258=8" "262=1" "278=1") lists='00000000 00000018 00000000 00000002'
    bytes 4d4d002a 0000001a "$lists" 0506 "$(directory 0 "${page[@]}" 273=4:2:8 279=4:2:16)" >in.tif
    silently reads_as in.tif '0 0 5 6'
    bytes 4d4d002a 0000001a "$lists" 0506 \
        "$(directory 0 "${page[@]}" 273=4:2:8 279=4:2:16 42113=2:2:$((0x39000000)))" >in.tif
    [[ $(pyr-collapse in.tif -f tiff | hex) == *09090506* ]]
    bytes 4d4d002a 0000001a "$lists" 0506 "$(directory 0 "${page[@]}" 273=24 279=2)" >in.tif
    refused in.tif '(damaged TIFF|cut short)'
}

@test "min-is-white turns a picture's greys round, but no measurements" {
    need_tiff
    tiny 1 1 0 1 16 0001 >in.tif
    silently reads_as in.tif 65534
    tiny 1 1 0 1 32 43cc0000 339=3 >in.tif
    silently reads_as in.tif 408
    tiny 2 1 0 1 16 fc1803e8 339=2 >in.tif
    [[ $(pyr-collapse in.tif -f tiff | hex) == *18fce803* ]]
}

@test "a transparency mask becomes alpha" {
    need_tiff
    bytes 4d4d002a 0000000c 0a141ea0 "$(grey_page 90 3 8)" \
        "$(directory 0 254=4 256=3 257=1 258=1 262=4 273=11 279=1)" >in.tif
    silently reads_as in.tif '10 255 20 0 30 255'
    bytes 4d4d002a 0000000c 0a141ea0 "$(grey_page 90 3 8)" \
        "$(directory 0 254=4 256=6 257=1 258=1 262=4 273=11 279=1)" >in.tif
    refused in.tif 'transparency mask'
}

@test "a copy keeps doubles and 32-bit integers whole, and other work says that it rounds them" {
    need_tiff
    while read -r bits format big little; do
        tiny 2 1 1 1 "$bits" "$big" "339=$format" >in.tif
        silently pyr-collapse in.tif --compression deflate -o packed.tif
        silently pyr-collapse packed.tif -o out.tif
        [[ $(hex <out.tif) == *$little* ]]
        warns '24 significant bits' pyr-resize --factor 2 in.tif -o out.tif
    done <<END
64 3 3fb999999999999a7fe0000000000001 9a9999999999b93f010000000000e07f
32 2 800000017ffffffe 01000080feffff7f
32 1 fffffffe01000001 feffffff01000001
END
}

@test "LogLuv keeps its light" {
    need_tiff
    need_python cv2
    python -c "import cv2, numpy
cv2.imwrite('in.tif', numpy.full((2, 2, 3), (10, 20, 40), 'f4'), [cv2.IMWRITE_TIFF_COMPRESSION, 34676])"
    silently pyr-collapse in.tif -o out.pfm
    pic dump out.pfm | all 'abs($3 - 40) < 1 && abs($4 - 20) < 0.5 && abs($5 - 10) < 0.5'
}

@test "pages that hold Laplacian bands are a pyramid, in either order, and other pages are frames" {
    need_tiff
    need tiffcp tiffset
    scene land 64 48 >in.ppm
    for depth in float 16; do
        for tool in lap gauss; do
            pyr-$tool -n 3 -d $depth in.ppm -o $tool-%d.tif
            for level in 0 1 2; do
                tiffset -u 270 $tool-$level.tif
            done
        done
        for order in '0 1 2' '2 1 0'; do
            # shellcheck disable=SC2046,SC2086
            tiffcp $(printf 'lap-%d.tif ' $order) pages.tif
            silently pyr-collapse pages.tif -d 8 -o out.ppm
            same out.ppm in.ppm
        done
        tiffcp gauss-?.tif pages.tif
        [ "$(pyr-collapse pages.tif | pic sizes -)" = '64x48 32x24 16x12' ]
    done
}

@test "reduced copies of data with a mean of zero are not summed as bands" {
    need_tiff
    need tiffcp
    for side in 64 32 16; do
        awk -v n=$side 'BEGIN { for (i = 0; i < n * n; i++) print sin((i % n + 0.5) * 4 * atan2(0, -1) / n) }' |
            pic raster float >samples.bin
        printf 'Pf\n%d %d\n1\n' $side $side | cat - samples.bin | pyr-collapse -o $side.tif
    done
    tiffcp 64.tif 32.tif 16.tif pages.tif
    same_output 'pyr-collapse pages.tif | pic dump -' 'pyr-collapse 64.tif | pic dump -'
}

@test "a long Deflate strip may be padded to its full height" {
    need_tiff
    need tiffcp tiffset
    scene land 1200 1024 | pyr-collapse -o full.tif
    tiffcp -c zip -r 1024 full.tif padded.tif
    tiffset -s 257 1000 padded.tif
    silently pyr-collapse padded.tif -o out.ppm
    scene land 1200 1000 | cmp - out.ppm
}

@test "a TIFF is not replaced by a copy that lacks some of it, but a plain scan is" {
    need_tiff
    tiny 1 1 5 4 8 00112233 >inks.tif
    tiny 1 1 1 1 12 1230 >twelve.tif
    tiny 1 1 0 1 32 43cc0000 339=3 >inverted.tif
    bytes 4d4d002a 0000000c 01020304 "$(grey_page 90 3 9)" "$(grey_page 0 1 8 254=1)" >overview.tif
    bytes 4d4d002a 0000000c 01020304 "$(grey_page 102 1 8 254=1)" "$(grey_page 0 3 9)" >preview.tif
    bytes 4d4d002a 0000000c 01020304 "$(grey_page 0 3 9 330=102)" "$(grey_page 0 1 8 254=1)" >sub.tif
    for file in *.tif; do
        silently pyr-collapse "$file" -o copy.tiff
        cp "$file" before
        fails 1 'replac' pyr-collapse "$file" -o "$file"
        cmp "$file" before
    done
    tiny 3 1 0 1 1 a0 >scan.tif
    silently pyr-collapse scan.tif -o scan.tif
    reads_as scan.tif '0 255 0'
}
