#!/usr/bin/env bats

load ../support/common

# blob X Y SIGMA [HEIGHT]: a Gaussian on grey, in 129x129.
blob() {
    picture 129 129 1 65535 \
        "32768 + ${4:-0.4} * 65535 * exp(-((x - $1)^2 + (y - $2)^2) / (2 * $3^2))"
}

# A blob on a slope that rises toward DEGREES. A slope has no difference of Gaussians.
sloped_blob() {
    local angle="$1 * atan2(1, 1) / 45"
    picture 49 49 1 65535 "32768 + 9000 * exp(-((x - 24)^2 + (y - 24)^2) / 8) + \
        900 * ((x - 24) * cos($angle) + (y - 24) * sin($angle))"
}

# The lines of keypoints, without the header.
keypoints() {
    pyr-sift "$@" | awk '!/^#/'
}


@test "the library's feature calls" {
    feature_api
}

@test "a Gaussian blob gives a keypoint within 0.05 pixel, at its scale and height" {
    # Levels s and k s, k = 2^(1/3), differ most at s = sigma / sqrt(k): by (k - 1) / (k + 1).
    blob 64 64 4 | keypoints | all 'abs($1 - 64) < 0.05 && abs($2 - 64) < 0.05 &&
        abs($3 / (4 / 2^(1/6)) - 1) < 0.03 && abs($5 / (0.4 * 0.115) - 1) < 0.03'
}

@test "positions have no bias in any octave, between samples, or for a dark blob" {
    local blob
    for blob in "60.25 70.25 1.5" "61.3 66.8 2.5" "65 63 5" "62.6 65.1 9" "64.5 60 3 -0.4"; do
        read -r x y sigma height <<<"$blob"
        blob "$x" "$y" "$sigma" "$height" | keypoints | cut -f 1-3 | sort -u >found
        [ "$(wc -l <found)" = 1 ]
        all "abs(\$1 - $x) < 0.02 * $sigma && abs(\$2 - $y) < 0.02 * $sigma" <found
    done
}

@test "the angle runs from +x toward +y" {
    for angle in 0 37 90 200 315; do
        sloped_blob $angle | keypoints | all "abs((\$4 - $angle + 540) % 360 - 180) < 3"
    done
}

@test "the descriptor is in Lowe's order" {
    # A bright blob's gradient points inward. In the cell of u = 3, v = 0 that is 3/8 of a turn
    # past the keypoint's direction, so in bin 5; and likewise in the other corners.
    blob 64 64 4 | keypoints | awk '{
        for (cell = 0; cell < 16; cell++)
            for (k = best[cell] = 0; k < 8; k++)
                if ($(6 + 8 * cell + k) > $(6 + 8 * cell + best[cell])) best[cell] = k
        print best[0] best[3] best[12] best[15] }' | all '$1 == 7513'
}

@test "--contrast drops faint blobs, and --edge long ones" {
    blob 64 64 4 0.1 >faint.pam # its response is 0.0115
    prints_nothing keypoints faint.pam
    prints_nothing keypoints --contrast 0.012 faint.pam
    [ -n "$(keypoints --contrast 0.011 faint.pam)" ]
    picture 129 65 1 65535 "60000 * exp(-(x - 64)^2 / 800 - (y - 32)^2 / 8)" >long.pam
    keypoints long.pam >found
    prints_nothing awk '$2 == 32' found
    [ -n "$(keypoints --edge 1000 long.pam | awk '$2 == 32')" ]
}

@test "--first-octave leaves out the finest scales, and keeps positions" {
    blob 60 66 1.4 >small.pam
    [ -n "$(keypoints --first-octave -1 small.pam)" ]
    prints_nothing keypoints --first-octave 0 small.pam
    blob 60 66 6 >large.pam
    keypoints --first-octave 1 large.pam | all 'abs($1 - 60) < 0.05 && abs($2 - 66) < 0.05'
    prints_nothing keypoints --first-octave 2 large.pam
    prints_nothing keypoints --first-octave 20 large.pam
}

@test "lines have 133 fields, strongest first, and --max-features keeps the head" {
    scene land 200 150 >a.ppm
    keypoints a.ppm >table
    all 'NF == 133 && $4 >= 0 && $4 < 360 && $5 >= 0.01333' <table
    sort -c -s -k 5,5nr table
    prints_nothing uniq -d table
    same_output 'keypoints --max-features 25 a.ppm' 'head -n 25 table'
}

@test "descriptors have length 512, and root ones are the roots of l2 ones over their sum" {
    scene land 200 150 >a.ppm
    side_by_side 'keypoints --norm l2 a.ppm' 'keypoints a.ppm' | awk '{
        sum = square = worst = 0
        for (i = 6; i <= 133; i++) { sum += $i; square += $i^2 }
        for (i = 6; i <= 133; i++)
            if ((error = (($(i + 133) / 512)^2 * sum - $i)^2) > worst) worst = error
        print sqrt(square), sqrt(worst) }' | all 'abs($1 - 512) < 2 && $2 < 4'
}

@test "the bytes depend on neither threads, instruction set, memory nor container" {
    scene land 333 517 >a.ppm
    pyr-sift -j 1 a.ppm >expected
    holds "$(wc -l <expected) > 200"
    pyr-sift -j 7 a.ppm | cmp - expected
    pyr-sift -j 3 --memory 1M <a.ppm | cmp - expected
    pyr-collapse -f png a.ppm | pyr-sift | cmp - expected
    for set in scalar sse2 avx2; do
        PYR_SIMD=$set pyr-sift a.ppm | cmp - expected
    done
}

@test "colour under alpha 0 makes no keypoints" {
    picture 65 65 2 255 "c ? 255 * (x < 33) : \
        128 + 100 * (exp(-((x - 16)^2 + (y - 32)^2) / 18) + exp(-((x - 48)^2 + (y - 32)^2) / 18))" |
        keypoints | all 'abs($1 - 16) < 0.1'
}

@test "blank and tiny pictures give a header and no keypoints" {
    for size in "1 1" "2 300" "300 1" "6 6" "100 80"; do
        read -r width height <<<"$size"
        picture "$width" "$height" 1 255 77 >blank.pam
        pyr-sift blank.pam | all '/^#/'
        [ "$(pyr-sift -f lowe blank.pam)" = "0 128" ]
    done
    for side in 3 7 8 13; do
        scene noise $side $side 1 3 255 | pyr-sift >/dev/null
    done
}

@test "a picture that is cut short fails, however small, and leaves no file" {
    fails 1 'cut short' pyr-sift -o out.tsv <(printf 'P5 3 3 255 abc')
    fails 1 'cut short' pyr-sift -o out.tsv <(scene land 100 100 | head -c 20000)
    [ ! -e out.tsv ]
}

@test "-f lowe: row, column, scale, radians toward -y; then 20 entries a line" {
    scene land 120 90 >a.ppm
    keypoints a.ppm >ours
    pyr-sift -f lowe a.ppm >a.key
    [ "$(head -n 1 a.key)" = "$(wc -l <ours) 128" ]
    [ "$(sed -n 2,9p a.key | awk '{ printf "%d ", NF }')" = "4 20 20 20 20 20 20 8 " ]
    tail -n +2 a.key | xargs -n 132 >joined
    same_output "cut -d ' ' -f 5- joined" "cut -f 6- ours | tr '\t' ' '"
    paste <(cut -f 1-4 ours) joined | all '$1 == $6 && $2 == $5 && $3 == $7 &&
        abs($8) <= 3.141593 && cos($8 + $4 / 57.29578) > 0.999999'
}

@test "-f colmap: x and y from the pixel's corner, scale, radians toward +y" {
    scene land 120 90 >a.ppm
    keypoints a.ppm >ours
    pyr-sift -f colmap a.ppm >a.txt
    [ "$(head -n 1 a.txt)" = "$(wc -l <ours) 128" ]
    same_output "tail -n +2 a.txt | cut -d ' ' -f 5-" "cut -f 6- ours | tr '\t' ' '"
    side_by_side 'cut -f 1-4 ours' 'tail -n +2 a.txt' | all 'abs($5 - $1 - 0.5) < 1e-6 &&
        abs($6 - $2 - 0.5) < 1e-6 && $3 == $7 && cos($8 - $4 / 57.29578) > 0.999999'
}

@test "COLMAP imports -f colmap" {
    need colmap
    mkdir images
    scene land 120 90 | pyr-collapse -o images/a.png
    pyr-sift -f colmap -O keys images
    QT_QPA_PLATFORM=offscreen colmap feature_importer --database_path a.db --image_path images \
        --import_path keys >log 2>&1
    grep -E "Features: +$(keypoints images/a.png | wc -l)\$" log
}

@test "--draw circles a keypoint at twice its sigma, and leaves the rest" {
    blob 64 64 4 >a.pam
    same_output 'blob 64 64 4 | pyr-sift --draw drawn.ppm' 'pyr-sift a.pam'
    # The circle is yellow, so it has less blue than red. Its radius is 7.1.
    tail -c $((129 * 129 * 3)) drawn.ppm | od -An -v -tu1 -w3 |
        awk '$1 != $3 { print sqrt(((NR - 1) % 129 - 64)^2 + (int((NR - 1) / 129) - 64)^2) }' >radii
    all '$1 < 8.2' <radii
    holds "$(awk '$1 > 6.1' radii | wc -l) > 60"
}

@test "a batch names its outputs by their format" {
    mkdir in
    scene land 90 70 1 >in/a.ppm
    scene land 90 70 2 >in/b.ppm
    pyr-sift -O out in
    pyr-sift -O out -f lowe in
    pyr-sift in/b.ppm | cmp - out/b.tsv
    pyr-sift -f lowe in/a.ppm | cmp - out/a.key
}

@test "bad options are refused" {
    fails 2 'contrast takes' pyr-sift --contrast 0 a.ppm
    fails 2 'edge takes' pyr-sift --edge 0.5 a.ppm
    fails 2 'first-octave takes' pyr-sift --first-octave -2 a.ppm
    fails 2 'colmap' pyr-sift -f png a.ppm
    fails 2 'does not go with -O' pyr-sift --draw d.png -O out a.ppm
    fails 2 'a file each' pyr-sift --draw - a.ppm
}
