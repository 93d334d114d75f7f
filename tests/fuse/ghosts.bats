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
        holds "$(pyr-fuse --no-deghost moving-?.pam | pic psnr - still.pgm) < 30"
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

# light FILE STOPS FORMULA: a grey frame of 256x96 that shows this much light.
light() {
    picture 256 96 1 255 "255 * (2 ^ $2 * ($3)) ^ 0.45" >"$1"
}

# matches_a_still_one FORMULA: with the thing at place P in frame P, the result is that of a bracket
# in which it stands still at one of those places. Prints that place.
matches_a_still_one() {
    local frame place best=0
    for frame in 0 1 2; do
        light moving$frame.pam $((2 * frame - 2)) "${1//P/$frame}"
        for place in 0 1 2; do light at$place-$frame.pam $((2 * frame - 2)) "${1//P/$place}"; done
    done
    pyr-fuse --report report moving?.pam >moving.pgm
    for place in 0 1 2; do
        best=$(pyr-fuse at$place-?.pam | pic psnr - moving.pgm)
        if holds "$best > 38" >/dev/null 2>&1; then echo $place; fi
    done
}

@test "a thing in a bright window comes from a frame that does not clip it" {
    thing="((x - 70 - 50 * P) ^ 2 < 200 && (y - 48) ^ 2 < 300 ? 0.4 + y / 200 : 1.8)"
    [ "$(matches_a_still_one "((y - 48) ^ 2 < 900 && (x - 120) ^ 2 < 9000 ? $thing : 0.02 + x / 600) * $TEXTURE")" = 0 ]
    grep '"reference": 0' report
}

@test "a dark thing comes from a frame in which it is not black" {
    thing="((x - 70 - 50 * P) ^ 2 < 200 && (y - 48) ^ 2 < 300 ? 0.0003 : 0.03)"
    [ "$(matches_a_still_one "$thing * $TEXTURE")" = 2 ]
}

@test "things far apart each get the reference that suits them" {
    scene="(x < 400 ? ((x - 40 - 14 * L) ^ 2 < 100 && (y - 48) ^ 2 < 100 ? 0.4 : 1.8) : \
        ((x - 730 - 14 * R) ^ 2 < 100 && (y - 48) ^ 2 < 100 ? 0.02 : 0.0006))"
    for i in 0 1 2; do
        for kind in "moving $i $i" 'still 0 2'; do
            read -r name left right <<<"$kind"
            formula=${scene/L/$left}
            picture 800 96 1 255 "255 * (4 ^ ($i - 1) * ${formula/R/$right} * $TEXTURE) ^ 0.45" >"$name$i.pam"
        done
    done
    pyr-fuse still?.pam >still.pgm
    holds "$(pyr-fuse moving?.pam | pic psnr - still.pgm) > 40"
}

@test "a thing that matches its ground in the middle is still taken whole" {
    ring="(x - 70 - 50 * P) ^ 2 + (y - 48) ^ 2"
    thing="($ring < 150 ? 0.1 * (1 + 0.3 * sin(y)) : $ring < 500 ? 0.02 : 0.1 * $TEXTURE)"
    [ -n "$(matches_a_still_one "$thing")" ]
}

@test "a thin thing leaves no ghost" {
    [ -n "$(matches_a_still_one "(int((x - 70 - 50 * P) / 2 + 100) == 100 ? 0.002 : 0.1 * $TEXTURE)")" ]
}

@test "a black place beside a moving thing keeps the brighter frame's pixels, and gets no noise" {
    for i in 0 1; do
        for kind in "moving $((40 + 40 * i))" 'still 40'; do
            scene="(y > 60 ? 2 : (x - ${kind#* }) ^ 2 < 200 && y < 48 ? 12 : 40 + 9 * $TEXTURE + x / 20)"
            picture 160 96 1 255 "4 ^ $i * $scene + ($i ? 0 : x * y * 7919 % 5 - 2)" >"${kind% *}$i.pam"
        done
    done
    mean=(--contrast 0 --saturation 0 --exposedness 0)
    pyr-fuse "${mean[@]}" --reference 0 moving?.pam >moving.pgm
    pyr-fuse "${mean[@]}" still?.pam >still.pgm
    side_by_side 'pic dump moving.pgm' 'pic dump still.pgm' | all '$2 < 68 || abs($3 - $6) <= 1'
}

@test "a highlight that a moving thing hides in one frame keeps its colour" {
    for i in 0 1 2; do
        spot='(x - 60) ^ 2 + (y - 48) ^ 2 < 200 ? 250 : 100 * '$TEXTURE
        picture 256 96 3 255 "(x - 60 - 70 * $i) ^ 2 < 500 ? 30 + 50 * c : $spot" >$i.pam
    done
    pyr-fuse --bracket --reference 1 ./?.pam | pic dump - |
        all '($1 - 60) ^ 2 + ($2 - 48) ^ 2 > 100 || abs($3 - $4) + abs($4 - $5) < 6'
}

@test "ghosts are found in 12 bits that are stored as 16" {
    for i in 0 1; do
        for kind in "moving $((60 + 90 * i))" 'still 60'; do
            picture 256 96 1 65535 "2 ^ $i * ((x - ${kind#* }) ^ 2 < 300 && y < 50 ? 200 : 1100 * $TEXTURE)" >"${kind% *}$i.pam"
        done
    done
    pyr-fuse still?.pam >still.pgm
    holds "$(pyr-fuse --reference 0 moving?.pam | pic psnr - still.pgm) > 38 + 24"
}
