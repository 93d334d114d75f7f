#!/bin/sh
# deb.sh FOLDER VERSION [PACKAGE]...: packs the files in FOLDER/root, and leaves the package beside
# FOLDER. Each PACKAGE holds a library that is loaded on first use, which dpkg cannot detect.
# They are recommended; but libtiff is a dependency, so that an upgrade never takes TIFF away.
set -eu
umask 022
cd "$1"
version=$2
shift 2
strip root/usr/bin/*
strip --strip-debug root/usr/lib/libpyr.a
gzip -9n root/usr/share/man/*/*
mkdir debian root/DEBIAN
touch debian/control # dpkg-shlibdeps wants one
depends=$(dpkg-shlibdeps -O root/usr/bin/*)
depends=${depends#shlibs:Depends=}
recommends=
for package; do
    case $package in
    libtiff*) depends="$depends, $package" ;;
    *) recommends="${recommends:+$recommends, }$package" ;;
    esac
done
cat >root/DEBIAN/control <<END
Package: pyr
Version: $version
Architecture: $(dpkg --print-architecture)
Maintainer: The pyr project
Section: graphics
Priority: optional
Installed-Size: $(du -sk root/usr | cut -f 1)
Depends: $depends
Suggests: libpng-dev, libjpeg-dev
Description: blend, fuse, stitch and resize photographs with image pyramids
 Command-line tools that fuse exposure brackets, stack focus, stitch
 panoramas, tone-map HDR and make thumbnails, in pipes or on whole folders.
 Programs that use its C library need the suggested packages.
END
[ -z "$recommends" ] || echo "Recommends: $recommends" >>root/DEBIAN/control
dpkg-deb --root-owner-group --build root ..
