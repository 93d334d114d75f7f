#!/usr/bin/env bats
# pyr-resize.

load ../support/common
load ../support/formats

@test "factors, sizes and boxes give the stated sides" {
    scene disc 90 50 >in.pgm
    while read -r expected options; do
        # shellcheck disable=SC2086
        [ "$(pyr-resize $options in.pgm | pic sizes -)" = "$expected" ]
    done <<END
23x13 --factor 0.25
23x13 --factor 25%
3x2 --factor 1/30
32x18 --factor 0.35
1x1 --factor 1e-9
225x125 --factor 2.5
7x70 --size 7x70
45x25 --size 45x
18x10 --size x10
36x20 --fit 40x20
90x50 --fit 1000x1000
END
}

@test "a centred blob stays centred, with each filter" {
    picture 33 33 1 65535 '65535 * exp(-((x - 16) ^ 2 + (y - 16) ^ 2) / 32)' >blob.pam
    for filter in gauss lanczos none; do
        for side in 99 11; do
            pyr-resize --filter $filter --size ${side}x blob.pam | pic dump - |
                awk '{ n += $3; x += $1 * $3; y += $2 * $3 } END { print x / n, y / n }' |
                all "abs(\$1 - ($side - 1) / 2) < 0.001 && abs(\$2 - ($side - 1) / 2) < 0.001"
        done
    done
}

@test "a white disc on transparent black stays white" {
    picture 60 60 4 255 '255 * ((x - 30) ^ 2 + (y - 30) ^ 2 < 400)' >disc.pam
    for filter in gauss lanczos none; do
        pyr-resize --filter $filter --factor 0.37 disc.pam | pic dump - | awk '$6 > 0' | all '$3 + $4 + $5 == 765'
    done
}

@test "a checkerboard halves to 187 or 188 in linear light, and to 127 or 128 without" {
    picture 32 32 1 255 '255 * ((x + y) % 2)' >checks.pam
    pyr-resize --factor 0.5 --linear checks.pam | pic dump - | all '$3 == 187 || $3 == 188'
    pyr-resize --factor 0.5 checks.pam | pic dump - | all '$3 == 127 || $3 == 128'
}

@test "a zone plate shrunk by 1/30 is flat where it is too fine, unless nothing blurs it" {
    # At radius r its frequency is r / 2400 a pixel; the result holds 1 / 60 at most.
    picture 600 600 1 255 '127.5 + 127.5 * cos(3.14159265 * (x * x + y * y) / 2400)' >zones.pam
    pyr-resize --factor 1/30 --filter gauss zones.pam | pic dump - | awk '$1 > 7 && $1 < 16 && $2 > 7' | all 'abs($3 - 127.5) < 2'
    pyr-resize --factor 1/30 --filter none zones.pam | pic dump - |
        awk '$1 > 7 && $2 > 7 { sum += ($3 - 127.5) ^ 2; n++ } END { print sqrt(sum / n) }' | all '$1 > 40'
}

@test "a JPEG that shrinks while it is decoded keeps its geometry, in every orientation" {
    need exiftool
    scene orange 643 451 | pyr-collapse -q 98 -o in.jpg
    for orientation in 1 2 3 4 5 6 7 8; do
        exiftool -q -overwrite_original -n -Orientation=$orientation in.jpg
        pyr-collapse in.jpg | pyr-resize --factor 1/70 >plain.ppm
        holds "$(pyr-resize --factor 1/70 in.jpg | pic psnr - plain.ppm) > 46"
    done
}

@test "fine stripes in a JPEG shrink to an even grey" {
    # A decoder that shrinks by d folds the periods near d, d / 2 and so on into broad bands.
    for period in 2.02 2.1 2.7 4.1 4.4 8.3; do
        picture 1280 8 1 255 "127.5 + 100 * sin(6.2831853 * x / $period)" | pyr-collapse -q 100 -o in.jpg
        for width in 160 80 40 20; do
            pyr-resize --size ${width}x1 in.jpg | pic dump - | awk -v w=$width '$1 > 2 && $1 < w - 3' |
                all 'abs($3 - 127.5) <= 2.5'
        done
    done
}

@test "a lamp of any brightness has no ring round it, and nothing is darker than the sky" {
    # The sky is 1, and the lamp 4, 32, 65536 or infinite.
    for lamp in 40800000 42000000 47800000 7f800000; do
        pfm_of_bits 48 48 "(x - 24) ^ 2 + (y - 24) ^ 2 < 30 ? \"$lamp\" : \"3f800000\"" >in.pfm
        for factor in 0.37 0.9 2.5; do
            pyr-resize --factor $factor in.pfm -f pfm | pic dump - >out.txt
            all "\$3 > 0.98 && \$3 < 1e16" <out.txt
            awk "(\$1 + 0.5 - 24.5 * $factor) ^ 2 + (\$2 + 0.5 - 24.5 * $factor) ^ 2 > (9 * $factor + 2) ^ 2" out.txt |
                all '$3 < 1.02'
        done
    done
}

@test "bad numbers, options that do not fit and absurd sizes are refused" {
    scene disc 8 8 >in.pgm
    fails 2 'one of --factor' pyr-resize in.pgm
    fails 2 'one of --factor' pyr-resize --factor 2 --fit 4x4 in.pgm
    fails 2 'sigma.*gauss' pyr-resize --factor 2 --filter none --sigma 1 in.pgm
    fails 2 'size takes WxH' pyr-resize --size 0x4 in.pgm
    fails 1 '800000x800000.*max-pixels' pyr-resize --factor 100000 in.pgm
    fails 1 '8000000x8000000.*1 to 1048576' pyr-resize --factor 1000000 in.pgm
    fails 2 'only with --mode quiver' pyr-grad --step 4 in.pgm
    fails 2 'not both' pyr-grad -m x --direction 30 in.pgm
    fails 1 'crop 4x4\+6\+0 is not inside' pyr-grad -m quiver --crop 4x4+6+0 in.pgm
}

@test "a changed picture gets its new size in EXIF, and loses the old thumbnail" {
    need exiftool
    scene land 80 60 | pyr-collapse -o in.jpg
    pyr-resize --size 16x in.jpg -o thumb.jpg
    exiftool -q -overwrite_original -Make=Maker -IFD0:ImageWidth=80 -IFD0:ImageHeight=60 \
        -ExifImageWidth=80 -ExifImageHeight=60 '-ThumbnailImage<=thumb.jpg' in.jpg
    pyr-lap in.jpg | pyr-collapse -o same.jpg
    exiftool -b -ThumbnailImage same.jpg | cmp - thumb.jpg
    pyr-resize --factor 0.5 in.jpg -o small.jpg
    [ "$(exiftool -s3 -Make -ExifImageWidth -ExifImageHeight -ThumbnailImage small.jpg | xargs)" = "Maker 40 30" ]
    [ "$(exiftool -s3 -IFD0:ImageWidth -IFD0:ImageHeight small.jpg | xargs)" = "40 30" ]
}

@test "every size is sharp unless a blur is asked for, and --fit leaves a smaller picture alone" {
    scene land 96 64 >in.ppm
    for size in '--fit 48' '--fill 48x32' '--size 48x' '--factor 0.5'; do
        same_output 'pyr-resize $size in.ppm' 'pyr-resize --size 48x --filter lanczos in.ppm'
    done
    same_output 'pyr-resize --fit 48 --filter gauss in.ppm' 'pyr-resize --factor 0.5 --sigma 3.2 in.ppm'
    same_output 'pyr-resize --fit 48 --sigma 2 in.ppm' 'pyr-resize --size 48x --sigma 2 in.ppm'
    pyr-resize --fit 96 in.ppm | cmp - in.ppm
    scene noise 20 20 1 4 65535 >alpha.pam
    same_output 'pyr-resize --fit 96 -d float alpha.pam' 'pyr-resize --factor 1 -d float alpha.pam'
}

@test "--fill covers the size, and keeps the middle" {
    picture 60 20 1 255 '4 * x' >ramp.pam
    pyr-resize --fill 20 ramp.pam | pic dump - | all '$3 == 4 * ($1 + 20)'
    pyr-resize --fill 10x10 ramp.pam | pic dump - | all 'abs($3 - 4 * (2 * $1 + 20.5)) <= 0.5'
    for size in 7x3 3x70 200x11 1x1; do
        [ "$(pyr-resize --fill $size ramp.pam | pic sizes -)" = $size ]
    done
    fails 2 '--fill takes N or WxH' pyr-resize --fill 20x ramp.pam
    fails 2 'give one of' pyr-resize --fill 20 --fit 20 ramp.pam
}
