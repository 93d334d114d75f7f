#!/usr/bin/env bats
# Files of each released format version, in streams/. They are never regenerated.
#
# All come from 11x7 pictures whose channel c at x, y is (7 x + 5 y + 40 c) / 255: a ramp.

load ../support/common
load ../support/formats
load ../support/colour

STREAMS=$ROOT/tests/streams

# is_ramp FILE CHANNELS MAXVAL
is_ramp() {
    picture 11 7 "$2" "$3" "(7 * x + 5 * y + 40 * c) * $3 / 255" >ramp.pam
    same ramp.pam "$1"
}

@test "version 1: pyramids of each scheme and sample type collapse to their picture" {
    while read -r file channels maxval; do
        pyr-collapse "$STREAMS/v1/$file.pyr" -o out.pam
        is_ramp out.pam "$channels" "$maxval"
    done <<END
gaussian-8 1 255
gaussian-16-linear 3 255
gaussian-float-lobes 1 65535
laplacian-16 3 255
laplacian-16-pad-progressive 1 255
laplacian-16-resample-wrap 1 255
laplacian-16-stack-zero 1 255
laplacian-16-half-octave-replicate 1 255
laplacian-float-alpha-linear 4 65535
END
}

@test "version 1: gradients hold the ramp's slopes" {
    while read -r file expected; do
        pyr-collapse "$STREAMS/v1/$file.pyr" -o out.pfm
        holds "abs($(sample out.pfm 5 3) - $expected) < 2e-5"
    done <<END
magnitude-16 sqrt(74)/255
magnitude-float sqrt(74)/255
derivative-16 -7/255
derivative-float -7/255
angle-float atan2(5,7)
END
}

@test "version 1: levels as PNG files, and metadata" {
    pyr-collapse "$STREAMS"/v1/band-{2,0,1}.png -o out.pam
    is_ramp out.pam 1 255
    pyr-collapse "$STREAMS/v1/metadata.pyr" -o out.pam
    is_ramp out.pam 1 255
    same_output "sed -n 's/^# pyr-icc //p' out.pam | base64 -d" 'printf %16sGRAY%110s profile end'
    [ "$(sed -n 's/^# pyr-exif //p' out.pam | base64 -d | head -c 2)" = II ]
    [ "$(sed -n 's/^# pyr-chunks //p' out.pam | base64 -d | tr -cd A-Za-z)" = gAMA ]
}

@test "version 1: a pyramid as one TIFF" {
    need_tiff
    pyr-collapse "$STREAMS/v1/laplacian.tif" -o out.pam
    is_ramp out.pam 1 255
}

# These hold the scene light (7 x + 5 y + 40 c) / 16. Earlier versions stored most of it through a curve.
@test "versions 1 and 3: scene light in pictures, pyramids and float TIFFs" {
    floats 11 7 3 '(7 * x + 5 * y + 40 * c) / 16' >ramp.pam
    for file in "$STREAMS"/v[13]/scene-*; do
        [[ $file != *.tif ]] || { built_with tiff && built_with lcms; } || continue
        silently pyr-collapse "$file" -o out.pfm
        same ramp.pam out.pfm 0.02
        pyr-collapse "$file" | grep -a light=scene >/dev/null
    done
}
