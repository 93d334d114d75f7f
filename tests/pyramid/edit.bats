#!/usr/bin/env bats
# pyr-edit.

load ../support/common

@test "edits apply in order, with T and STEP in 1/255" {
    picture 4 1 1 255 '10 + 20 * x' | pyr-lap -n 1 >flat.pyr
    result() {
        pyr-edit "$@" flat.pyr | pyr-collapse | pic dump - | cut -d ' ' -f 3 | xargs
    }
    [ "$(result --gain 0=2 --threshold 0=30)" = "0 30 70 110" ]
    [ "$(result --threshold 0=30 --gain 0=2)" = "0 0 40 80" ]
    [ "$(result --quantize 0=24)" = "0 24 48 72" ]
}

@test "an edit never clips" {
    scene noise 20 20 1 1 1 >speckle.pam
    pyr-lap speckle.pam | pyr-edit --gain 0-5=6 | pyr-edit --gain 0-5=0.16666667 | pyr-collapse -o back.pgm
    holds "$(pic diff speckle.pam back.pgm) == 0"
    picture 1 1 1 255 255 | pyr-lap | pyr-edit --quantize 0=24 | pic dump - | all 'abs(255 * $3 - 264) < 0.001'
}

@test "thresholding raises the PSNR of a noisy picture" {
    scene apple 200 200 >clean.ppm
    pyr-blend -n 1 <(scene noise 200 200 1 3 255) clean.ppm <(picture 200 200 1 255 35) >noisy.ppm
    pyr-blend -n 1 <(picture 200 200 1 255 128) clean.ppm <(picture 200 200 1 255 35) >expected.ppm
    pyr-lap noisy.ppm | pyr-edit --threshold 0=12 --threshold 1=3 | pyr-collapse >calm.ppm
    holds "$(pic psnr calm.ppm expected.ppm) > $(pic psnr noisy.ppm expected.ppm) + 4"
}

@test "--mask confines the edits" {
    scene land 96 32 >in.ppm
    pyr-lap in.ppm | pyr-edit --gain 0-1=0 | pyr-collapse >soft.ppm
    pyr-lap in.ppm | pyr-edit --gain 0-1=0 --mask <(picture 96 32 1 255 '255 * (x < 48)') | pyr-collapse >half.ppm
    holds "$(pic diff in.ppm soft.ppm) > 10 / 255"
    side_by_side 'pic dump half.ppm' 'pic dump soft.ppm' 'pic dump in.ppm' |
        all '$1 < 40 ? abs($3 - $8) <= 1 : $1 > 56 ? $3 == $13 : 1'
}

@test "edits leave alpha alone" {
    picture 16 16 2 255 'c ? 16 * x : 9 * y' | pyr-lap | pyr-edit --gain 0-4=3 | pyr-collapse | pic dump - |
        all '$4 == 16 * $1'
}

@test "a level put back unchanged moves the picture by one grey level at most" {
    scene land 150 100 >in.ppm
    for scheme in "-s burt" "--factor 0.6" "-s stack" "-s half-octave" --pad --linear "-a 0.6"; do
        # shellcheck disable=SC2086
        pyr-lap $scheme in.ppm >bands.pyr
        pyr-collapse --level 3 bands.pyr -o level.png
        pyr-edit --replace 3=level.png bands.pyr | pyr-collapse -o out.ppm
        same in.ppm out.ppm 1
    done
}

@test "paint on level 3 by another program shows, and the texture under it survives" {
    need convert
    need_corpus
    pyr-gauss "$PYR_CORPUS/photos/kodim05.png" -o level-%d.png
    convert level-3.png -fill '#6070a0' -draw 'rectangle 20,20 60,50' painted.png
    pyr-lap level-0.png | pyr-edit --replace 3=painted.png | pyr-collapse -o out.pfm
    pyr-gauss out.pfm | pyr-collapse -l 4 -d 8 | pic dump - | awk '$1 > 14 && $1 < 26 && $2 > 14 && $2 < 21' |
        all 'abs($3 - 96) < 12 && abs($5 - 160) < 12'
    pyr-lap out.pfm -o after-%d.pfm
    pyr-lap level-0.png -o before-%d.pfm
    # The finest band changes by under 5% of its size, at the edge of the paint.
    rms=$(pyr-info before-0.pfm | awk 'NR == 2 { print $9 }')
    holds "10 ^ (-$(pic psnr before-0.pfm after-0.pfm) / 20) < 0.05 * $rms"
}

@test "colour paint makes a grey pyramid colour, and transparent paint changes nothing" {
    picture 32 32 1 255 '100 + 20 * ((x + y) % 2)' >in.pam
    picture 8 8 4 255 'c == 3 ? 255 * (x < 3) : c ? 60 : 200' >paint.pam
    pyr-lap -a 0.375 in.pam | pyr-edit --replace 2=paint.pam | pyr-collapse >out.ppm
    [ "$(sample out.ppm 0 0), $(sample out.ppm 1 0), $(sample out.ppm 30 0)" = "190 50 50, 210 70 70, 100 100 100" ]
}

@test "a wrong size, level or kind gets an error that says what was expected" {
    scene land 40 24 >in.ppm
    pyr-lap in.ppm >bands.pyr
    scene land 20 12 >half.ppm
    fails 1 'is 20x12, but level 2 must be 10x6, or the full 40x24' pyr-edit --replace 2=half.ppm bands.pyr
    fails 1 'no level 9.*0 to 6' pyr-edit --gain 5-9=2 bands.pyr
    pyr-gauss in.ppm >gauss.pyr
    fails 1 'Gaussian pyramid, not a Laplacian.*pyr-lap' pyr-edit --gain 0=2 gauss.pyr
    fails 2 'gain takes LEVELS=G' pyr-edit --gain 3-1=2 bands.pyr
    fails 2 'quantize takes' pyr-edit --quantize 0=0 bands.pyr
}

@test "the parrots code to 0.82 bits a pixel at 36.9 dB" {
    need_corpus
    need pngtopam ppmtopgm
    pngtopam "$PYR_CORPUS/photos/kodim23.png" | ppmtopgm >grey.pgm
    pyr-lap grey.pgm | pyr-edit --quantize 0=24 --quantize 1=10 --quantize 2=4 --quantize 3=2 --quantize 4-10=1 >code.pyr
    holds "abs($(pyr-info code.pyr | awk 'END { print $NF }') - 0.82) < 0.02"
    holds "abs($(pyr-collapse code.pyr | pic psnr - grey.pgm) - 36.9) < 0.2"
}

@test "an edit of a range changes each level in it, and no other" {
    scene noise 32 32 1 1 255 | pyr-lap -n 5 -d float >in.pyr
    pyr-edit --gain 1-3=0.5 in.pyr >out.pyr
    for level in 0 1 2 3 4; do
        side_by_side 'pic dump in.pyr $level' 'pic dump out.pyr $level' |
            all "abs(\$6 - \$3 * ($level % 4 ? 0.5 : 1)) < 1e-5"
    done
}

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
            run -1 cmp -s direct $input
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

@test "a range may be open: 3- runs to the last level" {
    scene land 64 48 | pyr-lap -n 5 >in.pyr
    same_output 'pyr-edit --gain 2-=0.5 in.pyr' 'pyr-edit --gain 2-4=0.5 in.pyr'
    same_output 'pyr-edit --gain 4-=0.5 in.pyr' 'pyr-edit --gain 4=0.5 in.pyr'
    fails 1 'no level 5' pyr-edit --gain 5-=0.5 in.pyr
    picture 64 48 1 255 100 | pyr-edit --gain 1-=0 | pic dump - | all '$3 == 0'
}

@test "--replace reduces a picture of full size, which gives a hybrid image" {
    scene apple 70 50 >near.ppm
    scene orange 70 50 >far.ppm
    pyr-gauss far.ppm | pyr-collapse --level 2 -d float -o level.pfm
    pyr-edit --replace 2=level.pfm near.ppm -o expected.ppm
    for levels in 2 2-; do
        pyr-edit --replace $levels=far.ppm near.ppm -o out.ppm
        same out.ppm expected.ppm 1
    done
}
