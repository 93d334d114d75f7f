#!/usr/bin/env bats
# Radiance maps from brackets, against the true light of the scene.

load ../support/common
load ../support/formats
load ../support/radiance

@test "--ev recovers the camera's curve, in any order of the frames" {
    waves >scene.ppm
    bracket picture ppm 0 -4 2 -2 4
    silently pyr-fuse --hdr --ev 0,-4,2,-2,+4 ./?.ppm -o out.pfm
    holds "$(stops_apart out.pfm truth.pfm) < 0.03"
    same_output 'cat out.pfm' 'cat ./?.ppm | PYR_SIMD=scalar pyr-fuse -j 1 --memory 1M --ev 0,-12/3,2,-2,4 -f pfm'
}

@test "with no exposures stated they are found, and grey stays grey" {
    waves channels=1 | pyr-blend --split x - <(waves) -f ppm -n 1 >scene.ppm
    bracket picture ppm -4 -1 0 3
    silently pyr-fuse --hdr ./?.ppm -o out.pfm
    holds "$(stops_apart out.pfm truth.pfm) < 0.2"
    pic dump out.pfm | all '$1 > 95 || ($3 == $4 && $4 == $5)'
}

@test "a lifted black, as of film or video, counts as no light" {
    waves >scene.ppm
    photograph light span=14 <scene.ppm >truth.pfm
    for i in 0 1 2 3 4 5; do photograph picture span=14 stops=$((2 * i - 8)) black=18 <scene.ppm >$i.ppm; done
    pyr-fuse --hdr --ev -8,-6,-4,-2,0,2 ./?.ppm -o out.pfm
    holds "$(stops_apart out.pfm truth.pfm) < 0.06"
}

@test "EXIF gives the exposures, unless it contradicts the pixels" {
    need exiftool
    waves >scene.ppm
    bracket picture ppm -3 0 3
    for i in 0 1 2; do pyr-collapse $i.ppm -o $i.png; done
    pyr-fuse --hdr ./?.png -o unstated.pfm
    exiftool -q -overwrite_original -ExposureTime=1/500 -FNumber=4 -ISO=100 0.png -execute \
        -q -overwrite_original -ExposureTime=1/250 -FNumber=2 -ISO=100 1.png -execute \
        -q -overwrite_original -ExposureTime=1/125 -FNumber=2 -ISO=400 2.png
    silently pyr-fuse --hdr ./?.png >out.pam
    holds "$(stops_apart out.pam truth.pfm) < 0.04"
    exiftool -q -overwrite_original -ISO=50 2.png
    warns 'EXIF exposure contradicts' pyr-fuse --strip --hdr ./?.png -o out.pfm
    cmp out.pfm unstated.pfm
}

@test "an --ev of the wrong length, order or size is an error that names the cause" {
    waves >scene.ppm
    bracket picture ppm -2 0 2
    fails 2 'each frame needs an exposure: 3 in all, but --ev has 2' pyr-fuse --hdr --ev -2,0 ./?.ppm -o out.pfm
    for stops in 2,0,-2 0,0,0 -2,2,0 -1,0,4 -6,0,6; do
        fails 1 'ppm: the given exposures contradict the pixels.*--ev' pyr-fuse --ev $stops ./?.ppm -o out.pfm
    done
    for stops in '' 1,,2 '1,2,' a 1/0 nan; do fails 2 'stops for each frame' pyr-fuse --ev "$stops" ./?.ppm; done
    fails 2 'does not go with' pyr-fuse --hdr --focus ./?.ppm
    fails 2 'does not go with' pyr-fuse --hdr --contrast 2 ./?.ppm
    [ ! -e out.pfm ]
}

@test "frames of one exposure, or one frame, give their light by the sRGB curve" {
    waves >0.ppm
    cp 0.ppm 1.ppm
    for frames in 0.ppm '0.ppm 1.ppm'; do
        # shellcheck disable=SC2086 # one or two names
        silently pyr-fuse --hdr $frames -o out.pfm
        side_by_side 'pic dump out.pfm' 'pic dump 0.ppm' |
            all '$9 < 11 || abs($4 - (($9 / 255 + 0.055) / 1.055) ^ 2.4) < 1e-4'
    done
    fails 1 'contradict the pixels' pyr-fuse --ev 0,2 ./?.ppm
}

@test "frames that share no tones need their exposures, and a focus stack is refused" {
    patches '(x < 32 ? 40 : 215) + 6 * sin(x) * sin(y)' >scene.ppm
    photograph picture span=14 stops=8 <scene.ppm >0.ppm
    photograph picture span=14 stops=-6 <scene.ppm >1.ppm
    fails 1 'shares no well-exposed tones.*--ev' pyr-fuse --hdr --no-align ./?.ppm
    pyr-fuse --ev 8,-6 --no-align ./?.ppm -o out.pfm
    truth='(215 / 40) ^ 2.2 * 2 ^ (14 * 175 / 255)'
    holds "abs(log($(mean_of out.pfm 'x > 33') / $(mean_of out.pfm 'x < 30') / ($truth))) < 0.3"
    for blur in 0 3 6; do shot blur=$blur >stack$blur.pam; done
    fails 1 'differ in focus' pyr-fuse --hdr stack?.pam
}

@test "a hand-held bracket is aligned, and what moved is taken from one frame" {
    waves intruder=50 >scene.ppm
    photograph light span=6 <scene.ppm >truth.pfm
    photograph picture span=6 <scene.ppm >1.ppm
    waves x=3 y=-2 intruder=140 | photograph picture span=6 stops=-2 >0.ppm
    waves x=-2 y=1 | photograph picture span=6 stops=1.5 >2.ppm
    pyr-fuse --ev -2,0,1.5 --reference 1 --no-crop ./?.ppm -o out.pfm
    holds "$(stops_apart out.pfm truth.pfm 'g > 0.03 && g < 0.8 && y > 50 && y < 100') < 0.06"
    pyr-fuse --ev -2,0,1.5 --reference 1 --no-crop --no-deghost ./?.ppm -o ghosts.pfm
    holds "$(stops_apart ghosts.pfm truth.pfm 'g > 0.03 && g < 0.8 && y > 50 && y < 100') > 0.12"
}

@test "raw files merge to the light of the middle one, and a wrong time does not matter" {
    need_built raw
    waves >scene.ppm
    bracket raw dng -4 -2 0 2 4
    photograph raw span=14 stops=2 time=0.07 <scene.ppm >3.dng
    pyr-fuse --quiet --hdr ./?.dng -o out.pfm
    holds "$(stops_apart out.pfm truth.pfm) < 0.04"
    holds "abs($(mean_of out.pfm 1 'log($4 + 0.01)') - $(mean_of truth.pfm 1 'log($4 + 0.01)')) < 0.02"
}

@test "a bracket of raw files gives a finished picture, and so does a radiance map for integers" {
    need_built raw
    waves >scene.ppm
    bracket raw dng -3 0 3
    for options in '-f pam' '--hdr -f png'; do
        # shellcheck disable=SC2086 # several words
        pyr-fuse --strip $options ./?.dng 2>messages | pyr-collapse -d 8 -o out.pam
        [ ! -s messages ]
        holds "abs($(mean_of out.pam 1) - 120) < 35 && $(mean_of out.pam 1 '$4 == 255') < 0.02"
    done
    same_output 'pyr-fuse --strip --hdr ./?.dng -f png' 'pyr-fuse --hdr ./?.dng | pyr-tone --strip -f png'
}

@test "a card gives a radiance map for each bracket" {
    need_built exr
    mkdir card
    for i in 0 1 2 3 4 5; do
        waves seed=$((1 + i / 3)) | photograph picture span=6 stops=$((i % 3 * 2 - 2)) >card/$i.ppm
    done
    silently pyr-fuse --hdr -O out card
    [ "$(cd out && echo *)" = '0.exr 3.exr' ]
    same_output 'pyr-collapse out/3.exr -f pfm' 'pyr-fuse --hdr card/[345].ppm -f pfm'
}

@test "a frame that was taken with the cap on is left out, whatever its stated exposure" {
    waves >scene.ppm
    bracket picture ppm -2 0 2
    pyr-fuse --ev -2,0,2 ./?.ppm -o expected.pfm
    patches '4 * rand()' 200 150 >3.ppm
    warns '3.ppm: left out' pyr-fuse --ev -2,0,2,-4 ./?.ppm -o out.pfm
    holds "$(stops_apart out.pfm expected.pfm 1) < 0.01"
}

@test "Debevec's church keeps its windows, though its frames have fog and blue borders" {
    need_corpus
    folder=$PYR_CORPUS/radiance/memorial
    pyr-fuse --quiet --hdr --no-crop "$folder"/*.png | pyr-resize --quiet --factor 1/6 --filter none -o out.pfm
    pyr-resize --factor 1/6 --filter none "$folder/memorial.hdr" -o theirs.pfm
    holds "$(stops_apart out.pfm theirs.pfm 'x < 76 && y < 110') < 1 / 3"
}
