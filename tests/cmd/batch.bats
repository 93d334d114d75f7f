#!/usr/bin/env bats
# -O: many files and folders.

load ../support/common

make_photos() {
    mkdir -p photos/deep
    scene land 20 12 1 | pyr-collapse -o photos/a.png
    scene land 20 12 2 | pyr-collapse -o photos/b.jpg
    scene land 20 12 3 >photos/deep/c.ppm
}

listing() {
    (cd "$1" && find . -type f | sort | xargs)
}

@test "a folder's images keep their names; hidden files and other files are skipped" {
    make_photos
    cp photos/a.png photos/.hidden.png
    echo words >photos/notes.txt
    run -0 pyr-resize --factor 0.5 -O new/out photos
    [ -z "$output" ]
    [ "$(listing new/out)" = "./a.png ./b.jpg" ]
    pyr-resize --factor 0.5 -f jpeg photos/b.jpg | cmp - new/out/b.jpg
}

@test "-r mirrors the tree, and does not enter its own output" {
    make_photos
    pyr-grad -r -O photos/out photos/
    pyr-grad -r -O photos/out photos/
    [ "$(listing photos/out)" = "./a.png ./b.jpg ./deep/c.ppm" ]
}

@test "the extension changes only with the format" {
    make_photos
    pyr-collapse -f jpeg -O jpeg photos
    pyr-lap -O lap photos
    pyr-edit --gain 0=2 -O edited lap
    pyr-collapse -O back lap
    pyr-view -O sheets lap
    pyr-info -O info photos
    pyr-gauss -n 2 -f png -O levels photos/b.jpg
    [ "$(listing jpeg), $(listing edited), $(listing sheets)" = "./a.jpg ./b.jpg, ./a.pyr ./b.pyr, ./a.png ./b.png" ]
    [ "$(listing info), $(listing levels)" = "./a.tsv ./b.tsv, ./b-0.png ./b-1.png" ]
    cmp photos/a.png back/a.png
}

@test "any file name works" {
    mkdir in
    scene land 8 8 | pyr-collapse -o model.png
    local names=('with space.png' $'new\nline.png' -dash.png '100%d.png' '%s%n.png' 'снимок 写真.png' LOUD.PNG bare)
    for name in "${names[@]}"; do
        cp model.png "in/$name"
    done
    pyr-collapse -O by-folder in
    (cd in && pyr-collapse -O ../by-name -- "${names[@]}")
    find in -type f -print0 | pyr-collapse -O by-list --files0-from -
    for out in by-folder by-name by-list; do
        diff -r in $out
    done
}

@test "a bad file is named, the rest are done, and the status is 1" {
    make_photos
    head -c 100 photos/a.png >photos/ab.png
    fails 1 'photos/ab.png: ' pyr-resize --factor 0.5 -O out photos
    [ "$(listing out)" = "./a.png ./b.jpg" ]
    fails 1 'absent.png: No such' pyr-resize --factor 0.5 -O other photos/a.png absent.png photos/b.jpg
    [ "$(listing other)" = "./a.png ./b.jpg" ]
}

@test "two inputs with one output both fail, and the rest are done" {
    make_photos
    cp photos/b.jpg photos/a.jpg
    for options in '' --skip-existing; do
        run -1 pyr-lap $options -O out photos
        [[ ${lines[0]} == *'photos/a.jpg and photos/a.png would both be written to out/a.pyr'* ]]
        [[ ${lines[1]} == *'photos/a.png and photos/a.jpg would both'* ]]
        [ "$(listing out)" = ./b.pyr ]
    done
}

@test "an output that is an input is refused before any work" {
    make_photos
    ln -s photos alias
    cp -r photos before
    fails 2 'is an input' pyr-resize --factor 0.5 -O alias/deep/.. photos
    diff -r before photos
}

@test "a killed run resumes with --skip-existing" {
    make_photos
    mkfifo slow.ppm
    pyr-resize -j 1 --factor 0.5 -O out photos/a.png slow.ppm photos/b.jpg &
    exec 5>slow.ppm
    head -c 300 photos/deep/c.ppm >&5
    kill -KILL $!
    exec 5>&-
    was_killed $!
    [ "$(listing out)" = "./a.png" ]
    echo kept >out/a.png
    rm slow.ppm
    cp photos/deep/c.ppm slow.ppm
    pyr-resize --factor 0.5 --skip-existing -O out photos/a.png slow.ppm photos/b.jpg
    [ "$(listing out) $(cat out/a.png)" = "./a.png ./b.jpg ./slow.ppm kept" ]
}

@test "--skip-existing redoes a pyramid of which one level's file is empty" {
    scene land 32 32 >a.ppm
    pyr-gauss -n 3 -f png -O out a.ppm
    echo kept >out/a-2.png
    pyr-gauss -n 3 -f png --skip-existing -O out a.ppm
    [ "$(cat out/a-2.png)" = kept ]
    : >out/a-1.png
    pyr-gauss -n 3 -f png --skip-existing -O out a.ppm
    [ -s out/a-1.png ]
}

@test "--progress counts the files" {
    make_photos
    run -0 pyr-lap --progress -O out photos
    [ "${lines[-1]}" = "pyr-lap: 2 of 2 files, 100%, 0:00 left" ]
}

@test "batch options that do not fit are refused" {
    fails 2 'not both' pyr-lap -O out -o x a
    fails 2 'go with -O' pyr-lap -r a
    fails 2 'needs files' pyr-lap -O out
    fails 2 'standard input' pyr-lap -O out -
    touch file
    fails 1 'file: cannot make this folder' pyr-lap -O file a
}

@test "a numbered output, a new folder or an option's file cannot hide an overwrite" {
    make_photos
    cp photos/a.png photos/a-1.png
    pyr-lap -O bands photos/a.png
    cp -r photos before
    fails 2 'a-1.png is an input' pyr-gauss -n 2 -f png -O photos photos/a.png photos/a-1.png
    fails 2 'is an input' pyr-resize --factor 0.5 -O photos/new/.. photos
    rmdir photos/new
    diff -r before photos
    cp photos/a.png photos/a.pyr
    fails 2 'photos/a.pyr is an input' pyr-edit --mask photos/a.pyr -O photos bands
    fails 2 'must be a regular file' pyr-edit --mask - -O out bands
}

@test "a level's output and a picture's cannot share a name" {
    mkdir in
    scene land 8 8 | pyr-gauss >in/x.pyr
    scene land 8 8 | pyr-collapse -o in/x-1.png
    run -1 pyr-grad -f png -O out in
    [[ $output == *'would both be written to out/x-1.png'* && ! $(listing out) ]]
}

@test "only the last dot of a name starts its extension" {
    mkdir dotted
    scene land 8 8 >dotted/2024.05.01.ppm
    pyr-collapse -f png -O converted dotted
    [ "$(ls converted)" = 2024.05.01.png ]
}

@test "--skip-existing redoes an output that is older than its input, or than a mask" {
    make_photos
    picture 20 12 1 255 '12 * x' >mask.pam
    touch -d '3 days ago' photos/* mask.pam
    batch() { pyr-edit --gain 0=2 --mask mask.pam --skip-existing -O out photos; }
    batch
    echo kept | tee out/a.png >out/b.jpg
    touch -d '2 days ago' out/*
    touch -d yesterday photos/a.png
    batch
    pyr-edit --gain 0=2 --mask mask.pam -f png photos/a.png | cmp - out/a.png
    [ "$(cat out/b.jpg)" = kept ]
    touch -d yesterday mask.pam
    batch
    pyr-edit --gain 0=2 --mask mask.pam -f jpeg photos/b.jpg | cmp - out/b.jpg
}

@test "--skip-existing redoes an empty output" {
    scene land 24 16 | pyr-collapse -o a.png
    mkdir out
    touch out/a.png
    pyr-collapse --skip-existing -O out a.png
    cmp a.png out/a.png
}

@test "--skip-existing empties a FIFO that it skips, and does not wait for one with no writer" {
    scene noise 400 400 1 3 255 >in.pam
    mkfifo a.pam b.pam idle.pam
    mkdir out
    echo kept | tee out/a.pam >out/idle.pam
    timeout 20 tee a.pam b.pam <in.pam >/dev/null &
    timeout 20 pyr-collapse --skip-existing -j1 -O out a.pam b.pam idle.pam
    wait $!
    same in.pam out/b.pam
    [ "$(cat out/a.pam)" = kept ]
}
