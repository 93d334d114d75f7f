#!/bin/sh
# Installs what building and testing need and this machine lacks. Does nothing if all is there.
# Each argument is an optional library, as MODULE:HEADER:PACKAGE. HEIF_PLUGINS names libheif's codecs.
set -eu

# shellcheck disable=SC2086 # CC and CPPFLAGS are lists of words
has_header() {
    printf '#include <stdio.h>\n#include <%s>\n' "$1" | ${CC:-cc} ${CPPFLAGS:-} -E - >/dev/null 2>&1
}

as_root=
[ "$(id -u)" = 0 ] || as_root=sudo

install() {
    echo "deps: installing $*"
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
}

is_installed() {
    [ "$(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null)" = installed ]
}

optional=$*
set --
has_header stdlib.h || set -- "$@" gcc libc6-dev
has_header png.h || set -- "$@" libpng-dev
has_header jpeglib.h || set -- "$@" libjpeg-dev
for library in $optional; do
    module=${library%%:*} package=${library##*:} header=${library#*:}
    has_header "${header%:*}" || pkg-config --exists "$module" 2>/dev/null || set -- "$@" "$package"
done
command -v pkg-config >/dev/null || set -- "$@" pkg-config
command -v bats >/dev/null || set -- "$@" bats
if [ $# -gt 0 ]; then
    if ! command -v apt-get >/dev/null; then
        echo "deps: there is no apt-get here; install your system's versions of: $*" >&2
        exit 1
    fi
    $as_root apt-get update -qq
    install "$@"
fi

# Only now is libheif's version known. Before 1.17 it has its codecs built in.
{ pkg-config --atleast-version=1.17 libheif 2>/dev/null && is_installed libheif1; } || exit 0
lacking=
for plugin in ${HEIF_PLUGINS:-}; do
    is_installed "$plugin" || lacking="$lacking $plugin"
done
[ -z "$lacking" ] || [ $# -gt 0 ] || $as_root apt-get update -qq
set --
for plugin in $lacking; do
    ! apt-cache show "$plugin" 2>/dev/null | grep -q . || set -- "$@" "$plugin"
done
[ $# = 0 ] || install "$@"
