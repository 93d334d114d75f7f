#!/usr/bin/env bats
# Outputs: their names, what they may replace, and what they keep of it.

load ../support/common

photo() {
    scene land 24 16 "${2:-1}" | pyr-collapse -o "$1"
}

# Runs a command that file permissions bind, even under root.
as_user() {
    if [ "$(id -u)" = 0 ]; then setpriv --bounding-set -dac_override "$@"; else "$@"; fi
}

@test "a single picture's name is taken as typed" {
    photo a.png
    mkdir 'dir%d' 'dir0'
    for name in '50%discount.png' 'dir%d/x.png' '100%0day.png' '50%déduit.png'; do
        for tool in 'pyr-resize --factor 0.5' pyr-grad pyr-view 'pyr-blend --split x a.png'; do
            $tool a.png -o "$name"
            rm "$name"
        done
    done
    [ "$(find . -type f)" = ./a.png ]
    pyr-collapse a.png -o 'x-%02d.png'
    pyr-collapse a.png -o '%d-50%discount.png'
    pyr-gauss -n 1 a.png -o 'dir%d/%dth.png' 2>/dev/null
    pyr-gauss -n 1 a.png -o 'dir%d/level.png'
    ls x-00.png '0-50%discount.png' 'dir%d/0th.png' dir0/level.png
}

@test "text never goes over an input or an image, or under an image's extension" {
    photo a.jpg
    cp a.jpg before
    cp a.jpg bare
    ln -s a.jpg link.txt
    for tool in pyr-sift pyr-info 'pyr-match --template before'; do
        read -ra tool <<<"$tool"
        fails 2 'a.jpg is an input' "${tool[@]}" a.jpg -o ./a.jpg
        fails 2 'link.txt is an input' "${tool[@]}" -o link.txt - <a.jpg
        fails 2 "new.PNG: .*image's extension" "${tool[@]}" a.jpg -o new.PNG
        fails 2 'bare is an image' "${tool[@]}" a.jpg -o bare
    done
    pyr-sift a.jpg -o keys.tsv
    fails 2 'keys.tsv is an input' pyr-match keys.tsv a.jpg -o keys.tsv
    fails 2 'a.jpg is an input' pyr-sift a.jpg --draw a.jpg
    fails 2 'a file each' pyr-sift a.jpg --draw same -o ./same
    cmp a.jpg before
    cmp bare before
    [ ! -e new.PNG ]
}

@test "an output that cannot be written is refused before any input is read" {
    mkfifo silent
    for tool in pyr-sift pyr-info pyr-fuse pyr-view 'pyr-match silent'; do
        read -ra tool <<<"$tool"
        fails 1 'missing/x: .*its folder does not exist' timeout 10 "${tool[@]}" silent -o missing/x
    done
    fails 2 'x.xyz: unknown extension' timeout 10 pyr-sift silent --draw x.xyz
    fails 1 'missing/x.png: ' timeout 10 pyr-match silent silent --draw missing/x.png
    fails 1 'missing/0.png: ' timeout 10 pyr-lap silent -o missing/%d.png
    fails 2 'x.jpg: .*depth' timeout 10 pyr-fuse silent -d 16 -o x.jpg
}

@test "a slip about the output gets its cause and the way out" {
    photo a.png
    scene land 8 8 >small.ppm
    mkdir folder
    fails 1 'folder: is a folder.*-O folder' pyr-resize --fit 8 a.png -o folder
    fails 1 'new/: is a folder.*-O new/' pyr-lap a.png -o new/
    fails 1 'folder/: is a folder; name a file' pyr-blend --split x a.png a.png -o folder/
    for tool in pyr-blend pyr-fuse pyr-collapse; do
        fails 1 'out.png: No such file.*use -o out.png' "$tool" a.png a.png out.png
    done
    fails 2 '-o FILE' pyr-blend --split x a.png a.png out.png
    fails 1 'is 8x8.*24x16.*--fill 24x16.*--at' pyr-blend --split x a.png small.ppm
}

@test "a read-only folder is named as the cause" {
    need setpriv
    mkdir locked
    photo a.png
    cp a.png locked/old.png
    chmod 555 locked
    fails 1 'new.png: .*its folder is read-only' as_user pyr-collapse a.png -o locked/new.png
    fails 1 'old.png: .*folder is read-only.*redirect' as_user pyr-collapse a.png -o locked/old.png
    fails 1 'locked: .*read-only' as_user pyr-collapse -O locked a.png
    chmod 755 locked
}

@test "an output that is mounted by itself is named as the cause" {
    unshare -rm true || skip "needs mount namespaces"
    photo a.png
    echo old | tee host.png >out.png
    fails 1 'out.png: .*mounted by itself.*mount its folder' \
        unshare -rm sh -c 'mount --bind host.png out.png && exec pyr-collapse a.png -o out.png'
    [ "$(cat host.png)" = old ]
}

@test "a replaced file keeps its access control list and attributes, and gains none" {
    need setfacl setfattr
    photo a.png
    mkdir shared
    echo old | tee listed.png >shared/plain.png
    chmod 600 listed.png
    setfacl -m u:12345:rw listed.png || skip "needs a file system with access control lists"
    setfattr -n user.xdg.tags -v holiday listed.png
    setfattr -n user.empty listed.png
    setfacl -d -m u:12345:rw shared
    describe() { getfacl -n listed.png shared/plain.png && getfattr -d listed.png | sort; }
    describe >before
    pyr-collapse a.png -o listed.png
    pyr-collapse a.png -o shared/plain.png
    cmp a.png listed.png
    describe | diff before -
}

# bats test_tags=plain
@test "a replacement is on the disk before its rename, and a new file does not wait" {
    need strace
    photo a.png
    calls() { strace -f -qq -e trace=fsync,fdatasync,/^rename -o trace "$@" && grep -oE 'sync|rename' trace | xargs; }
    [ "$(calls pyr-gauss -n 2 a.png -o out-%d.png)" = "rename rename" ]
    [ "$(calls pyr-gauss -n 2 a.png -o out-%d.png)" = "sync sync rename rename" ]
}

# bats test_tags=plain
@test "a disk error while a large replacement is sent ahead leaves the old file" {
    need strace
    { printf 'P5\n2000 2000\n255\n' && head -c 4000000 /dev/zero; } >a.pgm
    echo old >out.pgm
    run -1 strace -f -qq -o trace -e trace=fdatasync -e inject=fdatasync:error=EIO:when=1 \
        pyr-collapse a.pgm -o out.pgm
    [[ $output == *"out.pgm: Input/output error"* ]]
    [ "$(cat out.pgm)" = old ]
    [ "$(grep -c 'fdatasync(' trace)" = 1 ] # a second call would not learn of the error
    pyr-collapse a.pgm -o out.pgm
    cmp a.pgm out.pgm
}

@test "frames are numbered only by a %d that a picture would be numbered by" {
    scene noise 64 64 1 3 255 >a.pam
    mkdir 5%d
    pyr-align a.pam a.pam -o 5%d/50%discount.pam
    pyr-align a.pam a.pam -o 5%d/%d-50%discount.pam
    [ "$(echo 5%d/*)" = '5%d/0-50%discount.pam 5%d/1-50%discount.pam 5%d/50%discount.pam' ]
}
