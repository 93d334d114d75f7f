#!/usr/bin/env bats
# The stream of pyr(5), levels as files, and progressive transmission.

load ../support/common

# offset_of FILE N: the byte at which image N of a stream starts.
offset_of() {
    grep -abo '# pyr version' "$1" | awk -F : -v n="$2" 'NR == n + 1 { print $1 - 3 }'
}

@test "Netpbm reads the stream, in 16 bits and in floats" {
    need pamfile pampick
    scene land 20 12 >in.ppm
    pyr-gauss in.ppm >gauss.pyr
    [ "$(pamfile -allimages gauss.pyr | grep -c 'PAM.*by 3 maxval 65535')" = 6 ]
    pampick 2 <gauss.pyr >level.pam
    same_output 'pic dump level.pam' 'pic dump gauss.pyr 2'
    [ "$(pyr-lap -d float in.ppm | pamfile -allimages | grep -c 'by 6 maxval 65535')" = 6 ]
}

@test "ImageMagick reads the stream" {
    need identify
    [ "$(scene land 20 12 | pyr-lap | identify -format '%wx%h ' pam:-)" = "20x12 10x6 5x3 3x2 2x1 1x1 " ]
}

@test "the writer takes floats where 16 bits would clip or spoil" {
    scene noise 9 9 1 3 255 >in.pam
    [ "$(pyr-lap in.pam | pic depth -)" = 3x65535 ]
    [ "$(pyr-lap in.pam | pyr-edit --gain 0=0.5 | pic depth -)" = 3x65535 ]
    [ "$(pyr-lap in.pam | pyr-edit --gain 0=2 | pic depth -)" = 3xfloat ]
    [ "$(pyr-lap --linear in.pam | pic depth -)" = 3xfloat ]
    [ "$(pyr-gauss -a 0.6 in.pam | pic depth -)" = 3xfloat ]
    [ "$(scene noise 9 9 1 1 65535 | pyr-lap | pic depth -)" = 1xfloat ]
    [ "$(scene noise 9 9 1 4 255 | pyr-lap | pic depth -)" = 4xfloat ]
    [ "$(scene noise 9 9 1 4 65535 | pyr-gauss | pic depth -)" = 4x65535 ]
}

@test "a single opaque picture on standard output is P5 or P6" {
    [ "$(scene noise 4 4 1 1 255 | pyr-lap | pyr-collapse | head -c 2)" = P5 ]
    [ "$(scene noise 4 4 1 3 65535 | pyr-lap | pyr-collapse | head -c 2)" = P6 ]
    [ "$(scene noise 4 4 1 4 255 | pyr-lap | pyr-collapse | head -c 2)" = P7 ]
}

@test "a stream cut anywhere, even between levels, is an error and leaves no file" {
    for order in --quiet --progressive; do
        scene land 9 7 | pyr-lap $order >whole.pyr
        for size in 100 400 "$(offset_of whole.pyr 1)" "$(offset_of whole.pyr 4)" $(($(wc -c <whole.pyr) - 1)); do
            head -c "$size" whole.pyr | fails 1 'cut short' pyr-collapse -o out.png
            [ ! -e out.png ]
        done
    done
}

@test "a cut is seen even in levels that are not needed" {
    scene land 9 7 | pyr-gauss | head -c -1 >cut.pyr
    fails 1 'cut short' pyr-resize --factor 2 cut.pyr -o out.png
    [ ! -e out.png ]
}

@test "a stream that has lost its first level is an error" {
    scene land 9 7 >in.ppm
    for build in pyr-gauss pyr-lap "pyr-lap --progressive"; do
        $build in.ppm >whole.pyr
        tail -c +$(($(offset_of whole.pyr 1) + 1)) whole.pyr >headless.pyr
        fails 1 'first image' pyr-resize --factor 2 headless.pyr -o out.png
        fails 1 'first image' pyr-info headless.pyr
        fails 1 'one of 5 levels' pyr-collapse headless.pyr -o out.png
        [ ! -e out.png ]
    done
}

@test "unknown fields are skipped; a newer version, or a damaged field, is refused" {
    scene land 9 7 >in.ppm
    pyr-lap in.ppm >whole.pyr
    sed 's/ kind=/ later=thing kind=/' whole.pyr | pyr-collapse -o out.ppm
    same in.ppm out.ppm
    sed 's/version=3/version=99/' whole.pyr | fails 1 'version 99.*upgrade' pyr-collapse
    sed 's/border=mirror/border=other/' whole.pyr | fails 1 "field 'border'" pyr-collapse
    sed 's/level=2/level=3/' whole.pyr | fails 1 'not its level 2' pyr-collapse
    sed 's/levels=5/levels=9/' whole.pyr | fails 1 'more levels' pyr-collapse
    sed 's/width=9/width=10/' whole.pyr | fails 1 'first image' pyr-collapse
}

@test "a pyramid is refused as one PNG or JPEG, with a hint" {
    scene land 9 7 >in.ppm
    fails 2 '%d.*pyr-view' pyr-lap in.ppm -o out.png
    fails 2 '%d.*pyr-view' pyr-gauss in.ppm -f jpeg
    [ ! -e out.png ]
}

@test "%d and %02d number the levels, and no other % means anything" {
    scene land 4 4 >in.ppm
    mkdir out
    pyr-gauss in.ppm -o 'out/%s%n-%02d.ppm'
    pyr-collapse in.ppm -o 'out/100%.ppm'
    [ "$(cd out && echo *)" = '%s%n-00.ppm %s%n-01.ppm %s%n-02.ppm 100%.ppm' ]
    same in.ppm 'out/%s%n-00.ppm'
}

@test "bands exported as PNG collapse to the same pixels, in any order" {
    scene noise 45 31 1 3 255 >in.pam
    for scheme in "-s burt" "-s stack -n 12" "-s half-octave" "--factor 0.7 -b wrap" --pad; do
        rm -f band-*
        # shellcheck disable=SC2086
        pyr-lap $scheme in.pam -o band-%d.png
        mapfile -t files < <(printf '%s\n' band-* | sort -r)
        pyr-collapse -d 8 "${files[@]}" -o out.ppm
        same in.pam out.ppm
    done
}

@test "bands exported as PFM or TIFF collapse to the same 16-bit pixels" {
    scene noise 45 31 1 3 65535 >in.pam
    pyr-lap in.pam -o band-%d.pfm
    pyr-collapse -d 16 band-{6,0,5,1,4,2,3}.pfm -o out.ppm
    same in.pam out.ppm
    need_tiff
    pyr-lap in.pam -o band-%d.tif
    pyr-collapse band-*.tif -o out.ppm
    same in.pam out.ppm
}

@test "levels split by pamsplit come back in any order, with the scheme from the options" {
    need pamsplit
    scene noise 45 31 1 3 255 >in.pam
    for scheme in "-a 0.3" "-s stack" "-s half-octave" "--linear --factor 0.6"; do
        rm -f level-*
        # shellcheck disable=SC2086
        pyr-lap $scheme in.pam | pamsplit - level-%d.pam
        mapfile -t files < <(printf '%s\n' level-* | sort -r)
        # shellcheck disable=SC2086
        pyr-collapse $scheme -d 8 "${files[@]}" -o out.ppm
        same in.pam out.ppm
        # shellcheck disable=SC2086
        cat level-* | pyr-collapse $scheme -d 8 -o joined.ppm
        same in.pam joined.ppm
    done
    fails 1 "should be 23x16 in scheme burt" pyr-collapse level-[012].pam
}

@test "a missing, doubled or foreign level is named" {
    scene land 16 16 | pyr-lap -n 3 -o a-%d.png
    scene land 16 16 | pyr-lap -n 3 -a 0.3 -o b-%d.png
    fails 1 'one of 3 levels, but the files hold 2' pyr-collapse a-0.png a-2.png
    fails 1 'is level 0, as' pyr-collapse a-0.png a-0.png a-2.png
    fails 1 'not of the same pyramid' pyr-collapse a-0.png b-1.png a-2.png
}

@test "--progressive puts the coarsest level first, and every reader takes it" {
    scene land 20 12 >in.ppm
    pyr-lap --progressive in.ppm >coarse.pyr
    pyr-lap in.ppm >fine.pyr
    [ "$(pic sizes coarse.pyr)" = "1x1 2x1 3x2 5x3 10x6 20x12" ]
    for tool in pyr-collapse pyr-view pyr-info pyr-grad pyr-gauss "pyr-resize --factor 2"; do
        same_output '$tool coarse.pyr' '$tool fine.pyr'
    done
}

@test "each longer prefix of a progressive stream gives a closer picture" {
    scene land 96 64 >in.ppm
    for tool in pyr-lap pyr-gauss; do
        $tool --progressive in.ppm >whole.pyr
        local last=0 psnr
        for size in "$(offset_of whole.pyr 1)" $(($(offset_of whole.pyr 3) + 20)) \
            "$(offset_of whole.pyr 6)" 9000 20000 40000 "$(wc -c <whole.pyr)"; do
            psnr=$(head -c "$size" whole.pyr | pyr-collapse --partial | pic psnr - in.ppm)
            holds "$psnr > $last"
            last=$psnr
        done
        holds "$last == 999"
    done
    head -c 100 whole.pyr | fails 1 'cut short' pyr-collapse --partial
    pyr-lap in.ppm | head -c -9 | fails 1 'cut short' pyr-collapse --partial
}

@test "--steps shows the picture after each level, as --partial does" {
    scene land 40 24 >in.ppm
    pyr-lap --progressive in.ppm >whole.pyr
    pyr-collapse --steps whole.pyr -o step-%d.ppm
    for step in 0 1 2 3 4 5; do
        head -c "$(offset_of whole.pyr $((step + 1)))" whole.pyr | pyr-collapse --partial -o prefix.ppm
        same prefix.ppm step-$step.ppm
    done
    same in.ppm step-6.ppm
}

@test "bare levels of a progressive or a Gaussian stream are recognised" {
    need pamsplit
    scene land 45 31 >in.ppm
    for build in "pyr-lap --progressive" pyr-gauss; do
        for scheme in burt stack half-octave; do
            rm -f level-*
            $build -s $scheme in.ppm | pamsplit - level-%d.pam
            pyr-collapse -s $scheme -d 8 level-* -o out.ppm
            same in.ppm out.ppm
        done
    done
}

@test "a band that PNG would clip is refused" {
    scene noise 16 16 1 1 1 | pyr-lap -n 2 >bands.pyr
    fails 1 'band-0.png: would clip this level' pyr-edit --gain 0=4 bands.pyr -o band-%d.png
    run -0 pyr-edit --gain 0=1.01 bands.pyr -o band-%d.png
    [ -z "$output" ]
}

@test "ImageMagick reads a stream that carries metadata" {
    need identify
    need_corpus
    pyr-resize --size 4x4 "$PYR_CORPUS/jpeg/progressive_444_big_icc.jpg" | pyr-gauss >gauss.pyr
    grep -aq '^# pyr-icc ' gauss.pyr
    [ "$(identify -format '%wx%h ' pam:gauss.pyr)" = "4x4 2x2 1x1 " ]
}

@test "bare levels are told apart at any mean, size, border and alpha" {
    need pamsplit
    picture 45 31 1 255 '127.5 + 90 * sin(x / 3) * cos(y / 4)' >middling.pam
    picture 45 31 2 255 'c ? 40 + 4 * x : 30 + 5 * y' >alpha.pam
    scene land 9 7 >tiny.pam
    for name in middling alpha tiny; do
        for scheme in "-s burt" "-b zero" "-s stack -b zero" "-s stack -n 2" "--linear --factor 0.7"; do
            for build in pyr-gauss pyr-lap "pyr-gauss --progressive" "pyr-lap --progressive"; do
                rm -f level-*
                # shellcheck disable=SC2086
                $build $scheme $name.pam | pamsplit -quiet - level-%d.pam
                # shellcheck disable=SC2086
                pyr-collapse ${scheme/-n 2/} -d 8 level-* -o out.pam
                same $name.pam out.pam || { echo "$name: $build $scheme" && false; }
            done
        done
    done
    pyr-lap -s stack -n 2 -b zero tiny.pam | pamsplit -quiet - doubt-%d.pam
    pyr-collapse -s stack -b zero -d 8 doubt-* -o out.pam
    same tiny.pam out.pam
}

@test "levels that ImageMagick has picked or split are pictures, and come back together" {
    need convert
    scene land 45 31 >in.ppm
    pyr-gauss in.ppm >gauss.pyr
    for level in 0=45x31 2=12x8; do
        convert "pam:gauss.pyr[${level%=*}]" picked.ppm
        [ "$(pyr-resize --factor 1 picked.ppm | pic sizes -)" = "${level#*=}" ]
    done
    pyr-lap in.ppm | convert pam:- +adjoin band-%d.pam
    pyr-collapse -d 8 band-*.pam -o out.ppm
    same in.ppm out.ppm
    fails 1 'gauss.pyr: is a whole pyramid' pyr-collapse gauss.pyr band-1.pam
}
