#!/usr/bin/env bats
# Keypoints from awkward pictures and files.

load ../support/common

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    scene land 320 240 7 >a.ppm
    scene land 320 240 7 40 25 >b.ppm
}

# is_shift DX DY TOLERANCE: standard input is the matrix of that shift.
is_shift() {
    xargs | all "NF == 9 && abs(\$3 - $1) < $3 && abs(\$6 - $2) < $3 && abs(\$1 - 1) + abs(\$5 - 1) < 0.01"
}

@test "Lowe's keypoints are read rightly with one line each, whatever the file's name" {
    cp "$BATS_FILE_TMPDIR"/[ab].ppm .
    pyr-sift -f lowe a.ppm -o a.key
    { head -n 1 a.key && tail -n +2 a.key | xargs -n 132; } >joined.txt
    same_output 'pyr-match a.key b.ppm' 'pyr-match joined.txt b.ppm'
    pyr-match --homography - b.ppm <joined.txt | is_shift -40 -25 0.3
    pyr-sift -f colmap a.ppm >colmap.key
    pyr-match --homography colmap.key b.ppm | is_shift -40 -25 0.3
}

@test "with too few keypoints to judge, the name tells Lowe's format from COLMAP's" {
    cp "$BATS_FILE_TMPDIR"/a.ppm .
    pyr-sift -f lowe --max-features 1 a.ppm -o a.key
    { head -n 1 a.key && tail -n +2 a.key | xargs; } >joined.key
    pyr-match joined.key a.ppm | all 'abs($1 - $3) + abs($2 - $4) < 0.01'
}

@test "a keypoint file that is cut at a line end gets a warning" {
    cp "$BATS_FILE_TMPDIR"/[ab].ppm .
    pyr-sift a.ppm -o a.tsv
    pyr-match a.tsv b.ppm >/dev/null 2>messages
    [ ! -s messages ]
    head -n 42 a.tsv >cut.tsv
    pyr-match cut.tsv b.ppm >/dev/null 2>messages
    grep -q "cut.tsv: has only 40 of the $(grep -vc '^#' a.tsv) keypoints" messages
}

@test "10, 12 and 14 bits in a 16-bit file match, and pyr-sift says why it finds nothing" {
    for white in 1023 4095 16383; do
        for view in a b; do
            pyr-lap -n 1 "$BATS_FILE_TMPDIR/$view.ppm" |
                pyr-edit --gain "0=$(awk "BEGIN { print $white / 65535 }")" |
                pyr-collapse -d 16 -o "$view-$white.pam"
        done
        pyr-match --homography {a,b}-$white.pam | is_shift -40 -25 0.3
    done
    { head -c -6 a-4095.pam && printf '\377%.0s' {1..6}; } >hot-pixel.pam
    pyr-match --homography hot-pixel.pam b-4095.pam | is_shift -40 -25 0.3
    pyr-sift a-4095.pam >none.tsv 2>messages
    run -1 grep -v '^#' none.tsv
    pyr-sift --contrast "$(sed -n 's/.*no keypoints.*try pyr-sift --contrast //p' messages)" a-4095.pam >some.tsv
    holds "$(wc -l <some.tsv) > 50"
}

@test "the homography of pictures with very many keypoints is exact" {
    scene land 1500 1100 3 >a.ppm
    scene land 1500 1100 3 700 450 >b.ppm
    for view in a b; do
        pyr-sift --contrast 0.0005 --edge 30 $view.ppm -o $view.tsv
        holds "$(wc -l <$view.tsv) > 17000"
    done
    pyr-match --homography a.tsv b.tsv | is_shift -700 -450 0.02
}

@test "COLMAP's keypoints are those of the stored picture, in each EXIF orientation" {
    need exiftool
    pyr-collapse "$BATS_FILE_TMPDIR/a.ppm" -o stored.jpg
    for orientation in {2..8}; do
        exiftool -q -n -Orientation="$orientation" -o "$orientation.jpg" stored.jpg
        pyr-sift -f colmap "$orientation.jpg" -o "$orientation.txt"
        pyr-match --homography "$orientation.txt" stored.jpg | is_shift 0 0 0.2
    done
}

@test "a program whose locale has a decimal comma reads and writes decimal points" {
    [ -e /usr/share/i18n/locales/de_DE ] || skip "needs the package locales"
    localedef -i de_DE -f ISO-8859-1 "$PWD/comma"
    pyr-sift "$BATS_FILE_TMPDIR/a.ppm" -o a.tsv
    env LOCPATH="$PWD" LC_ALL=comma comma_locale a.tsv copy.tsv
    same_output 'tail -n +2 a.tsv' 'tail -n +2 copy.tsv'
}
