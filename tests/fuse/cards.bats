#!/usr/bin/env bats
# pyr-fuse on folders that hold many sets of frames.

load ../support/common
load ../support/fuse

@test "--group N fuses each N files under the first one's name, and reports what is left" {
    room
    mkdir shoot
    cp room1.pam shoot/8.pam && cp room3.pam shoot/9.pam && cp room3.pam shoot/10.pam && cp room9.pam shoot/11.pam
    pyr-fuse --group 2 -O out shoot
    [ "$(echo out/*)" = 'out/10.pam out/8.pam' ]
    pyr-fuse room3.pam room9.pam -f pam | cmp - out/10.pam
    run -1 pyr-fuse --group 3 -O odd shoot
    [[ $output == *'11.pam: its group has only 1 of 3'* && -s odd/8.pam ]]
}

@test "--group auto parts bursts at a pause, and where the bias comes round again" {
    need exiftool
    mkdir shoot
    commands=()
    for shot in '1 00 0' '2 01 -2' '3 02 0' '4 03 -2' '5 30 2' '6 31 1'; do
        read -r name second bias <<<"$shot"
        scene land 32 32 | pyr-collapse -o "shoot/$name.jpg"
        commands+=("-DateTimeOriginal=2020:01:01 12:00:$second" "-ExposureCompensation=$bias" "shoot/$name.jpg" -execute)
    done
    run -1 pyr-fuse --group auto -O out shoot
    [[ $output == *'1.jpg: has no EXIF time'* ]]
    exiftool "${commands[@]}" -ver -common_args -q -overwrite_original
    pyr-fuse --group auto -O out shoot
    [ "$(echo out/*)" = 'out/1.jpg out/3.jpg out/5.jpg' ]
}
