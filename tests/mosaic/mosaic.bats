#!/usr/bin/env bats
# pyr-mosaic. The tests of random layouts and of its parts are in mosaic.c.
# shellcheck disable=SC2016

load ../support/common

# at X,Y FILE: places the picture on standard input, in a PNG or TIFF file.
at() {
    pyr-mosaic --place "$1" -o "$2"
}

# flat WIDTH HEIGHT VALUE: a grey picture.
flat() {
    picture "$1" "$2" 1 255 "$3"
}

# steepest FILE: the greatest difference between neighbours in a row, in the first channel.
steepest() {
    pic dump "$1" | awk '$1 { d = $3 - last; if (d * d > most * most) most = d } { last = $3 }
        END { print most < 0 ? -most : most + 0 }'
}

# Four overlapping quarters of whole.ppm, which is large enough for cells of several pixels.
quarters() {
    scene land 701 503 5 >whole.ppm
    scene land 421 303 5 | at 0,0 q0.png
    scene land 400 310 5 301 0 | at 301,0 q1.png
    scene land 411 290 5 0 213 | at 0,213 q2.png
    scene land 390 300 5 311 203 | at 311,203 q3.png
}

@test "the minimum cut is the least of all cuts" {
    mosaic min-cut
}

@test "random layers with holes, cut from one picture, give it back at any size, alpha and wrap" {
    mosaic one-picture
}

@test "a full turn of any width closes without a step" {
    mosaic wrap
}

@test "push-pull fills a gap smoothly, and keeps what is known" {
    mosaic fill
}

@test "the mosaic's options are checked" {
    mosaic misuse
}

@test "files cut from one picture give it back, however they are named, read and blended" {
    quarters
    printf '%s\n' q?.png >list
    for options in '' '--seam middle' '--linear --equalize' '--memory 1M' '-l max' --fine-mask; do
        # shellcheck disable=SC2086
        pyr-mosaic $options @list >out.ppm
        same out.ppm whole.ppm
    done
}

@test "JPEG layers, which are first read at a reduced size, give their picture back" {
    scene land 1400 640 5 | pyr-collapse -q 100 -o whole.jpg
    scene land 896 640 5 | pyr-collapse -q 100 -o a.jpg
    scene land 888 640 5 512 0 | pyr-collapse -q 100 -o b.jpg
    pyr-collapse whole.jpg >whole.ppm
    pyr-mosaic --place 0,0 --place 512,0 a.jpg b.jpg >out.ppm
    same out.ppm whole.ppm 1
}

@test "the result does not depend on order, threads, instruction set or memory" {
    for i in 0 1 2 3 4; do
        scene land 330 270 $i | at $((i % 3 * 200)),$(((i >= 3) * 150 + i)) $i.png
    done
    for other in 'pyr-mosaic {3,1,4,0,2}.png' 'pyr-mosaic -j 1 --memory 1M ?.png' \
        'PYR_SIMD=scalar pyr-mosaic -j 5 ?.png'; do
        same_output 'pyr-mosaic -d float -f pfm --quiet ?.png' "$other -d float -f pfm --quiet"
    done
}

@test "grey, 16-bit and float layers keep their channels, depth and range" {
    picture 90 20 2 65535 'c ? 30000 + 500 * y : 700 * x + y' >whole.pam
    picture 60 20 2 65535 'c ? 30000 + 500 * y : 700 * x + y' >a.pam
    picture 60 20 2 65535 'c ? 30000 + 500 * y : 700 * (x + 30) + y' >b.pam
    pyr-mosaic --place 0,0 --place 30,0 a.pam b.pam >out.pam
    same out.pam whole.pam
    for name in a b; do
        flat 60 20 255 | pyr-lap -n 1 -d float | pyr-edit --gain 0=40 | pyr-collapse -o $name.pfm
    done
    pyr-mosaic --place 0,0 --place 30,0 a.pfm b.pfm -o out.pfm
    pic range out.pfm | all 'abs($1 - 40) < 1e-4 && abs($2 - 40) < 1e-4'
    scene land 60 20 >colour.ppm
    pyr-mosaic --place 0,0 --place 30,0 colour.ppm a.pam >out.pam
    [ "$(pic depth out.pam)" = 4x65535 ]
}

@test "a difference in tone is spread over the overlap, as far as --levels says" {
    flat 200 40 100 | at 0,0 a.png
    flat 200 40 160 | at 136,0 b.png
    pyr-mosaic a.png b.png >out.pgm
    holds "$(steepest out.pgm) <= 2 && $(sample out.pgm 0 9) == 100 && $(sample out.pgm 335 9) == 160"
    pyr-mosaic --seam middle -l 1 a.png b.png >hard.pgm
    flat 336 40 'x < 168 ? 100 : 160' >expected.pgm
    same hard.pgm expected.pgm
    pyr-mosaic --no-optimize -l 4 a.png b.png >out.pgm
    pic dump out.pgm | all '$1 < 150 ? $3 == 100 : $1 > 186 ? $3 == 160 : 1'
    holds "$(steepest out.pgm) <= 8"
}

@test "an overlap of one pixel is cut hard, and is enough for a blend if levels are asked for" {
    flat 400 200 100 | at 0,0 a.png
    flat 400 200 160 | at 399,0 b.png
    pyr-mosaic a.png b.png >out.pgm
    pic dump out.pgm | all '$3 == ($1 < 400 ? 100 : 160)'
    pyr-mosaic -l 6 a.png b.png >out.pgm
    holds "$(steepest out.pgm) <= 2"
}

@test "the cut goes round something that moved, and leaves no halo of it" {
    # The middle of the overlap runs through a bright square that only one layer has.
    local ground='100 + 20 * sin(X / 3) * sin(y / 4)'
    picture 200 120 1 255 "x >= 135 && x < 165 && y >= 45 && y < 75 ? 250 : ${ground//X/x}" | at 0,0 a.png
    picture 200 120 1 255 "${ground//X/(x + 100)}" | at 100,0 b.png
    local wrong="abs(\$3 - (100 + 20 * sin(\$1 / 3) * sin(\$2 / 4))) > 2 && abs(\$3 - 250) > 2"
    pyr-mosaic a.png b.png | pic dump - | all "!($wrong)"
    pyr-mosaic a.png b.png | pic dump - | awk '$3 > 200 { n++ } END { exit n != 0 && n != 900 }'
    pyr-mosaic --seam middle a.png b.png | pic dump - | awk '$3 > 200 { n++ } END { exit !(n > 0 && n < 900) }'
}

@test "nothing creeps in from under transparent pixels" {
    for hidden in 0 255; do
        picture 80 80 2 255 "(x - 40) ^ 2 + (y - 40) ^ 2 < 1500 ? (c ? 255 : 100) : c ? 0 : $hidden" | at 0,0 a.png
        picture 80 80 2 255 "(x - 40) ^ 2 + (y - 40) ^ 2 < 1500 ? (c ? 255 : 140) : c ? 0 : $hidden" | at 40,9 b.png
        pyr-mosaic -l max a.png b.png >$hidden.pam
    done
    same 0.pam 255.pam
    pic dump 0.pam | all '$4 == 0 || $3 >= 100 && $3 <= 140'
}

@test "--equalize brings gains to their geometric mean" {
    picture 90 30 3 255 '40 + x + 9 * c' >expected.ppm
    picture 60 30 3 255 '(40 + x + 9 * c) * (c ? 1.25 : 0.8)' | at 0,0 a.png
    picture 60 30 3 255 '(70 + x + 9 * c) / (c ? 1.25 : 0.8)' | at 30,0 b.png
    pyr-mosaic --equalize a.png b.png >out.ppm
    same out.ppm expected.ppm 1
}

@test "empty, identical, covered and isolated layers work" {
    scene land 60 40 1 >a.ppm
    scene land 20 10 2 | at 15,15 small.png
    picture 60 40 4 255 0 >empty.pam
    pyr-collapse a.ppm -o a.png
    same_output 'pyr-mosaic --place 0,0 --place 0,0 --place 0,0 a.png a.png a.png' 'pyr-mosaic a.png'
    pyr-mosaic small.png a.png >out.ppm
    same out.ppm a.ppm
    pyr-mosaic empty.pam a.png | pic dump - >with-empty
    pic dump a.ppm | sed 's/$/ 255/' | diff - with-empty
    pyr-mosaic empty.pam empty.pam | pic range - | all '$2 == 0'
    flat 9 9 50 | at 0,0 near.png
    flat 9 9 200 | at 20,0 far.png
    pyr-mosaic -l max near.png far.png | pic dump - |
        all '$1 < 9 ? $3 == 50 && $4 == 255 : $1 < 20 ? $4 == 0 : $3 == 200 && $4 == 255'
}

@test "one layer is copied, with what lies under its transparent pixels" {
    scene noise 30 20 1 4 3 | pyr-collapse -d 8 >in.pam
    pyr-mosaic in.pam >out.pam
    same in.pam out.pam
}

@test "-f chooses the canvas or the format, and the output carries its position" {
    need identify
    need_tiff
    quarters
    pyr-mosaic -f300x200+250+150 q?.png -o out.tif
    [ "$(identify -format '%wx%h%O' out.tif)" = 300x200+250+150 ]
    scene land 300 200 5 250 150 >expected.ppm
    pyr-collapse out.tif >out.ppm
    same out.ppm expected.ppm
    pyr-mosaic -f png -f 20x10-5+-3 q0.png >out.png
    [ "$(identify -format '%m %wx%h%O' out.png)" = 'PNG 20x10-5-3' ]
    pyr-mosaic q3.png q1.png -o out.png
    [ "$(identify -format '%wx%h%O' out.png)" = 400x503+301+0 ]
}

@test "negative and huge positions work, or get a clear error" {
    scene land 50 30 1 >whole.ppm
    scene land 30 30 1 >a.ppm
    scene land 30 30 1 20 0 >b.ppm
    for x in -25 -1000000 1000000; do
        pyr-mosaic --place $x,-7 --place $((x + 20)),-7 a.ppm b.ppm >out.ppm
        same out.ppm whole.ppm
    done
    fails 1 'box round the layers.*1000030' pyr-mosaic --place 0,0 --place 1000000,1000000 a.ppm b.ppm
    fails 1 'too far out' pyr-mosaic -f9x9+9000000000000000000+0 a.ppm
    fails 1 'no layer lies on the canvas' pyr-mosaic -f9x9+100+0 a.ppm
    fails 2 'once for each layer' pyr-mosaic --place 0,0 a.ppm b.ppm
    fails 1 'no layer has a position' pyr-mosaic a.ppm b.ppm -o unplaced.ppm
    picture 30 20 4 255 'c == 3 ? 255 : 8 * x' >left.pam
    picture 30 20 4 255 'c == 3 ? 255 : 8 * y' >right.pam
    fails 1 'no layer has a position' pyr-mosaic left.pam right.pam -o unplaced.ppm
    [ ! -e unplaced.ppm ]
    picture 30 20 4 255 'c == 3 ? 255 : 7 * x' >darker.pam
    pyr-mosaic left.pam darker.pam -o piled.pam
    same left.pam piled.pam 0
}

@test "-w blends across the join, also for a layer that lies at both ends" {
    picture 301 20 2 255 'c ? (x < 100 || x > 260) * 255 : 100' | at 0,0 ends.png
    flat 236 20 160 | at 60,0 middle.png
    pyr-mosaic -w --seam middle -l 7 ends.png middle.png >wrapped.pam
    pyr-mosaic --wrap=none --seam middle -l 7 ends.png middle.png >open.pam
    holds "abs($(sample wrapped.pam 0 9 | cut -d' ' -f1) - $(sample wrapped.pam 300 9 | cut -d' ' -f1)) <= 1"
    holds "abs($(sample open.pam 0 9 | cut -d' ' -f1) - $(sample open.pam 300 9 | cut -d' ' -f1)) > 5"
}

@test "--seams draws the seams in red" {
    flat 60 20 100 | at 0,0 a.png
    flat 60 20 100 | at 40,0 b.png
    pyr-mosaic --seam middle --seams seams.ppm a.png b.png -o out.png
    pic dump seams.ppm | all '$1 == 49 ? $3 == 255 && $4 + $5 == 0 : $3 + $4 + $5 == 300'
}

@test "the first layer's profile is kept" {
    need exiftool
    need_corpus
    local photo
    photo=$(exiftool -q -if '$ICC_Profile' -p '$Directory/$FileName' "$PYR_CORPUS/photos" | sed -n 1p)
    pyr-resize --size 60x40 "$photo" -o a.png
    pyr-mosaic --place 0,0 --place 30,0 a.png a.png -o out.png
    same_output 'exiftool -b -ICC_Profile "$photo"' 'exiftool -b -ICC_Profile out.png'
}

@test "more layers than open files are read in turn" {
    scene land 12 12 >tile.ppm
    local i arguments=()
    for ((i = 0; i < 200; i++)); do
        arguments+=(--place "$((i % 2 * 8)),$(((i - i % 2) * 50))" tile.ppm)
    done
    pyr-mosaic -f 2000x10000 "${arguments[@]}" | cksum >expected
    (ulimit -n 48 && pyr-mosaic -j 2 --memory 1 --quiet -f 2000x10000 "${arguments[@]}") | cksum | cmp - expected
}

@test "enblend's options work, or are refused by name" {
    flat 60 20 100 | at 0,0 a.png
    flat 60 20 150 | at 40,0 b.png
    same_output 'pyr-mosaic -a --optimize --coarse-mask=4 --levels=auto --no-ciecam -d UINT16 -- ?.png' \
        'pyr-mosaic -d 16 ?.png'
    same_output 'pyr-mosaic --primary-seam-generator=nft -l 3 -d r32 -f pfm ?.png' \
        'pyr-mosaic --seam middle -n 3 -d float -f pfm ?.png'
    same_output 'pyr-mosaic -l -2 ?.png 2>messages' 'pyr-mosaic ?.png'
    grep -q 'taken as auto' messages
    for option in --save-masks --load-masks=m.tif --visualize --ciecam --blend-colorspace=cielab \
        --anneal=1 --wrap=both; do
        fails 2 "${option%=*}.* is not supported" pyr-mosaic $option a.png
    done
    fails 2 'depth takes 8\|16\|float' pyr-mosaic -d int16 a.png
    for canvas in 10x 0x5 10x10+1 10x10+1+2x bogus; do
        fails 2 'format takes a format.*or a canvas' pyr-mosaic -f $canvas a.png
    done
}
