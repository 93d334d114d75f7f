#!/usr/bin/env bats
# pyr-fuse on brackets in which things move.

load ../support/common
load ../support/fuse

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
