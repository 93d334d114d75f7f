#!/usr/bin/env bats
# pyr-gauss, pyr-lap and pyr-collapse.

load ../support/common

# spread FILE LEVEL STEP: the standard deviation along x of a level, in pixels of level 0.
spread() {
    pic dump "$1" "$2" | awk -v step="$3" '{ n += $3; s += $1 * $3; q += $1 * $1 * $3 }
        END { print step * sqrt(q / n - (s / n) ^ 2) }'
}

@test "the round trip of noise gives the same size and pixels" {
    for size in "31 27" "408 153" "5 8" "1 9" "1 1"; do
        # shellcheck disable=SC2086
        scene noise $size 1 3 255 >in.pam
        pyr-lap in.pam | pyr-collapse >out.ppm
        same in.pam out.ppm
    done
}

@test "the round trip is exact in every scheme and border, at 8 and 16 bits" {
    scene noise 37 22 1 3 255 >8.pam
    scene noise 37 22 2 1 65535 >16.pam
    for scheme in burt resample stack half-octave; do
        for border in mirror replicate zero wrap wrap-x; do
            for file in 8.pam 16.pam; do
                pyr-lap -s $scheme -b $border $file | pyr-collapse >out.pnm
                same $file out.pnm
            done
        done
    done
}

@test "a black dot on white has a negative band, and collapses exactly" {
    picture 9 9 1 255 'x == 4 && y == 4 ? 0 : 255' >dot.pam
    pyr-lap dot.pam >dot.pyr
    # REDUCE leaves -0.16 under the dot, and -0.02 beside it; EXPAND weighs them 0.64 and 0.08.
    holds "abs(($(sample dot.pyr 4 4) - 32768) / 32767 - (-1 + 0.64 * 0.16 + 0.32 * 0.02 + 0.04 * 0.0025)) < 3e-5"
    pyr-collapse dot.pyr -o back.pgm
    same dot.pam back.pgm
}

@test "floats come back to within rounding, overshoot included" {
    scene land 40 30 | pyr-lap | pyr-edit --gain 0-6=5 | pyr-collapse -d float -o bright.pfm
    holds "$(pic range bright.pfm | cut -d ' ' -f 2) > 2"
    pyr-lap bright.pfm | pyr-collapse -o back.pfm
    holds "$(pic diff bright.pfm back.pfm) < 2e-6"
}

@test "REDUCE of rows [0 1] gives 0.5 mirrored, and 0.3125 replicated" {
    picture 2 2 1 255 '255 * x' >in.pam
    pyr-gauss -a 0.375 -d float in.pam >mirror.pyr
    pyr-gauss -a 0.375 -d float -b replicate in.pam >replicate.pyr
    [ "$(sample mirror.pyr 0 0 1) $(sample replicate.pyr 0 0 1)" = "0.5 0.3125" ]
}

@test "a constant stays constant under every border but zero" {
    picture 13 6 1 255 200 >flat.pam
    for border in mirror replicate wrap wrap-x; do
        pyr-lap -b $border flat.pam >bands.pyr
        for level in 0 1 2 3; do
            [ "$(pic range bands.pyr $level)" = "32768 32768" ]
        done
    done
    pyr-lap -b zero flat.pam | pic range - 0 | all '$1 != 32768 || $2 != 32768'
}

@test "with -a 0.375, REDUCE is OpenCV's pyrDown and EXPAND its pyrUp" {
    need_python cv2
    scene land 64 48 | pyr-collapse -o in.pfm
    pyr-gauss -a 0.375 -n 2 in.pfm -o gauss-%d.pfm
    pyr-lap -a 0.375 -n 2 in.pfm -o band-%d.pfm
    python -c "
import cv2
read = lambda name: cv2.imread(name + '.pfm', cv2.IMREAD_UNCHANGED)
down = cv2.pyrDown(read('in'))
assert abs(down - read('gauss-1')).max() < 1e-6
assert abs(read('in') - cv2.pyrUp(down) - read('band-0')).max() < 1e-6"
}

@test "levels go down to 1x1, and --levels is capped there" {
    scene land 11 3 >in.ppm
    for levels in "" "-n max" "-n 4000"; do
        # shellcheck disable=SC2086
        [ "$(pyr-gauss $levels in.ppm | pic sizes -)" = "11x3 6x2 3x1 2x1 1x1" ]
    done
    [ "$(pyr-lap -n 2 in.ppm | pic sizes -)" = "11x3 6x2" ]
}

@test "384x365 at factor 0.5 has 8 levels" {
    [ "$(scene disc 384 365 | pyr-gauss --factor 0.5 | pic sizes -)" = \
        "384x365 192x183 96x92 48x46 24x23 12x12 6x6 3x3" ]
}

@test "a resampled pyramid ends where its size stops shrinking" {
    [ "$(scene disc 9 9 | pyr-gauss --factor 0.9 | pic sizes -)" = "9x9 8x8 7x7 6x6 5x5" ]
}

@test "a resampled level is what pyr-resize makes" {
    scene land 50 41 | pyr-collapse -o in.pfm
    pyr-gauss --factor 0.7 in.pfm -o level-%d.pfm
    pyr-resize --filter gauss --factor 0.7 in.pfm -o resized.pfm
    same level-1.pfm resized.pfm
}

@test "--pad gives squares of 2^N + 1, and collapse crops again" {
    [ "$(scene disc 257 257 | pyr-gauss --pad | pic sizes -)" = \
        "257x257 129x129 65x65 33x33 17x17 9x9 5x5 3x3 1x1" ]
    scene land 225 323 >in.ppm
    pyr-lap --pad in.ppm >padded.pyr
    [[ $(pic sizes padded.pyr) == "513x513 "* ]]
    pyr-collapse padded.pyr -o out.ppm
    same in.ppm out.ppm
    [ "$(picture 4 1 1 255 x | pyr-gauss --pad -d 8 | pic dump - | awk '$2 == 0 { printf "%s", $3 }')" = 01232 ]
}

@test "an impulse spreads by sigma sqrt(l) in a stack" {
    picture 81 81 1 255 '255 * (x == 40 && y == 40)' | pyr-gauss -s stack --sigma 1.5 -d float >stack.pyr
    [ "$(pic sizes stack.pyr | wc -w)" = 8 ]
    for level in 1 2 3 4 7; do
        holds "abs($(spread stack.pyr $level 1) / (1.5 * sqrt($level)) - 1) < 0.005"
    done
}

@test "an impulse spreads by 1, 1.414, 2, 2, 2.828, 4 in half-octave" {
    picture 65 65 1 255 '255 * (x == 32 && y == 32)' | pyr-gauss -s half-octave -d float >half.pyr
    [ "$(pic sizes half.pyr)" = "65x65 65x65 65x65 65x65 33x33 33x33 33x33 17x17 17x17 17x17 9x9 9x9 9x9" ]
    local sigmas=(0 1 1.414 2 2 2.828 4)
    for level in 1 2 3 4 5 6; do
        holds "abs($(spread half.pyr $level $((level > 3 ? 2 : 1))) - ${sigmas[level]}) < 0.002"
    done
}

@test "pyr-lap keeps a Gaussian stream's scheme, and refuses another" {
    scene land 40 30 >in.ppm
    pyr-gauss --factor 0.7 -b wrap in.ppm >gauss.pyr
    pyr-lap gauss.pyr >via.pyr
    pyr-lap --factor 0.7 -b wrap in.ppm >direct.pyr
    same via.pyr direct.pyr 0.01
    fails 1 'scheme resample, not stack' pyr-lap -s stack gauss.pyr
}

@test "hidden colour does not bleed into coarse levels" {
    picture 16 16 4 255 'c == 3 ? 255 * (x < 8) : x < 8 ? 90 : 255 * (c == 0)' | pyr-gauss >gauss.pyr
    for level in 1 2 3 4; do
        pic dump gauss.pyr $level | all '$6 == 0 || ($3 == 90 * 257 && $4 == $3 && $5 == $3)'
    done
}

@test "--linear averages light, and the stream remembers it" {
    picture 8 8 1 255 '255 * ((x + y) % 2)' >checks.pam
    pyr-lap --linear -a 0.375 checks.pam >bands.pyr
    pyr-collapse --level 1 bands.pyr | pic dump - | all '$3 == 187 || $3 == 188'
    pyr-collapse bands.pyr -o back.pgm
    same checks.pam back.pgm
    pyr-lap checks.pam | fails 1 'give --linear to pyr-lap' pyr-collapse --linear
}

@test "--level K gives Gaussian level K" {
    scene land 50 37 >in.ppm
    pyr-gauss in.ppm -o level-%d.ppm
    pyr-lap in.ppm | pyr-collapse --level 2 -o out.ppm
    same level-2.ppm out.ppm 1
    pyr-lap in.ppm | fails 1 'no level 7.*0 to 6' pyr-collapse -l 7
}

@test "an option of another scheme is refused" {
    scene land 8 8 >in.ppm
    fails 2 'center-weight.*burt' pyr-gauss -s stack -a 0.3 in.ppm
    fails 2 'factor.*resample' pyr-lap -s burt --factor 0.5 in.ppm
    fails 2 'sigma.*stack' pyr-lap --sigma 2 in.ppm
    fails 2 'pad.*burt' pyr-lap --pad --factor 0.5 in.ppm
    fails 2 'sigma.*stack' pyr-lap --sigma 2 absent.ppm
}

@test "the round trip is exact at random sizes, depths, channels, schemes and borders" {
    round_trip 500
}
