#!/usr/bin/env bats
# What a copy of an OpenEXR file keeps. OpenCV and OpenEXR's own tools write and read the files.

load ../support/common
load ../support/formats

export OPENCV_IO_ENABLE_OPENEXR=1

# attribute FILE NAME: the line of exrheader for it.
attribute() {
    exrheader "$1" | grep "^$2 "
}

@test "floats stay floats, even in B44; halves stay halves until they would clip" {
    need_built exr
    need_python cv2
    python - <<'END'
import cv2, numpy as np, subprocess
TYPE, HALF, FLOAT = cv2.IMWRITE_EXR_TYPE, cv2.IMWRITE_EXR_TYPE_HALF, cv2.IMWRITE_EXR_TYPE_FLOAT
B44 = [cv2.IMWRITE_EXR_COMPRESSION, 6]

def through(picture, options, command):
    cv2.imwrite("in.exr", picture, options)
    done = subprocess.run(command + " -o out.exr", shell=True, check=True, capture_output=True)
    assert not done.stderr, done.stderr
    halves = open("out.exr", "rb").read().find(b"G\0\1\0\0\0", 0, 100) > 0
    return cv2.imread("out.exr", -1), halves

floats = np.random.default_rng(1).random((70, 50, 3), "f4") * 2e5
for options in [], B44:
    assert np.array_equal(through(floats, [TYPE, FLOAT] + options, "pyr-collapse in.exr")[0], floats)
dim = (floats / 2e5).astype("f2").astype("f4")
out, halves = through(dim, [TYPE, HALF], "pyr-collapse in.exr | pyr-collapse")
assert halves and np.array_equal(out, dim)
dim[64:, 20:30] = 60000
sharpen = "pyr-edit --gain 0=3 in.exr"
out, halves = through(dim, [TYPE, HALF], sharpen)
exact = through(dim, [TYPE, HALF], sharpen + " -d float")[0]
assert not halves and out.max() > 65504 and np.allclose(out, exact, rtol=2**-11, atol=2**-24)

glow = np.float32([[[2, 1, 0.5, 0], [0.25, 0.25, 0.25, 0.5]]])
cv2.imwrite("in.exr", glow)
subprocess.run("pyr-collapse --quiet in.exr -o out.exr", shell=True, check=True)
assert np.array_equal(cv2.imread("out.exr", -1), glow)
END
}

@test "OpenEXR's attributes are kept for as long as they hold" {
    local name long=a_name_of_more_than_thirty_one_letters
    need_built exr
    need exrstdattr exrheader exrmakepreview
    noise 32 16 3 255 | pyr-collapse -o plain.exr
    exrstdattr -envmap LATLONG -expTime 0.01 -owner Ann -comments Dawn -capDate '2001:02:03 04:05:06' \
        -screenWindowWidth 2 -string $long Yes plain.exr tagged.exr
    exrmakepreview -w 8 tagged.exr in.exr
    silently pyr-collapse in.exr -o copy.exr
    pyr-lap in.exr | pyr-resize --factor 0.5 | silently pyr-collapse -o half.exr
    for name in envmap expTime owner comments capDate screenWindowWidth $long; do
        attribute in.exr "$name" >expected
        attribute copy.exr "$name" | cmp - expected
        attribute half.exr "$name" | cmp - expected
    done
    attribute copy.exr preview
    run -1 attribute half.exr preview
    pyr-resize --fill 8x8 in.exr -o crop.exr
    attribute crop.exr expTime
    run -1 attribute crop.exr envmap
    pyr-collapse --strip in.exr -o bare.exr
    same_output 'exrheader bare.exr | tail -n +3' 'exrheader plain.exr | tail -n +3'
}

@test "damage in OpenEXR is never taken for a lack of memory" {
    local at
    need_built exr
    need exrmaketiled
    scene land 64 32 | pyr-collapse -o plain.exr
    exrmaketiled -z piz plain.exr good.exr
    for at in $(seq 380 7 520); do
        cp good.exr bad.exr
        overwrite bad.exr "$at" ff
        pyr-collapse bad.exr -o out.exr 2>>messages || [ $? = 1 ]
    done
    grep 'bad.exr: damaged' messages
    run -1 grep memory messages
}
