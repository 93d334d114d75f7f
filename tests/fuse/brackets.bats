#!/usr/bin/env bats
# pyr-fuse on exposure brackets: their range, their light and their weights.

load ../support/common
load ../support/fuse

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

@test "enfuse's weights are the exponents, and its hard mask of contrast stacks focus" {
    room
    same_output 'pyr-fuse --exposure-weight=2 --saturation-weight=0 --contrast-weight=0.5 room?.pam' \
        'pyr-fuse --exposedness 2 --saturation 0 --contrast 0.5 room?.pam'
    same_output 'pyr-fuse --exposure-weight=0 --saturation-weight=0 --contrast-weight=1 --hard-mask room?.pam' \
        'pyr-fuse --focus room?.pam'
    fails 2 'entropy' pyr-fuse --entropy-weight=1 room?.pam
}
