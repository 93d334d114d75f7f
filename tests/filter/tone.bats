#!/usr/bin/env bats

load ../support/common

# spread FILE X0 X1: the greatest less the least sample in those columns.
spread() {
    pic dump "$1" | awk -v from="$2" -v to="$3" '$1 >= from && $1 <= to {
        if (!n++ || $3 < least) least = $3; if ($3 > most) most = $3 } END { print most - least }'
}

@test "the filter is within 42 dB of its definition, at awkward sizes and in each border" {
    tone definition
}

@test "floats that are zero, negative, huge, infinite or NaN give a finite picture" {
    tone floats
}

@test "a radiance map shows detail in light and in shade, whatever its scale" {
    tone radiance
}

@test "--detail raises texture and leaves no halo at a step, where pyr-edit leaves one" {
    picture 256 32 1 255 'x < 128 ? 60 : 190' >step.pam
    read -r least most < <(pyr-tone --detail 1 --sigma 0.1 step.pam | pic range -)
    holds "$least >= 60 - 3 && $most <= 190 + 3"
    read -r least most < <(pyr-lap step.pam | pyr-edit --gain 0-3=2 | pyr-collapse | pic range -)
    holds "$least < 60 - 40 && $most > 190 + 40"

    picture 256 32 1 255 '(x < 128 ? 60 : 190) + ((x + y) % 2 ? 4 : -4)' >textured.pam
    pyr-tone --detail 1 --sigma 0.1 textured.pam -o raised.pam
    holds "$(spread raised.pam 124 127) >= 14 && $(spread raised.pam 128 131) >= 14"
}

@test "--contrast shrinks a step, and keeps the texture on both sides" {
    picture 128 128 1 255 '(x < 64 ? 40 : 200) + ((x + y) % 2 ? 4 : -4)' >in.pam
    pyr-tone --contrast 0.5 in.pam -o out.pam
    holds "$(spread out.pam 56 71) < 8 + 0.6 * 160"
    holds "$(spread out.pam 10 11) >= 7 && $(spread out.pam 110 111) >= 7"
}

@test "no detail and full contrast change nothing; nor does any setting change a flat picture" {
    scene land 70 50 >in.ppm
    pyr-tone --detail 0 in.ppm -o out.ppm
    same in.ppm out.ppm
    for size in "1 1" "37 20"; do
        # shellcheck disable=SC2086 # the size is two words
        picture $size 3 65535 '9000 + 20000 * c' >flat.pam
        pyr-tone --detail 3 --contrast 0.3 flat.pam -o out.pam
        same flat.pam out.pam
    done
}

@test "the default lift raises texture by a fifth, and leaves faint noise alone" {
    picture 64 64 1 65535 '257 * (100 + ((x + y) % 2 ? 1 : -1) * (x < 32 ? 1 : 12))' >in.pam
    pyr-tone in.pam -o out.pam
    holds "$(spread out.pam 8 9) < 1.03 * 257 * 2 && $(spread out.pam 52 53) > 1.1 * 257 * 24"
}

@test "colours keep their hue" {
    picture 64 48 3 65535 '(16000 + 200 * x + 2000 * ((x + y) % 3)) * (c == 0 ? 1.5 : c == 1 ? 1 : 0.5)' >in.pam
    pyr-tone --detail 2 --contrast 0.5 in.pam | pic dump - | all 'abs(($3 - $4) - ($4 - $5)) <= 4 && $3 > $5'
}

@test "alpha is kept, and hidden colour has no effect" {
    for hidden in 0 255; do
        picture 60 40 4 255 "c == 3 ? (x < 30 ? 255 : 0) : x < 30 ? 100 + (x * y) % 23 : $hidden" >in.pam
        pyr-tone --detail 1 --contrast 0.5 in.pam | pic dump - >"$hidden.txt"
        all '$6 == ($1 < 30 ? 255 : 0)' <"$hidden.txt"
    done
    paste 0.txt 255.txt | all '$1 >= 30 || $3 == $9'
}

@test "a mask confines the change, and must have the picture's size" {
    scene land 80 40 >in.ppm
    picture 80 40 1 255 'x < 40 ? 255 : 0' >mask.pam
    pyr-tone --detail 1 in.ppm -o all.ppm
    pyr-tone --detail 1 --mask mask.pam in.ppm -o half.ppm
    side_by_side 'pic dump half.ppm' 'pic dump all.ppm' 'pic dump in.ppm' | all '$3 == ($1 < 40 ? $8 : $13)'
    fails 1 'sizes must match' pyr-tone --mask <(scene disc 9 9) in.ppm
}

@test "with --border wrap-x, turning a panorama only turns the result" {
    for shift in 0 32; do
        picture 64 32 1 255 "40 + 2 * ((x + $shift) % 64) + ((x + $shift) % 64 * y) % 17" |
            pyr-tone --detail 1 --contrast 0.5 -b wrap-x | pic dump - |
            awk -v shift=$shift '{ print ($1 + shift) % 64, $2, $3 }' | sort -n -k 2 -k 1 >"$shift.txt"
    done
    paste 0.txt 32.txt | all 'abs($3 - $6) <= 1'
}

@test "pyramids and folders are taken, and the bytes depend on neither threads nor instruction set" {
    mkdir in
    scene land 301 233 >in/a.ppm
    pyr-tone -O out in
    same_output 'cat out/a.ppm' 'PYR_SIMD=scalar pyr-tone -j 1 in/a.ppm'
    pyr-lap in/a.ppm | pyr-tone -o piped.ppm
    same out/a.ppm piped.ppm 1
}

@test "options out of range are refused" {
    fails 2 'from -1 to 10' pyr-tone --detail -2 x
    fails 2 'above 0' pyr-tone --contrast 0 x
    fails 2 'from 0.01 to 1' pyr-tone --sigma 0.001 x
}

@test "a radiance map is toned alike from its file and from a pipe" {
    { printf '#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 32 +X 6\n' &&
        picture 6 32 4 255 'c == 3 ? 120 + int(y / 2) : 130 + 20 * x - 9 * c' | tail -c 768; } >scene.hdr
    pyr-tone scene.hdr -o direct.pam
    pyr-collapse scene.hdr | pyr-tone -o piped.pam
    same direct.pam piped.pam 1
    pyr-lap scene.hdr | pyr-collapse | pyr-tone -o collapsed.pam
    same direct.pam collapsed.pam 2
}

@test "light that OpenEXR has where its alpha is 0 is shown over black" {
    need_corpus
    need_built exr
    pyr-tone -d 8 "$PYR_CORPUS/hdr/CandleGlass.exr" -o out.pam 2>messages
    grep -q 'seen over black' messages
    [ "$(pic depth out.pam)" = 3x255 ]
    sample out.pam 370 370 | all '$1 > 240' # the flame
}
