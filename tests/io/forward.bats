#!/usr/bin/env bats
# Frames that go forward: through the tools that make a picture from a picture.

load ../support/common

# frames COUNT EXTENSION: files 0, 1, ... of one size, each unlike the others; and all, joined.
frames() {
    local i
    for ((i = 0; i < $1; i++)); do
        picture 40 30 3 255 "(x * y + 50 * c + 37 * $i) % 256" | pyr-collapse -o "$i.$2"
        cat "$i.$2"
    done >"all.$2"
}

# repeat COUNT FILE: prints the file so many times.
repeat() {
    seq "$1" | sed "s/.*/$2/" | xargs cat
}

@test "each tool gives every frame what it gives that frame alone" {
    scene disc 40 30 >mask.pgm
    for extension in ppm png jpg; do
        frames 3 $extension
        # shellcheck disable=SC2034 # The quoted commands use it.
        while read -ra command; do
            same_output 'for i in 0 1 2; do "${command[@]}" $i.$extension || exit; done' \
                '"${command[@]}" all.$extension 2>messages | cat'
            [ ! -s messages ]
            same_output '"${command[@]}" all.$extension | cat' \
                'cat all.$extension | "${command[@]}" | cat'
        done <<END
pyr-collapse
pyr-collapse -f png
pyr-resize --fit 9 -f jpeg
pyr-resize --fill 20x4
pyr-tone --mask mask.pgm
pyr-edit --gain 0=2 --mask mask.pgm
pyr-grad -m x
pyr-grad -m quiver --crop 8x8+0+0
pyr-view
END
    done
}

@test "a mask from a pipe serves every frame" {
    frames 3 ppm
    scene disc 40 30 >mask.pgm
    same_output 'pyr-tone --mask mask.pgm all.ppm' 'pyr-tone --mask - all.ppm <mask.pgm'
    same_output 'pyr-tone --mask mask.pgm all.ppm' 'pyr-tone --mask <(cat mask.pgm) all.ppm'
}

@test "frames of 16 bits, and gradients, are not taken for the levels of a pyramid" {
    frames 3 ppm
    pyr-collapse -d 16 all.ppm | pyr-collapse -d 8 | cmp - all.ppm
    pyr-grad all.ppm | pyr-collapse -o 'slope-%d.pfm'
    pyr-grad 2.ppm | pyr-collapse -f pfm | cmp - slope-2.pfm
}

@test "nor are deep frames of which each is half the size of the one before" {
    for side in 32 16 8; do
        picture $side $side 3 255 'x * y % 256' | pyr-collapse
    done >all.ppm
    for depth in 16 float; do
        pyr-collapse -d $depth all.ppm | pyr-collapse -d 8 | cmp - all.ppm
    done
}

@test "an input that is appended to is refused, as it would never end" {
    frames 1 ppm
    fails 2 'standard output too' bash -c 'ulimit -f 1000 && exec pyr-tone all.ppm >>all.ppm'
    cmp 0.ppm all.ppm
}

@test "a line break between frames does no harm, and a frame of another format gets a warning" {
    frames 2 png
    frames 2 jpg
    for extension in png jpg; do
        same_output 'pyr-collapse all.$extension' \
            '{ cat 0.$extension && echo && cat 1.$extension; } | pyr-collapse'
    done
    cat 0.jpg 1.png | pyr-collapse -o out.pam 2>messages
    grep -q 'ignoring the PNG that follows' messages
}

@test "photographs that are joined with other data between them get a warning" {
    need exiftool
    frames 1 jpg
    exiftool -q -overwrite_original -Make=Camera 0.jpg
    for tool in pyr-tone pyr-fuse; do
        { cat 0.jpg && echo trailer && cat 0.jpg; } | tee joined.jpg | $tool -o out.pam 2>messages
        grep -q 'ignoring further images' messages
        $tool joined.jpg -o out.pam 2>messages
        grep -q 'ignoring further images' messages
    done
}

@test "the thumbnail of a slide is no page" {
    need_tiff
    need_corpus
    pyr-collapse "$PYR_CORPUS/slides/CMU-1-Small-Region.svs" -o 'page-%d.ppm'
    [ "$(echo page-*)" = page-0.ppm ]
}

@test "a name with %d gets a file for each frame" {
    frames 3 png
    pyr-collapse -o 'out-%d.ppm' <all.png
    pyr-collapse 2.png | cmp - out-2.ppm
    [ "$(echo out-*)" = 'out-0.ppm out-1.ppm out-2.ppm' ]
}

@test "an output that holds one picture gets the first, with one warning" {
    for extension in ppm png jpg; do
        frames 3 $extension
        for output in first.png first.jpg first.pfm; do
            pyr-tone -o $output <"all.$extension" 2>messages
            [ "$(grep -c 'only the first' messages)" = 1 ]
            pyr-tone "0.$extension" -f "${output#*.}" | cmp - $output
        done
        same_output 'pyr-lap 0.$extension' 'pyr-lap all.$extension 2>messages'
        grep -q 'only the first' messages
    done
}

@test "all the pages of a TIFF come out as pages, in a batch and through pipes too" {
    need_tiff
    need convert
    frames 5 ppm
    convert {0..4}.ppm -depth 16 scan.tif
    for compression in none lzw deflate; do
        pyr-collapse --compression $compression -O out scan.tif
        convert out/scan.tif -depth 8 ppm:- | cmp - all.ppm
        pyr-collapse --compression $compression -f tiff < <(cat scan.tif) | cmp - out/scan.tif
    done
}

@test "PNGs and JPEGs that follow one another are frames to the tools that combine them" {
    for extension in png jpg; do
        frames 3 $extension
        same_output 'pyr-fuse --focus {0,1,2}.$extension' 'pyr-fuse --focus all.$extension'
        same_output 'pyr-fuse --focus {0,1,2}.$extension' 'cat all.$extension | pyr-fuse --focus'
    done
}

@test "joined PFM and Radiance files are frames" {
    frames 3 pfm
    same_output 'for i in 0 1 2; do pyr-collapse -d 8 $i.pfm; done' 'pyr-collapse -d 8 <all.pfm'
    same_output 'pyr-fuse {0,1,2}.pfm' 'pyr-fuse all.pfm'
    printf '#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 1\n\x80\x40\x20\x81' >one.hdr
    same_output 'pyr-collapse -d 8 one.hdr && pyr-collapse -d 8 one.hdr' \
        'cat one.hdr one.hdr | pyr-collapse -d 8'
}

only_the_first_of_joined() {
    need_built "$1"
    frames 2 "$1"
    same_output "pyr-collapse 0.$1" "cat all.$1 | pyr-collapse 2>messages"
    grep -q 'files that are joined' messages
}

@test "of joined TIFF files the first is read, with a warning" {
    only_the_first_of_joined tif
}

@test "of joined WebP files the first is read, with a warning" {
    only_the_first_of_joined webp
}

@test "of joined OpenEXR files the first is read, with a warning" {
    only_the_first_of_joined exr
}

@test "there may be more numbered files than open files" {
    scene land 8 8 >one.ppm
    (ulimit -n 24 && repeat 60 one.ppm | pyr-collapse -o 'out-%d.ppm')
    cmp one.ppm out-59.ppm
}

@test "a PNG of another size is no frame, and is left out with a warning" {
    frames 2 png
    pyr-resize --fit 9 0.png -f png >small.bin
    same_output 'pyr-collapse all.png' 'cat all.png small.bin 0.png | pyr-collapse 2>messages'
    grep -q 'standard input\[2\]: is 9x7' messages
}

# le32 NUMBER: four bytes for printf, the least first.
le32() {
    printf '\\x%02x' $(($1 & 255)) $(($1 >> 8 & 255)) $(($1 >> 16 & 255)) $(($1 >> 24))
}

@test "a second view that a JPEG's index lists is no frame, though it is of one size" {
    frames 3 jpg
    {
        printf '\xff\xd8\xff\xe2\x00\x40MPF\x00II*\x00\x08\x00\x00\x00\x01\x00'
        printf '\x02\xb0\x07\x00%b' "$(le32 32)$(le32 26)$(le32 0)"
        printf '%b' "$(le32 0x30000)$(le32 0)$(le32 0)$(le32 0)"
        printf '%b' "$(le32 0x20002)$(le32 "$(wc -c <1.jpg)")$(le32 $(($(wc -c <0.jpg) + 56)))$(le32 0)"
        tail -c +3 0.jpg
        cat 1.jpg
    } >stereo.jpg
    same_output 'pyr-collapse 0.jpg' 'pyr-collapse stereo.jpg'
    same_output 'cat 0.jpg 2.jpg | pyr-collapse' 'cat stereo.jpg 2.jpg | pyr-collapse'
    same_output 'pyr-fuse 0.jpg 2.jpg' 'cat stereo.jpg 2.jpg | pyr-fuse'
}

@test "a preview that a camera appends without an index is passed in silence" {
    need exiftool
    frames 1 jpg
    pyr-resize --fit 9 0.jpg -o preview.jpg
    exiftool -q -overwrite_original -Make=Camera 0.jpg
    cat 0.jpg preview.jpg >photo.jpg
    pyr-collapse photo.jpg -o out.png 2>messages
    same_output 'cat 0.jpg 0.jpg | pyr-collapse' 'cat photo.jpg photo.jpg | pyr-collapse 2>>messages'
    [ ! -s messages ]
}

@test "a bad frame is named, no file appears, and the next tool in the pipe fails too" {
    for extension in ppm png jpg; do
        frames 3 $extension
        head -c -400 "all.$extension" >cut.bin
        fails 1 'cut.bin\[2\]: cut short' pyr-tone cut.bin -o 'out-%d.png'
        fails 1 'cut.bin\[2\]: cut short' pyr-tone cut.bin -o out-all.pam
        [ "$(echo out-*)" = 'out-*' ]
        run -1 bash -c "pyr-tone -f $extension cut.bin | cat >sent.bin; exit \${PIPESTATUS[0]}"
        fails 1 'sent.bin\[2\]: ' pyr-collapse sent.bin
        fails 1 'sent.bin\[2\]: ' pyr-fuse sent.bin
    done
}

@test "a stream that states its number of frames is refused if it ends between two" {
    stream=$ROOT/tests/streams/v2/frames.pyr
    head -c "$(($(wc -c <"$stream") * 2 / 3))" "$stream" >cut.pyr
    fails 1 'ends after 2 of its 3 frames' pyr-tone cut.pyr
}

@test "a warning that every frame would give comes once" {
    picture 8 8 4 255 100 >alpha.pam
    repeat 5 alpha.pam | pyr-collapse -o 'out-%d.jpg' 2>messages
    [ -e out-4.jpg ]
    [ "$(wc -l <messages)" = 1 ]
}

@test "a warning that only a later frame gives is not lost among those" {
    need exiftool
    frames 2 png
    exiftool -q -overwrite_original -EXIF:Make=first 0.png
    exiftool -q -overwrite_original -XMP:Title=second 1.png
    cat 0.png 1.png | pyr-collapse -o 'out-%d.pfm' 2>messages
    grep -q 'cannot hold: EXIF' messages
    grep -q 'cannot hold: XMP' messages
}

@test "each frame comes out before the next goes in" {
    for extension in ppm png jpg; do
        frames 3 $extension
        mkfifo "in-$extension" "out-$extension"
        pyr-tone -f $extension <"in-$extension" >"out-$extension" &
        exec 7>"in-$extension" 8<"out-$extension"
        for i in 0 1 2; do
            pyr-tone $i.$extension -o "expected.$extension"
            cat $i.$extension >&7
            timeout 60 head -c "$(wc -c <"expected.$extension")" <&8 | cmp - "expected.$extension"
        done
        exec 7>&- 8<&-
        wait $!
    done
}

# bats test_tags=plain
@test "500 frames take the memory of 50, and no temporary file" {
    need /usr/bin/time
    for extension in ppm png jpg; do
        scene land 320 240 | pyr-collapse -o one.$extension
        for count in 50 500; do
            repeat $count one.$extension |
                TMPDIR=/nonexistent /usr/bin/time -f %M -o peak$count pyr-tone -j 2 | wc -c >size$count
        done
        holds "$(<size500) == 10 * $(<size50) && $(<size50) > 50 * 320 * 240 * 3"
        holds "$(<peak500) < $(<peak50) + 1024"
    done
}

@test "a video goes from one ffmpeg through pyr-tone to another, frame for frame" {
    need ffmpeg
    video=(ffmpeg -nostdin -v error -f lavfi -i testsrc2=size=160x120:rate=25 -frames:v 30)
    for codec in ppm png mjpeg; do
        "${video[@]}" -f image2pipe -c:v $codec - | pyr-tone --detail 0.5 2>messages |
            ffmpeg -v error -f image2pipe -c:v ppm -i - -c:v png $codec.mkv
        [ ! -s messages ]
        mkdir $codec
        "${video[@]}" -c:v $codec -f image2 "$codec/in-%d"
        ffmpeg -nostdin -v error -i $codec.mkv "$codec/out-%d.ppm"
        [ ! -e $codec/out-31.ppm ]
        for i in 1 17 30; do
            pyr-tone --detail 0.5 $codec/in-$i >expected.ppm
            same expected.ppm $codec/out-$i.ppm
        done
    done
}

@test "the reads of a TIFF's pages grow with their number, and not its square" {
    need_tiff
    need strace
    scene land 8 8 >page.ppm
    for count in 30 300; do
        repeat $count page.ppm | pyr-collapse -o pages.tif
        ASAN_OPTIONS=detect_leaks=0 strace -f -o calls$count -e trace=read,pread64 \
            pyr-fuse --focus pages.tif -o out.ppm
    done
    holds "$(wc -l <calls300) < 12 * $(wc -l <calls30)"
}

@test "all the outputs of a run appear together, or none does" {
    frames 2 ppm
    fails 1 'No space' pyr-fuse --focus all.ppm --depth-map depth.png -o /dev/full
    fails 1 'No space' pyr-fuse --focus all.ppm --depth-map /dev/full -o out.png
    [ ! -e depth.png ]
    [ ! -e out.png ]
    mkfifo in
    pyr-collapse -o 'page-%d.ppm' <in &
    # The pipe is full before the folder is made, so the second frame has been written by then.
    { cat all.ppm && repeat 600 0.ppm && mkdir page-1.ppm; } >in
    local status=0
    wait $! || status=$?
    [ "$status" = 1 ]
    [ "$(echo page-*)" = page-1.ppm ]
}

@test "the library's readers and writers work with and without scopes, and may be left open" {
    forward_api
}
