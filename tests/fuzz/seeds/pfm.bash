# Seeds: PFM files.
scene land 3 2 | pyr-collapse -f pfm >colour
printf 'Pf\n2 1\n1.0\n\x7f\xc0\0\0\xff\x80\0\0' >not-finite
