#!/usr/bin/env bats
# pyr-grad.

load ../support/common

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
