#!/usr/bin/env bats
# Everyday work on pictures: edits, thumbnails, and blends that show only one input.

load ../support/common

@test "pyr-edit on a picture gives what the pipeline gives" {
    scene land 64 48 >rgb.ppm
    scene noise 64 48 1 2 65535 >alpha.pam
    picture 64 48 1 255 'x < 30 ? 255 : 0' >mask.pam
    scene land 16 12 5 >paint.ppm
    for edit in '--gain 0-1=1.8' '--threshold 0=8 --gain 2=0.5 --mask mask.pam' '--replace 2=paint.ppm'; do
        read -ra edit <<<"$edit"
        for input in rgb.ppm alpha.pam; do
            pyr-edit "${edit[@]}" $input >direct
            pyr-lap -d float $input | pyr-edit "${edit[@]}" | pyr-collapse >piped
            same direct piped 1
            run ! cmp -s direct $input
        done
    done
    pyr-edit --gain 0=1 rgb.ppm | cmp - rgb.ppm
    fails 1 'no level 30' pyr-edit --gain 30=2 rgb.ppm
}

@test "pyr-edit -O keeps pictures pictures, and pyramids pyramids" {
    mkdir in
    scene land 32 32 | pyr-collapse -o in/a.jpg
    pyr-lap in/a.jpg >in/b.pam
    pyr-edit --gain 0=2 -O out in
    pyr-edit --gain 0=2 -f png -O png in/a.jpg
    [ "$(echo out/* png/*)" = "out/a.jpg out/b.pyr png/a.png" ]
    pyr-edit --gain 0=2 -f jpeg in/a.jpg | cmp - out/a.jpg
}

@test "--fit is sharp unless a blur is asked for, and leaves a smaller picture alone" {
    scene land 96 64 >in.ppm
    same_output 'pyr-resize --fit 95 in.ppm' 'pyr-resize --size 95x --filter lanczos in.ppm'
    same_output 'pyr-resize --fit 48 --filter gauss in.ppm' 'pyr-resize --factor 0.5 in.ppm'
    same_output 'pyr-resize --fit 48 --sigma 2 in.ppm' 'pyr-resize --size 48x --sigma 2 in.ppm'
    pyr-resize --fit 96 in.ppm | cmp - in.ppm
    scene noise 20 20 1 4 65535 >alpha.pam
    same_output 'pyr-resize --fit 96 -d float alpha.pam' 'pyr-resize --factor 1 -d float alpha.pam'
}

@test "--fill covers the size, and keeps the middle" {
    picture 60 20 1 255 '4 * x' >ramp.pam
    pyr-resize --fill 20 ramp.pam | pic dump - | all '$3 == 4 * ($1 + 20)'
    pyr-resize --fill 10x10 ramp.pam | pic dump - | all 'abs($3 - 4 * (2 * $1 + 20.5)) <= 0.5'
    for size in 7x3 3x70 200x11 1x1; do
        [ "$(pyr-resize --fill $size ramp.pam | pic sizes -)" = $size ]
    done
    fails 2 '--fill takes N or WxH' pyr-resize --fill 20x ramp.pam
    fails 2 'give one of' pyr-resize --fill 20 --fit 20 ramp.pam
}

@test "a blend or edit in which an input cannot show gets a warning" {
    scene land 64 48 1 >a.ppm
    scene land 64 48 2 >b.ppm
    picture 64 48 1 255 0 >black.pam
    picture 64 48 1 255 255 >white.pam
    picture 64 48 1 255 'x < 30' >ones.pam
    picture 64 48 1 65535 'x < 30 ? 255 : 0' >deep.pam
    picture 20 20 2 255 'c ? 255 * (x > 7 && x < 12) : 99' >thin.pam
    for place in 64,0 0,48 -64,0 0,-48; do
        fails 0 'warning: a.ppm: .*wholly outside B' pyr-blend --at $place a.ppm b.ppm
    done
    fails 0 'warning: black.pam: the mask is black' pyr-blend a.ppm b.ppm black.pam
    fails 0 'warning: black.pam: the mask is black' pyr-blend --at 5,5 a.ppm b.ppm black.pam
    fails 0 'warning: .*the mask is black' pyr-blend a.ppm b.ppm <(pyr-gauss black.pam)
    fails 0 'warning: black.pam: the mask is black' pyr-edit --gain 0=2 --mask black.pam a.ppm
    fails 0 'warning: white.pam: .*only A' pyr-blend a.ppm b.ppm white.pam
    fails 0 'warning: ones.pam: .*0 and 1' pyr-blend a.ppm b.ppm ones.pam
    fails 0 'warning: deep.pam: .*0 and 1' pyr-blend --feather 4 a.ppm b.ppm deep.pam
    fails 0 'warning: thin.pam: .*narrower than the feather' pyr-blend --at 9,9 --feather 8 thin.pam b.ppm
    fails 0 'warning: thin.pam: its alpha is 0' pyr-blend --at -14,9 thin.pam b.ppm
    picture 64 48 1 255 '255 * (x == 63 && y == 47)' >dot.pam
    run -0 pyr-blend a.ppm b.ppm dot.pam -o out.ppm
    [ -z "$output" ]
    run -0 pyr-blend --at 9,9 --feather 2 thin.pam b.ppm -o out.ppm
    [ -z "$output" ]
}
