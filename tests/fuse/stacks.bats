#!/usr/bin/env bats
# pyr-fuse on focus stacks.

load ../support/common
load ../support/fuse

@test "--pick depth takes each third from its sharp frame, and --depth-map says which" {
    scene land 300 200 >sharp.ppm
    pyr-resize --factor 1 --sigma 3 sharp.ppm >soft.ppm
    for third in 0 1 2; do
        picture 300 200 1 255 "255 * (int(x / 100) == $third)" | pyr-blend -n 1 sharp.ppm soft.ppm - >$third.ppm
    done
    holds "$(pyr-fuse --focus --pick depth --depth-map map.pgm 0.ppm 1.ppm 2.ppm | pic psnr - sharp.ppm) >= 40"
    pic dump map.pgm | all 'abs($1 % 100 - 50) > 30 || abs($3 - 65535 * int($1 / 100) / 2) < 700'
    pyr-fuse --focus --depth-map also.pgm 0.ppm 1.ppm 2.ppm >/dev/null
    cmp map.pgm also.pgm
}

@test "the blur of a near edge leaves no halo on a flat ground" {
    picture 256 256 1 255 '(x - 128) ^ 2 + (y - 128) ^ 2 < 2500 ? 220 : 40' >near.pam
    pyr-resize --factor 1 --sigma 5 near.pam >far.pgm
    for pick in band depth; do
        pyr-fuse --focus --pick $pick far.pgm near.pam >stacked.pgm
        side_by_side 'pic dump near.pam' 'pic dump stacked.pgm' | all 'abs($3 - $6) <= 2'
        pyr-fuse --focus --pick $pick --range clip far.pgm near.pam | cmp - stacked.pgm
    done
}

@test "--pick depth leaves no halo beside a soft edge, where the blurred frame is the noisier" {
    for side in 128 256; do
        for frame in 'sharp 2' 'blurred 12'; do
            v="(30 + 190 / (1 + exp((sqrt((x - $side / 2) ^ 2) - 20) / ${frame#* })))"
            picture $side $side 1 255 "$v + (rand() - 0.5) * ($v > 40 ? 8 : 2)" >"${frame% *}.pam"
        done
        pyr-fuse --focus --pick depth blurred.pam sharp.pam | pic dump - | all "abs(\$1 - $side / 2) < 34 || \$3 < 40"
    done
}

# blurred SIGMA FILE
blurred() {
    if [ "$1" = 0 ]; then pyr-collapse "$2"; else pyr-resize --factor 1 --sigma "$1" "$2"; fi
}

# rms A B CONDITION: of the difference in the first channel, where a condition on x and y holds.
rms() {
    pic dump "$1" >.a && pic dump "$2" >.b
    paste .a .b | awk "{ x = \$1; y = \$2; d = \$3 - \$(NF / 2 + 3) } $3 { sum += d * d; n++ } END { print sqrt(sum / n) }"
}

@test "frames are matched to the median one in brightness and colour, and clipped highlights stay bright" {
    light='((x - 48) ^ 2 + (y - 32) ^ 2 < 200 ? 0.9 : 0.2 * '$TEXTURE')'
    for frame in 'sharp 1' 'bright 2 - 0.3 * c' 'dark 0.6 + 0.1 * c'; do
        picture 96 64 3 255 "255 * (1.055 * ((${frame#* }) * $light) ^ (1 / 2.4) - 0.055)" >"${frame%% *}.pam"
    done
    blurred 1 bright.pam >0.ppm
    blurred 1 sharp.pam >1.ppm
    blurred 2 dark.pam >2.ppm
    for pick in band depth; do
        pyr-fuse --no-align --pick $pick 0.ppm sharp.pam 2.ppm >stacked.ppm
        holds "$(pic psnr sharp.pam stacked.ppm) >= 40"
        pyr-fuse --no-align --pick $pick bright.pam 1.ppm 2.ppm >stacked.ppm
        holds "$(rms stacked.ppm sharp.pam '(x - 48) ^ 2 + (y - 32) ^ 2 < 64') < 12"
    done
}

@test "samples that are linear, and do not say so, are matched as they are" {
    for gain in 2 3 4; do
        picture 96 64 1 65535 "$gain * 10000 * 30 ^ (-x / 95) * $TEXTURE" >$gain.pam
    done
    holds "$(pyr-fuse --focus 2.pam 3.pam 4.pam | pic psnr - 3.pam) >= 60"
}

@test "blur that dims a dark field is not taken for flicker" {
    picture 128 128 1 255 'x % 16 == 8 || y % 16 == 8 ? 240 : 8' >sharp.pam
    blurred 2 sharp.pam >1.pgm
    blurred 4 sharp.pam >2.pgm
    pyr-fuse --focus --pick depth sharp.pam 1.pgm 2.pgm >stacked.pgm
    same sharp.pam stacked.pgm 1
}

# before_ground COLOUR MASK: five frames, in which focus goes from near.pam to ground.ppm.
before_ground() {
    picture 192 128 3 255 "$1" >near.pam
    picture 192 128 1 255 "255 * ($2)" >mask.pam
    for i in 0 1 2 3 4; do
        blurred $((2 * i)) near.pam >a.ppm
        blurred $((8 - 2 * i)) ground.ppm >b.ppm
        blurred $((2 * i)) mask.pam | pyr-blend -n 1 a.ppm b.ppm - >$i.ppm
    done
}

@test "a stalk hides the ground that far frames see through it, in either order" {
    scene land 192 128 | pyr-lap | pyr-edit --gain 0=3 | pyr-collapse >ground.ppm
    before_ground '60 + 60 * c + 3 * sin(1.9 * x) * sin(1.7 * y)' 'x >= 86 && x < 106'
    for pick in band depth; do
        for order in '0 1 2 3 4' '4 3 2 1 0'; do
            # shellcheck disable=SC2046,SC2086
            pyr-fuse --focus --pick $pick $(printf '%s.ppm ' $order) >stacked.ppm
            holds "$(rms stacked.ppm near.pam 'x >= 89 && x < 103') < 1"
            holds "$(rms stacked.ppm ground.ppm 'x < 60 || x >= 132') < 1"
        done
    done
}

@test "the ground between crossing hairs is not hidden by them" {
    picture 192 128 3 255 "100 + 0.3 * 255 * (rand() - 0.5) * (x > 20 && x < 170 ? 1 : 3)" | pyr-collapse >ground.ppm
    before_ground 170 'x > 40 && x < 150 && ((x + y) % 13 == 0 || (3 * x + 300 - y) % 31 < 2)'
    pyr-fuse --focus [0-4].ppm >stacked.ppm
    # Hidden ground would be flat, as in the near frame, and so err by all of its contrast.
    gaps='x > 50 && x < 140 && (x + y) % 13 && (3 * x + 300 - y) % 31 > 1'
    holds "$(rms stacked.ppm ground.ppm "$gaps") < 0.9 * $(rms 0.ppm ground.ppm "$gaps")"
}

@test "the alpha of a cut-out is as sharp as its colours" {
    picture 96 64 2 255 "c ? 255 * ((x - 48) ^ 2 + (y - 32) ^ 2 < 400) : 120 * $TEXTURE" >sharp.pam
    blurred 3 sharp.pam >soft.pam
    for pick in band depth; do
        pyr-fuse --focus --pick $pick soft.pam sharp.pam soft.pam >stacked.pam
        side_by_side 'pic dump sharp.pam' 'pic dump stacked.pam' | all 'abs($4 - $8) <= 1 && (!$4 || abs($3 - $7) <= 8)'
    done
}

# drifting COLOUR MASK: five frames of a scene that moves 6 pixels a frame, clean and with a mark.
drifting() {
    picture 192 128 3 255 "$1" >colour.pam
    picture 192 128 1 255 "255 * ($2)" >mask.pam
    for i in 0 1 2 3 4; do
        scene land 192 128 1 $((6 * i)) $((2 * i)) | blurred "$(((i - 2) ** 2 / 2)).5" - >clean$i.ppm
        pyr-blend -n 1 colour.pam clean$i.ppm mask.pam >marked$i.ppm
    done
    pyr-fuse --focus --align clean?.ppm >clean.pam
}

# spoilt LEVELS: the pixels in which the stack of the marked frames is further from the clean one.
spoilt() {
    pyr-fuse --focus --align marked?.ppm >marked.pam
    side_by_side 'pic dump clean.pam' 'pic dump marked.pam' | awk "(\$3 - \$8) ^ 2 > $1 ^ 2 { n++ } END { print n + 0 }"
}

@test "hot pixels leave no streak" {
    drifting '255 * !c' 'x % 50 == 45 && y % 40 == 30'
    holds "$(spoilt 40) == 0"
}

@test "a date stamp leaves no streak, though its strokes are wide and move onto each other" {
    drifting '255 - 120 * c' 'y >= 80 && y < 100 && x >= 72 && x < 144 && (x % 24 < 6 || y < 83 && x % 24 < 12)'
    holds "$(spoilt 90) == 0"
}

@test "the shadow of dust is divided out" {
    drifting 0 '0.3 * exp(-((x - 90) ^ 2 + (y - 60) ^ 2) / 50)'
    holds "$(spoilt 10) == 0"
}

@test "lines that run with the motion are no marks, so a pipe gives the same picture" {
    picture 192 128 3 255 255 >white.pam
    for i in 0 1 2; do
        scene land 192 128 1 $((5 * i)) 0 >ground.ppm
        picture 192 128 1 255 "255 * (y == 40 && x + 5 * $i >= 60 && x + 5 * $i < 120)" |
            pyr-blend -n 1 white.pam ground.ppm - >$i.ppm
    done
    same_output 'pyr-fuse --focus --align [012].ppm' 'pyr-align [012].ppm | pyr-fuse --focus'
}

# described TEXT: stack.tif, of four pages with this description.
described() {
    need tiffset
    need_tiff
    scene land 64 48 >page.ppm
    cat page.ppm page.ppm page.ppm page.ppm | pyr-collapse -o stack.tif
    tiffset -s ImageDescription "$(printf '%b' "$1")" stack.tif
}

@test "the channels and time points of an ImageJ stack are never mixed" {
    described 'ImageJ=1.54\nimages=4\nchannels=2\nslices=2\nhyperstack=true'
    for mode in --focus --quiet --align; do
        fails 1 'stack.tif.1.: is channel 2 of 2.*channel 1 of 2.*numbered files' pyr-fuse $mode stack.tif
    done
    pyr-align stack.tif | fails 1 'channel 2 of 2' pyr-fuse --focus
    pyr-align stack.tif -o aligned.tif
    fails 1 'channel 2 of 2' pyr-fuse --focus aligned.tif
    pyr-collapse stack.tif -o page-%d.tif
    pyr-fuse --focus page-[13].tif >stacked.ppm
    same page.ppm stacked.ppm
    described 'ImageJ=1.54\nimages=4\nslices=2\nframes=2\nhyperstack=true'
    fails 1 'stack.tif.2.: is time point 2 of 2' pyr-fuse --focus stack.tif
    for axis in slices frames; do
        described "ImageJ=1.54\nimages=4\n$axis=4"
        pyr-fuse --focus stack.tif >stacked.ppm
    done
}

@test "the channels of an OME stack are never mixed, but red, green and blue are one" {
    ome() {
        described "<o:OME UUID='u1'><o:Pixels DimensionOrder='$1' SizeC='$2' SizeZ='$3' SizeT='1' PhysicalSizeZ='9'><o:Channel SamplesPerPixel='3'/>$4</o:Pixels></o:OME>"
    }
    ome XYZCT 6 2 '<o:TiffData/>'
    fails 1 'stack.tif.2.: is channel 2 of 2' pyr-fuse --focus stack.tif
    ome XYCZT 6 2 ''
    fails 1 'stack.tif.1.: is channel 2 of 2' pyr-fuse --focus stack.tif
    ome XYCZT 3 4 '<o:TiffData/>'
    pyr-fuse --focus stack.tif >stacked.ppm
    # One file of a set, which holds all the depths of one channel.
    ome XYCZT 6 4 "<o:TiffData PlaneCount='4'><o:UUID>u0</o:UUID></o:TiffData>$(printf "<o:TiffData IFD='%d' FirstZ='%d' FirstC='1'><o:UUID>u1</o:UUID></o:TiffData>" 0 0 1 1 2 2 3 3)"
    pyr-fuse --focus stack.tif >stacked.ppm
}
