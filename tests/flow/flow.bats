#!/usr/bin/env bats
# pyr-flow and pyr-align --local, on shots whose motion is a formula.

load ../support/common

# flow A B [OPTION]...: "x y u v confidence" for each pixel.
flow() {
    pyr-flow -f pfm "$@" | pic dump -
}

# mean EXPRESSION [CONDITION]: over the lines of standard input.
mean() {
    awk "function abs(v) { return v < 0 ? -v : v } ${2:-} { sum += $1; n++ } END { print sum / n }"
}

INSIDE='$1 > 24 && $1 < 296 && $2 > 24 && $2 < 216'

# parted FILE LEFT RIGHT: a shot whose two halves are shifted by these many pixels.
parted() {
    picture 320 240 1 255 '255 * (x < 160)' | pyr-blend -n 1 <(shot "x=$2") <(shot seed=2 "x=$3") - -o "$1"
}

@test "a turn, a zoom and a shift are found to a tenth of a pixel, also a stop darker" {
    shot >a.pam
    u='(1.03 * (cos(0.0349066) * ($1 - 159.5) - sin(0.0349066) * ($2 - 119.5)) + 6.3 - ($1 - 159.5))'
    v='(1.03 * (sin(0.0349066) * ($1 - 159.5) + cos(0.0349066) * ($2 - 119.5)) - 4 - ($2 - 119.5))'
    for stops in 0 -1; do
        shot turn=2 zoom=1.03 x=6.3 y=-4 stops=$stops >b.pam
        flow a.pam b.pam >found
        holds "$(mean "sqrt((\$3 - $u) ^ 2 + (\$4 - $v) ^ 2)" "$INSIDE" <found) < 0.1"
        holds "$(mean '$5' "$INSIDE" <found) > 0.9"
    done
    holds "$(flow a.pam b.pam --level 1 | mean "sqrt((\$3 - $u) ^ 2 + (\$4 - $v) ^ 2)" "$INSIDE") < 0.3"
}

@test "the motion jumps at an edge, and what is hidden there gets no confidence" {
    parted a.pam 0 0
    parted b.pam 8 -3
    flow a.pam b.pam >found
    holds "$(mean 'abs($3 - 8)' '$1 > 9 && $1 < 146' <found) < 0.1"
    holds "$(mean 'abs($3 + 3)' '$1 > 168 && $1 < 310' <found) < 0.1"
    holds "$(mean '$5' '$1 > 153 && $1 < 162' <found) < 0.2"
}

@test "a small thing that moves fast is followed" {
    scene land 400 300 7 >ground.ppm
    shot width=40 height=40 >thing.pam
    for place in 100 128; do pyr-blend -n 1 --at $place,130 thing.pam ground.ppm -o $place.ppm; done
    holds "$(flow 100.ppm 128.ppm | mean 'abs($3 - 28) < 1' '$1 > 104 && $1 < 136 && $2 > 134 && $2 < 166') > 0.8"
}

@test "identical pictures stand still, and flat or unrelated ones get no confidence" {
    shot >a.pam
    shot seed=2 >other.pam
    picture 320 240 3 255 90 >flat.pam
    flow a.pam a.pam | all '$3 == 0 && $4 == 0 && $5 > 0.5 && $5 <= 1'
    flow flat.pam flat.pam | all '$3 == 0 && $4 == 0 && $5 == 0'
    for b in other.pam flat.pam; do
        flow a.pam $b >found
        all 'abs($3) < 1000 && abs($4) < 1000 && $5 >= 0' <found
        holds "$(mean '$5' <found) < 0.05"
    done
}

@test "transparent parts get no confidence, and their hidden colour does not hold the motion" {
    shot channels=4 hidden=100 >a.pam
    shot channels=4 hidden=100 x=5 >b.pam
    flow a.pam b.pam >found
    all '$1 >= 100 || $5 == 0' <found
    holds "$(mean 'abs($3 - 5)' '$1 > 110 && $1 < 300' <found) < 0.1"
}

@test "every output takes the smallest pictures" {
    for size in '1 1' '2 3' '70 1' '1 70'; do
        # shellcheck disable=SC2086
        picture $size 4 255 '255 - 3 * x - 2 * y' >in.pam
        flow in.pam in.pam | all '$3 == 0 && $4 == 0'
        pyr-flow --warp in.pam in.pam -o warped.pam
        same in.pam warped.pam
        pyr-flow in.pam in.pam | pic dump - | all '$3 + $4 + $5 == 765'
        [ "$(pyr-flow --quiver in.pam in.pam | pic sizes -)" = "${size/ /x}" ]
    done
}

@test "OpenCV reads from a .flo file the motion that the floats have" {
    need_python cv2
    shot width=70 height=50 >a.pam
    shot width=70 height=50 x=2 y=-1 >b.pam
    pyr-flow a.pam b.pam -o motion.flo
    pyr-flow a.pam b.pam -o motion.pfm
    python -c "
import cv2
flo, floats = cv2.readOpticalFlow('motion.flo'), cv2.imread('motion.pfm', -1)[..., ::-1]
assert flo.shape == (50, 70, 2) and (flo == floats[..., :2]).all() and abs(flo[25, 35] - (2, -1)).max() < 0.1"
}

@test "the colour wheel is red to the right, yellow down, cyan to the left and violet up" {
    shot >a.pam
    for way in 'x=3 y=0.1 255 3 0' 'x=0 y=3 255 229 0' 'x=-3 y=0 0 209 255' 'x=0 y=-3 88 0 255'; do
        read -r x y r g b <<<"$way"
        shot "$x" "$y" >b.pam
        holds "$(pyr-flow a.pam b.pam | pic dump - | mean "abs(\$3 - $r) + abs(\$4 - $g) + abs(\$5 - $b)" "$INSIDE") < 60"
    done
}

@test "--warp lays B on A, and --quiver draws only where something moved" {
    parted a.pam 0 0
    parted b.pam -5 0
    pyr-flow --warp a.pam b.pam -o warped.pam
    holds "$(side_by_side 'pic dump a.pam' 'pic dump warped.pam' | mean 'abs($3 - $8)' '$1 > 9') < 0.6"
    pyr-flow --quiver a.pam b.pam | pic dump - | awk '$3 > 250 && $5 < 40 { print $1 }' >arrows
    holds "$(wc -l <arrows) > 200"
    all '$1 < 176' <arrows
}

@test "what cannot be a flow is refused, with its cause" {
    shot >a.pam
    shot width=300 >narrow.pam
    cat a.pam a.pam >two.pam
    fails 1 'narrow.pam: is 300x240.*320x240' pyr-flow a.pam narrow.pam
    fails 1 'there are 3 frames' pyr-flow a.pam two.pam
    fails 1 'has no level 12' pyr-flow --level 12 a.pam a.pam
    fails 2 'give two pictures' pyr-flow a.pam
    fails 2 'not both' pyr-flow --warp --quiver a.pam a.pam
    fails 2 'holds the motion' pyr-flow --warp a.pam a.pam -o out.flo
    fails 2 'no matrix can say' pyr-align --local --matrices a.pam a.pam
}

@test "the flow does not depend on threads, instruction set or memory" {
    parted a.pam 0 0
    parted b.pam 4.5 -3
    for command in 'pyr-flow -f pfm' 'pyr-align --local' 'pyr-fuse --burst'; do
        same_output "PYR_SIMD=scalar $command -j 1 a.pam b.pam" "$command -j 3 --memory 1M a.pam b.pam"
        same_output "PYR_SIMD=sse2 $command a.pam b.pam" "PYR_SIMD=avx2 $command a.pam b.pam"
    done
}

@test "pyr-align --local follows parallax, and leaves a thing that only one frame has" {
    parted a.pam 0 0
    parted b.pam -6 1
    shot seed=3 width=50 height=50 | pyr-blend -n 1 --at 230,90 - b.pam -o with.pam
    for option in --quiet --local; do
        pyr-align $option --no-crop --reference 0 a.pam with.pam -o aligned%d.pam
        side_by_side 'pic dump a.pam' 'pic dump aligned1.pam' >"both$option"
    done
    away='$1 > 20 && $1 < 300 && ($2 < 75 || $2 > 155)'
    holds "$(mean 'abs($3 - $8)' "$away" <both--quiet) > 4 && $(mean 'abs($3 - $8)' "$away" <both--local) < 1"
    holds "$(paste both--quiet both--local | mean 'abs($8 - $19)' '$1 > 242 && $1 < 268 && $2 > 98 && $2 < 132') < 1"
}
