#!/usr/bin/env bats
# pyr-fuse on what cameras really give: wide ranges, movement, near edges, layers and batches.

load ../support/common

TEXTURE='(1 + 0.3 * sin(0.9 * x + c) * sin(1.3 * y) + 0.3 * sin(x / 7 + y / 11))'

# room: three exposures of a dim room with a bright window.
room() {
    for gain in 1 3 9; do
        picture 96 64 1 255 "$gain * ((x - 48) ^ 2 < 144 && (y - 32) ^ 2 < 144 ? 140 : 9) * $TEXTURE" >room$gain.pam
    done
}

# count FILE CONDITION: the pixels of which it is true.
count() {
    pic dump "$1" | awk "$2 { n++ } END { print n + 0 }"
}

# gain FACTOR: multiplies the picture on standard input.
gain() {
    pyr-lap -n 1 | pyr-edit --gain "0=$1" | pyr-collapse
}

# layer NAME X Y WIDTH HEIGHT GAIN: a part of one scene, with alpha and a position.
layer() {
    picture "$4" "$5" 2 255 "c ? 255 : $6 * (30 + (x + $2) / 3 + 15 * sin(x + $2) * sin(y + $3))" >part.pam
    convert part.pam -units PixelsPerInch -density 100 -repage "+$2+$3" "$1"
}

@test "--range fit keeps the detail that --range clip burns out, and leaves the rest" {
    room
    pyr-fuse --range clip room?.pam >clip.pgm
    pyr-fuse room?.pam >fit.pgm
    holds "$(count clip.pgm '$3 == 255') > 30 && $(count fit.pgm '$3 == 255') < $(count clip.pgm '$3 == 255') / 2"
    holds "$(count fit.pgm '$3 > 245') > 0"
    side_by_side 'pic dump clip.pgm' 'pic dump fit.pgm' | all '$3 < 60 || $3 > 100 || abs($3 - $6) <= 1'
}

@test "floats keep what lies beyond white, and integers fit it, whatever the frames are" {
    room
    pyr-fuse room?.pam -o whole.pfm
    pic range whole.pfm | all '$2 > 1.05'
    for gain in 1 3 9; do pyr-collapse room$gain.pam -o room$gain.pfm; done
    pyr-fuse room?.pam -o bytes.pgm
    pyr-fuse room?.pfm -d 8 -o floats.pgm
    same bytes.pgm floats.pgm 1
}

@test "--linear keeps the shadows beside a window" {
    room
    pyr-fuse room?.pam >plain.pgm
    pyr-fuse --linear room?.pam >linear.pgm
    holds "$(count linear.pgm '$3 < 5') <= $(count plain.pgm '$3 < 5')"
}

@test "--linear with even weights is the mean of the light at every pixel" {
    scene noise 40 30 1 1 255 >a.pam
    scene noise 40 30 2 1 255 >b.pam
    pyr-fuse --linear --contrast 0 --saturation 0 --exposedness 0 a.pam b.pam >mean.pgm
    side_by_side 'pic dump a.pam' 'pic dump b.pam' 'pic dump mean.pgm' |
        awk '{ for (i = 3; i <= 9; i += 3) printf "%f ", ($i > 10.3 ? (($i / 255 + 0.055) / 1.055) ^ 2.4 : $i / 3294.6); print "" }' |
        all 'abs(($1 + $2) / 2 - $3) < 0.005'
}

@test "a bracket repeated many times fuses as it does once" {
    room
    pyr-fuse room?.pam >once.pgm
    pyr-fuse room?.pam room?.pam room?.pam room?.pam room?.pam room?.pam room?.pam >often.pgm
    same once.pgm often.pgm 1
}

@test "--deghost shows a moving block where the reference has it, in the tone of a still one" {
    gains=(0.4 0.65 1 1.5)
    for i in 0 1 2 3; do
        for kind in "moving $((20 + 35 * i))" "at1 55" "at3 125"; do
            picture 160 64 1 255 "${gains[i]} * ((x - ${kind#* }) ^ 2 < 144 && (y - 32) ^ 2 < 144 ? y : 50 * $TEXTURE + x / 4 + 30 * (y > 16))" >"${kind% *}-$i.pam"
        done
    done
    for reference in 1 3; do
        pyr-fuse at$reference-?.pam >still.pgm
        holds "$(pyr-fuse moving-?.pam | pic psnr - still.pgm) < 30"
        holds "$(pyr-fuse --deghost --reference $reference moving-?.pam | pic psnr - still.pgm) > 38"
    done
    fails 2 'no frame 4' pyr-fuse --deghost --reference 4 moving-?.pam
}

@test "--deghost does not make a slight tint glow, when a flash has changed the tones" {
    ground='(y < 64 ? 70 + y / 8 : 72 + y / 8) + 3 * (x % 2)'
    spot='(x - 48) ^ 2 + (y - 30) ^ 2 < 64'
    picture 96 128 3 255 "$spot ? (c ? 72 : 84) : $ground" >ambient.pam
    picture 96 128 3 255 "$spot ? 255 : y < 64 ? 40 + y / 8 : 130 + y / 8" >flash.pam
    # The spot is 12 levels redder than grey. Even tripled, that would be 36.
    pyr-fuse --deghost --reference 0 ambient.pam flash.pam | pic dump - | all '$3 - $4 < 36'
}

@test "--deghost keeps the detail of a window that the reference has clipped" {
    room
    pyr-fuse room?.pam >plain.pgm
    holds "$(pyr-fuse --deghost --reference 2 room?.pam | pic psnr - plain.pgm) > 40"
}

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

@test "frames that are transparent in different parts fuse as whole ones do" {
    for frame in '1 x < 90' '2 x > 30' '3 y > 12'; do
        for kind in "whole 1" "part ${frame#* }"; do
            picture 128 48 2 255 "c ? 255 * (${kind#* }) : ${frame%% *} * 45 * $TEXTURE" >"${kind%% *}${frame%% *}.pam"
        done
    done
    pyr-fuse whole?.pam >whole.pam
    holds "$(pyr-fuse part?.pam | pic psnr - whole.pam) > 42"
    pyr-fuse --range clip whole?.pam >whole.pam
    holds "$(pyr-fuse --range clip part?.pam | pic psnr - whole.pam) > 42"
}

@test "layers lie at their positions, and the result carries its own" {
    need convert identify
    need_tiff
    layer a.tif 20 10 80 40 1
    layer b.tif 60 10 90 40 1
    layer whole.tif 20 10 130 40 1
    pyr-collapse whole.tif -o whole.pam
    for mode in --range=fit --focus '--focus --pick depth'; do
        # shellcheck disable=SC2086
        pyr-fuse $mode a.tif b.tif -o fused.tif
        [ "$(identify -format '%wx%h%O' fused.tif)" = 130x40+20+10 ]
        pyr-collapse fused.tif -o fused.pam
        same whole.pam fused.pam 1
    done
}

@test "Hugin's arguments choose the canvas, and one layer is copied onto it" {
    need convert identify
    need_tiff
    layer a.tif 20 10 80 40 1
    layer b.tif 60 10 90 40 2
    printf '%s\n' a.tif b.tif >list
    pyr-fuse -w -f200x50+5+4 --compression=LZW -o fused.tif @list
    [ "$(identify -format '%wx%h%O' fused.tif)" = 200x50+5+4 ]
    pyr-fuse -f200x50+5+4 -o one.pam -- a.tif
    pic dump one.pam | all '$1 < 15 || $1 >= 95 || $2 < 6 || $2 >= 46 ? $4 == 0 : \
        $4 == 255 && abs($3 - 30 - ($1 + 5) / 3 - 15 * sin($1 + 5) * sin($2 + 4)) < 0.51'
    fails 1 'no frame lies on the canvas' pyr-fuse -f10x10+500+500 a.tif b.tif
}

@test "enfuse's weights are the exponents, and its hard mask of contrast stacks focus" {
    room
    same_output 'pyr-fuse --exposure-weight=2 --saturation-weight=0 --contrast-weight=0.5 room?.pam' \
        'pyr-fuse --exposedness 2 --saturation 0 --contrast 0.5 room?.pam'
    same_output 'pyr-fuse --exposure-weight=0 --saturation-weight=0 --contrast-weight=1 --hard-mask room?.pam' \
        'pyr-fuse --focus room?.pam'
    fails 2 'entropy' pyr-fuse --entropy-weight=1 room?.pam
}

@test "displaced frames get a warning, and --align is the same as a pipe from pyr-align" {
    scene land 320 240 7 | gain 0.6 >0.ppm
    scene land 320 240 7 9 5 >1.ppm
    scene land 320 240 7 15 14 | gain 1.4 >2.ppm
    for mode in --range=fit --deghost --focus '--focus --pick depth'; do
        # shellcheck disable=SC2086
        {
            pyr-fuse $mode ./?.ppm 2>&1 >/dev/null | grep 'warning: ./1.ppm: .*--align'
            pyr-fuse $mode --align ./?.ppm >direct.pnm 2>messages
            pyr-align ./?.ppm | pyr-fuse $mode >piped.pnm 2>>messages
        }
        prints_nothing cat messages
        same direct.pnm piped.pnm 1
    done
}

@test "a frame that is blank, upside down or of another scene is named wherever it stands" {
    for i in 0 1 2 3; do shot stops=$((i - 2)) >$i.pam; done
    shot seed=2 >other.pam
    shot turn=180 >turned.pam
    shot white=0 >blank.pam
    for odd in 'other.pam: does not match' 'turned.pam: .*align' 'blank.pam: is blank'; do
        for mode in --range=fit --deghost --focus '--focus --pick depth'; do
            for order in '@ 0.pam 1.pam' '0.pam @ 1.pam 2.pam 3.pam' '0.pam 1.pam 2.pam @'; do
                # shellcheck disable=SC2086
                pyr-fuse $mode ${order/@/${odd%:*}} -o out.pam 2>messages
                grep "warning: $odd" messages
                [ "$(wc -l <messages)" -eq 1 ]
            done
        done
    done
}

@test "frames are compared even if the fusion has no small level" {
    for seed in 1 2; do shot width=480 height=320 channels=1 seed=$seed >$seed.pam; done
    pyr-fuse -n 1 1.pam 2.pam 2>&1 >/dev/null | grep 'warning: 2.pam: does not match'
}

@test "a frame of another size is blamed though it comes first, and one on its side is told of" {
    scene land 40 30 >usual.ppm
    scene land 36 30 >narrow.ppm
    scene land 30 40 >sideways.ppm
    fails 1 ': narrow.ppm: is 36x30' pyr-fuse narrow.ppm usual.ppm usual.ppm
    fails 1 ': sideways.ppm: is 30x40.*orientation' pyr-fuse usual.ppm sideways.ppm
}

@test "one displaced frame among many is named, and so is a stack that drifts" {
    for i in 0 1 2 3 4 5 6; do shot x=$i >$i.pam; done
    pyr-fuse --focus 0.pam 5.pam 0.pam 0.pam 0.pam 2>&1 >/dev/null | grep 'warning: 5.pam: .*--align'
    pyr-fuse --focus ./?.pam 2>&1 >/dev/null | grep 'warning: ./3.pam: .*--align'
}

# bats test_tags=plain
@test "the memory of a hundred frames is that of ten" {
    need /usr/bin/time
    for i in 0 1; do shot width=96 height=64 x=$i stops=$i >$i.pam; done
    for mode in '--align --deghost' --focus; do
        for pairs in 5 50; do
            # shellcheck disable=SC2046,SC2086
            /usr/bin/time -f %M -o peak$pairs pyr-fuse -j 1 $mode $(yes 0.pam 1.pam | head -$pairs) -o out.pam
        done
        holds "$(<peak50) - $(<peak5) < 3500"
    done
}

@test "the parallax that is left in aligned frames brings no warning" {
    need_corpus
    pyr-align --quiet "$PYR_CORPUS/handheld/crusader" | pyr-fuse -o out.ppm 2>messages
    prints_nothing cat messages
}

@test "--align names a frame that is blank, or of another scene" {
    scene land 320 240 7 >a.ppm
    scene land 320 240 7 9 5 >b.ppm
    scene land 320 240 8 >other.ppm
    picture 320 240 3 255 128 >blank.pam
    fails 1 'other.ppm' pyr-fuse --align a.ppm b.ppm other.ppm
    fails 1 'blank.pam' pyr-fuse --align a.ppm b.ppm blank.pam
    pyr-fuse --align --deghost a.ppm -o one.ppm
    same a.ppm one.ppm
}

@test "every mode takes the smallest pictures, with and without alpha" {
    for size in '1 1' '2 3' '9 1'; do
        for channels in 1 4; do
            # shellcheck disable=SC2086
            picture $size $channels 255 '90 + 10 * x' >in.pam
            for mode in --deghost --linear --focus '--focus --pick depth'; do
                # shellcheck disable=SC2086
                pyr-fuse $mode in.pam in.pam -o out.pam
                same in.pam out.pam
            done
        done
    done
}

@test "--group N fuses each N files under the first one's name, and reports what is left" {
    room
    mkdir shoot
    cp room1.pam shoot/8.pam && cp room3.pam shoot/9.pam && cp room3.pam shoot/10.pam && cp room9.pam shoot/11.pam
    pyr-fuse --group 2 -O out shoot
    [ "$(echo out/*)" = 'out/10.pam out/8.pam' ]
    pyr-fuse room3.pam room9.pam -f pam | cmp - out/10.pam
    run -1 pyr-fuse --group 3 -O odd shoot
    [[ $output == *'11.pam: its group has only 1 of 3'* && -s odd/8.pam ]]
}

@test "--group auto parts bursts at a pause, and where the bias comes round again" {
    need exiftool
    mkdir shoot
    commands=()
    for shot in '1 00 0' '2 01 -2' '3 02 0' '4 03 -2' '5 30 2' '6 31 1'; do
        read -r name second bias <<<"$shot"
        scene land 32 32 | pyr-collapse -o "shoot/$name.jpg"
        commands+=("-DateTimeOriginal=2020:01:01 12:00:$second" "-ExposureCompensation=$bias" "shoot/$name.jpg" -execute)
    done
    run -1 pyr-fuse --group auto -O out shoot
    [[ $output == *'1.jpg: has no EXIF time'* ]]
    exiftool "${commands[@]}" -ver -common_args -q -overwrite_original
    pyr-fuse --group auto -O out shoot
    [ "$(echo out/*)" = 'out/1.jpg out/3.jpg out/5.jpg' ]
}

@test "options that do not fit together are refused" {
    fails 2 'needs --focus' pyr-fuse --pick depth a b
    fails 2 'needs --focus' pyr-fuse --depth-map map.png a b
    fails 2 'no --deghost' pyr-fuse --focus --deghost a b
    fails 2 'needs --align or --deghost' pyr-fuse --reference 1 a b
    fails 2 'give -O' pyr-fuse --group 3 a b c
    fails 2 'needs --group' pyr-fuse -O out a b
}
