#!/usr/bin/env bats

load ../support/common
load ../support/radiance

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
    fails 2 'from -20 to 20' pyr-tone --exposure 21 x
    fails 2 'from 0 to 10' pyr-tone --saturation -1 x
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

# floats WIDTH HEIGHT FORMULA: scene light in RGB, from a formula as `picture` takes it.
floats() {
    printf 'PF\n%d %d\n1.0\n' "$1" "$2"
    awk "BEGIN { srand(1); for (y = $2 - 1; y >= 0; y--) for (x = 0; x < $1; x++) for (c = 0; c < 3; c++) {
        r = sqrt((x - $1 / 2) ^ 2 + (y - $2 / 2) ^ 2); print ($3) } }" | pic raster float
}

@test "--contrast below 1 opens shadows, and leaves black and white where they were" {
    for ends in '0 255' '14 238'; do
        read -r black white <<<"$ends"
        picture 128 128 1 255 "y < 8 ? (x < 64 ? $black : $white) : (x < 64 ? 45 : 200) + 8 * sin(x) * sin(y)" >in.pam
        pyr-tone --contrast 0.7 in.pam -o out.pam
        pic dump out.pam | all "\$2 > 7 || abs(\$3 - (\$1 < 64 ? $black : $white)) <= 1"
        holds "$(mean_of out.pam 'y > 16 && x < 64' '$3') > 1.25 * 45"
    done
}

@test "--exposure multiplies the light of a photograph, and rolls off toward white" {
    picture 256 2 1 255 x >ramp.pam
    light='(($1 / 255 + 0.055) / 1.055) ^ 2.4'
    for stops in -1 1; do
        pyr-tone --detail 0 --contrast 1 --exposure $stops ramp.pam | pic dump - |
            all "\$1 < 20 || \$1 > 150 || abs(255 * (1.055 * ($light * 2 ^ $stops) ^ (1 / 2.4) - 0.055) - \$3) < 0.6"
    done
    pyr-tone --detail 0 --contrast 1 --exposure 1 ramp.pam | pic dump - | all '$1 > 240 ? $3 > 250 : $3 < 254'
}

@test "--saturation multiplies the colour, where a mask allows" {
    picture 16 4 3 255 '100 + 20 * c' >in.pam
    picture 16 4 1 255 '255 * (x < 8)' >mask.pam
    for saturation in 0 0.5 2; do
        pyr-tone --saturation $saturation --mask mask.pam in.pam | pic dump - |
            all "abs(\$5 - \$3 - 40 * (\$1 < 8 ? $saturation : 1)) <= 1 && abs(0.2126 * \$3 + 0.7152 * \$4 + 0.0722 * \$5 - 117.2) < 0.6"
    done
}

@test "both options act on scene light too, which a neutral filter leaves as it is" {
    waves | photograph light span=10 >in.pfm
    for stops in -1 0 1; do pyr-tone --light scene --exposure $stops -d 8 in.pfm -o "$stops.pam"; done
    holds "$(mean_of ./-1.pam 1) + 20 < $(mean_of 0.pam 1) && $(mean_of 0.pam 1) + 20 < $(mean_of 1.pam 1)"
    pyr-tone --light scene --saturation 0 in.pfm | pic dump - | all '$3 == $4 && $4 == $5'
    pyr-tone --light scene --detail 0 --contrast 1 --exposure 2 in.pfm -o out.pfm
    side_by_side 'pic dump in.pfm' 'pic dump out.pfm' | all 'abs($9 - 4 * $4) <= 1e-5 * $9'
}

@test "scene light gets a true black, though flare has lifted its shadows" {
    floats 120 90 '0.02 + (x < 20 ? 0 : 2 ^ ((x - 70) / 10)) * (1 + 0.3 * sin(y / 3))' |
        pyr-tone --light scene -d 8 -o out.pam
    holds "$(mean_of out.pam 'x < 10') <= 12 && $(mean_of out.pam 'x > 110') > 200"
}

@test "a ground of noise stays dark" {
    floats 120 90 'r < 10 ? 1 + 0.3 * sin(x) : 0.002 * rand()' | pyr-tone --light scene -d 8 -o out.pam
    holds "$(mean_of out.pam 'x < 40') < 35 && $(mean_of out.pam '(x - 60) ^ 2 + (y - 45) ^ 2 < 64') > 200"
}

@test "a lamp of any colour is brighter than its glow" {
    luma='0.2126 * $3 + 0.7152 * $4 + 0.0722 * $5'
    for colour in 'c == 0' 'c == 1' 'c == 2' 1; do
        floats 120 90 "0.1 + 0.05 * sin(x / 3) + ($colour) * (r < 8 ? 3000 : 1000 / (1 + (r - 8) ^ 2))" |
            pyr-tone --light scene -d 8 -o out.pam
        lamp=$(mean_of out.pam '(x - 60) ^ 2 + (y - 45) ^ 2 < 25' "$luma")
        holds "$lamp > 200 && $lamp > 5 + $(mean_of out.pam '(s = (x - 60) ^ 2 + (y - 45) ^ 2) > 70 && s < 121' "$luma")"
    done
}

@test "a picture whose tags say 360 degrees is wrapped, unless a border is given" {
    need exiftool
    picture 64 32 1 255 '40 + 3 * x' | pyr-collapse -o plain.png
    for full in 64 100; do
        exiftool -q -XMP-GPano:FullPanoWidthPixels=$full -XMP-GPano:CroppedAreaImageWidthPixels=64 plain.png -o $full.png
    done
    tone='pyr-tone --strip --contrast 0.5'
    same_output "$tone 64.png" "$tone -b wrap-x plain.png"
    same_output "$tone 100.png" "$tone plain.png"
    same_output "$tone -b mirror 64.png" "$tone plain.png"
    $tone 64.png -o wrapped.pam
    $tone plain.png -o mirrored.pam
    run -1 cmp wrapped.pam mirrored.pam
}

@test "a white ground stays white, and a frame of nothing but noise stays dark" {
    floats 120 90 'r < 25 ? 0.02 + 0.2 * (1 + sin(x / 3)) : 0.9' | pyr-tone --light scene -d 8 -o out.pam
    holds "$(mean_of out.pam 'x < 25') > 240"
    floats 120 90 '0.001 * (rand() + rand() - 1)' | pyr-tone --light scene -d 8 -o out.pam
    holds "$(mean_of out.pam 1) < 25"
}
