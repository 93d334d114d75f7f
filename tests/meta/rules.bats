#!/usr/bin/env bats
# How metadata follows the pixels, and the less usual ways in which files store it.

load ../support/common
load ../support/formats
load ../support/metadata

DC='xmlns:dc="http://purl.org/dc/elements/1.1/"'

@test "a resolution is never invented, and --strip leaves only it" {
    need exiftool
    need_tiff
    plain in.{tif,png,jpg}
    shows in.tif '' -XResolution
    shows in.png '' -PixelsPerUnitX
    shows in.jpg 0 -ResolutionUnit
    tag in.jpg -JFIF:{X,Y}Resolution=300 -JFIF:ResolutionUnit=1 -Artist=A -Rights=B -IPTC:City=C -Comment=D
    silently pyr-resize --factor 0.5 --strip in.jpg -o out.tif
    shows out.tif 300 -XResolution -Artist -Rights -City -Comment
}

@test "a resolution that JFIF cannot state goes in EXIF, and EXIF outranks JFIF's placeholder" {
    need exiftool
    printf 'P2\n# pyr-resolution 2000001/2 1000000/1 cm\n1 1 255 0\n' | silently pyr-collapse -o fine.jpg
    shows fine.jpg '1000000.5 1000000 3' -EXIF:{X,Y}Resolution -EXIF:ResolutionUnit
    plain in.jpg
    tag in.jpg -JFIF:{X,Y}Resolution=72 -JFIF:ResolutionUnit=1 -EXIF:{X,Y}Resolution=350 -EXIF:ResolutionUnit=2
    pyr-collapse in.jpg -o out.jpg
    shows out.jpg 350 -JFIF:XResolution
}

@test "turning swaps the resolutions, and XMP's orientation and size follow" {
    need exiftool
    plain in.jpg
    tag in.jpg -{EXIF,XMP-tiff}:Orientation=6 -{EXIF,XMP-tiff}:XResolution=200 -{EXIF,XMP-tiff}:YResolution=100 \
        -EXIF:ResolutionUnit=2 -XMP-tiff:ImageWidth=48 -XMP-exif:ExifImageHeight=32
    silently pyr-collapse in.jpg -o out.jpg
    shows out.jpg '100 100 100 200 1 32 48' -{JFIF,EXIF,XMP}:XResolution -JFIF:YResolution \
        -XMP:{Orientation,ImageWidth,ExifImageHeight}
}

@test "XMP is patched under any prefix, and names that only start alike are left" {
    local space="xmlns:t = 'http://ns.adobe.com/tiff/1.0/'"
    packet "$space t:ImageWidthX='8' t:ImageWidth = '8'" '<t:ImageLength>4</t:ImageLength>' |
        carrying xmp 8 4 | pyr-resize --factor 0.5 | carried xmp >got
    packet "$space t:ImageWidthX='8' t:ImageWidth = '4'" '<t:ImageLength>2</t:ImageLength>' | cmp - got
}

@test "every way to halve a picture keeps its field of view and its place on the sphere" {
    local file
    need exiftool
    plain in.jpg
    tag in.jpg -{EXIF,XMP}:FocalPlane{X,Y}Resolution=3000 -EXIF:ExifImageWidth=48 -EXIF:ExifImageHeight=32 \
        -FullPanoWidthPixels=200 -CroppedAreaLeftPixels=20 -CroppedAreaImageWidthPixels=48
    local tags=(-{EXIF,XMP}:FocalPlaneXResolution -FullPanoWidthPixels -CroppedArea{Left,ImageWidth}Pixels)
    pyr-resize --factor 0.5 in.jpg -o resized.jpg
    pyr-gauss in.jpg | pyr-collapse --level 1 -o level.jpg
    pyr-gauss -n 2 in.jpg -o g%d.png
    for file in resized.jpg level.jpg g1.png; do
        shows $file '1500 1500 100 10 24' "${tags[@]}"
    done
    pyr-resize --fill 16x16 in.jpg -o filled.jpg
    shows filled.jpg '1500 1500 100 14 16' "${tags[@]}"
    pyr-collapse g1.png g0.png -o back.jpg
    shows back.jpg '3000 3000 200 20 48' "${tags[@]}"
}

@test "a position scales with its canvas, and TIFF holds a negative one" {
    need exiftool
    need_tiff
    printf 'P2\n# pyr-position 240 6 1000 500\n2 2 255 0 0 0 0\n' | pyr-resize --factor 0.5 -o half.tif
    pyr-collapse half.tif | grep -ax '# pyr-position 120 3 500 250'
    printf 'P2\n# pyr-position -4 6 0 0\n1 1 255 0\n' >negative.pgm
    silently pyr-collapse negative.pgm -o out.tif
    shows out.tif '-4 6' -{X,Y}Position
    silently pyr-collapse out.tif | grep -ax '# pyr-position -4 6 0 0'
}

@test "pyr-blend ignores positions that differ, with one warning that names pyr-mosaic" {
    local x
    plain plain.png
    for x in 10 20 30; do
        bytes 000000$x 00000000 00 | chunk oFFs | insert plain.png 33 >$x.png
    done
    warns pyr-mosaic pyr-blend -w plain.png -w plain.png -w plain.png {10,20,30}.png -o out.png
    [ "$(wc -l <warning.tmp)" = 1 ]
    silently pyr-blend --split x 10.png 10.png -o out.png
}

@test "ImageMagick's offset in a PNG is its position" {
    need convert
    scene land 48 32 >whole.ppm
    convert whole.ppm -crop 30x32+0+0 PNG24:left.png
    convert whole.ppm -crop 30x32+18+0 PNG24:right.png
    silently pyr-mosaic left.png right.png -o joined.ppm
    same whole.ppm joined.ppm 1
    pyr-collapse right.png -o copy.png
    [ "$(convert copy.png -format %O info:)" = +18+0 ]
    warns 'cannot hold: position' pyr-collapse right.png -o copy.jpg
}

@test "private JPEG segments and PNG chunks are warned of, but padding, previews and hints are not" {
    local marker
    plain plain.jpg plain.png
    for marker in e1 e2 e4 ef; do
        printf 'FLIR\0data' | segment $marker | insert plain.jpg 2 >in.jpg
        warns 'private camera or program data' pyr-collapse in.jpg -o out.jpg
    done
    silently pyr-collapse --strip in.jpg -o out.jpg
    { head -c 99 /dev/zero | segment e4 && printf Ducky | segment ec &&
        segment e3 <plain.jpg && printf 'more of that preview' | segment e3; } | insert plain.jpg 2 >in.jpg
    silently pyr-collapse in.jpg -o out.jpg
    printf data | chunk npTc | insert plain.png 33 >in.png
    warns 'private camera or program data' pyr-collapse in.png -o out.png
    printf data | chunk iDOT | insert plain.png 33 >in.png
    silently pyr-collapse in.png -o out.png
}

@test "a private TIFF tag is warned of" {
    need exiftool
    need_tiff
    plain in.tif
    tag in.tif -IFD0:Copyright=Mine
    silently pyr-collapse in.tif -o out.tif
    tag in.tif -IFD0:SEMInfo=20kV
    warns 'private camera or program data' pyr-collapse in.tif -o out.tif
}

@test "XMP of over 64 KB goes into and out of a JPEG, with its small properties in the main packet" {
    need exiftool
    plain in.jpg
    seq -s, 30000 | tr -d '\n' >long
    tag in.jpg -Rights=Free '-XMP-pdf:Keywords<=long'
    grep -qa xmp/extension in.jpg
    silently pyr-collapse in.jpg -o between.png
    silently pyr-collapse between.png -o out.jpg
    exiftool -b -XMP-pdf:Keywords out.jpg | cmp - long
    [ "$(offset_of out.jpg Free)" -lt "$(offset_of out.jpg xmp/extension)" ]
    shows out.jpg "$(exiftool -a -b -XMP out.jpg | sed -z 's/.*<?xpacket end="w"?>//' | md5sum | tr a-f A-F | head -c 32)" -HasExtendedXMP
    overwrite in.jpg "$(offset_of in.jpg xmp/extension)" 58
    warns 'extended XMP' pyr-collapse in.jpg -o out.jpg
    shows out.jpg Free -Rights -HasExtendedXMP
}

@test "IPTC that needs several JPEG segments is kept whole" {
    { bytes 1c02ca 8004 000186a0 && head -c 100000 /dev/zero; } >datasets
    carrying iptc <datasets | silently pyr-collapse -o out.jpg
    pyr-collapse out.jpg | carried iptc | cmp - datasets
}

@test "what ImageMagick puts in a PNG, before or after the pixels, is read" {
    need exiftool convert
    plain in.jpg
    tag in.jpg -EXIF:Orientation=6 -Artist=Ann -Rights=Free -IPTC:City=Oslo -Comment=Hello
    convert in.jpg in.png
    silently pyr-collapse in.png -o out.jpg
    shows out.jpg '32 Ann Free Oslo Hello' -File:ImageWidth -Artist -Rights -City -Comment
}

@test "PNG text is read deflated or not, early or late, from a file or a pipe" {
    local at
    plain plain.png
    packet "$DC dc:rights='Free'" >xmp
    {
        { printf 'XML:com.adobe.xmp\0\1\0en\0\0' && deflated "$(cat xmp)"; } | chunk iTXt
        { printf 'Title\0\0' && deflated Dawn; } | chunk zTXt
        printf 'Raw profile type exif\0\nexif\n50\n%s\n' "$(exif 1 | hex)" | chunk tEXt
    } >chunks
    for at in 33 -12; do
        insert plain.png $at <chunks >in.png
        silently pyr-collapse in.png >out.ppm
        carried xmp <out.ppm | cmp - xmp
        carried exif <out.ppm | cmp - <(exif 1)
        carried text <out.ppm | cmp - <(printf 'Title\0Dawn\0')
    done
    silently pyr-collapse < <(cat in.png) | cmp - out.ppm
    printf 'Title\0\0damaged' | chunk zTXt | insert plain.png 33 | warns damaged pyr-collapse -o out.png
}

@test "an animation, GeoTIFF tags on their way to PNG, and a maker note are warned of" {
    need exiftool
    need_tiff
    plain plain.png in.tif
    bytes 00000002 00000000 | chunk acTL | insert plain.png 33 | warns animation pyr-collapse -o out.png
    tag in.tif '-PixelScale=1 1 0'
    warns GeoTIFF pyr-collapse in.tif -o out.png
    silently pyr-collapse --strip in.tif -o out.tif
    camera_tag 927c 0007 "$(printf Notes | hex)" | carrying exif | warns 'maker note' pyr-collapse -o out.tif
}

@test "XMP no longer points to a gain map or a video that is not written" {
    local gain='xmlns:g="http://ns.adobe.com/hdr-gain-map/1.0/"'
    local list='xmlns:C="http://ns.google.com/photos/1.0/container/"'
    plain plain.jpg
    { printf 'http://ns.adobe.com/xap/1.0/\0' &&
        packet "$gain $list g:Version='1.0' $DC dc:rights='Free'" '<C:Directory><C:Item/></C:Directory>'; } |
        segment e1 | insert plain.jpg 20 >in.jpg
    warns 'gain map' pyr-collapse in.jpg | carried xmp | cmp - <(packet "$gain $list  $DC dc:rights='Free'")
}

@test "a changed picture loses a preview in its maker note, and an uncompressed thumbnail" {
    plain preview.jpg
    camera_tag 927c 0007 "$(printf Notes | hex)$(hex <preview.jpg)" | carrying exif >note.pgm
    pyr-collapse note.pgm | carried exif | grep -a JFIF >/dev/null
    pyr-resize --factor 0.5 note.pgm | carried exif >after
    grep -qa Notes after
    run -1 grep -qa JFIF after
    { bytes 4d4d002a 00000008 0000 0000000e 0002 0111 0004 00000001 0000002c \
        0117 0004 00000001 00000006 00000000 && printf SECRETrest; } | carrying exif |
        pyr-resize --factor 0.5 | carried exif | tail -c 10 | cmp - <(printf '\0\0\0\0\0\0rest')
}

@test "EXIF holds a width over 65535; UTF-16 and UTF-8 tags reach a TIFF unharmed" {
    need exiftool
    need_tiff
    bytes 4d4d002a 00000008 0001 0100 0003 00000001 00020000 00000000 | carrying exif 2 1 |
        pyr-resize --size 70000x1 -o wide.png
    shows wide.png 70000 -EXIF:ImageWidth
    plain in.jpg
    tag in.jpg -ExifByteOrder=MM -UserComment=日本語 -ImageDescription=Dawn -XPTitle=Été
    silently pyr-collapse in.jpg -o out.tif
    shows out.tif '日本語 Dawn Été' -UserComment -ImageDescription -XPTitle
    camera_tag a434 0081 "$(printf 'Zéiss\0' | hex)" | carrying exif | silently pyr-collapse -o out.tif
    shows out.tif Zéiss -LensModel
}

@test "the camera's settings are read, and a panorama's area is written" {
    need exiftool
    plain in.jpg
    tag in.jpg '-DateTimeOriginal=2001:09:09 01:46:40' -SubSecTimeOriginal=025 -ExposureTime=0.125 \
        -FNumber=2.8 -ISO=400 -ExposureCompensation=-1.5 -FocalLength=50 -FocalPlaneXResolution=2540 \
        -FocalPlaneResolutionUnit=2 -Rights=Free -FullPanoWidthPixels=7 -PoseHeadingDegrees=9 -RegionName=Ann
    [ "$(camera in.jpg out.jpg)" = '1000000000.025 0.125 2.8 400 -1.5 5000' ]
    shows out.jpg 'Free equirectangular 360 20 48' -a -Rights -ProjectionType -FullPanoWidthPixels \
        -CroppedArea{Top,ImageWidth}Pixels -PoseHeadingDegrees -RegionName
}

@test "PNG gets UTF-8 in an iTXt chunk, and ASCII or Latin-1 in a tEXt chunk" {
    for pair in tEXt:cafe 'iTXt:caf\xc3\xa9' 'tEXt:caf\xe9' 'tEXt:\xc3\xa9\xc3' 'iTXt:\xf0\x9f\x93\xb7'; do
        printf %b "${pair#*:}" | carrying comment | pyr-collapse -o out.png
        grep -qa "${pair%:*}Comment" out.png
        pyr-collapse out.png | carried comment | cmp - <(printf %b "${pair#*:}")
    done
}

@test "GPano's values need not be the picture's pixels, and a crop keeps their angles" {
    need exiftool
    plain in.jpg
    tag in.jpg -FullPanoWidthPixels=1920 -FullPanoHeightPixels=960 -CroppedAreaImageWidthPixels=480 \
        -CroppedAreaImageHeightPixels=320 -CroppedAreaLeftPixels=100 -CroppedAreaTopPixels=200
    silently pyr-resize --fill 32x32 in.jpg -o out.jpg
    shows out.jpg '192 96 32 32 18 20' -FullPano{Width,Height}Pixels \
        -CroppedArea{ImageWidth,ImageHeight,Left,Top}Pixels
}

@test "faces follow a crop and a turn, and go if they are outside" {
    need exiftool
    plain in.jpg
    tag in.jpg '-RegionInfo={AppliedToDimensions={W=48,H=32,Unit=pixel},RegionList=[
        {Name=Ann,Area={X=0.375,Y=0.25,W=0.125,H=0.5}},{Name=Bob,Area={X=0.9,Y=0.5,W=0.1,H=0.1}}]}' \
        '-RegionInfoMP={Regions=[{Rectangle=0.25|, 0|, 0.25|, 0.5}]}' \
        '-ImageRegion=[{RegionBoundary={RbShape=rectangle,RbUnit=pixel,RbX=18,RbY=8,RbW=6,RbH=4}}]'
    local tags=(-RegionName -RegionArea{X,Y,W,H} -RegionAppliedToDimensionsW -RegionRectangle
        -ImageRegionBoundary{X,Y,W,H})
    silently pyr-resize --fill 12x16 in.jpg -o out.jpg
    shows out.jpg 'Ann 0.25 0.25 0.25 0.5 12 0, 0, 0.5, 0.5 3 4 3 2' "${tags[@]}"
    tag in.jpg -EXIF:Orientation=6 '-SubjectArea=10 10'
    silently pyr-collapse in.jpg -o out.jpg
    shows out.jpg 'Ann, Bob 0.75, 0.5 0.375, 0.9 0.5, 0.1 0.125, 0.1 32 0.5, 0.25, 0.5, 0.25 20 18 4 6' \
        "${tags[@]}" -SubjectArea
}

@test "one large property leaves the others of its description in a JPEG's main XMP" {
    need exiftool
    seq -s, 30000 | tr -d '\n' >long
    packet "$DC xmlns:pdf='http://ns.adobe.com/pdf/1.3/' pdf:Keywords='$(cat long)'" '<dc:format>Small</dc:format>' |
        carrying xmp | silently pyr-collapse -o out.jpg
    [ "$(offset_of out.jpg Small)" -lt "$(offset_of out.jpg xmp/extension)" ]
    exiftool -b -XMP-pdf:Keywords out.jpg | cmp - long
    pyr-collapse out.jpg -o again.jpg
    exiftool -b -XMP-pdf:Keywords again.jpg | cmp - long
}

@test "EXIF that is too large for a JPEG loses only its largest parts" {
    need exiftool
    plain in.png
    seq -s, 30000 >long
    tag in.png '-EXIF:UserComment<=long' -EXIF:Copyright=Mine -EXIF:ISO=200 -GPSLatitude=50
    warns oversized pyr-collapse in.png -o out.jpg
    shows out.jpg 'Mine 200 50' -Copyright -ISO -GPS:GPSLatitude -UserComment
}

@test "EXIF's description passes through a pyramid in a TIFF" {
    need exiftool
    need_tiff
    plain in.jpg
    tag in.jpg -ImageDescription=Dawn
    silently pyr-lap in.jpg -o bands.tif
    silently pyr-collapse bands.tif -o out.jpg
    shows out.jpg Dawn -a -ImageDescription
}

@test "GeoTIFF tags are copied, and follow a resize and a crop" {
    need exiftool
    need_tiff
    plain area.tif point.tif matrix.tif
    tag area.tif '-PixelScale=10 10 0' '-ModelTiePoint=0 0 0 1000 5000 0' -GDALNoData=0
    pyr-collapse area.tif | silently pyr-collapse -o out.tif
    shows out.tif '10 10 0 0 0 0 1000 5000 0 0' -PixelScale -ModelTiePoint -GDALNoData
    silently pyr-resize --fill 16 --strip=none area.tif -o out.tif
    shows out.tif '20 20 0 0 0 0 1080 5000 0 0' -PixelScale -ModelTiePoint -GDALNoData
    silently pyr-resize --fit 24 area.tif -o out.tif
    shows out.tif '' -PixelScale -ModelTiePoint
    printf '\1\0\1\0\0\0\1\0\1\4\0\0\1\0\2\0' >keys # PixelIsPoint
    tag point.tif '-PixelScale=10 10 0' '-ModelTiePoint=0 0 0 1000 5000 0' '-GeoTiffDirectory<=keys'
    silently pyr-resize --factor 0.5 point.tif -o out.tif
    shows out.tif '0 0 0 1005 4995 0 2' -ModelTiePoint -GTRasterType
    tag matrix.tif '-ModelTransform=8 6 0 1000 6 -8 0 5000 0 0 0 0 0 0 0 1'
    silently pyr-resize --fill 16 --strip=none matrix.tif -o out.tif
    shows out.tif '16 12 0 1064 12 -16 0 5048 0 0 0 0 0 0 0 1' -ModelTransform
    pyr-gauss matrix.tif | warns GeoTIFF pyr-view -o out.tif
}
