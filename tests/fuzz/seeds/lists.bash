# Seeds: lists of names, on lines in several encodings, and between NULs.
printf '%s\n' '# a comment' ' 2.png ' '"a b.tif"' @inner - >lines
printf '%s\r\n' '# glob: wildcard' '*.png' '# Filename-Globbing: shell' '{2,10}.pn[g]' >patterns
printf '@ list\n' >endless
printf '\xef\xbb\xbf2.png\n' >utf-8
printf '\xff\xfe2\0.\0p\0n\0g\0\n\0' >utf-16le
printf 'caf\xe9.png\n' >latin-1
printf '%s\0' . 2.png raw.nef inner - >nuls
