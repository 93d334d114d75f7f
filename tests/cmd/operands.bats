#!/usr/bin/env bats
# Lists and folders as operands.

load ../support/common

# Makes pictures of one pixel. Their values count from 1, in the order given.
numbered_pictures() {
    local name value=0
    for name; do
        mkdir -p "$(dirname "$name")"
        picture 1 1 1 255 $((++value)) >"$name"
    done
}

# order OPERAND...: the names in the order that a batch reads them. They must be empty files.
order() {
    run -1 pyr-info -j 1 -O out "$@" || return
    echo "$output" | sed 's/^pyr-info: //; s/: .*//' | paste -sd '|'
}

listing() {
    (cd "$1" && find . -type f | sort | xargs)
}

@test "a folder is in natural order, whatever the leading zeros and the case" {
    mkdir in
    local names=(in/{2,009,10,a,'a (2)','a (10)',B1,b2,img_1,IMG_02,img_3,IMG_0010,img_99999999999999999999}.png)
    touch "${names[@]}"
    expected=$(IFS='|' && echo "${names[*]}")
    [ "$(order in)" = "$expected" ]
}

@test "@LIST has the syntax of a response file" {
    mkdir -p shoot/deep
    touch shoot/{'a b',c,x2,x10}.png shoot/deep/d.png here.png @real.png
    printf '# response-file: true\r\n\r\n  a b.png\t\r\n@ deep/inner\r\n"c.png"\nhere.png\n' >shoot/list
    printf '# glob: wildcard\nx*.png' >>shoot/list
    echo d.png >shoot/deep/inner
    local expected='shoot/a b.png|shoot/deep/d.png|shoot/c.png|here.png|shoot/x2.png|shoot/x10.png'
    [ "$(order @shoot/list @real.png)" = "$expected|@real.png" ]
    { printf '\xef\xbb\xbf' && cat shoot/list; } >shoot/marked
    [ "$(order @shoot/marked)" = "$expected" ]
}

@test "a list in another encoding is refused for that, unless its names are the files' own bytes" {
    numbered_pictures café.pam
    for encoding in UTF-16 UTF-16BE ISO-8859-1; do
        echo café.pam | iconv -f UTF-8 -t $encoding >list
        fails 1 '@list: .*not UTF-8 text' pyr-fuse @list
    done
    printf 'café.pam\0' | iconv -f UTF-8 -t UTF-16 >nuls
    fails 1 'nuls: .*not UTF-8 text' pyr-info -O out --files0-from nuls
    mv café.pam "$(cat list)"
    pyr-info @list
}

@test "a list stands for its names in a tool that takes many" {
    scene land 16 16 1 >a.ppm
    scene land 16 16 2 >b.ppm
    printf 'a.ppm\nb.ppm\n' >list
    same_output 'pyr-fuse a.ppm b.ppm' 'pyr-fuse @list'
    same_output 'pyr-blend --split x a.ppm b.ppm' 'pyr-blend --split x @- <list'
}

@test "a list that is missing, empty, endless or of the other kind is named as such" {
    numbered_pictures a.pam
    echo '# nothing' >empty
    echo @loop >loop
    printf 'a.pam\0' >nuls
    printf 'a.pam\nb.pam\n' >lines
    fails 1 '@absent: No such file' pyr-fuse @absent
    fails 1 '@empty: .*names no files' pyr-fuse @empty
    fails 1 '@loop: .*without end' pyr-fuse @loop
    fails 1 '@a.pam: is an image' pyr-fuse @a.pam
    fails 1 '@nuls: .*--files0-from' pyr-fuse @nuls
    fails 1 'lines: .*on lines.*-print0.*@FILE' pyr-info -O out --files0-from lines
    run -1 pyr-info -O out "$(cat lines)"
    [[ $output == *'holds a line break'* ]]
}

@test "lists that name each other many times over are refused at once" {
    for i in {1..14}; do yes "@list$((i + 1))" | head -n 10 >"list$i" || true; done
    echo '# nothing' >list15
    fails 1 'the lists name each other over and over' pyr-fuse @list1
}

@test "a file counts once, however often a batch comes upon it" {
    numbered_pictures in/a.pam in/deep/z.pam in/.hidden.pam
    echo words >in/notes.txt
    find in -print0 | pyr-collapse -O flat --files0-from -
    find in -print0 | pyr-collapse -r -O tree --files0-from -
    ln in/a.pam in/b.pam
    pyr-collapse -O named in ./in/a.pam in/deep/../a.pam
    [ "$(listing flat), $(listing tree)" = "./a.pam ./z.pam, ./a.pam ./deep/z.pam" ]
    [ "$(listing named)" = "./a.pam ./b.pam" ]
}

@test "raw files in a folder are skipped, with one warning" {
    numbered_pictures in/1.pam in/2.pam
    for name in 1.CR2 2.nef 3.dng; do printf 'II*\0\x10\0\0\0CR\2\0' >in/$name; done
    fails 0 'warning: skipped 3 camera raw files.*1.CR2' pyr-fuse in -o fused.pam
    pyr-fuse in/1.pam in/2.pam -f pam | cmp - fused.pam
    fails 0 'warning: skipped 3 camera raw' pyr-collapse -O out in
    [ "$(listing out)" = "./1.pam ./2.pam" ]
}

@test "a batch knows a pyramid by its content, and reads FIFOs that one program feeds" {
    scene noise 300 300 1 3 255 | pyr-gauss -n 2 >levels.pam
    scene land 8 8 >picture.ppm
    pyr-grad -f png -O files levels.pam picture.ppm
    [ "$(listing files)" = "./levels-0.png ./levels-1.png ./picture.png" ]
    mkfifo one two three
    timeout 20 tee one two three <levels.pam >/dev/null 3>&- &
    timeout 20 pyr-grad -j 1 -f png -O pipes three picture.ppm one two
    for name in one two three; do
        cmp files/levels-1.png pipes/$name-1.png
    done
}
