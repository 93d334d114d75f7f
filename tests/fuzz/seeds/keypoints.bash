# Seeds: keypoint files in each format.
for format in tsv lowe colmap; do
    scene land 120 90 | pyr-sift --max-features 5 -f $format >"$format.txt"
done
{ printf '\xef\xbb\xbf' && sed 's/$/\r/' tsv.txt; } >windows.txt
