#!/usr/bin/env bats
# Scene light and display light. Through the sRGB curve, the light 0.18 is 118 of 255.

load ../support/common
load ../support/formats
load ../support/colour

float_formats() {
    echo pam pfm
    ! built_with tiff || echo tiff
    ! built_with exr || echo exr
}

# corner FILE OPTION...: the first sample, as 8 bits.
corner() {
    pyr-collapse --quiet -d 8 "$@" -o corner.pam && sample corner.pam 0 0 | cut -d' ' -f1
}

@test "scene light, and floats that state none, keep their values from float format to float format" {
    floats 3 1 3 'x ? x * x * 2 : 0.18' >bright.pam
    floats 3 1 3 '0.18 * (x + 1)' >dim.pam
    for first in $(float_formats); do
        for second in $(float_formats); do
            silently pyr-collapse --light scene bright.pam -d float -f "$first" -o between
            pyr-collapse between -d float -f "$second" | pyr-collapse -o out.pfm
            same bright.pam out.pfm
            pyr-collapse dim.pam -d float -f "$first" | pyr-collapse -d float -f "$second" | pyr-collapse -o out.pfm
            same dim.pam out.pfm
        done
    done
}

@test "a guess changes no value in a file of floats" {
    for level in 0.18 8; do
        floats 8 8 3 $level >in.pam
        for format in $(float_formats); do
            for tool in 'pyr-resize --linear --factor 1' 'pyr-mosaic --place 0,0 --place 0,0 in.pam' 'pyr-blend --split x in.pam'; do
                $tool --quiet in.pam -d float -f "$format" | pyr-collapse -o out.pfm
                same in.pam out.pfm 0.01
            done
        done
    done
}

@test "pipes, pyramids and float TIFFs state either light" {
    need_tiff
    need_built lcms
    floats 8 8 3 0.18 >dim.pam
    floats 8 8 3 'x ? 50 : 0.18' >bright.pam
    for tool in pyr-collapse pyr-gauss pyr-lap; do
        for format in pam tiff; do
            $tool --light scene dim.pam -f $format -o between
            [ "$(corner between)" = 118 ]
            $tool --light display bright.pam -f $format -o between
            [ "$(corner between)" = 46 ]
        done
    done
    picture 1 1 3 255 118 | pyr-collapse -d float -o display.tif
    pyr-collapse --light scene display.tif -o out.pfm
    near out.pfm '0.4627 0.4627 0.4627' 0.0001
    pyr-collapse display.tif -d 8 -o out.png
    run -1 grep -q iCCP out.png
    need_built exr
    pyr-collapse display.tif -o out.exr
    pyr-collapse out.exr -o out.pfm
    near out.pfm '0.1812 0.1812 0.1812' 0.0002
}

@test "the levels of scene light are linear as floats, and have the curve as integers" {
    floats 8 8 1 0.18 >in.pam
    pyr-gauss --light scene in.pam >levels.pyr
    pic dump levels.pyr 1 | all "abs(\$3 - 0.18) < 1e-6"
    pyr-gauss --light scene in.pam -d 8 >levels.pyr
    pic dump levels.pyr 1 | all "\$3 == 118"
    pyr-collapse levels.pyr -o out.pfm
    same in.pam out.pfm 0.5
}

@test "all tools guess alike, and a lamp sways the guess but a few pixels do not" {
    floats 32 32 1 'x > 27 && y == 31 ? 1e6 : 0.18' >specks.pam
    floats 32 32 1 'x > 27 && y > 27 ? 3 : 0.18' >lamp.pam
    for tool in pyr-collapse 'pyr-resize --factor 1' pyr-mosaic pyr-fuse pyr-gauss pyr-lap 'pyr-edit --gain 0=1'; do
        $tool specks.pam >out
        [ "$(corner out)" = 46 ]
        $tool lamp.pam >out
        [ "$(corner out)" = 118 ]
    done
    for tool in pyr-tone pyr-view 'pyr-resize --linear --factor 0.5'; do
        same_output "$tool --quiet -d 8 specks.pam" "$tool --quiet -d 8 --light display specks.pam"
        same_output "$tool --quiet -d 8 lamp.pam" "$tool --quiet -d 8 --light scene lamp.pam"
    done
}

@test "signed measurements are no scene light, and all frames get the first one's guess" {
    floats 32 32 1 -80 >low.pam
    floats 32 32 1 130 >high.pam
    same_output 'pyr-blend --split x high.pam low.pam | pic dump -' \
        'pyr-blend --light display --split x high.pam low.pam | pic dump -'
    floats 32 32 1 'x > 27 && y > 27 ? 3 : 0.18' >lamp.pam
    floats 32 32 1 0.18 | cat lamp.pam - | pyr-collapse --quiet -d 8 -o frame-%d.pam
    [ "$(sample frame-0.pam 0 0) $(sample frame-1.pam 0 0)" = '118 118' ]
}

@test "floats that state no light keep their values through bands that were built in linear light" {
    need_built exr
    floats 16 16 1 0.05 | pyr-lap --linear | pyr-collapse -o out.exr
    pyr-collapse out.exr -f pfm | pic dump - | all 'abs($3 - 0.05) < 1e-5'
}

@test "--light overrules what a picture of floats states, and leaves integers alone" {
    floats 1 1 1 0.18 | pyr-collapse --light scene >scene.pam
    [ "$(corner scene.pam --light display)" = 46 ]
    picture 1 1 1 255 46 >in.pam
    [ "$(corner in.pam --light scene)" = 46 ]
}

@test "floats with a linear profile are scene light, and keep that profile in a TIFF" {
    need_tiff
    need_built lcms
    rgb_profile adobe 1 >a.icc
    floats 1 1 3 0.18 | tagged a.icc | pyr-collapse -o out.tif
    [[ $(hex <out.tif) == *$(hex <a.icc)* ]]
    [ "$(corner out.tif)" = 118 ]
    [ "$(corner out.tif --srgb)" = 118 ]
    silently pyr-collapse out.tif -o out.pfm
    near out.pfm '0.18 0.18 0.18' 0.0002
}

@test "above white a curve goes on as its formula does" {
    need_built lcms
    rgb_profile adobe 2.2 >a.icc
    floats 1 1 3 4 | tagged a.icc | pyr-collapse --light scene -o out.pfm
    near out.pfm '21.11 21.11 21.11' 0.03
    png_chunk cICP 01010001 >a.chunks # ((4 + 0.0993) / 1.0993) ^ (1 / 0.45)
    floats 1 1 1 4 | tagged a.chunks | pyr-collapse --light scene -o out.pfm
    near out.pfm 18.63 0.03
}

@test "lcms2 finds the light of our float TIFFs, above white too" {
    need_tiff
    need_built lcms
    need tificc
    rgb_profile srgb 1 >linear.icc
    for pair in 'scene 2' 'display 4.954'; do
        floats 1 1 3 2 | pyr-collapse --light "${pair% *}" -o in.tif
        tificc -w32 -t1 -o linear.icc in.tif out.tif >/dev/null
        pyr-collapse --light scene out.tif -o out.pfm
        pic dump out.pfm | all "abs(\$4 - ${pair#* }) < 0.01"
    done
}

@test "OpenEXR keeps the primaries of ACES, through pipes and TIFF" {
    need_built exr
    need_built lcms
    need_tiff
    need exrstdattr exrheader
    floats 4 4 3 '0.2 + c' | pyr-collapse -o plain.exr
    exrstdattr -chromaticities 0.7347 0.2653 0 1 0.0001 -0.077 0.32168 0.33767 plain.exr in.exr
    for tool in 'pyr-collapse -f exr' pyr-collapse pyr-lap 'pyr-collapse -f tiff'; do
        $tool in.exr | silently pyr-collapse -o out.exr
        exrheader out.exr | tr -d '()' >header
        grep '^ *blue' header | all "abs(\$2 - 0.0001) + abs(\$3 + 0.077) < 1e-4"
        grep '^ *white' header | all "abs(\$2 - 0.32168) + abs(\$3 - 0.33767) < 1e-4"
    done
}

@test "OpenEXR gets true light from PQ, and from bands that were built through a curve" {
    need_built exr
    png_chunk cICP 01100001 >a.chunks
    picture 2 1 1 65535 '65535 * (x ? 0.75183 : 0.58069)' | tagged a.chunks | silently pyr-collapse -o out.exr
    pyr-collapse out.exr -o out.pfm
    near out.pfm '1 4.926' 0.01 # 203 and 1000 cd/m2
    noise 16 16 3 255 >in.pam
    silently pyr-lap in.pam -n 3 -d float -o band%d.exr
    pyr-collapse band?.exr -d 8 -o out.pam
    same in.pam out.pam
}

@test "pyr-tone shows infinity as the brightest light" {
    floats 48 32 3 '(x - 24) ^ 2 + (y - 16) ^ 2 < 9 ? 1e39 : 0.1 + 300 / (1 + ((x - 24) ^ 2 + (y - 16) ^ 2) ^ 2 / 81)' >in.pam
    silently pyr-tone in.pam -d 8 -o out.pam
    sun=$(sample out.pam 24 16 | cut -d' ' -f1)
    pic range out.pam | all "\$2 == $sun && $sun > 250"
    sample out.pam 8 16 | all "\$1 > 30 && \$1 < 200"
}

# sunny GAIN X [CHANNELS]: a sky of 0.1 with a sun of 3000 at X, 24, both times the gain.
sunny() {
    floats 96 48 "${3:-3}" "c == 3 ? 1 : $1 * ((x - $2) ^ 2 + (y - 24) ^ 2 < 10 ? 3000 : 0.1)"
}

# sky_is FILE LEAST MOST: every sample is in that range, or else part of the sun.
sky_is() {
    pyr-collapse "$1" | pic dump - | all "\$4 >= $2 && (\$4 <= $3 || \$4 > 100)"
}

@test "a seam through the sun leaves no ring, whether the light is stated or guessed" {
    for channels in 3 4; do
        sunny 1 48 $channels >a.pam
        sunny 1.05 48 $channels >b.pam
        sunny 1.05 16 $channels | pyr-collapse --light scene >right.pam
        pyr-blend --split x -n 5 a.pam b.pam -o out.pam
        sky_is out.pam 0.0999 0.1051
        pyr-blend --split x <(pyr-lap a.pam) <(pyr-lap b.pam) >out.pam
        sky_is out.pam 0.0999 0.1051
        pyr-mosaic --place 0,0 --place 32,0 a.pam right.pam -o out.pam
        sky_is out.pam 0.0999 0.1051
    done
}

@test "a sun that only one input has leaves no ring either" {
    sunny 1 44 >a.pam
    sunny 1 999 >b.pam
    pyr-blend --split x -n 5 a.pam b.pam -o out.pam
    sky_is out.pam 0.0707 0.2 # the sun, 15 stops brighter, glows a little across the seam
    pyr-mosaic --place 0,0 --place 8,0 a.pam b.pam -o out.pam
    sky_is out.pam 0.09 0.11
}

@test "a seam in scene light is hidden, and an even mask gives the mean of the light" {
    floats 96 16 3 10 >a.pam
    floats 96 16 3 30 >b.pam
    for command in 'pyr-blend --split x -n 5' 'pyr-blend --at 0,0 --split x -n 5' 'pyr-mosaic --place 0,0 --place 32,0'; do
        $command a.pam b.pam | pic dump - | awk '$2 == 8 { if ($1) print $3 / last; last = $3 }' |
            all "\$1 > 0.999 && \$1 < 1.15"
    done
    picture 96 16 1 4 1 >quarter.pam
    pyr-blend a.pam b.pam quarter.pam | pic dump - | all "abs(\$3 - 25) < 0.001"
    floats 96 16 4 'c == 3 ? 0.25 : 10' >faint.pam
    pyr-blend --at 0,0 faint.pam b.pam | pic dump - | all "abs(\$3 - 25) < 0.001"
}

@test "fusion and sharpening leave no black ring round the sun" {
    sunny 1 48 >a.pam
    sunny 1.05 52 >b.pam
    for kind in --focus --linear; do
        pyr-fuse --quiet $kind a.pam b.pam | pic dump - | all "\$4 >= 0.0999"
    done
    for gain in 0-2=2 2=0; do
        pyr-edit --gain $gain a.pam | pic dump - | all "\$4 >= 0.069"
        pyr-lap --light scene a.pam | pyr-edit --gain $gain | pyr-collapse | pic dump - | all "\$4 >= 0.069"
        pyr-lap a.pam | pyr-edit --gain $gain | pyr-collapse | pic dump - | all "\$4 >= 0.069"
    done
}

@test "a gain leaves the sky round a small sun as it was" {
    for channels in 3 4; do
        floats 96 48 $channels 'c == 3 ? 1 : (x - 48) ^ 2 + (y - 24) ^ 2 < 2 ? 3000 : 0.1' >in.pam
        for gain in 0-2=2 2=0 1-3=1.5; do
            pyr-edit --light scene --gain $gain in.pam -o out.pam
            sky_is out.pam 0.088 0.112
            pyr-lap --light scene --pad in.pam | pyr-edit --gain $gain >out.pyr
            sky_is out.pyr 0.088 0.112
        done
    done
}

@test "mild edits of scene light are as their formula says" {
    floats 32 32 3 '10 + sin(x) + cos(y * c)' >in.pam
    pyr-edit --light scene --gain 0-1=2 in.pam -o scene.pfm
    pyr-edit --light display --gain 0-1=2 in.pam -o display.pfm
    same scene.pfm display.pfm 0.01
}

@test "an infinite sun stays the brightest light across a seam" {
    floats 96 48 3 '(x - 48) ^ 2 + (y - 24) ^ 2 < 10 ? 1e39 : 0.1' >a.pam
    floats 96 48 3 '(x - 48) ^ 2 + (y - 24) ^ 2 < 10 ? 1e39 : 0.105' >b.pam
    for command in 'pyr-blend --split x' 'pyr-mosaic --place 0,0 --place 1,0' 'pyr-fuse --quiet --focus'; do
        $command a.pam b.pam -o out.pam
        sky_is out.pam 0.098 0.107
        sample out.pam 48 24 | all "\$1 > 60000"
    done
}
