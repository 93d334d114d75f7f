#!/usr/bin/env bats

load ../support/common

# Two views of one plane, and their keypoints: (x, y) of a is (x + 31, y + 12) of b.
setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    feature_blobs 240 180 1 1 0 1 0 31 0 1 12 0 0 >a.pgm
    feature_blobs 320 240 1 >b.pgm
    pyr-sift a.pgm -o a.tsv
    pyr-sift b.pgm -o b.tsv
}

views() {
    cp "$BATS_FILE_TMPDIR"/[ab].* .
}

# right H0 ... H7: reads matches; prints how many fit the homography to 2 pixels, and their share.
right() {
    awk -v matrix="$*" 'BEGIN { split(matrix, h) } {
        w = h[7] * $1 + h[8] * $2 + 1
        good += ((h[1] * $1 + h[2] * $2 + h[3]) / w - $3)^2 + \
                ((h[4] * $1 + h[5] * $2 + h[6]) / w - $4)^2 < 4 } END { print good, good / NR }'
}

# corner_error WIDTH HEIGHT H0 ... H7: reads a matrix; prints its largest error at a corner.
corner_error() {
    xargs | awk -v width="$1" -v height="$2" -v matrix="${*:3}" 'NF == 9 && $9 == 1 {
        split(matrix, h)
        for (i = 0; i < 4; i++) {
            x = i % 2 * (width - 1); y = int(i / 2) * (height - 1)
            w = h[7] * x + h[8] * y + 1; v = $7 * x + $8 * y + 1
            error = ((h[1] * x + h[2] * y + h[3]) / w - ($1 * x + $2 * y + $3) / v)^2 + \
                    ((h[4] * x + h[5] * y + h[6]) / w - ($4 * x + $5 * y + $6) / v)^2
            if (error > worst) worst = error
        }
        printf "%f\n", sqrt(worst) }'
}

# invented COUNT SEED FRAME: keypoints with random descriptors. FRAME is "x, y, sigma, angle" in awk,
# and may use the keypoint's number n, and p and q, which are random from 0 to 1.
invented() {
    awk "BEGIN { srand($2); for (n = 0; n < $1; n++) {
        p = rand(); q = rand(); printf \"%.3f %.3f %.3f %.3f 0\", $3
        for (i = 0; i < 128; i++) printf \" %d\", 256 * rand()
        print \"\" } }"
}

# crop FILE WIDTH X Y W H FORMULA: a part of an 8-bit grey file, with each value v changed.
crop() {
    printf 'P2 %d %d 255\n' "$5" "$6"
    tail -c $(($2 * $2)) "$1" | od -An -v -tu1 -w"$2" |
        awk "NR > $4 && NR <= $4 + $6 { for (x = $3; x < $3 + $5; x++) { v = \$(x + 1); print int($7) } }"
}

@test "matches are the exact nearest neighbours that pass the ratio test" {
    invented 67 1 'n, 1, 2, 0' >a.tsv
    invented 45 2 'n, 2, 2, 0' >b.tsv
    awk 'NR == FNR { for (i = 6; i <= NF; i++) b[FNR, i] = $i; count = FNR; next } {
        best = second = 1e9
        for (k = 1; k <= count; k++) {
            d = 0
            for (i = 6; i <= NF; i++) d += ($i - b[k, i])^2
            if (d < best) { second = best; best = d; at = k } else if (d < second) second = d
        }
        if (sqrt(best) < 0.98 * sqrt(second))
            printf "%.3f\t1.000\t%.3f\t2.000\t%.3f\n", $1, at - 1, sqrt(best)
    }' b.tsv a.tsv >expected
    holds "$(wc -l <expected) > 5 && $(wc -l <expected) < 60"
    for set in scalar sse2 avx2 avx512; do
        PYR_SIMD=$set pyr-match --ratio 0.98 a.tsv b.tsv | cmp - expected
    done
}

@test "the default ratio is 0.8" {
    zeros=$(printf ' 0%.0s' {1..127})
    printf "%d 0 1 0 0 %d$zeros\n" 1 79 2 80 >a.tsv
    printf "%d 0 1 0 0 %d$zeros\n" 3 0 4 180 >b.tsv
    [ "$(pyr-match a.tsv b.tsv | xargs)" = "1.000 0.000 3.000 0.000 79.000" ]
}

@test "rotation, scaling, and a change of brightness and contrast keep the matches" {
    views
    while read -r gain offset h; do
        # shellcheck disable=SC2086
        feature_blobs 160 120 1 "$gain" "$offset" $h >view.pgm
        read -r count share < <(pyr-match view.pgm b.tsv | right "$h")
        holds "$count > 0.6 * $(pyr-sift view.pgm | grep -vc '#') && $count > 30 && $share > 0.95"
    done <<END
1 0 0.8 -0.6 130 0.6 0.8 20 0 0
1 0 0 1 90 -1 0 200 0 0
1 0 1.6 0 20 0 1.6 20 0 0
1 0 0.7 0 100 0 0.7 60 0 0
0.6 0.3 1 0 50.5 0 1 40.5 0 0
END
}

@test "--homography recovers a known warp to half a pixel at the corners" {
    views
    for h in "1 0 31 0 1 12 0 0" "0.9 -0.3 70 0.35 0.85 -10 0.0004 -0.0003" \
        "-1.1 0.2 270 -0.1 -1 220 -0.0005 0.0006"; do
        # shellcheck disable=SC2086
        feature_blobs 240 180 1 0.9 0.1 $h >view.pgm
        holds "$(pyr-match --homography view.pgm b.tsv | corner_error 240 180 "$h") < 0.5"
    done
}

@test "--homography finds one match in ten, among random ones" {
    invented 400 1 '900 * p, 700 * q, 2, 30' >a.tsv
    invented 400 1 'n % 10 ? n * n * 37 % 1409 : 1400 - 1400 * q, n % 10 ? n * n * n % 1801 : 1800 * p, 4, 120' >b.tsv
    holds "$(pyr-match --homography a.tsv b.tsv | corner_error 900 700 0 -2 1400 2 0 0 0 0) < 0.01"
}

@test "unrelated pictures, and a mirror image, give no homography" {
    views
    feature_blobs 320 240 2 >other.pgm
    feature_blobs 320 240 1 1 0 -1 0 319 0 1 0 0 0 >mirrored.pgm
    fails 1 'other.pgm: no homography to b.tsv' pyr-match --homography other.pgm b.tsv -o out
    fails 1 'no homography' pyr-match --homography --ratio 1 other.pgm b.tsv
    fails 1 'no homography' pyr-match --homography mirrored.pgm b.tsv
    [ ! -e out ]
}

@test "matches that meet in one place, lie on a line or face the wrong way give no homography" {
    invented 60 1 '500 * p, 500 * q, 2, 0' >a.tsv
    pyr-match --homography a.tsv a.tsv >/dev/null
    for frame in '100 + 2 * p, 100 + 2 * q, 2, 0' '500 * p, 100 + q, 2, 0' \
        '500 * p, 500 * q, 2, 90' '500 * p, 500 * q, 9, 0'; do
        fails 1 'of 60 matches' pyr-match --homography a.tsv <(invented 60 1 "$frame")
    done
    invented 60 1 '500 * p, 300 * p + 3 * q, 2, 0' >line.tsv
    fails 1 'of 60 matches' pyr-match --homography line.tsv line.tsv
}

# bats test_tags=heavy
@test "the Oxford sequences give their published homographies" {
    need_corpus
    for name in graf leuven; do
        folder=$PYR_CORPUS/oxford/$name
        h=$(xargs <"$folder/H1to2p" | awk '{ for (i = 1; i < 9; i++) printf "%.9g ", $i / $9 }')
        holds "$(pyr-match --homography "$folder"/img[12].png | corner_error 800 600 "$h") < 2"
    done
}

@test "pictures, keypoint files of each format, and pipes give the same bytes" {
    views
    pyr-match -j 1 a.pgm b.pgm >expected
    read -r count share < <(right 1 0 31 0 1 12 0 0 <expected)
    holds "$count > 100 && $share > 0.95"
    pyr-match -j 5 a.tsv b.tsv | cmp - expected
    pyr-sift -f lowe a.pgm | pyr-match - <(cat b.pgm) | cmp - expected
    pyr-match <(pyr-sift -f colmap a.pgm) <(grep -v '#' b.tsv) | cmp - expected
    same_output 'pyr-match --homography a.pgm b.pgm' 'PYR_SIMD=scalar pyr-match --homography a.tsv b.tsv'
}

@test "angles of the lowe and colmap formats are read in their conventions" {
    views
    h="0 1 90 -1 0 200 0 0"
    # shellcheck disable=SC2086
    feature_blobs 160 120 1 1 0 $h >view.pgm
    for format in lowe colmap; do
        pyr-sift -f $format view.pgm >keys
        holds "$(pyr-match --homography keys b.tsv | corner_error 160 120 "$h") < 0.5"
    done
}

@test "--max-features takes the strongest of pictures and the head of files" {
    views
    pyr-match <(head -n 52 a.tsv) <(head -n 52 b.tsv) >expected
    [ -s expected ]
    pyr-match --max-features 50 a.pgm b.tsv | cmp - expected
}

@test "descriptors of different norms are not compared" {
    views
    pyr-sift --norm l2 a.pgm -o l2.tsv
    fails 1 'l2.tsv: has l2 descriptors.*--norm' pyr-match b.pgm l2.tsv
    [ -n "$(pyr-match --norm l2 b.pgm l2.tsv)" ]
}

@test "no keypoints give no matches, and no homography" {
    views
    picture 50 50 1 255 9 | pyr-sift >blank.tsv
    {
        pyr-match blank.tsv b.tsv
        pyr-match a.tsv blank.tsv
        pyr-match a.tsv <(head -n 3 a.tsv)
        pyr-match a.tsv <(echo 0 128)
    } >out
    [ ! -s out ]
    fails 1 'no homography' pyr-match --homography blank.tsv blank.tsv
}

@test "keypoint files read as editors save them" {
    views
    pyr-match a.tsv b.tsv >expected
    for format in tsv lowe colmap; do
        pyr-sift -f $format a.pgm >keys
        sed 's/$/\r/' keys >crlf
        tr '\n' '\r' <keys >cr
        { printf '\357\273\277'; cat keys; } >bom
        expand keys | sed 's/^/  /; s/$/ /' >spaces
        { echo; sed G keys; echo '# a note'; } >blanks
        head -c -1 keys >unended
        for file in crlf cr bom spaces blanks unended; do
            pyr-match $file b.tsv | cmp - expected
        done
    done
    awk '!/#/ { for (i = 1; i <= NF; i++) $i = sprintf("%.18e", $i) } 1' a.tsv |
        pyr-match - b.tsv | cmp - expected
}

@test "a keypoint file in UTF-16 is refused for its encoding" {
    views
    for encoding in UTF-16LE UTF-16BE UTF-32LE; do
        { printf '\357\273\277'; cat a.tsv; } | iconv -f UTF-8 -t $encoding >wide.tsv
        fails 1 'wide.tsv: .*not UTF-8 text' pyr-match wide.tsv b.tsv
    done
}

@test "a damaged keypoint file is refused with its line number" {
    views
    while IFS='|' read -r edit message; do
        sed "$edit" a.tsv >bad.tsv
        fails 1 "bad.tsv: $message" pyr-match bad.tsv b.tsv
        sed 's/$/\r/' bad.tsv | fails 1 "input: $message" pyr-match b.tsv -
    done <<'END'
7s/\t[0-9]*$//|line 7: expected 133 numbers, but found 132
8s/$/ 1 2/|line 8: expected 133 numbers, but found 135
9s/[0-9]*$/256/|line 9: column 133 is not a whole number
9s/[0-9]*$/1.5/|line 9: column 133 is not a whole number
5s/\./,/|line 5: .* use decimal points
6s/^[^\t]*/nan/|line 6: 'nan' is not a number
6s/^[^\t]*/#VALUE!/|line 6: '#VALUE!' is not a number
6s/^[^\t]*/1e99/|line 6: .*position is out of range
4s/\t/\t-/2|line 4: .*scale is out of range
1s/version=1/version=2/|line 1: .*up to version 1
END
    pyr-sift -f lowe a.pgm >a.key
    pyr-sift -f colmap a.pgm >a.txt
    fails 1 'line 12: a descriptor must have 128' pyr-match <(head -n 12 a.key) b.tsv
    fails 1 'line 9: the file ends after 8 keypoints' pyr-match <(head -n 9 a.txt) b.tsv
    fails 1 'line 1: expected a count' pyr-match <(sed '1s/128$/64/' a.txt) b.tsv
    fails 1 'neither keypoints nor' pyr-match <(echo '# a note') b.tsv
    fails 1 'empty' pyr-match /dev/null b.tsv
}

@test "--draw puts the pictures side by side, and marks both ends of a match" {
    views
    pyr-match --max-features 20 --draw drawn.ppm - b.pgm <a.pgm >pairs
    pyr-match --max-features 20 a.tsv b.tsv | cmp - pairs
    [ "$(head -n 2 drawn.ppm | xargs)" = "P6 568 240" ]
    tail -c $((568 * 240 * 3)) drawn.ppm | od -An -v -tu1 -w3 |
        awk '$1 != $3 { print (NR - 1) % 568, int((NR - 1) / 568) }' | sort >coloured
    awk '{ printf "%.0f %.0f\n%.0f %.0f\n", $1, $2, $3 + 248, $4 }' pairs | sort -u >ends
    [ -s ends ]
    prints_nothing comm -13 coloured ends
    holds "$(wc -l <coloured) < 568 * 240 / 10"
}

@test "--template finds a patch of any size at its exact pixel, under a change of brightness" {
    feature_blobs 300 300 3 >smooth.pgm
    scene noise 300 300 1 1 255 >noise.pam
    # Texture that a pyramid removes entirely, over a slope that is alike everywhere.
    picture 300 300 1 255 "x / 2 + (x + y) % 2 * 60 + 8 * rand()" >fine.pam
    for file in smooth.pgm noise.pam fine.pam; do
        for box in "101 57 64 48" "0 0 33 70" "293 291 7 9" "97 193 32 32" "13 151 250 3" \
            "35 21 201 255" "0 0 300 300"; do
            read -r x y width height <<<"$box"
            crop $file 300 "$x" "$y" "$width" "$height" "0.7 * v + 40.5" >patch.pgm
            read -r found_x found_y score < <(pyr-match --template patch.pgm $file)
            holds "$found_x == $x && $found_y == $y && $score > 0.99 && $score <= 1"
        done
    done
}

@test "--template finds a patch whose busiest part is not in the picture" {
    feature_blobs 300 300 3 >picture.pgm
    crop picture.pgm 300 77 131 150 120 "x < 117 && NR <= 171 ? 108 + 40 * rand() : v" >patch.pgm
    [ "$(pyr-match --template patch.pgm picture.pgm | cut -f 1,2 | xargs)" = "77 131" ]
}

@test "--template tells a patch from hundreds of near copies by one flaw" {
    picture 400 400 1 255 "x == 311 && y == 332 ? 128 : (x % 13 * 11 + y % 11)^2 * 37 % 256" >tiles.pam
    crop tiles.pam 400 251 263 90 100 v >patch.pgm
    [ "$(pyr-match --template patch.pgm tiles.pam | xargs)" = "251 263 1" ]
}

@test "--template scores by Pearson's correlation, whatever the threads or instruction set" {
    # Less their means, (1 2 3 6) and (0 20 10 50) have a product of 130 and squares of 14 and 1400.
    read -r x y score < <(pyr-match --template <(echo P2 4 1 255 1 2 3 6) \
        <(echo P2 6 1 255 90 0 20 10 50 0))
    holds "$x == 1 && $y == 0 && abs($score - 130 / 140) < 1e-6"
    views
    feature_blobs 90 70 2 >absent.pgm
    pyr-match -j 1 --template absent.pgm b.pgm >expected
    holds "$(cut -f 3 expected) < 0.5"
    PYR_SIMD=scalar pyr-match -j 4 --template absent.pgm b.pgm | cmp - expected
}

@test "--template refuses a flat patch, a flat picture, and operands in the wrong order" {
    views
    picture 40 40 3 255 "50 * c" >flat.pam
    fails 1 'flat.pam: is flat.*some detail' pyr-match --template flat.pam b.pgm
    fails 1 'flat.pam: is flat.*nowhere' pyr-match --template <(feature_blobs 20 20 1) flat.pam
    fails 1 '320x240.*240x180; the patch comes first' pyr-match --template b.pgm a.pgm
}

@test "bad options are refused" {
    fails 2 'give two files' pyr-match a.png
    fails 2 'ratio takes' pyr-match --ratio 1.2 a.png b.png
    fails 2 'template uses no keypoints' pyr-match --template --homography a.png b.png
    fails 2 'a file each' pyr-match --draw x.png -o x.png a.png b.png
}

@test "--homography leaves out pairs that are more than 3 pixels off" {
    invented 100 1 '900 * p, 700 * q, 2, 0' >a.tsv
    invented 100 1 '900 * p + (n % 5 ? 10 : 17), 700 * q, 2, 0' >b.tsv
    holds "$(pyr-match --homography a.tsv b.tsv | corner_error 900 700 1 0 10 0 1 0 0 0) < 0.01"
}
