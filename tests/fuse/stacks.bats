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
