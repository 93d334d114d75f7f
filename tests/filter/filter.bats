#!/usr/bin/env bats
# pyr-resize and pyr-grad.

load ../support/common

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
    pyr-resize --factor 1/30 zones.pam | pic dump - | awk '$1 > 7 && $1 < 16 && $2 > 7' | all 'abs($3 - 127.5) < 2'
    pyr-resize --factor 1/30 --filter none zones.pam | pic dump - |
        awk '$1 > 7 && $2 > 7 { sum += ($3 - 127.5) ^ 2; n++ } END { print sqrt(sum / n) }' | all '$1 > 40'
}

@test "a JPEG that shrinks while it is decoded keeps its geometry, in every orientation" {
    need exiftool
    scene orange 403 301 | pyr-collapse -q 98 -o in.jpg
    for orientation in 1 2 3 4 5 6 7 8; do
        exiftool -q -overwrite_original -n -Orientation=$orientation in.jpg
        pyr-collapse in.jpg | pyr-resize --filter lanczos --factor 0.11 >plain.ppm
        holds "$(pyr-resize --filter lanczos --factor 0.11 in.jpg | pic psnr - plain.ppm) > 46"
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

@test "a ramp's gradient is its slope at every sigma" {
    picture 90 90 1 65535 '300 * x + 400 * y' >ramp.pam
    for sigma in 0.01 0.3 1 2.5 9; do
        while read -r expected options; do
            # shellcheck disable=SC2086
            pyr-grad --sigma $sigma $options ramp.pam -o slope.pfm
            holds "abs($(sample slope.pfm 45 45) / ($expected) - 1) < 1e-4"
        done <<END
300/65535 -m x
400/65535 -m y
500/65535 -m magnitude
atan2(4,3) -m angle
-700/65535/sqrt(2) --direction 225
END
    done
}

@test "a constant has no gradient, edges included" {
    picture 9 7 3 255 '77 + 50 * c' >flat.pam
    for mode in x y magnitude; do
        pyr-grad --sigma 2 -m $mode -f pfm flat.pam | pic dump - | all '$3 == 0'
    done
}

@test "steps up and down have gradients of equal size and opposite sign" {
    picture 20 4 1 255 '255 * (x >= 10)' >up.pam
    picture 20 4 1 255 '255 * (x < 10)' >down.pam
    side_by_side 'pyr-grad -m x -f pfm up.pam | pic dump -' 'pyr-grad -m x -f pfm down.pam | pic dump -' |
        all '$3 == -$6 && ($1 != 10 || $3 > 0.3)'
    side_by_side 'pyr-grad -m x up.pam | pic dump -' 'pyr-grad -m x down.pam | pic dump -' |
        all '$3 + $6 == 65536 && ($1 != 10 || $3 > 32768)'
}

@test "colour becomes Rec. 709 luma, unless --per-channel" {
    picture 20 4 3 255 'x * (c + 1)' >ramps.pam
    pyr-grad -m x ramps.pam -o luma.pfm
    pyr-grad -m x --per-channel ramps.pam -o each.pfm
    holds "abs(255 * $(sample luma.pfm 10 2) - (0.2126 + 2 * 0.7152 + 3 * 0.0722)) < 1e-4"
    sample each.pfm 10 2 | all 'abs(255 * $1 - 1) + abs(255 * $2 - 2) + abs(255 * $3 - 3) < 1e-4'
}

@test "PNG is for looking at: scaled, with zero as mid-grey and angle as hue" {
    picture 40 40 1 255 '100 + 2 * (y > 20 ? y - 20 : 0)' >in.pam
    shown() {
        pyr-grad "$@" -f png in.pam | pyr-collapse >shown.pnm
        echo "$(sample shown.pnm 20 5), $(sample shown.pnm 20 30)"
    }
    [ "$(shown)" = "0, 255" ]
    [ "$(shown -m y)" = "128, 255" ]
    [ "$(shown -m y --scale 10)" = "128, 148" ]
    [[ $(shown -m angle) =~ ^"0 0 0, 12"[78]" 255 0"$ ]]
}

@test "given a pyramid, pyr-grad works on each level" {
    picture 64 64 1 255 '2 * x' | pyr-gauss -n 3 | pyr-grad -m x -o slope-%d.pfm
    for level in 0 1 2; do
        holds "abs(255 * $(sample slope-$level.pfm $((32 >> level)) 4) - 2 * 2 ^ $level) < 0.01"
    done
}

@test "quiver draws an arrow in each cell, pointing up the slope" {
    picture 40 40 1 255 '5 * x' | pyr-grad -m quiver --crop 20x10+10+10 --step 10 --zoom 4 >arrows.ppm
    [ "$(pic sizes arrows.ppm)" = 80x40 ]
    # Shafts lie along y = 19.5. Barbs lie off that line, in the right half of a cell only.
    pic dump arrows.ppm | awk '$3 > 200 && $5 < 100' >yellow
    awk '$2 == 19 { n++ } END { print n }' yellow | all '$1 > 70'
    awk '$2 < 15 || $2 > 24' yellow | all '$1 % 40 > 20'
    # With a slope toward +y, they lie in the lower half.
    picture 40 40 1 255 '5 * y' | pyr-grad -m quiver --crop 10x20+10+10 --step 10 --zoom 4 | pic dump - |
        awk '$3 > 200 && $5 < 100 && ($1 < 15 || $1 > 24)' | all '$2 % 40 > 20'
}

@test "a gradient keeps its sign through a pyramid" {
    scene land 30 20 | pyr-grad -m x >slope.pyr
    pyr-collapse slope.pyr -o direct.pfm
    pyr-lap slope.pyr | pyr-collapse -o via.pfm
    holds "$(pic range direct.pfm | cut -d ' ' -f 1) < -0.01 && $(pic diff direct.pfm via.pfm) < 1e-6"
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
