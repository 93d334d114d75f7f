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

# card NAME SETTING...: a folder of shots, numbered from 10. Commas join the settings of one.
card() {
    local name=$1 number=10 settings
    shift
    mkdir -p "$name"
    for settings; do
        # shellcheck disable=SC2086
        shot width=160 height=120 ${settings//,/ } | pyr-collapse -o "$name/$number.jpg"
        number=$((number + 1))
    done
}

# taken_at FOLDER TIME...: gives each of its files a time in minutes and seconds, and further tags.
taken_at() {
    local folder=$1 number=10 tags commands=()
    shift
    for tags; do
        IFS=, read -ra tags <<<"$tags"
        commands+=("-DateTimeOriginal=2020:01:01 12:${tags[0]}" "${tags[@]:1}" "$folder/$((number++)).jpg" -execute)
    done
    exiftool "${commands[@]}" -ver -common_args -q -overwrite_original >/dev/null
}

# groups FOLDER: the number of the first file of each group.
groups() {
    pyr-fuse --report report -O "out-$1" "$1"
    basename -s .jpg "out-$1"/* | xargs
}

@test "a card without times is sorted by what the pictures show" {
    card card stops=0 stops=-3,x=3 stops=2,y=4 seed=2 seed=3 seed=3,x=2 seed=4,stops=-1 seed=4,stops=1
    for i in 0 1; do half_sharp $i seed=5 | pyr-collapse -o card/2$i.jpg; done
    [ "$(groups card)" = '10 13 14 16 20' ]
    [ "$(kind_in report)" = 'bracket single burst bracket focus' ]
    cmp card/13.jpg out-card/13.jpg
    pyr-fuse card/1[012].jpg -f jpeg | cmp - out-card/10.jpg
}

@test "a pan is no bracket, however slow" {
    card quick x=0 x=-50,stops=0.3 x=-100
    card slow x=0 x=-8 x=-16 x=-24 x=-32
    [ "$(groups quick)" = '10 11 12' ]
    [ "$(groups slow)" = '10 11 12 13 14' ]
}

@test "brackets of one scene are parted where the exposures start over" {
    card card stops={0,-2,2,0,-2,2}
    card odd stops={0,-1,-2,0,1,2}
    [ "$(groups card)" = '10 13' ]
    [ "$(groups odd)" = 10 ]
}

@test "so are brackets that were metered anew, and those of a panorama" {
    card metered stops={-2,0,2,-1.6,0.4,2.4}
    card panorama x={0,-18,-36},stops={0,-2,2}
    [ "$(groups metered)" = '10 13' ]
    [ "$(groups panorama)" = '10 13 16' ]
}

@test "pages of text are no burst, and singles need no reference" {
    mkdir card
    for i in 0 1 2; do text $i | pyr-collapse -o card/1$i.jpg; done
    [ "$(groups card)" = '10 11 12' ]
    pyr-fuse --reference 1 -O chosen card
    cmp card/11.jpg chosen/11.jpg
}

@test "a stack does not take in a bracket of its subject" {
    mkdir card
    for i in 0 1 2; do half_sharp 0 stops=$((2 * i - 2)) | pyr-collapse -o card/1$i.jpg; done
    for i in 3 4 5 6 7 8 9; do half_sharp $((i / 6)) | pyr-collapse -o card/1$i.jpg; done
    [ "$(groups card)" = '10 13' ]
    [ "$(kind_in report)" = 'bracket focus' ]
}

@test "the ends of a wide bracket belong to it, though they are nearly black or white" {
    card card seed=2 stops={-9,-6,-3,0,2,3.5} seed=3
    [ "$(groups card)" = '10 11 17' ]
}

@test "a pause parts groups only if it stands out, and so does a bias that comes round again" {
    need exiftool
    card slow stops={-2,0,2}
    taken_at slow 00:00 01:00 02:10
    card quick stops={-2,0,2,-1,1}
    taken_at quick 00:00 00:01 00:01 00:20 00:21
    card lapse stops={0,0.1,0.2}
    taken_at lapse 00:00 00:10 00:20
    card sunset stops={0,-0.7,-1.4}
    taken_at sunset {00,05,10}:00,-ExposureTime=0.01
    card manual stops={-2,0,2}
    taken_at manual 00:00 00:02 00:14
    card bias stops={0,-1,0.5,-0.5}
    taken_at bias 00:00,-ExposureCompensation={0,-1,0,-1}
    [ "$(groups slow)" = 10 ]
    [ "$(groups quick)" = '10 13' ]
    [ "$(groups lapse)" = '10 11 12' ]
    [ "$(groups sunset)" = '10 11 12' ]
    [ "$(groups manual)" = 10 ]
    [ "$(groups bias)" = '10 12' ]
}

@test "a stack is not parted by the time that focusing takes" {
    need exiftool
    mkdir card
    for i in 0 1 2 3; do half_sharp $((i / 2)) | pyr-collapse -o card/1$i.jpg; done
    taken_at card 00:00 00:02 00:40 00:42
    [ "$(groups card)" = 10 ]
}

@test "a bad file fails its own group and no other" {
    card card stops={-1,0,1} seed=2 seed=3,stops={-1,0,1} seed=4 seed=5,stops={0,1}
    truncate -s 2000 card/11.jpg
    echo junk >card/17.jpg
    run -1 pyr-fuse --report report -O out card
    [[ $output == *'11.jpg: cut short'* && $output == *'17.jpg: '* ]]
    [ "$(echo out/*)" = 'out/13.jpg out/14.jpg out/18.jpg' ]
    [ "$(grep -c '"error"' report)" = 2 ]
}

@test "a damaged first frame takes its bracket with it, if its time says that it belongs" {
    need exiftool
    card card seed=2 stops={-1,0,1}
    taken_at card 00:00 00:30 00:31 00:31
    truncate -s 2000 card/11.jpg
    run -1 pyr-fuse -O out card
    [ "$(echo out/*)" = out/10.jpg ]
}

@test "a group never spans two folders" {
    card a stops={-2,-1}
    card b stops={0,1}
    mv b/10.jpg b/12.jpg
    mv b/11.jpg b/13.jpg
    pyr-fuse -O out a/* b/*
    [ "$(echo out/*)" = 'out/10.jpg out/12.jpg' ]
}
