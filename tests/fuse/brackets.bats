#!/usr/bin/env bats
# pyr-fuse on exposure brackets: their range, their light and their weights.

load ../support/common
load ../support/fuse

# backlit [255 -]: a dim wall with a black hole in it, beside a sky that is five stops brighter.
# The argument makes it a negative.
backlit() {
    local light="(x >= 50 ? 30 : (x - 25) ^ 2 + (y - 24) ^ 2 >= 36) * (1 + 0.2 * sin(0.9 * x) * sin(1.3 * y))"
    for gain in 1 8 64; do
        picture 160 96 1 255 "$1 255 * ($gain * $light / 1200) ^ (1 / 2.2)" >backlit$gain.pam
    done
}

# mean FILE CONDITION: of the grey pixels of which it is true.
mean() {
    pic dump "$1" | awk "$2 { sum += \$3; n++ } END { print sum / n }"
}

# exposures: three of a coloured scene whose light grows from left to right.
exposures() {
    for gain in 1 3 9; do
        picture 96 64 3 255 "14 * $gain * 9 ^ (x / 95) * (1 - 0.2 * c) * $TEXTURE" >e$gain.pam
        pyr-collapse e$gain.pam -o e$gain.ppm
    done
}

@test "a wall beside the sky stays even and textured, its hole black, and the sky as it was" {
    backlit
    pyr-fuse -n 7 --range clip backlit*.pam >plain.pgm
    local far='$2 > 50 && $1 < 8' near='$2 > 50 && $1 >= 40 && $1 < 48'
    holds "$(mean plain.pgm "$near") < 0.5 * $(mean plain.pgm "$far")"
    for options in --range=fit --range=clip --linear; do
        pyr-fuse $options backlit*.pam >"fused$options.pgm"
        holds "$(mean "fused$options.pgm" "$near") > 0.75 * $(mean "fused$options.pgm" "$far")"
    done
    mv fused--range=clip.pgm open.pgm
    holds "$(mean open.pgm '($1 - 25) ^ 2 + ($2 - 24) ^ 2 < 16') < 5"
    side_by_side 'pic dump plain.pgm' 'pic dump open.pgm' | all '$1 < 64 || abs($3 - $6) <= 1'
    local peaks='sin(0.9 * $1) * sin(1.3 * $2) > 0.5' troughs='sin(0.9 * $1) * sin(1.3 * $2) < -0.5'
    holds "$(mean open.pgm "$near && $peaks") - $(mean open.pgm "$near && $troughs") > \
        0.8 * ($(mean plain.pgm "$near && $peaks") - $(mean plain.pgm "$near && $troughs"))"
}

@test "highlights are held just as shadows are opened" {
    backlit
    pyr-fuse backlit*.pam >positive.pgm
    backlit '255 -'
    pyr-fuse backlit*.pam >negative.pgm
    side_by_side 'pic dump positive.pgm' 'pic dump negative.pgm' | all 'abs($3 + $6 - 255) <= 2'
}

@test "tones do not jump when one more row changes the levels that are held" {
    for gain in 1 8 64; do
        picture 300 1 1 255 "255 * ($gain * (x % 60 < 7 ? 1 : 40) * (1 + 0.2 * sin(x)) / 1200) ^ (1 / 2.2)" >row.pam
        for height in 256 257; do pyr-resize --size 300x$height row.pam >$height-$gain.pgm; done
    done
    for height in 256 257; do pyr-fuse --range clip $height-*.pgm | pic dump - | awk '$2 == 0' >$height.txt; done
    paste 256.txt 257.txt | all 'abs($3 - $6) <= 1'
}

@test "overshoots of a large picture, which are measured on a small level, are fitted in place" {
    room
    for gain in 1 3 9; do pyr-resize --size 801x531 room$gain.pam >large$gain.pgm; done
    pyr-fuse -n 10 --range clip large?.pgm >clip.pgm
    pyr-fuse -n 10 large?.pgm >fit.pgm
    holds "$(count fit.pgm '$3 == 255') < $(count clip.pgm '$3 == 255') / 2"
}

@test "--range fit keeps the detail that --range clip burns out, and leaves the rest" {
    room
    pyr-fuse -n 7 --range clip room?.pam >clip.pgm
    pyr-fuse -n 7 room?.pam >fit.pgm
    holds "$(count clip.pgm '$3 == 255') > 30 && $(count fit.pgm '$3 == 255') < $(count clip.pgm '$3 == 255') / 2"
    holds "$(count fit.pgm '$3 > 245') > 0"
    side_by_side 'pic dump clip.pgm' 'pic dump fit.pgm' | all '$3 < 60 || $3 > 100 || abs($3 - $6) <= 1'
}

@test "floats keep what lies beyond white, and integers fit it, whatever the frames are" {
    room
    pyr-fuse -n 7 room?.pam -o whole.pfm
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

@test "one huge float changes only its own neighbourhood" {
    for huge in 0.5 1e20 -3.4e38; do
        { printf 'Pf\n32 32\n1\n' && awk "BEGIN { for (i = 0; i < 1024; i++) print i == 528 ? $huge : 0.5 + 0.3 * sin(i) }" |
            pic raster float; } >"frame$huge.pfm"
    done
    for huge in 1e20 -3.4e38; do
        for options in '' '--no-align '{--bracket,'--burst --reference '{0,1}}; do
            # shellcheck disable=SC2086
            pyr-fuse $options frame0.5.pfm ./frame$huge.pfm -o fused.pfm
            side_by_side 'pic dump fused.pfm' 'pic dump frame0.5.pfm' |
                all 'abs($1 - 16) + abs($2 - 15) < 6 || abs($3 - $6) < 0.05'
        done
    done
}

@test "enfuse's weights give enfuse's picture" {
    need enfuse convert
    exposures
    for options in --soft-mask '--exposure-weight=0.2 --saturation-weight=1' \
        '--exposure-mu=0.3 --exposure-sigma=0.1' '--exposure-weight=0.1 --contrast-weight=1'; do
        # shellcheck disable=SC2086
        enfuse $options --levels=29 -o enfuse.tif e?.ppm 2>/dev/null
        convert enfuse.tif -alpha off enfuse.ppm
        # shellcheck disable=SC2086
        holds "$(pyr-fuse $options --levels=29 --range clip e?.ppm | pic psnr - enfuse.ppm) >= 38"
    done
}

@test "a hard mask takes each pixel from the frame nearest the optimum, however many there are" {
    for i in 1 2 3 4 5; do scene noise 24 16 $i 1 255 >$i.pam; done
    for count in 2 5; do
        # shellcheck disable=SC2046
        pyr-fuse --hard-mask --exposure-optimum=0.4 -n 1 $(seq -f %g.pam $count) | pic dump - >table
        for i in $(seq $count); do pic dump "$i.pam" | paste table - >wider && mv wider table; done
        awk '{ best = 999; for (i = 6; i <= NF; i += 3) if (($i - 102) ^ 2 < (best - 102) ^ 2) best = $i; print $3, best }' table |
            all 'abs($1 - 102) == abs($2 - 102)'
    done
}

@test "a hard mask stacks focus only if contrast is the chief weight" {
    room
    same_output 'pyr-fuse --exposure-weight=0 --contrast-weight=1 --hard-mask room?.pam' \
        'pyr-fuse --focus room?.pam'
    same_output 'pyr-fuse --focus --contrast 1 --hard-mask room?.pam' 'pyr-fuse --focus room?.pam'
    pyr-fuse --hard-mask --contrast-weight=1 room?.pam >hard.pgm
    holds "$(pyr-fuse --focus room?.pam | pic psnr - hard.pgm) < 30"
}

@test "enfuse's options are silent at its defaults, and refused by name where they would be wrong" {
    room
    same_output 'pyr-fuse --exposure-weight=1.0 --saturation-weight=20% --contrast-weight=0.0 --entropy-weight=0 \
        --exposure-optimum=0.5 --exposure-width=0.2 --exposure-cutoff=0%:100% --exposure-weight-function=gaussian \
        --contrast-window-size=5 --contrast-edge-scale=0.0 --contrast-min-curvature=0.0% --gray-projector=average \
        --blend-colorspace=IDENTITY --hard-mask --soft-mask room?.pam 2>messages' 'pyr-fuse --soft-mask room?.pam'
    [ ! -s messages ]
    for option in --entropy-weight=1 --exposure-weight=2 --exposure-cutoff=5% --exposure-cutoff=0:95% \
        --exposure-weight-function=lorentzian --gray-projector=l-star --contrast-edge-scale=0.3 --contrast=2; do
        fails 2 "${option%=*}" pyr-fuse --contrast-weight=0.5 $option room?.pam
    done
}

@test "a depth that only enfuse has gives floats, with a warning" {
    room
    same_output 'pyr-fuse --depth=32 room?.pam 2>said' 'pyr-fuse -d float room?.pam'
    grep 'warning: --depth 32 is taken as float' said
}
