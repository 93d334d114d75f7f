# Seeds: XMP, Photoshop's resources, the fields of a stream, and PNG's text chunks.
# shellcheck source=tests/support/formats.bash
source "$(dirname "$0")/../../support/formats.bash"
# shellcheck source=tests/support/metadata.bash
source "$(dirname "$0")/../../support/metadata.bash"
packet 'xmlns:t="http://ns.adobe.com/tiff/1.0/" t:Orientation="6" t:XResolution="72/1"
    xmlns:e="http://ns.adobe.com/exif/1.0/" e:FocalPlaneXResolution="30/7"
    xmlns:p="http://ns.google.com/photos/1.0/panorama/" p:FullPanoWidthPixels="9"
    xmlns:C="http://ns.google.com/photos/1.0/container/"' \
    '<t:YResolution>9</t:YResolution><C:Directory><rdf:Description a="b"/></C:Directory><p:x/>' >xmp
{ printf '<?xpacket begin=""?>' && cat xmp && printf '%400s<?xpacket end="w"?>' ''; } >padded
bytes 3842494d 0404 0000 00000006 1c0274000141 3842494d 03ed 0000 00000010 \
    00480000 00010001 00480000 00010001 >resources
printf '600/1 300/1 inch' >resolution
printf -- '-4 6 100 50' >position
printf 'tEXtRaw profile type 8bim\0\n8bim\n46\n%s\n' "$(hex <resources)" >raw
{ printf 'zTXtTitle\0\0' && deflated Dawn; } >compressed
{ printf 'iTXtXML:com.adobe.xmp\0\0\0\0\0' && cat xmp; } >international
{ printf 'crc!' && printf 'Comment\0text' | chunk tEXt; } >late
rm chunk.tmp
packet 'xmlns:m="http://www.metadataworkinggroup.com/schemas/regions/"
    xmlns:a="http://ns.adobe.com/xmp/sType/Area#" xmlns:r="http://ns.microsoft.com/photo/1.2/t/Region#"
    xmlns:i="http://iptc.org/std/Iptc4xmpExt/2008-02-29/" i:City="x"' \
    "<rdf:li><m:Area a:x='.5' a:y='.5' a:w='.2' a:h='1/3'/></rdf:li><!-- c --><r:Rectangle>.4, .4, .2, .2</r:Rectangle>
    <i:RegionBoundary i:rbUnit='pixel' i:rbX='2' i:rbY='2' i:rbW='1' i:rbH='1'/>
    <b xmlns='urn:b'><![CDATA[/9j/$(head -c 1600 /dev/zero | base64)]]></b>" >regions
bytes 1c025a 0001 41 1c02ca 8002 0001 42 >datasets
{ printf 'owner\0string\0\1\0\0\0A' && printf 'envmap\0envmap\0\1\0\0\0\0'; } >attributes
bytes 4d4d002a 00000008 0005 0100 0003 00000001 00060000 0101 0003 00000001 00040000 \
    830e 000c 00000003 0000004a 8482 000c 00000006 0000004a 87af 0003 00000008 0000004a 00000000 \
    0001000100000001 0401000000010002 "$(printf '4024000000000000%.0s' 1 2 3 4)" >map
