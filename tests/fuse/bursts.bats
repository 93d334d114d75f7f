#!/usr/bin/env bats
# pyr-fuse on bursts.

load ../support/common
load ../support/fuse

# noisy SEED: the picture on standard input, with noise of about 7 levels.
noisy() {
    pyr-blend -n 1 <(scene noise 320 240 "$1" 3 255) - <(picture 320 240 1 255 24) -f pam
}

# The same without the noise.
dimmed() {
    pyr-blend -n 1 <(picture 320 240 3 255 127.5) - <(picture 320 240 1 255 24) -f pam
}

# error FILE CONDITION: the root mean square of its difference from truth.pam in red, where that holds.
error() {
    side_by_side 'pic dump truth.pam' "pic dump $1" |
        awk "$2 { sum += (\$3 - \$8) ^ 2; n++ } END { print sqrt(sum / n) }"
}

@test "eight frames gain at least what their mean would, with parallax, and leave no ghost" {
    for i in 0 1 2 3 4 5 6 7; do
        picture 320 240 1 255 '255 * (y < 170)' |
            pyr-blend -n 1 <(shot x=$((i - 3)) intruder=$((50 + 30 * i))) <(shot seed=2 x=$((2 * i - 6))) - >clean$i.ppm
        noisy $((i + 1)) <clean$i.ppm >$i.pam
    done
    dimmed <clean3.ppm >truth.pam
    pyr-fuse --report report --no-crop --reference 3 ./?.pam -o merged.pam
    [ "$(kind_in report)" = burst ]
    for part in '$2 < 60' '$2 > 185'; do
        holds "$(error merged.pam "$part") < $(error 3.pam "$part") / sqrt(8)"
    done
    holds "$(error merged.pam '$2 > 70 && $2 < 170') < $(error 3.pam '$2 > 70 && $2 < 170') / 2"
}

@test "the sharpest frame is the reference" {
    for i in 0 1 2 3 4; do shot x=$i blur=0.$((i == 1 ? 0 : 6)) | noisy $((i + 1)) >$i.pam; done
    pyr-fuse --report report ./?.pam >/dev/null
    grep '"kind": "burst", "reference": 1' report
}

@test "frames without noise give their reference, whatever moves in the others" {
    for i in 0 1 2; do shot intruder=$((60 + 100 * i)) >$i.pam; done
    pyr-fuse --reference 1 ./?.pam -o merged.pam
    holds "$(pic psnr 1.pam merged.pam) > 50"
    pyr-fuse 1.pam 1.pam 1.pam -o copies.pam
    same 1.pam copies.pam
}

@test "a copy of the reference does not hide the noise of the others" {
    for i in 1 2 3 4; do shot | noisy $i >$i.pam; done
    shot | dimmed >truth.pam
    pyr-fuse --reference 0 1.pam 1.pam 2.pam 3.pam 4.pam -o merged.pam
    holds "$(error merged.pam 1) < $(error 1.pam 1) / 1.8"
}

@test "--no-deghost averages a burst" {
    for level in 60 100; do picture 64 48 1 255 "$level + x" >$level.pam; done
    pyr-fuse --burst --no-align --no-deghost 60.pam 100.pam | pic dump - | all 'abs($3 - 80 - $1) <= 1'
}

# bats test_tags=plain
@test "the memory of eighty frames is that of ten" {
    need /usr/bin/time
    for i in 0 1; do shot x=$i | noisy $((i + 1)) >$i.pam; done
    for pairs in 5 40; do
        # shellcheck disable=SC2046
        /usr/bin/time -f %M -o peak$pairs pyr-fuse -j 1 --burst $(yes 0.pam 1.pam | head -$pairs) -o out.pam
    done
    holds "$(<peak40) - $(<peak5) < 8000"
}
