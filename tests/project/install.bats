#!/usr/bin/env bats
# bats file_tags=plain
# Building, installing and packaging.

load ../support/common

# Makes with the objects that are under test, and none of the calling make's settings.
in_tree() {
    local stamp choices=(OPTIONAL_LIBRARIES=no)
    for stamp in "$PYR_BUILD"/*.yes; do
        stamp=$(basename "$stamp" .yes)
        [ "$stamp" = '*' ] || choices+=("${stamp^^}=yes")
    done
    MAKEFLAGS='' make -s -C "$ROOT" BUILD="$PYR_BUILD" "${choices[@]}" "$@"
}

# blends FOLDER: the pyr-blend there does its job.
blends() {
    picture 64 8 1 255 200 >a.pam
    picture 64 8 1 255 50 >b.pam
    "$1/pyr-blend" --split x a.pam b.pam | pic dump - |
        all '$1 < 16 ? $3 == 200 : $1 > 48 ? $3 == 50 : $1 == 32 ? $3 > 100 && $3 < 150 : 1'
}

# install_from FOLDER: builds and installs that source, quickly, and then removes it.
install_from() {
    MAKEFLAGS='' make -s -j "$(nproc)" -C "$1" install PREFIX="$PWD/prefix" CFLAGS=-O0
    rm -rf "$1"
}

@test "install and uninstall honour DESTDIR and PREFIX" {
    in_tree install DESTDIR="$PWD/a stage" PREFIX=/opt/pyr
    for file in bin/pyr-{blend,sift} lib/libpyr.a lib/pkgconfig/pyr.pc include/pyr.h \
        share/man/man{1/pyr-lap.1,3/libpyr.3,5/pyr.5,7/pyr.7} share/bash-completion/completions/pyr-lap; do
        [ -s "a stage/opt/pyr/$file" ]
    done
    run -1 grep stage "a stage/opt/pyr/lib/pkgconfig/pyr.pc"
    in_tree uninstall DESTDIR="$PWD/a stage" PREFIX=/opt/pyr
    prints_nothing find "a stage" -type f
}

@test "the build honours CC, CFLAGS and LDFLAGS, and has no -Werror or -march" {
    MAKEFLAGS='' make -n -C "$ROOT" BUILD="$PWD/none" CC=gcc CFLAGS=-Dours LDFLAGS=-Lours >plan
    grep -e ' -c ' plan | all '/^gcc .* -Dours / && !/-Werror|-march/'
    grep -e '-o [^ ]*/bin/' plan | all '/^gcc -Dours -Lours /'
}

@test "the program in libpyr(3) builds with pkg-config, and sharpens" {
    need pkg-config
    in_tree install PREFIX="$PWD/prefix"
    sed -n '/^#include/,/^}/{s/\\e/\\/;p}' "$ROOT/man/libpyr.3" >program.c
    eval "cc -std=c11 -Wall -Werror program.c $(PKG_CONFIG_PATH=prefix/lib/pkgconfig pkg-config --cflags --libs pyr)"
    scene land 50 40 >in.ppm
    ./a.out in.ppm out.ppm
    pyr-lap in.ppm | pyr-edit --gain 0-1=1.8 | pyr-collapse >expected.ppm
    same expected.ppm out.ppm 1
}

@test "apropos pyramid finds every page" {
    need mandb apropos
    in_tree install PREFIX="$PWD/prefix"
    mandb -q "$PWD/prefix/share/man"
    apropos -M "$PWD/prefix/share/man" pyramid | sed -E 's/ \((.)\).*/.\1/' >found
    same_output 'sort found' 'basename -a "$ROOT"/man/*.[1357] | sort'
}

@test "completion offers options and their values" {
    in_tree install PREFIX="$PWD/prefix"
    offers() {
        bash -c 'source "prefix/share/bash-completion/completions/$1"
            COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)); "_${1//-/_}"; echo "${COMPREPLY[*]}"' bash "$@"
    }
    offers pyr-blend --s | tr ' ' '\n' >offered
    pyr-blend --help | sed -nE 's/^  (-.,|   ) (--s[a-z-]*).*/\2/p' | diff - offered
    grep -qx -e --split offered
    [ "$(offers pyr-blend --split '')" = "x y" ]
    [ "$(offers pyr-lap -b wr)" = "wrap wrap-x" ]
    [ "$(offers pyr-resize --filter l)" = lanczos ]
    [ "$(offers pyr-resize -O pre)" = prefix ]
    run -0 offers pyr-resize -o ''
    [ -z "$output" ]
}

@test "the tarball installs" {
    rm -f "$PYR_BUILD"/pyr-*.tar.gz # of earlier versions
    in_tree dist
    tar -xzf "$PYR_BUILD"/pyr-*.tar.gz
    install_from pyr-*/
    blends prefix/bin
}

@test "a clone installs" {
    need git
    [ -e "$ROOT/.git" ] || skip "needs a git checkout"
    git clone -q "file://$ROOT" clone
    install_from clone
    blends prefix/bin
}

@test "the Debian package holds working tools, and names its libraries" {
    need dpkg-deb dpkg-shlibdeps
    rm -f "$PYR_BUILD"/pyr_*.deb # of earlier versions
    in_tree deb
    dpkg-deb -x "$PYR_BUILD"/pyr_*.deb root
    blends root/usr/bin
    [[ $(dpkg-deb -f "$PYR_BUILD"/pyr_*.deb Depends) == *libjpeg*libpng* ]]
    ! built_with heic || [[ $(dpkg-deb -f "$PYR_BUILD"/pyr_*.deb Recommends) == *plugin-libde265* ]]
}

@test "the demo runs the jobs that suit the user's folder, and says which do not" {
    mkdir "my views" empty
    for yaw in 0 35 70; do
        valley 320 240 $yaw -1 >"my views/$yaw.ppm"
    done
    run -0 in_tree demo DEMO="$PWD/demo" PHOTOS="$PWD/my views"
    [[ $output == *"make no fused bracket"* && $output == *"make no focus stack"* ]]
    same_output 'echo demo/*' 'echo demo/{blend.png,cut.png,panorama.jpg,thumbnails,toned.jpg}'
    [ "$(pyr-collapse demo/thumbnails/70.ppm | pic sizes -)" = 256x192 ]
    run -2 in_tree demo DEMO="$PWD/demo" PHOTOS="$PWD/empty"
    [[ $output == *"there are no pictures in"* ]]
}

@test "the demo runs every job on generated pictures, or blends the user's two of any sizes" {
    run -0 in_tree demo DEMO="$PWD/demo"
    for result in fused sharp panorama toned thumbnails/28; do
        pyr-info "demo/$result.jpg"
    done
    [ "$(pyr-collapse "${lines[-1]##* }" | pic sizes -)" = 800x800 ]
    scene land 60 40 >"my a.ppm"
    scene land 30 50 >b.ppm
    run -0 in_tree demo DEMO="$PWD/demo" A="$PWD/my a.ppm" B="$PWD/b.ppm"
    [ "$(pyr-collapse "${lines[-1]##* }" | pic sizes -)" = 60x40 ]
}

@test "deps installs only what is missing, before the other goals" {
    mkdir fake missing
    printf '#!/bin/sh\necho "$*" >>%s/asked\n' "$PWD" >fake/apt-get
    printf '#!/bin/sh\nexec "$@"\n' >fake/sudo
    chmod +x fake/*
    echo '#error missing' >missing/png.h
    PATH=$PWD/fake:$PATH run -0 in_tree deps help CPPFLAGS="-I$PWD/missing"
    [[ ${lines[0]} == "deps: installing libpng-dev"* && $output == *uninstall* ]]
    [[ $(tail -n 1 asked) == install*libpng-dev* && $(<asked) != *libjpeg* ]]
    need_tiff
    rm asked
    PATH=$PWD/fake:$PATH in_tree deps
    [ ! -e asked ]
}

@test "deps installs those plugins of a newer libheif that are packaged and missing" {
    mkdir fake
    printf '#!/bin/sh\necho "$*" >>%s/asked\n' "$PWD" >fake/apt-get
    printf '#!/bin/sh\nexec "$@"\n' >fake/sudo
    printf '#!/bin/sh\n' >fake/pkg-config
    printf '#!/bin/sh\necho "$*" | grep -qE "libheif1|dav1d" && echo installed\n' >fake/dpkg-query
    printf '#!/bin/sh\necho "$*" | grep -v aomenc\n' >fake/apt-cache
    chmod +x fake/*
    PATH=$PWD/fake:$PATH in_tree deps
    [[ $(tail -n 1 asked) == install*recommends\ libheif-plugin-libde265 ]]
}

@test "make install takes ~ for the home folder, whatever the shell" {
    HOME=$PWD/home make -n -C "$ROOT" BUILD="$PYR_BUILD" install 'PREFIX=~/.local' >commands
    grep -qF "\"$PWD/home/.local/bin\"" commands
    run -1 grep '"~' commands
    run -2 make -n -C "$ROOT" BUILD="$PYR_BUILD" install 'PREFIX=~someone/x'
    [[ $output == *"give the whole path"* ]]
}
